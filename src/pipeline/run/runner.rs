//! Simulates one run, or finds it in the cache.

use std::path::Path;

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::cache::{Cache, Key};
use super::inputs::Inputs;
use super::isolation::{Attempt, Tally};
use super::memory::Memory;
use super::parts::Part;
use super::progress::{Cancel, Progress, RunProgress};
use super::recording::{Kept, Recorder, Recording};
use super::timings::Timings;
use crate::error::Result;
use crate::event::Event;
use crate::pipeline::plan::{Plan, Recipe, Run};
use crate::results::{Essentials, Ledger, RunRow, Tables};
use crate::sim::{self, Engine, Scenario, contain, fail};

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
            let enter = |part: &Part| {
                ledger.enter(&part.events);
                Ok(())
            };
            self.simulate(run, scenario, Kept::Essentials, progress, enter)?.try_map(|last| {
                let tables = Tables::new(ledger, last.into_totals());
                let row = tables.run(scenario_id, run.offered.strategy.name());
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

    /// Sees that a run is in the cache. Gives its only part, if it has no other.
    pub(super) fn ensure_recorded(
        &self,
        run: &Run,
        scenario: &Scenario,
        progress: RunProgress,
    ) -> Result<Attempt<Option<Part>>> {
        let find = || Recording::find(&self.cache, run, self.kept);
        if let Some(recording) = self.timings.tables_s.time(find) {
            return Ok(Attempt::Cached(recording.only_part()));
        }
        let mut parts = 0;
        let count = |_: &[Event]| {
            parts += 1;
            Ok(())
        };
        self.record(run, scenario, progress, count)?
            .try_map(|last| Ok((parts == 1).then_some(last)))
    }

    /// Simulates a run into the cache, and gives its last part. `follow` gets the events of each.
    pub(super) fn record(
        &self,
        run: &Run,
        scenario: &Scenario,
        progress: RunProgress,
        mut follow: impl FnMut(&[Event]) -> Result<()> + Send,
    ) -> Result<Attempt<Part>> {
        let mut recorder = Recorder::new(&self.cache);
        let each = |part: &Part| recorder.record(part).and_then(|()| follow(&part.events));
        self.simulate(run, scenario, self.kept, progress, each)?.try_map(|last| {
            let finish = || recorder.finish(&self.cache, run, self.kept);
            self.timings.tables_s.time(finish).map(|()| last)
        })
    }

    /// Hands each part to `each`, and gives the last.
    fn simulate(
        &self,
        run: &Run,
        scenario: &Scenario,
        kept: Kept,
        mut progress: RunProgress,
        mut each: impl FnMut(&Part) -> Result<()> + Send,
    ) -> Result<Attempt<Part>> {
        let Timings { simulate_s, tables_s, .. } = self.timings;
        let drive = |engine: &mut Engine| {
            let mut essentials = (kept == Kept::Essentials).then(|| Essentials::new(scenario));
            let mut watch = self.memory.watch();
            let mut next = || {
                let mut part = Part::new();
                while !part.is_whole() {
                    match engine.step().unwrap_or_else(|error| fail(error)) {
                        Some(events) => part.add(events, essentials.as_mut()),
                        None => part.totals = Some(engine.totals()),
                    }
                    self.cancel.check().and_then(|()| watch())?;
                    progress.reach(engine.tick(), scenario.ticks);
                }
                Ok(part)
            };
            let each = |part: &Part| tables_s.time(|| each(part));
            Ok(next().and_then(|first| {
                simulate_s.except(|| first.relay(|| simulate_s.time(&mut next), each))
            }))
        };
        match simulate_s.time(|| contain(|| sim::run(scenario, &run.offered.strategy, drive))) {
            Ok(last) => last.map(Attempt::Computed),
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
