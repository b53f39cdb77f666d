//! Checks an output folder, a run at a time.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::comparison::{Comparer, DemandHash};
use super::roads::Roads;
use super::violation::{MOST_KEPT_OF_A_RULE, Rule, Violation};
use super::{Streams, Subject};
use crate::error::{Error, Result};
use crate::network::LonLat;
use crate::results::{
    ChargeRow, EventRow, Folder, HourRow, MessageRow, RequestRow, RoadsideUnitRow, RunRow,
    ShiftRow, StationRow, StopRow, Table, TickRow, VehicleRow,
};
use crate::store::parquet::Rows;

const MOST_LISTED: usize = 20;

/// What a check that passed has covered.
#[derive(Debug, Default)]
pub struct Verified {
    runs: usize,
    central_runs: usize,
    bounded_runs: usize,
    requests: usize,
    events: usize,
}

impl Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { runs, central_runs, bounded_runs, requests, events } = self;
        writeln!(f, "No violations in {runs} runs ({events} events, {requests} requests):")?;
        writeln!(
            f,
            "  no vehicle jumps or breaks a rule of the road, and nobody is stranded on board"
        )?;
        writeln!(
            f,
            "  windows, ride limits, boarding time, seats, pooling, shifts, batteries and promises are kept"
        )?;
        writeln!(f, "  each passenger is carried at most once, from origin to destination")?;
        write!(f, "  no vehicle acts on a request that could not have reached it")?;
        if *central_runs > 0 {
            write!(f, " ({central_runs} central runs need no radio)")?;
        }
        writeln!(f, "\n  outcomes, money, distance and counts add up in every table")?;
        write!(f, "  the runs of a scenario and seed have the same requests")?;
        if *bounded_runs > 0 {
            write!(f, "\n  none of the {bounded_runs} runs with an offline bound exceeds it")?;
        }
        Ok(())
    }
}

pub fn check_folder(folder: &Folder) -> Result<Verified> {
    ensure_events(folder)?;
    let mut tables = Tables::open(folder)?;
    let mut comparer = Comparer::new(folder)?;
    let (mut verified, mut findings) = (Verified::default(), Findings::default());
    for runs in folder.runs.chunk_by(|a, b| a.scenario_id == b.scenario_id) {
        let settings = folder.settings(runs[0].scenario_id)?;
        let network = folder.network(runs[0].scenario_id)?;
        let roads = Roads::new(network.layout());
        let units = roadside_units(folder, runs[0].scenario_id)?;
        let stops = stops(folder, runs[0].scenario_id)?;
        let columns = &folder.scenario(runs[0].scenario_id)?.settings["demand"]["columns"];
        let has_own_limits =
            ["latest_dropoff", "longest_ride"].iter().any(|it| columns[it].is_string());
        for run in runs {
            let hours: Option<Vec<_>> = tables.hours.as_mut().map(|rows| rows.of(run).collect());
            let shifts: Vec<_> = tables.shifts.iter_mut().flat_map(|rows| rows.of(run)).collect();
            let stations: Vec<_> = tables.stations.iter_mut().flat_map(|it| it.of(run)).collect();
            let charges: Vec<_> = tables.charges.iter_mut().flat_map(|it| it.of(run)).collect();
            let subject = Subject {
                roads: &roads,
                settings: &settings,
                run,
                vehicles: &tables.vehicles.of(run).collect::<Vec<_>>(),
                shifts: &shifts,
                stations: &stations,
                charges: &charges,
                stops: &stops,
                has_own_limits,
                clock_changes: &folder.scenario(run.scenario_id)?.clock_changes,
                messages: &tables.messages.of(run).collect::<Vec<_>>(),
                units: &units,
                hours: hours.as_deref(),
                model_version: folder.metadata.model_version,
                has_new_requests: !comparer.has_seen_requests_of(run),
            };
            let (violations, demand) = tables.stream_through(subject, &mut verified);
            findings.add(run, violations);
            findings.add(run, comparer.compare(run, &demand));
            verified.runs += 1;
            verified.central_runs += usize::from(run.central);
            verified.bounded_runs += usize::from(comparer.bound_of(run).is_some());
        }
    }
    tables.finish(&mut findings)?;
    findings.into_result(folder).map(|()| verified)
}

/// Where a scenario's roadside units are.
pub fn roadside_units(folder: &Folder, scenario: u32) -> Result<Vec<LonLat>> {
    let mut units = Vec::new();
    if folder.has::<RoadsideUnitRow>() {
        for row in folder.rows()? {
            let RoadsideUnitRow { scenario_id, lon, lat, .. } = row?;
            units.extend((scenario_id == scenario).then_some(LonLat { lon, lat }));
        }
    }
    Ok(units)
}

fn stops(folder: &Folder, scenario: u32) -> Result<BTreeSet<u32>> {
    let rows: Vec<StopRow> =
        if folder.has::<StopRow>() { folder.rows()?.collect::<Result<_>>()? } else { Vec::new() };
    Ok(rows.iter().filter(|row| row.scenario_id == scenario).map(|row| row.source_id).collect())
}

/// Refuses a folder whose runs cannot be replayed.
pub fn ensure_events(folder: &Folder) -> Result<()> {
    let switched_off = folder.metadata.settings["output"]["events"] == false;
    if folder.has::<EventRow>() && !switched_off {
        return Ok(());
    }
    let why = match switched_off {
        true => "they were made with `output.events = false`".to_owned(),
        false => format!("{} is missing", EventRow::FILE),
    };
    Err(Error::new(
        format!("cannot replay the runs in {}: {why}", folder.path.display()),
        "run the pipeline again with `--set output.events=true`",
    ))
}

