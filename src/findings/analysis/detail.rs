//! What the large tables say of each strategy, in the main scenario at the focus fleet size. They are
//! read one run at a time.

use std::collections::BTreeMap;
use std::iter::Sum;

use polars::df;

use super::charging::{self, Charging};
use super::estimate::Estimate;
use super::grouping::{Measured, SOUND, Seeds};
use super::hours::{Hours, hours};
use super::observations::Observations;
use super::sweep::Sweep;
use super::wanted::{Rows, Wanted};
use crate::error::Result;
use crate::results::{Folder, MessageRow, Outcome, RequestRow, RunRow, TickRow};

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
    pub waits: Vec<(f64, Estimate)>,
    /// The percentage of requests with each outcome.
    pub outcomes: BTreeMap<Outcome, Estimate>,
    /// By source, summed over runs.
    pub origins: BTreeMap<u32, Tally>,
    pub hours: Hours,
    pub charging: Vec<Charging>,
    /// The messages of each kind.
    pub kinds: BTreeMap<String, Estimate>,
}

#[derive(Clone, Copy)]
pub(crate) struct Instant {
    pub time_s: f64,
    pub qos: Estimate,
    pub qob: Estimate,
    /// The percentage of the fleet with a stop in its schedule, averaged since the instant before.
    pub busy: Estimate,
    /// Passengers for each vehicle of the fleet, averaged likewise.
    pub load: Estimate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Tally {
    pub requests: u64,
    /// Their window closed with no pickup.
    pub missed: u64,
    pub served: u64,
    /// By those served, all together.
    pub waited_s: f64,
}

impl Tally {
    pub(crate) fn served_share(&self) -> Option<f64> {
        (self.requests > 0).then(|| self.served as f64 / self.requests as f64)
    }

    pub(crate) fn wait_mean_s(&self) -> Option<f64> {
        (self.served > 0).then(|| self.waited_s / self.served as f64)
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, it| Self {
            requests: sum.requests + it.requests,
            missed: sum.missed + it.missed,
            served: sum.served + it.served,
            waited_s: sum.waited_s + it.waited_s,
        })
    }
}

pub(crate) fn details<'a>(folder: &Folder, sweep: &Sweep<'a>) -> Result<Vec<Detail<'a>>> {
    let (curves, size) = (sweep.curves(sweep.main), sweep.focus(sweep.main));
    let runs = curves.iter().enumerate().flat_map(|(index, curve)| {
        curve.runs(size).iter().map(move |&run| (run.run_id, (index, run)))
    });
    let wanted = &Wanted { folder, runs: runs.collect(), strategies: curves.len() };
    let blank = curves.iter().map(|curve| Detail {
        strategy: curve.strategy,
        runs: curve.runs(size).len(),
        ..Detail::default()
    });
    let mut details: Vec<_> = blank.collect();
    let (timelines, requests) =
        rayon::join(|| timelines(wanted), || add_requests(wanted, &mut details));
    requests?;
    details.iter_mut().zip(hours(wanted)?).for_each(|(detail, hours)| detail.hours = hours);
    details.iter_mut().zip(charging::over_time(wanted)?).for_each(|(it, all)| it.charging = all);
    let note_messages = |sent: &mut Vec<_>, run: &RunRow, rows: Rows<MessageRow>| {
        sent.extend(rows.filter(|row| row.messages > 0).map(|row| (run.seed, row)));
    };
    let sent = wanted.gather(|row: &MessageRow| row.run_id, note_messages)?;
    for (((detail, timeline), sent), curve) in
        details.iter_mut().zip(timelines?).zip(sent).zip(curves)
    {
        detail.timeline = timeline;
        detail.kinds = by_kind(sent, &Seeds::of(curve.runs(size).iter().map(|run| run.seed)));
    }
    Ok(details)
}

/// `rows` are those of one strategy, each with the seed of its run.
fn by_kind(rows: Vec<(u64, MessageRow)>, seeds: &Seeds) -> BTreeMap<String, Estimate> {
    let keys = df!("kind" => rows.iter().map(|(_, row)| row.kind.as_str()).collect::<Vec<_>>());
    let sent = df!("sent" => rows.iter().map(|(_, row)| row.messages as f64).collect::<Vec<_>>());
    let (keys, measures) = (keys.expect(SOUND), sent.expect(SOUND));
    let kinds = Measured { rows, keys, seed: |row| row.0, measures }.groups(seeds).into_iter();
    kinds
        .filter_map(|of| Some((of.rows[0].1.kind.clone(), of.counts("sent").estimate()?)))
        .collect()
}

