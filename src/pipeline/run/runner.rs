//! Simulates one run, or finds it in the cache.

use std::path::Path;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::cache::{Cache, Key};
use super::inputs::Inputs;
use super::isolation::{Attempt, Tally};
use super::memory::Memory;
use super::progress::{Cancel, Progress, RunProgress};
use super::recording::{Kept, Recorder, Recording};
use super::timings::Timings;
use crate::error::Result;
use crate::event::Event;
use crate::pipeline::plan::{Plan, Recipe, Run};
use crate::results::{Ledger, RunRow, Tables};
use crate::sim::{self, Engine, Scenario, Totals, contain};

/// A run that fails is an [`Attempt::Failed`]. An `Err` is what would fail every other run too: a
/// cache that cannot be written, a lack of memory, or a cancelled job.
pub(crate) struct Runner<'a> {
    pub recipe: &'a Recipe,
    pub out: &'a Path,
    pub plan: &'a Plan,
    pub inputs: &'a Inputs,
    pub cache: Cache,
    pub kept: Kept,
    pub timings: &'a Timings,
    pub cancel: &'a Cancel,
    pub memory: Memory,
}

impl Runner<'_> {
    /// Only the row of `runs.parquet` for each of `runs`. It is all that the cache keeps of them.
    pub(crate) fn rows(
        &self,
        stage: &'static str,
        runs: &[Run],
        tally: &mut Tally,
    ) -> Result<Vec<RunRow>> {
        self.ensure_room(runs.iter().copied(), |run| self.cache.find(row_key(run)).is_some())?;
        let progress = Progress::new(stage, runs.len());
        let attempts =
            runs.par_iter().with_max_len(1).map(|run| self.row(run, progress.start_run()));
        let attempts = attempts.collect::<Result<Vec<_>>>()?;
        Ok(runs.iter().zip(attempts).filter_map(|(run, attempt)| tally.add(run, attempt)).collect())
    }

    /// Refuses a sweep before any of its runs starts. Those that are cached need no room.
    pub(super) fn ensure_room<'r>(
        &self,
        runs: impl Iterator<Item = Run<'r>>,
        is_cached: impl Fn(&Run) -> bool,
    ) -> Result<()> {
        let runs: Vec<_> = runs.collect();
        let is_alike =
            |a: &Run, b: &Run| std::ptr::eq(a.offered, b.offered) && a.fleet_size == b.fleet_size;
        for alike in runs.chunk_by(is_alike) {
            let Run { scenario, offered, fleet_size, .. } = alike[0];
            let fit = |count: usize| {
                let at_once = count.min(rayon::current_num_threads());
                self.memory.ensure_room(
                    self.inputs.footprint(scenario),
                    &offered.strategy,
                    fleet_size,
                    at_once,
                )
            };
            let missing = || alike.iter().filter(|run| !is_cached(run)).count();
            fit(alike.len())
                .or_else(|_| fit(missing()))
                .map_err(|e| scenario.combination.blame(e))?;
        }
        Ok(())
    }

    pub(super) fn has_recording(&self, run: &Run) -> bool {
        Recording::find(&self.cache, run, self.kept).is_some()
    }

    fn row(&self, run: &Run, progress: RunProgress) -> Result<Attempt<RunRow>> {
        let (run_id, scenario_id) = (run.id(), run.scenario.id);
        let key = row_key(run);
        if let Some(row) = self.cache.read(key) {
            return Ok(Attempt::Cached(RunRow { run_id, scenario_id, ..row }));
        }
        self.with_scenario(run, |scenario| {
            let mut ledger = Ledger::new(run_id, scenario).without_ticks();
            let enter = |events: &[Event]| {
                ledger.enter(events);
                Ok(())
            };
            self.simulate(run, scenario, progress, enter)?.try_map(|totals| {
                let row = Tables::new(ledger, totals).run(scenario_id, run.offered.strategy.name());
                self.cache.write(key, &row).map(|()| row)
            })
        })
    }

    pub(super) fn with_scenario<T>(
        &self,
        run: &Run,
        work: impl FnOnce(&Scenario) -> Result<Attempt<T>>,
    ) -> Result<Attempt<T>> {
        self.cancel.check()?;
        let requests = self.inputs.requests(run.scenario, run.seed);
        match self.inputs.scenario(run.scenario, &requests, run.fleet_size, run.seed) {
            Ok(scenario) => work(&scenario),
            Err(error) => Ok(Attempt::Failed(error)),
        }
    }

    pub(super) fn recording(
        &self,
        run: &Run,
        scenario: &Scenario,
        progress: RunProgress,
    ) -> Result<Attempt<Recording>> {
        let (cache, clock) = (&self.cache, &self.timings.tables_s);
        if let Some(recording) = clock.time(|| Recording::find(cache, run, self.kept)) {
            return Ok(Attempt::Cached(recording));
        }
        let mut recorder = Recorder::new(cache, scenario, self.kept, self.timings);
        let attempt = self.simulate(run, scenario, progress, |events| recorder.record(events))?;
        attempt.try_map(|totals| clock.time(|| recorder.finish(cache, run, totals)))
    }

    /// Hands each tick's events to `sink`.
    fn simulate(
        &self,
        run: &Run,
        scenario: &Scenario,
        mut progress: RunProgress,
        mut sink: impl FnMut(&[Event]) -> Result<()>,
    ) -> Result<Attempt<Totals>> {
        let drive = |engine: &mut Engine| {
            let (mut tick, mut watch) = (0, self.memory.watch());
            while let Some(events) = engine.step()? {
                if let Err(error) =
                    sink(events).and_then(|()| self.cancel.check()).and_then(|()| watch())
                {
                    return Ok(Err(error));
                }
                tick += 1;
                progress.reach(tick, scenario.ticks);
            }
            Ok(Ok(engine.totals()))
        };
        let simulate = || sim::run(scenario, &run.offered.strategy, drive);
        match self.timings.simulate_s.time(|| contain(simulate)) {
            Ok(totals) => totals.map(Attempt::Computed),
            Err(error) => {
                // It may have failed because it was interrupted.
                self.cancel.check()?;
                let command = self.recipe.repeat(run, self.out);
                Ok(Attempt::Failed(error.noting(format!("to repeat this run alone: {command}"))))
            }
        }
    }
}

fn row_key(run: &Run) -> Key {
    Key::new(&[&run.hash(), &run.offered.code, "row"])
}
