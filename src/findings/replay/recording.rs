//! A part of one stored run in memory, with its events sorted by what they are about. The rest of
//! the run streams past.

use std::collections::BTreeSet;

use super::gauge::Gauge;
use super::read;
use super::span::Ticks;
use super::tracks::Track;
use crate::check::Roads;
use crate::error::{Error, Result};
use crate::event::EventKind;
use crate::results::{
    EventRow, Folder, RequestRow, RunRow, ShiftRow, StationRow, TickRow, VehicleRow,
};
use crate::units::Time;

/// A browser cannot unpack much more than this.
const MOST_EVENTS: usize = 60_000_000;

/// What to keep of a run.
pub(super) struct Excerpt {
    pub ticks: Ticks,
    /// All events about these are kept, whenever they happen.
    pub requests: BTreeSet<u32>,
}

pub(super) struct Recording<'a> {
    pub run: &'a RunRow,
    /// In order of id. Elsewhere a request is its index in this list.
    pub requests: Vec<RequestRow>,
    pub vehicles: Vec<VehicleRow>,
    /// By vehicle, and then in order.
    pub shifts: Vec<ShiftRow>,
    pub stations: Vec<StationRow>,
    /// Those of its scenario.
    pub clock_changes: Vec<(f64, f64)>,
    /// Those of the excerpt. Tick 0 has none.
    pub ticks: Vec<TickRow>,
    /// By vehicle.
    pub tracks: Vec<Track>,
    /// By request, in order of time. They are most of a city's events.
    pub receptions: Vec<Vec<Reception>>,
    /// The other events that are about a request, in order.
    pub events: Vec<RequestEvent>,
    /// The pulls of other requests, before the excerpt.
    pub earlier_pulls: u32,
    /// By request: indices into `events`.
    events_about: Vec<Vec<u32>>,
    /// Those of `requests`, to search in.
    ids: Vec<u32>,
    first_tick: u32,
    /// The ticks of the excerpt, and those in which its requests wait.
    track_ticks: Ticks,
    kept: usize,
}

/// A vehicle first hears of a request.
#[derive(Clone, Copy)]
pub(super) struct Reception {
    pub tick: u32,
    pub vehicle: u32,
    /// Whether it had a stop in its schedule.
    pub busy: bool,
}

pub(super) struct RequestEvent {
    pub time: Time,
    pub tick: u32,
    pub kind: EventKind,
    pub vehicle: u32,
    pub request: u32,
    pub other: Option<u32>,
    /// The cost of a bid, or the second at which a planned stop is due.
    pub value: Option<f64>,
}

impl<'a> Recording<'a> {
    pub(super) fn load(
        folder: &Folder,
        roads: &Roads,
        run: &'a RunRow,
        excerpt: &Excerpt,
    ) -> Result<Self> {
        let id = run.run_id;
        let mut recording = Self::new(
            run,
            &excerpt.ticks,
            read::rows(folder, id, |row: &RequestRow| excerpt.requests.contains(&row.request_id))?,
            read::rows(folder, id, |_| true)?,
            read::rows(folder, id, |row: &TickRow| excerpt.ticks.contains(&row.tick))?,
        );
        if folder.lists_shifts() {
            recording.shifts = read::rows(folder, id, |_| true)?;
        }
        if folder.lists_upkeep() {
            recording.stations = read::rows(folder, id, |_| true)?;
            let settings = folder.settings(run.scenario_id)?;
            for (track, row) in recording.tracks.iter_mut().zip(&recording.vehicles) {
                track.gauge = Gauge::of(row, &settings.fleet);
            }
        }
        recording.clock_changes = folder.scenario(run.scenario_id)?.clock_changes.clone();
        let damaged =
            || read::damaged(&folder.path, format!("the tables of run {id} do not agree"));
        if !recording.fits(roads, excerpt) {
            return Err(damaged());
        }
        read::for_each(folder, id, |event| {
            recording.add(roads, &event).ok_or_else(damaged)?;
            if recording.kept > MOST_EVENTS {
                let cause = format!("run {id} has more than {MOST_EVENTS} events to show");
                return Err(Error::new(cause, "choose a part of it with `--from` and `--to`"));
            }
            Ok(())
        })?;
        Ok(recording)
    }