/// Reads a table a run at a time. A failure to read ends it, and is kept for [`Self::finish`].
struct ByRun<T: Table> {
    rows: std::iter::Peekable<Rows<T>>,
    run_of: fn(&T) -> u64,
}

impl<T: Table> ByRun<T> {
    fn open(folder: &Folder, run_of: fn(&T) -> u64) -> Result<Self> {
        Ok(Self { rows: folder.rows()?.peekable(), run_of })
    }

    fn of(&mut self, run: &RunRow) -> impl Iterator<Item = T> {
        let (run_of, id) = (self.run_of, run.run_id);
        let belongs = move |row: &Result<T>| row.as_ref().is_ok_and(|row| run_of(row) == id);
        std::iter::from_fn(move || self.rows.next_if(belongs)?.ok())
    }

    fn finish(mut self, findings: &mut Findings) -> Result<()> {
        if let Some(row) = self.rows.next().transpose()? {
            let (file, run) = (T::FILE, (self.run_of)(&row));
            let what = format!("it lists run {run} where {} does not", RunRow::FILE);
            findings.count += 1;
            findings.listed.insert(0, format!("{file}: [{}]: {what}", Rule::Tables));
        }
        Ok(())
    }
}

struct Tables {
    requests: ByRun<RequestRow>,
    ticks: ByRun<TickRow>,
    vehicles: ByRun<VehicleRow>,
    messages: ByRun<MessageRow>,
    events: ByRun<EventRow>,
    /// The first release had none.
    hours: Option<ByRun<HourRow>>,
    shifts: Option<ByRun<ShiftRow>>,
    stations: Option<ByRun<StationRow>>,
    charges: Option<ByRun<ChargeRow>>,
}

impl Tables {
    fn open(folder: &Folder) -> Result<Self> {
        let hours = || ByRun::open(folder, |row: &HourRow| row.run_id);
        let shifts = || ByRun::open(folder, |row: &ShiftRow| row.run_id);
        let stations = || ByRun::open(folder, |row: &StationRow| row.run_id);
        let charges = || ByRun::open(folder, |row: &ChargeRow| row.run_id);
        Ok(Self {
            stations: folder.lists_upkeep().then(stations).transpose()?,
            charges: folder.lists_upkeep().then(charges).transpose()?,
            shifts: folder.lists_shifts().then(shifts).transpose()?,
            hours: (folder.metadata.model_version >= 2).then(hours).transpose()?,
            requests: ByRun::open(folder, |row: &RequestRow| row.run_id)?,
            ticks: ByRun::open(folder, |row: &TickRow| row.run_id)?,
            vehicles: ByRun::open(folder, |row: &VehicleRow| row.run_id)?,
            messages: ByRun::open(folder, |row: &MessageRow| row.run_id)?,
            events: ByRun::open(folder, |row: &EventRow| row.run_id)?,
        })
    }

    /// Verifies the run, and reads past what is left of its rows if that stops early.
    fn stream_through(
        &mut self,
        subject: Subject,
        verified: &mut Verified,
    ) -> (Vec<Violation>, DemandHash) {
        let (run, mut demand) = (subject.run, DemandHash::default());
        let mut requests = self.requests.of(run).inspect(|row| {
            demand.add(row);
            verified.requests += 1;
        });
        let mut events = self.events.of(run).inspect(|_| verified.events += 1);
        let mut ticks = self.ticks.of(run);
        let violations = subject.verify(Streams {
            requests: &mut requests,
            ticks: &mut ticks,
            events: &mut events,
        });
        requests.for_each(drop);
        ticks.for_each(drop);
        events.for_each(drop);
        (violations, demand)
    }

    fn finish(self, findings: &mut Findings) -> Result<()> {
        self.requests.finish(findings)?;
        self.ticks.finish(findings)?;
        self.vehicles.finish(findings)?;
        self.messages.finish(findings)?;
        self.hours.map(|hours| hours.finish(findings)).transpose()?;
        self.shifts.map(|shifts| shifts.finish(findings)).transpose()?;
        self.stations.map(|stations| stations.finish(findings)).transpose()?;
        self.charges.map(|charges| charges.finish(findings)).transpose()?;
        self.events.finish(findings)
    }
}

#[derive(Default)]
struct Findings {
    listed: Vec<String>,
    count: usize,
    /// Whether a run may have had more violations than were kept.
    is_cut_short: bool,
}

impl Findings {
    fn add(&mut self, run: &RunRow, violations: Vec<Violation>) {
        let RunRow { run_id, strategy, fleet_size, seed, .. } = run;
        self.count += violations.len();
        self.is_cut_short |= violations.len() >= MOST_KEPT_OF_A_RULE;
        for violation in violations.iter().take(MOST_LISTED - self.listed.len()) {
            let run = format!("run {run_id} ({strategy}, {fleet_size} vehicles, seed {seed})");
            self.listed.push(format!("{run}: {violation}"));
        }
    }

    fn into_result(self, folder: &Folder) -> Result<()> {
        let Self { listed, count, is_cut_short } = self;
        if count == 0 {
            return Ok(());
        }
        let at_least = if is_cut_short { "at least " } else { "" };
        let plural = if count == 1 { "" } else { "s" };
        let first = if listed.len() < count { ", of which the first are" } else { "" };
        Err(Error::new(
            format!(
                "{} has {at_least}{count} violation{plural}{first}:\n  {}",
                folder.path.display(),
                listed.join("\n  ")
            ),
            "do not rely on these results; run the pipeline into an empty folder, and if that \
             fails the check too, report it as a bug with the pipeline file",
        ))
    }
}
