//! The data of one run on the page.

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use serde::Serialize;

use super::ms;
use crate::check::Roads;
use crate::event::EventKind;
use crate::replay::recording::{Reception, Recording, RequestEvent};
use crate::replay::story::{Detail, Story};
use crate::replay::tracks::{Drive, Track};
use crate::results::{Outcome, ShiftRow, TickRow, VehicleRow};
use crate::units::Time;

#[derive(Serialize)]
pub(super) struct Run<'a> {
    id: String,
    strategy: &'a str,
    central: bool,
    /// After each tick from the first, or from tick 1: requests, served, QoS and profit.
    totals: Vec<(u32, u32, f64, f64)>,
    earlier_pulls: u32,
    /// Each one's source, and its plugs.
    chargers: Vec<(u32, u32)>,
    vehicles: Vec<Vehicle<'a>>,
    results: Vec<RequestResult>,
    events: RequestEvents,
}

#[derive(Serialize)]
struct Vehicle<'a> {
    kind: Option<&'a str>,
    seats: u32,
    range_m: f64,
    start: u32,
    radio_failed_tick: Option<u32>,
    cellular: bool,
    shift_start: Option<i64>,
    shift_end: Option<i64>,
    /// From when to when it rests between two shifts.
    breaks: Vec<(i64, i64)>,
    /// From when it is sent to which node, or to none.
    targets: Vec<(i64, Option<u32>)>,
    depot: Option<u32>,
    /// When it has which event of an errand, at which source.
    errands: Vec<(i64, EventKind, u32)>,
    /// From when its battery has which share of its capacity, and how fast that rises.
    levels: Vec<(i64, f32, f32)>,
    /// How busy its channel is in each tick from `busy_from` on, in bytes.
    busy: Vec<u64>,
    busy_from: u32,
    links: Vec<u32>,
    /// How long it stands before each link.
    pauses: Vec<i64>,
    /// How much longer than its `duration` it takes for each link.
    delays: Vec<i64>,
}

#[derive(Serialize)]
struct RequestResult {
    outcome: Outcome,
    pickup: Option<i64>,
    dropoff: Option<i64>,
    /// Where it gets in and out, as far as that is settled.
    stops: [u32; 2],
    /// When it is called off, if it is.
    cancelled: Option<i64>,
    /// For each tick in which anyone hears of it: the tick, then the differences of their ids.
    heard: Vec<Vec<i32>>,
    story: Story,
}

/// The events about requests, as columns.
#[derive(Serialize)]
struct RequestEvents {
    /// Since the event before.
    delay: Vec<i64>,
    kind: Vec<u8>,
    vehicle: Vec<u32>,
    request: Vec<u32>,
    /// For the planned stops only: how long after the event each is due.
    due: Vec<i64>,
    /// For the pulls and pull bids only: the holder.
    holder: Vec<Option<u32>>,
}

impl<'a> Run<'a> {
    pub(super) fn new(roads: &Roads, recording: &'a Recording) -> Self {
        let totals = |row: &TickRow| (row.requests, row.served, row.qos, row.profit);
        let vehicles = recording.vehicles.iter().zip(&recording.tracks);
        let requests = (0..recording.requests.len()).into_par_iter();
        Self {
            id: recording.run.run_id.to_string(),
            strategy: &recording.run.strategy,
            central: recording.run.central,
            totals: recording.ticks.iter().map(totals).collect(),
            earlier_pulls: recording.earlier_pulls,
            chargers: recording.stations.iter().map(|it| (it.source_id, it.plugs)).collect(),
            vehicles: vehicles
                .map(|(row, track)| Vehicle::new(roads, row, track, &recording.shifts))
                .collect(),
            results: requests.map(|id| RequestResult::new(roads, recording, id)).collect(),
            events: RequestEvents::new(&recording.events),
        }
    }
}

impl<'a> Vehicle<'a> {
    fn new(roads: &Roads, row: &'a VehicleRow, track: &Track, shifts: &[ShiftRow]) -> Self {
        let Track { drives, targets, busy_bytes, errands, gauge, .. } = track;
        let levels = gauge.iter().flat_map(|gauge| &gauge.levels);
        let pauses = drives.iter().scan(Time::ZERO, |arrived, drive| {
            Some((drive.entered - std::mem::replace(arrived, drive.until)).0)
        });
        let delay =
            |drive: &Drive| (drive.until - drive.entered - roads.link(drive.link).duration).0;
        Self {
            kind: row.vehicle_type.as_deref(),
            seats: row.seats,
            range_m: row.range_m,
            start: row.start_source,
            radio_failed_tick: row.radio_failed_tick,
            cellular: row.cellular,
            shift_start: row.shift_start_s.map(ms),
            shift_end: row.shift_end_s.map(ms),
            breaks: ShiftRow::of_vehicle(shifts, row.vehicle_id)
                .windows(2)
                .filter_map(|pair| Some((ms(pair[0].end_s?), ms(pair[1].start_s))))
                .collect(),
            targets: targets.iter().map(|&(time, node)| (time.0, node)).collect(),
            depot: row.depot_source,
            errands: errands.iter().map(|&(time, kind, node)| (time.0, kind, node)).collect(),
            levels: levels
                .map(|&(time, charge, rise)| (time.0, charge as f32, rise as f32))
                .collect(),
            busy: busy_bytes.iter().map(|&(_, bytes)| bytes).collect(),
            busy_from: busy_bytes.first().map_or(0, |&(tick, _)| tick),
            links: drives.iter().map(|drive| drive.link).collect(),
            pauses: pauses.collect(),
            delays: drives.iter().map(delay).collect(),
        }
    }
}

impl RequestResult {
    fn new(roads: &Roads, recording: &Recording, id: usize) -> Self {
        let pack = |group: &[Reception]| {
            let ids = differences(group.iter().map(|reception| reception.vehicle.into()));
            std::iter::once(group[0].tick.into()).chain(ids).map(|n: i64| n as i32).collect()
        };
        let row = &recording.requests[id];
        Self {
            outcome: row.outcome,
            pickup: row.pickup_s.map(ms),
            dropoff: row.dropoff_s.map(ms),
            stops: [
                row.pickup_source.unwrap_or(row.origin),
                row.dropoff_source.unwrap_or(row.destination),
            ],
            cancelled: row.cancels_s.filter(|_| row.outcome == Outcome::Cancelled).map(ms),
            heard: recording.receptions[id].chunk_by(|a, b| a.tick == b.tick).map(pack).collect(),
            story: Story::tell(roads, recording, id, Detail::Brief),
        }
    }
}

impl RequestEvents {
    fn new(events: &[RequestEvent]) -> Self {
        let of =
            |kinds: [EventKind; 2]| events.iter().filter(move |event| kinds.contains(&event.kind));
        let due = |plan: &RequestEvent| plan.value.map_or(0, |due| ms(due) - plan.time.0);
        Self {
            delay: differences(events.iter().map(|event| event.time.0)).collect(),
            kind: events.iter().map(|event| event.kind as u8).collect(),
            vehicle: events.iter().map(|event| event.vehicle).collect(),
            request: events.iter().map(|event| event.request).collect(),
            due: of([EventKind::PlanPickup, EventKind::PlanDropoff]).map(due).collect(),
            holder: of([EventKind::Pull, EventKind::PullBid]).map(|event| event.other).collect(),
        }
    }
}

fn differences(values: impl Iterator<Item = i64>) -> impl Iterator<Item = i64> {
    values.scan(0, |last, value| Some(value - std::mem::replace(last, value)))
}
