//! Takes a sweep's runs in parallel, and passes on their tables in order.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::isolation::{Attempt, Tally};
use super::progress::{Progress, RunProgress};
use super::recording::{Kept, Recording};
use super::runner::Runner;
use crate::error::Result;
use crate::pipeline::plan::{Run, Shard};
use crate::results::{Batch, Ledger, RunRow, SweepWriter, Tables, event_rows};
use crate::sim::Scenario;

/// Runs are taken a window at a time. One window is written while the next is simulated.
const WINDOW_PER_THREAD: usize = 16;
/// The tables of a larger run go from the cache straight to the files, when its turn comes.
const MOST_ROWS_HELD: usize = 1 << 13;
/// Enough to keep the threads that encode a large run's tables busy.
const BATCHES_PER_WRITE: usize = 8;

/// A run's tables, if they are held in memory.
type Held = Option<(RunRow, Vec<Batch>)>;

/// Only fills the cache.
pub(crate) fn run_shard(runner: &Runner, shard: Shard) -> Result<Tally> {
    let runs: Vec<_> = shard.of(runner.plan.runs()).collect();
    runner.ensure_room(runs.iter().copied(), |run| runner.has_recording(run))?;
    let (progress, mut tally) = (Progress::new("Simulate", runs.len()), Tally::of("run"));
    let attempts = runs.par_iter().with_max_len(1).map(|run| {
        let record = |scenario: &Scenario| runner.recording(run, scenario, progress.start_run());
        runner.with_scenario(run, record)?.try_map(|_| Ok(()))
    });
    for (run, attempt) in runs.iter().zip(attempts.collect::<Result<Vec<_>>>()?) {
        tally.add(run, attempt);
    }
    Ok(tally)
}

/// Gives the rows of `runs.parquet`, and `writer` all others.
pub(crate) fn run_all(runner: &Runner, writer: &mut SweepWriter) -> Result<(Vec<RunRow>, Tally)> {
    runner.ensure_room(runner.plan.runs(), |run| runner.has_recording(run))?;
    let progress = Progress::new("Simulate", runner.plan.runs().count());
    let (mut runs, mut tally) = (runner.plan.runs(), Tally::of("run"));
    let (mut finished, mut rows) = (Vec::new(), Vec::new());
    loop {
        let size = WINDOW_PER_THREAD * rayon::current_num_threads();
        let window: Vec<_> = runs.by_ref().take(size).collect();
        let attempt = |run| attempt(runner, run, progress.start_run());
        let (written, attempts) = rayon::join(
            || write(runner, finished, writer),
            || window.par_iter().with_max_len(1).map(attempt).collect::<Result<Vec<_>>>(),
        );
        rows.extend(written?);
        if window.is_empty() {
            return Ok((rows, tally));
        }
        let counted = |(&run, attempt)| Some((run, tally.add(run, attempt)?));
        finished = window.iter().zip(attempts?).filter_map(counted).collect();
    }
}

fn attempt(runner: &Runner, run: &Run, progress: RunProgress) -> Result<Attempt<Held>> {
    runner.with_scenario(run, |scenario| {
        runner.recording(run, scenario, progress)?.try_map(|recording| {
            let rows = scenario.requests.len() + scenario.fleet.len() + scenario.ticks as usize;
            if rows > MOST_ROWS_HELD || !recording.is_short() {
                return Ok(None);
            }
            let mut batches = Vec::new();
            let hold = |batch| {
                batches.push(batch);
                Ok(())
            };
            Ok(Some((tabulate(runner, run, scenario, recording, hold)?, batches)))
        })
    })
}

fn write(runner: &Runner, runs: Vec<(Run, Held)>, writer: &mut SweepWriter) -> Result<Vec<RunRow>> {
    let (mut rows, mut ready) = (Vec::new(), Vec::new());
    for (run, held) in runs {
        if let Some((row, batches)) = held {
            rows.push(row);
            ready.extend(batches);
            continue;
        }
        let requests = runner.inputs.requests(run.scenario, run.seed);
        let scenario = runner.inputs.scenario(run.scenario, &requests, run.fleet_size, run.seed)?;
        let recording = Recording::reopen(&runner.cache, &run, runner.kept)?;
        rows.push(tabulate(runner, &run, &scenario, recording, |batch| {
            ready.push(batch);
            if ready.len() >= BATCHES_PER_WRITE {
                writer.write(&std::mem::take(&mut ready))?;
            }
            runner.cancel.check()
        })?);
    }
    runner.timings.tables_s.time(|| writer.write(&ready)).map(|()| rows)
}

fn tabulate(
    runner: &Runner,
    run: &Run,
    scenario: &Scenario,
    recording: Recording,
    mut emit: impl FnMut(Batch) -> Result<()> + Send,
) -> Result<RunRow> {
    runner.timings.tables_s.time(|| {
        let (run_id, mut first_id) = (run.id(), 0);
        let mut ledger = Ledger::new(run_id, scenario);
        let totals = recording.play(|events| {
            let stored = if runner.kept == Kept::All { events } else { &[] };
            let rows = event_rows(run_id, scenario, stored, first_id);
            first_id += events.len();
            rayon::join(|| Batch::all(rows).try_for_each(&mut emit), || ledger.enter(events)).0
        })?;
        let tables = Tables::new(ledger, totals);
        Batch::of_run(&tables).try_for_each(emit)?;
        Ok(tables.run(run.scenario.id, run.offered.strategy.name()))
    })
}
