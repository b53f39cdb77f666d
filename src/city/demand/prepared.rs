//! The demand of a scenario: its files are read once, and then it gives the requests of any seed.

use std::path::Path;

use rand::RngExt;

use super::generating::arrivals::Arrivals;
use super::generating::places::Places;
use super::needs::{Chances, Needs};
use super::reading::history::History;
use super::reading::od_table;
use super::reading::records::Records;
use super::reading::selection::{MOST_READ_WHOLE, Selection};
use super::reading::snapping::Snapper;
use super::reading::trip_file::{self, TripFile};
use super::report::{Ledger, Report};
use super::service::Trip;
use super::start::generated_clock;
use super::tables::{self, DemandRow};
use super::{Clock, DemandSettings, Request, ServiceSettings};
use crate::error::Result;
use crate::network::{Built, Network};
use crate::random::Stream;
use crate::store::Metadata;
use crate::store::parquet::write_in_groups;
use crate::units::{RequestId, Time};

#[derive(Debug)]
pub struct Demand {
    trips: Trips,
    share: f64,
    service: ServiceSettings,
    ledger: Option<Ledger>,
    /// The user's own id of each line that has one, in order.
    ids: Vec<(u32, Box<str>)>,
    /// Likewise, those of the lines that state any.
    needs: Vec<(u32, Needs)>,
    chances: Option<Chances>,
    report: Report,
    clock: Clock,
    /// Of some of the trips of a file.
    signatures: Vec<u64>,
}

#[derive(Debug)]
enum Trips {
    Drawn(Arrivals, Places),
    Read(Records),
}

impl Demand {
    /// `ticks` is the run's length, if that is fixed. Nothing is released after its last tick starts.
    pub fn prepare(
        settings: &DemandSettings,
        service: &ServiceSettings,
        built: &Built,
        tick: Time,
        ticks: Option<u32>,
    ) -> Result<Self> {
        let run_end = ticks.map(|ticks| {
            ticks.checked_sub(1).map_or(Time::ZERO, |last| tick.times(last) + Time(1))
        });
        let snapper = || Snapper::new(built, settings.snap_m);
        let (mut signatures, mut needs) = (Vec::new(), Vec::new());
        let (trips, ledger, ids, start, clock) = if let Some(path) = &settings.file {
            let (file, snapper) =
                (Selection::read(path, settings, run_end, MOST_READ_WHOLE)?, snapper());
            let TripFile { records, areas, start, ids, needs: stated, sample, mut ledger } =
                trip_file::read(&file, settings, &snapper)?;
            let mut records = Records::new(records, areas, settings, file.period.limit())?;
            ledger.notes.extend(records.scale(settings, &snapper)?);
            (signatures, needs) = (sample, stated);
            let clock = Clock::new(start, file.period.zone, settings.time_zone.is_some());
            (Trips::Read(records), Some(ledger), ids, Some(start), clock)
        } else {
            let (places, ledger) = match &settings.od_table {
                Some(path) => od_table::read(path, settings, &snapper())
                    .map(|(places, ledger)| (places, Some(ledger)))?,
                None => (Places::from_settings(settings, &built.network)?, None),
            };
            (
                Trips::Drawn(Arrivals::new(settings, tick, run_end)?, places),
                ledger,
                Vec::new(),
                None,
                generated_clock(settings)?,
            )
        };
        let (count, duration) = match &trips {
            Trips::Drawn(arrivals, _) => (arrivals.expected(), arrivals.end()),
            Trips::Read(records) => (records.expected(), records.last_release()),
        };
        let report = Report {
            start: start.map(|start| start.to_string()),
            duration_s: duration.seconds(),
            expected_requests: count * settings.share,
            ..ledger.as_ref().map(Ledger::report).unwrap_or_default()
        };
        Ok(Self {
            trips,
            share: settings.share,
            service: service.clone(),
            ledger,
            ids,
            needs,
            chances: Chances::of(settings),
            report,
            clock,
            signatures,
        })
    }

    /// In order of release. `network` is the one that the demand was prepared on.
    pub fn requests(&self, network: &Network, seed: u64) -> Vec<Request> {
        self.requests_and_lines(network, seed).map(|(request, _)| request).collect()
    }

    fn requests_and_lines(
        &self,
        network: &Network,
        seed: u64,
    ) -> impl Iterator<Item = (Request, Option<u32>)> {
        let mut random = Stream::Passengers.generator(seed);
        let request = move |(id, trip): (usize, Trip)| {
            let place = self.needs.binary_search_by_key(&trip.line, |&(line, _)| Some(line));
            let needs = place.map(|place| self.needs[place].1).unwrap_or_default();
            let made = |needs| {
                self.service.request(RequestId(id as u32), trip, needs, network, &self.clock)
            };
            let Some(chances) = self.chances else { return (made(needs), trip.line) };
            let drawn = chances.draw(&mut random);
            (drawn.withdrawn(made(drawn.added_to(needs))), trip.line)
        };
        self.trips(seed).into_iter().enumerate().map(request)
    }

    fn trips(&self, seed: u64) -> Vec<Trip> {
        let mut random = Stream::Demand.generator(seed);
        let mut trips = match &self.trips {
            Trips::Drawn(arrivals, places) => arrivals.draw(places, &mut random),
            Trips::Read(records) => records.draw(seed, Time::from_seconds(self.service.max_wait_s)),
        };
        trips.sort_unstable();
        trips.retain(|_| random.random::<f64>() < self.share);
        trips
    }

    /// When the pickup windows of a seed's requests open and close.
    pub fn windows(&self, seed: u64) -> impl Iterator<Item = (Time, Time)> {
        self.trips(seed).into_iter().map(|trip| self.service.window(trip))
    }

    /// Whether any party may be in a wheelchair.
    pub fn has_wheelchairs(&self) -> bool {
        self.chances.is_some_and(Chances::has_wheelchairs)
            || self.needs.iter().any(|(_, it)| it.wheelchairs > 0)
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// Whether most of its trips are also those of a history.
    pub fn is_part_of(&self, history: &History) -> bool {
        let shared = self.signatures.iter().filter(|own| history.signatures.contains(own));
        2 * shared.count() > self.signatures.len()
    }

    pub fn report(&self) -> &Report {
        &self.report
    }

    /// Writes the requests of each scenario id and seed.
    pub fn write_requests(
        &self,
        path: &Path,
        network: &Network,
        runs: impl Iterator<Item = (u32, u64)>,
        tick: Time,
        metadata: &Metadata,
    ) -> Result<()> {
        let id = |line: u32| {
            Some(self.ids[self.ids.binary_search_by_key(&line, |id| id.0).ok()?].1.to_string())
        };
        let rows = runs.flat_map(|(scenario_id, seed)| {
            self.requests_and_lines(network, seed).map(move |(request, line)| DemandRow {
                source_line: line,
                trip_id: line.and_then(id).filter(|id| !id.is_empty()),
                ..DemandRow::new(scenario_id, seed, &request, tick)
            })
        });
        write_in_groups(path, rows, metadata)
    }

    /// Writes the report to `dir`, and the unusable rows if the demand comes from a file.
    pub fn write_rejected(&self, dir: &Path, metadata: &Metadata) -> Result<()> {
        tables::write_report(dir, &self.report)?;
        tables::write_rejected(dir, self.ledger.as_ref().map(Ledger::rejected), metadata)
    }
}
