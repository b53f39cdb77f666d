//! Solves the offline bound for each scenario, fleet size and seed that the cache lacks.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::cache::Key;
use super::isolation::{Attempt, Tally};
use super::progress::Progress;
use super::runner::Runner;
use crate::bound::{self, Bound};
use crate::error::Result;
use crate::pipeline::plan::{Planned, Shard};
use crate::results::BoundRow;
use crate::sim::contain;

type Case<'a> = (&'a Planned, (u32, u64));

/// There are no rows, and nothing is counted, unless `bound.enabled`.
pub(crate) fn solve(runner: &Runner, shard: Shard) -> Result<(Vec<BoundRow>, Tally)> {
    let wanted = runner.plan.scenarios.iter().filter(|planned| planned.settings().bound.enabled);
    let all = wanted.flat_map(|planned| planned.fleets_and_seeds().map(move |at| (planned, at)));
    let cases: Vec<Case> = shard.of(all).collect();
    let progress = Progress::new("Bound", cases.len());
    let attempts = cases.par_iter().with_max_len(1).map(|&case| attempt(runner, case));
    let attempts = attempts.inspect(|_| drop(progress.start_run())).collect::<Result<Vec<_>>>()?;
    let mut tally = Tally::of("bound");
    let counted = |(&(planned, (size, seed)), attempt): (&Case, _)| {
        tally.add(format!("the bound for {}", planned.describe(size, seed)), attempt)
    };
    let rows = cases.iter().zip(attempts).filter_map(counted).collect();
    Ok((rows, tally))
}

fn attempt(runner: &Runner, (planned, (fleet_size, seed)): Case) -> Result<Attempt<BoundRow>> {
    runner.cancel.check()?;
    let settings = planned.settings();
    let requests = runner.inputs.requests(planned, seed);
    let solve = || {
        let scenario = runner.inputs.scenario(planned, &requests, fleet_size, seed)?;
        bound::solve(&scenario, &settings.bound)
    };
    let identity = serde_json::json!([planned.hash, fleet_size, seed, settings.bound]);
    let key = Key::new(&[&identity.to_string()]);
    let attempt = match runner.cache.read::<Bound>(key) {
        Some(bound) => Attempt::Cached(bound),
        None => match runner.timings.bound_s.time(|| contain(solve)) {
            Ok(bound) => runner.cache.write(key, &bound).map(|()| Attempt::Computed(bound))?,
            Err(error) => Attempt::Failed(error),
        },
    };
    attempt.try_map(|bound| {
        Ok(BoundRow {
            scenario_id: planned.id,
            fleet_size,
            seed,
            requests: requests.len() as u32,
            served_bound: bound.served,
            profit_bound: bound.profit,
            served_is_optimum: bound.served_is_optimum,
            profit_is_optimum: bound.profit_is_optimum,
            served_found: bound.served_found,
            profit_found: bound.profit_found,
        })
    })
}