fn timelines(wanted: &Wanted) -> Result<Vec<BTreeMap<u32, Instant>>> {
    let last = wanted.runs.values().map(|(_, run)| run.ticks).min().unwrap_or(0);
    let stride = last.div_ceil(MOST_INSTANTS).max(1);
    let add = |instants: &mut Observations<5>, run: &RunRow, rows: Rows<TickRow>| {
        let shared: Vec<_> = rows.filter(|row| row.tick <= last).collect();
        for step in shared.rchunks(stride as usize) {
            let end = &step[step.len() - 1];
            let per_vehicle = |count: fn(&TickRow) -> u32| {
                let sum: f64 = step.iter().map(|row| f64::from(count(row))).sum();
                sum / step.len() as f64 / f64::from(run.fleet_size)
            };
            let [busy, load] =
                [per_vehicle(|row| row.busy_vehicles), per_vehicle(|row| row.passengers)];
            instants.add(end.tick, [end.time_s, end.qos, end.profit, busy, load]);
        }
    };
    let instant = |(tick, [time_s, qos, qob, busy, load]): (u32, [Estimate; 5])| {
        let [qos, busy] = [qos, busy].map(Estimate::percentage);
        (tick, Instant { time_s: time_s.mean, qos, qob, busy, load })
    };
    let gathered = wanted.gather(|row: &TickRow| row.run_id, add)?;
    Ok(gathered.into_iter().map(|all| all.estimates().into_iter().map(instant).collect()).collect())
}

/// Whole ticks where they are short enough, from 0 to somewhat past the longest 95th percentile.
fn wait_steps(wanted: &Wanted) -> Vec<f64> {
    let longest = |of: fn(&RunRow) -> Option<f64>| {
        wanted.runs.values().filter_map(|(_, run)| of(run)).fold(0.0, f64::max)
    };
    let tick = longest(|run| Some(run.tick_s));
    let end = (1.15 * longest(|run| run.wait_p95_s)).max(tick);
    let step = tick * (end / tick / MOST_WAIT_STEPS).ceil();
    (0..=(end / step).ceil() as u32).map(|index| f64::from(index) * step).collect()
}

/// What one strategy's requests show.
#[derive(Default)]
struct Requests {
    /// By place in `Outcome::ALL`.
    outcomes: Observations<1>,
    /// By step.
    waits: Observations<1>,
    /// By source: the parts of a [`Tally`].
    origins: Observations<4>,
}

impl Requests {
    fn add(&mut self, rows: Rows<RequestRow>, wait_steps: &[f64]) {
        let (mut outcomes, mut origins) =
            (vec![0; Outcome::ALL.len()], BTreeMap::<_, [f64; 4]>::new());
        let mut waits = Vec::new();
        for row in rows.filter(|row| !row.warm_up) {
            outcomes[row.outcome as usize] += 1;
            let [requests, missed, served, waited_s] = origins.entry(row.origin).or_default();
            *requests += 1.0;
            *missed += f64::from(
                row.pickup_s.is_none()
                    && ![Outcome::StillWaiting, Outcome::Cancelled, Outcome::NoShow]
                        .contains(&row.outcome),
            );
            if let Some(wait_s) = row.wait_s.filter(|_| row.outcome == Outcome::Served) {
                (*served, *waited_s) = (*served + 1.0, *waited_s + wait_s);
                waits.push(wait_s);
            }
        }
        origins.into_iter().for_each(|(origin, counts)| self.origins.add(origin, counts));
        let (share, all) =
            (|part: usize, whole: usize| [part as f64 / whole as f64], outcomes.iter().sum());
        for (place, count) in (0..).zip(outcomes).filter(|_| all > 0) {
            self.outcomes.add(place, share(count, all));
        }
        waits.sort_by(f64::total_cmp);
        for (step, limit) in (0..).zip(wait_steps).filter(|_| !waits.is_empty()) {
            self.waits.add(step, share(waits.partition_point(|wait| wait <= limit), waits.len()));
        }
    }
}

fn add_requests(wanted: &Wanted, details: &mut [Detail]) -> Result<()> {
    let steps = wait_steps(wanted);
    let add =
        |requests: &mut Requests, _: &RunRow, rows: Rows<RequestRow>| requests.add(rows, &steps);
    let gathered = wanted.gather(|row: &RequestRow| row.run_id, add)?;
    let shares = |observations: Observations<1>| {
        observations.estimates().into_values().map(|[share]| share.percentage())
    };
    let tally = |(origin, [counts @ .., waited_s]): (u32, [f64; 4])| {
        let [requests, missed, served] = counts.map(|count| count as u64);
        (origin, Tally { requests, missed, served, waited_s })
    };
    for (detail, Requests { outcomes, waits, origins }) in details.iter_mut().zip(gathered) {
        detail.outcomes = Outcome::ALL.iter().copied().zip(shares(outcomes)).collect();
        detail.waits = steps.iter().copied().zip(shares(waits)).collect();
        detail.origins = origins.sums().into_iter().map(tally).collect();
    }
    Ok(())
}
