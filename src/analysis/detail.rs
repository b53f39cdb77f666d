//! What the large tables say of each strategy, in the main scenario at the focus fleet size. They are
//! read one run at a time.

use std::collections::BTreeMap;

use super::estimate::{Moments, Sample};
use super::sweep::Sweep;
use crate::error::Result;
use crate::results::{Folder, MessageRow, Outcome, RequestRow, RunRow, Table, TickRow};

const MOST_INSTANTS: u32 = 50;
const MOST_WAIT_STEPS: f64 = 100.0;

/// One strategy. A part is empty if its table is missing.
#[derive(Default)]
pub(crate) struct Detail<'a> {
    pub strategy: &'a str,
    pub runs: usize,
    /// By tick, up to the end of the shortest run.
    pub timeline: BTreeMap<u32, Instant>,
    /// For each wait in seconds, the percentage of served requests that waited no longer.
    pub waits: Vec<(f64, Moments)>,
    /// The percentage of requests with each outcome.
    pub outcomes: BTreeMap<Outcome, Moments>,
    /// By source, summed over runs.
    pub origins: BTreeMap<u32, Tally>,
    /// The messages of each kind.
    pub kinds: BTreeMap<String, Sample>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Instant {
    pub time_s: f64,
    pub qos: Moments,
    pub qob: Moments,
    /// The percentage of the fleet with a stop in its schedule, averaged since the instant before.
    pub busy: Moments,
    /// Passengers for each vehicle of the fleet, averaged likewise.
    pub load: Moments,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tally {
    pub requests: u64,
    /// Their window closed with no pickup.
    pub missed: u64,
}

/// The runs to read, by id, each with the index of its strategy.
type Wanted<'a> = BTreeMap<u64, (usize, &'a RunRow)>;

pub(crate) fn details<'a>(folder: &Folder, sweep: &Sweep<'a>) -> Result<Vec<Detail<'a>>> {
    let (curves, size) = (sweep.curves(sweep.main), sweep.focus(sweep.main));
    let runs = curves.iter().enumerate().flat_map(|(index, curve)| {
        curve.runs(size).iter().map(move |&run| (run.run_id, (index, run)))
    });
    let wanted: Wanted = runs.collect();
    let waits: Vec<_> = wait_steps(&wanted).map(|wait| (wait, Moments::default())).collect();
    let blank = curves.iter().map(|curve| Detail {
        strategy: curve.strategy,
        runs: curve.runs(size).len(),
        waits: waits.clone(),
        ..Detail::default()
    });
    let mut details: Vec<_> = blank.collect();
    let (timelines, requests) = rayon::join(
        || timelines(folder, &wanted, curves.len()),
        || {
            let run_id = |row: &RequestRow| row.run_id;
            each_run(folder, &wanted, run_id, |index, _, rows| details[index].add_requests(rows))
        },
    );
    requests?;
    let mut sent = vec![BTreeMap::<String, BTreeMap<u64, u64>>::new(); curves.len()];
    let note_messages = |index: usize, run: &RunRow, rows: &[MessageRow]| {
        for row in rows.iter().filter(|row| row.messages > 0) {
            sent[index].entry(row.kind.clone()).or_default().insert(run.seed, row.messages);
        }
    };
    each_run(folder, &wanted, |row: &MessageRow| row.run_id, note_messages)?;
    for (((detail, timeline), sent), curve) in
        details.iter_mut().zip(timelines?).zip(sent).zip(curves)
    {
        detail.timeline = timeline;
        for (kind, counts) in sent {
            let count = |run: &&RunRow| (run.seed, *counts.get(&run.seed).unwrap_or(&0) as f64);
            detail.kinds.insert(kind, curve.runs(size).iter().map(count).collect());
        }
    }
    Ok(details)
}

/// Whole ticks where they are short enough, from 0 to somewhat past the longest 95th percentile.
fn wait_steps(wanted: &Wanted) -> impl Iterator<Item = f64> {
    let longest = |of: fn(&RunRow) -> Option<f64>| {
        wanted.values().filter_map(|(_, run)| of(run)).fold(0.0, f64::max)
    };
    let tick = longest(|run| Some(run.tick_s));
    let end = (1.15 * longest(|run| run.wait_p95_s)).max(tick);
    let step = tick * (end / tick / MOST_WAIT_STEPS).ceil();
    (0..=(end / step).ceil() as u32).map(move |index| f64::from(index) * step)
}

fn timelines(
    folder: &Folder,
    wanted: &Wanted,
    count: usize,
) -> Result<Vec<BTreeMap<u32, Instant>>> {
    let last = wanted.values().map(|(_, run)| run.ticks).min().unwrap_or(0);
    let stride = last.div_ceil(MOST_INSTANTS).max(1);
    let mut timelines = vec![BTreeMap::<u32, Instant>::new(); count];
    let add = |index: usize, run: &RunRow, rows: &[TickRow]| {
        let shared = &rows[..rows.partition_point(|row| row.tick <= last)];
        for step in shared.rchunks(stride as usize) {
            let end = &step[step.len() - 1];
            let per_vehicle = |count: fn(&TickRow) -> u32| {
                let sum: f64 = step.iter().map(|row| f64::from(count(row))).sum();
                sum / step.len() as f64 / f64::from(run.fleet_size)
            };
            let instant = timelines[index].entry(end.tick).or_default();
            instant.time_s = end.time_s;
            instant.qos.add(100.0 * end.qos);
            instant.qob.add(end.profit);
            instant.busy.add(100.0 * per_vehicle(|row| row.busy_vehicles));
            instant.load.add(per_vehicle(|row| row.passengers));
        }
    };
    each_run(folder, wanted, |row: &TickRow| row.run_id, add)?;
    Ok(timelines)
}

impl Detail<'_> {
    fn add_requests(&mut self, rows: &[RequestRow]) {
        let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole as f64;
        for &outcome in Outcome::ALL {
            let count = rows.iter().filter(|row| row.outcome == outcome).count();
            self.outcomes.entry(outcome).or_default().add(percent(count, rows.len()));
        }
        for row in rows {
            let tally = self.origins.entry(row.origin).or_default();
            tally.requests += 1;
            tally.missed +=
                u64::from(row.pickup_s.is_none() && row.outcome != Outcome::StillWaiting);
        }
        let served = rows.iter().filter(|row| row.outcome == Outcome::Served);
        let mut waits: Vec<_> = served.filter_map(|row| row.wait_s).collect();
        waits.sort_by(f64::total_cmp);
        for (limit, share) in self.waits.iter_mut().filter(|_| !waits.is_empty()) {
            share.add(percent(waits.partition_point(|wait| wait <= limit), waits.len()));
        }
    }
}

/// Visits each wanted run that has rows in the table, and stops reading after the last.
fn each_run<T: Table>(
    folder: &Folder,
    wanted: &Wanted,
    run_id: fn(&T) -> u64,
    mut visit: impl FnMut(usize, &RunRow, &[T]),
) -> Result<()> {
    if !folder.has::<T>() {
        return Ok(());
    }
    let (mut rows, mut left) = (folder.rows::<T>()?.peekable(), wanted.len());
    while let Some(first) = rows.next().filter(|_| left > 0).transpose()? {
        let Some(&(index, run)) = wanted.get(&run_id(&first)) else { continue };
        let same_run = |row: &Result<T>| row.as_ref().is_ok_and(|row| run_id(row) == run.run_id);
        let rest = std::iter::from_fn(|| rows.next_if(same_run)?.ok());
        visit(index, run, &std::iter::once(first).chain(rest).collect::<Vec<_>>());
        left -= 1;
    }
    Ok(())
}
