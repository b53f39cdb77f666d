//! Takes a sweep's runs in parallel, and passes on their tables in order.

use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};

use super::isolation::{Attempt, Tally};
use super::parts::Part;
use super::progress::{Progress, RunProgress};
use super::recording::{Kept, Recording};
use super::runner::Runner;
use crate::error::Result;
use crate::pipeline::plan::{Run, Shard};
use crate::results::{Batch, RunRow, SweepWriter, Tables, Tabulator};
use crate::sim::Scenario;

/// Runs are taken a window at a time. One window is written while the next is simulated.
const WINDOW_PER_THREAD: usize = 16;
/// The tables of a larger run go from the cache straight to the files, when its turn comes.
const MOST_ROWS_HELD: usize = 1 << 13;

/// A run's tables, if they are held in memory.
type Held = Option<(RunRow, Vec<Batch>)>;

/// Only fills the cache.
pub(crate) fn run_shard(runner: &Runner, shard: Shard) -> Result<Tally> {
    let runs: Vec<_> = shard.of(runner.plan.runs()).collect();
    runner.ensure_room(runs.iter().copied(), |run| runner.has_recording(run))?;
    let (progress, mut tally) = (Progress::new("Simulate", runs.len()), Tally::of("run"));
    let attempts = runs.par_iter().with_max_len(1).map(|run| {
        let record = |of: &Scenario| runner.ensure_recorded(run, of, progress.start_run());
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
    let count = runner.plan.runs().count();
    let (progress, mut tally) = (Progress::new("Simulate", count), Tally::of("run"));
    let is_alone = count == 1 && rayon::current_num_threads() > 1;
    if let Some(run) = runner.plan.runs().next().filter(|it| is_alone && !runner.has_recording(it))
    {
        let row = tally.add(run, run_alone(runner, &run, progress.start_run(), writer)?);
        return Ok((row.into_iter().collect(), tally));
    }
    let mut runs = runner.plan.runs();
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

/// Writes the tables while the run goes on, which takes more memory and pays only with a second thread.
/// Rows cannot be taken back if it fails, so no other run may share the files.
fn run_alone(
    runner: &Runner,
    run: &Run,
    progress: RunProgress,
    writer: &mut SweepWriter,
) -> Result<Attempt<RunRow>> {
    runner.with_scenario(run, |scenario| {
        let (mut tabulator, emit) = (tabulator(runner, run, scenario), &mut |it| writer.add(it));
        let attempt = runner.record(run, scenario, progress, |new| tabulator.enter(new, emit))?;
        let finish = |last: Part| Ok(row(run, &tabulator.finish(last.into_totals(), emit)?));
        runner.timings.tables_s.time(|| attempt.try_map(finish))
    })
}

fn attempt(runner: &Runner, run: &Run, progress: RunProgress) -> Result<Attempt<Held>> {
    runner.with_scenario(run, |scenario| {
        let hold = |part: Part| {
            let (mut tabulator, mut batches) = (tabulator(runner, run, scenario), Vec::new());
            let emit = &mut |batch| {
                batches.push(batch);
                Ok(())
            };
            tabulator.enter(&part.events, emit)?;
            Ok((row(run, &tabulator.finish(part.into_totals(), emit)?), batches))
        };
        let rows = scenario.requests.len() + scenario.fleet.len() + scenario.ticks as usize;
        runner.ensure_recorded(run, scenario, progress)?.try_map(|only| {
            let small = only.filter(|_| rows <= MOST_ROWS_HELD);
            runner.timings.tables_s.time(|| small.map(hold).transpose())
        })
    })
}

fn write(runner: &Runner, runs: Vec<(Run, Held)>, writer: &mut SweepWriter) -> Result<Vec<RunRow>> {
    let mut rows = Vec::new();
    for (run, held) in runs {
        rows.push(match held {
            Some((row, batches)) => {
                writer.hold(batches);
                row
            }
            None => write_from_cache(runner, &run, writer)?,
        });
    }
    runner.timings.tables_s.time(|| writer.flush()).map(|()| rows)
}

fn write_from_cache(runner: &Runner, run: &Run, writer: &mut SweepWriter) -> Result<RunRow> {
    let requests = runner.inputs.requests(run.scenario, run.seed);
    let scenario = runner.inputs.scenario(run.scenario, &requests, run.fleet_size, run.seed)?;
    runner.timings.tables_s.time(|| {
        let emit = &mut |batch| writer.add(batch).and_then(|()| runner.cancel.check());
        let mut tabulator = tabulator(runner, run, &scenario);
        let recording = Recording::reopen(&runner.cache, run, runner.kept)?;
        let totals = recording.play(|events| tabulator.enter(events, emit))?;
        Ok(row(run, &tabulator.finish(totals, emit)?))
    })
}

fn tabulator<'a>(runner: &Runner, run: &Run, scenario: &'a Scenario) -> Tabulator<'a> {
    Tabulator::new(run.id(), scenario, runner.kept == Kept::All)
}

fn row(run: &Run, tables: &Tables) -> RunRow {
    tables.run(run.scenario.id, run.offered.strategy.name())
}
