//! Checks an output folder: small runs side by side, and large ones as they are read.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use super::comparison::{Comparer, DemandHash};
use super::reading::{Held, Stray, Tables, whole};
use super::roads::Roads;
use super::violation::{MOST_KEPT_OF_A_RULE, Rule, Violation};
use super::{Streams, Subject};
use crate::error::{Error, Result};
use crate::network::{LonLat, Network};
use crate::results::{EventRow, Folder, RequestRow, RoadsideUnitRow, RunRow, StopRow, Table};
use crate::sim::ModelSettings;
use crate::store::parquet::Rows;

const MOST_LISTED: usize = 20;
/// A run with fewer rows than this in each table is verified on any thread, while the next is read.
const MOST_HELD: usize = 1 << 14;
/// So many are held at a time for each thread, which is at most some 20 MB of events.
const RUNS_PER_THREAD: usize = 12;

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
        let id = runs[0].scenario_id;
        let network = folder.network(id)?;
        let scenario = &Scenario::new(folder, id, &network)?;
        let mut seeds = BTreeSet::new();
        for runs in runs.chunks(RUNS_PER_THREAD * rayon::current_num_threads()) {
            let mut verdicts: Vec<_> = runs.iter().map(|_| Verdict::default()).collect();
            rayon::scope(|scope| {
                for (run, verdict) in runs.iter().zip(&mut verdicts) {
                    let held = tables.hold(run, MOST_HELD);
                    let trips = match seeds.insert(run.seed) {
                        true => trips(folder, run, &held)?,
                        false => Box::new(std::iter::empty()),
                    };
                    if held.longest_stream() < MOST_HELD {
                        scope.spawn(move |_| *verdict = scenario.verify(run, trips, held, None));
                    } else {
                        *verdict = scenario.verify(run, trips, held, Some(&mut tables));
                    }
                }
                Ok::<_, Error>(())
            })?;
            for (run, verdict) in runs.iter().zip(verdicts) {
                verdict.failure.map_or(Ok(()), Err)?;
                findings.add(run, verdict.violations);
                findings.add(run, comparer.compare(run, &verdict.demand));
                verified.runs += 1;
                verified.central_runs += usize::from(run.central);
                verified.bounded_runs += usize::from(comparer.bound_of(run).is_some());
                verified.requests += verdict.requests;
                verified.events += verdict.events;
            }
        }
    }
    tables.strays()?.into_iter().for_each(|stray| findings.add_stray(stray));
    findings.into_result(folder).map(|()| verified)
}

/// The requests whose direct routes are to be verified. One run of each scenario and seed has them.
type Trips = Box<dyn Iterator<Item = Result<RequestRow>> + Send>;

/// Reads a long run's requests a second time.
fn trips(folder: &Folder, run: &RunRow, held: &Held) -> Result<Trips> {
    if held.requests.len() < MOST_HELD {
        return Ok(Box::new(held.requests.clone().into_iter().map(Ok)));
    }
    Ok(Box::new(Rows::of_run(&folder.file::<RequestRow>()?, run.run_id)?))
}

/// What the runs of a scenario share.
struct Scenario<'a> {
    roads: Roads<'a>,
    settings: ModelSettings,
    units: Vec<LonLat>,
    stops: BTreeSet<u32>,
    has_own_limits: bool,
    clock_changes: &'a [(f64, f64)],
    model_version: u32,
}

#[derive(Default)]
struct Verdict {
    violations: Vec<Violation>,
    /// Why its trips could not all be read.
    failure: Option<Error>,
    demand: DemandHash,
    requests: usize,
    events: usize,
}

impl<'a> Scenario<'a> {
    fn new(folder: &'a Folder, id: u32, network: &'a Network) -> Result<Self> {
        let stored = folder.scenario(id)?;
        let is_read = |column: &&str| stored.settings["demand"]["columns"][column].is_string();
        Ok(Self {
            roads: Roads::new(network.layout()),
            settings: folder.settings(id)?,
            units: roadside_units(folder, id)?,
            stops: stops(folder, id)?,
            has_own_limits: ["latest_dropoff", "longest_ride"].iter().any(is_read),
            clock_changes: &stored.clock_changes,
            model_version: folder.metadata.model_version,
        })
    }

    /// Streams the rows that are not `held` from the `rest`, to their end even if verifying stops early.
    fn verify(&self, run: &RunRow, trips: Trips, held: Held, rest: Option<&mut Tables>) -> Verdict {
        let subject = Subject {
            roads: &self.roads,
            settings: &self.settings,
            run,
            vehicles: &held.vehicles,
            shifts: &held.shifts,
            stations: &held.stations,
            charges: &held.charges,
            stops: &self.stops,
            has_own_limits: self.has_own_limits,
            clock_changes: self.clock_changes,
            messages: &held.messages,
            units: &self.units,
            hours: held.hours.as_deref(),
            model_version: self.model_version,
        };
        let mut verdict = Verdict::default();
        let (requests, ticks, events) = match rest {
            Some(Tables { requests, ticks, events, .. }) => {
                (Some(requests), Some(ticks), Some(events))
            }
            None => (None, None, None),
        };
        let mut requests = whole(held.requests, requests, run).inspect(|row| {
            verdict.demand.add(row);
            verdict.requests += 1;
        });
        let mut events = whole(held.events, events, run).inspect(|_| verdict.events += 1);
        let mut ticks = whole(held.ticks, ticks, run);
        let streams = Streams { requests: &mut requests, ticks: &mut ticks, events: &mut events };
        let trips = trips.map_while(|row| row.map_err(|e| verdict.failure = Some(e)).ok());
        verdict.violations = subject.verify(streams, trips);
        requests.for_each(drop);
        ticks.for_each(drop);
        events.for_each(drop);
        verdict
    }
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

    fn add_stray(&mut self, (file, run): Stray) {
        let what = format!("it lists run {run} where {} does not", RunRow::FILE);
        self.count += 1;
        self.listed.insert(0, format!("{file}: [{}]: {what}", Rule::Tables));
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