    /// With no events yet.
    pub(super) fn new(
        run: &'a RunRow,
        shown: &Ticks,
        requests: Vec<RequestRow>,
        vehicles: Vec<VehicleRow>,
        ticks: Vec<TickRow>,
    ) -> Self {
        let first = requests.iter().map(|row| row.released_tick).fold(*shown.start(), u32::min);
        let last = requests.iter().map(|row| row.window_close_tick).fold(*shown.end(), u32::max);
        Self {
            run,
            tracks: vec![Track::default(); vehicles.len()],
            receptions: vec![Vec::new(); requests.len()],
            events: Vec::new(),
            shifts: Vec::new(),
            stations: Vec::new(),
            clock_changes: Vec::new(),
            earlier_pulls: 0,
            events_about: vec![Vec::new(); requests.len()],
            ids: requests.iter().map(|row| row.request_id).collect(),
            first_tick: *shown.start(),
            track_ticks: first..=last,
            kept: 0,
            requests,
            vehicles,
            ticks,
        }
    }

    fn fits(&self, roads: &Roads, excerpt: &Excerpt) -> bool {
        let ends = self
            .requests
            .iter()
            .flat_map(|it| {
                [Some(it.origin), Some(it.destination), it.pickup_source, it.dropoff_source]
            })
            .flatten();
        let starts = self.vehicles.iter().map(|vehicle| vehicle.start_source);
        let mut sources = ends.chain(starts).chain(self.stations.iter().map(|it| it.source_id));
        self.ids.iter().eq(&excerpt.requests)
            && self.ticks.iter().map(|row| row.tick).eq(excerpt.ticks.clone().filter(|&t| t > 0))
            && self.vehicles.len() == self.run.fleet_size as usize
            && sources.all(|source| roads.has_source(source))
    }

    /// `None` if the event names something that does not exist.
    pub(super) fn add(&mut self, roads: &Roads, event: &EventRow) -> Option<()> {
        let &EventRow { tick, kind, vehicle_id: vehicle, other_vehicle_id: other, .. } = event;
        self.vehicles.get(other.unwrap_or(vehicle) as usize)?;
        let (time, track) =
            (Time::from_seconds(event.time_s), self.tracks.get_mut(vehicle as usize)?);
        track.add(roads, event, &self.track_ticks)?;
        if matches!(kind, EventKind::PlugIn | EventKind::Unplug) {
            let station = self.stations.iter().find(|it| Some(it.source_id) == event.source_id)?;
            let power_kw = if kind == EventKind::PlugIn { station.power_kw } else { 0.0 };
            track.gauge.as_mut()?.feed(power_kw, time, tick, &self.track_ticks);
        }
        self.kept += usize::from(event.request_id.is_none() && self.track_ticks.contains(&tick));
        let Some(index) = event.request_id.and_then(|id| self.ids.binary_search(&id).ok()) else {
            self.earlier_pulls += u32::from(kind == EventKind::Pull && tick <= self.first_tick);
            return Some(());
        };
        self.kept += 1;
        if kind == EventKind::Heard {
            self.receptions[index].push(Reception { tick, vehicle, busy: track.jobs > 0 });
        } else {
            let (request, value) = (index as u32, event.cost.or(event.until_s));
            self.events_about[index].push(self.events.len() as u32);
            self.events.push(RequestEvent { time, tick, kind, vehicle, request, other, value });
        }
        Some(())
    }

    pub(super) fn events_about(&self, request: usize) -> impl Iterator<Item = &RequestEvent> {
        self.events_about[request].iter().map(|&index| &self.events[index as usize])
    }

    pub(super) fn start_of(&self, tick: u32) -> Time {
        Time::from_seconds(self.run.tick_s).times(tick)
    }
}
