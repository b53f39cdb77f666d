//! What all the runs of a scenario share beside the network and the demand. It is prepared once.

use super::ModelSettings;
use super::fleet_file::FleetFile;
use super::footprint::Footprint;
use super::roster::Roster;
use super::shifts::Span;
use crate::demand::{self, Clock, Demand, DemandSettings};
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::network::{Built, LonLat, Network};
use crate::radio::place_roadside_units;
use crate::units::{NodeId, Time};

#[derive(Debug)]
pub struct Inputs {
    pub(super) fleet: Option<FleetFile>,
    pub(super) history: Vec<(Time, NodeId)>,
    pub(super) clock: Clock,
    pub(super) roster: Roster,
    /// Those of `service.stops`.
    pub stops: Vec<NodeId>,
    /// With its chargers and its walks.
    pub network: Network,
    pub footprint: Footprint,
    pub roadside_units: Vec<LonLat>,
    pub readings: Vec<Reading>,
    /// What a reader of the results should know, though it does not stop the run.
    pub notes: Vec<String>,
}

impl Inputs {
    pub fn prepare(
        settings: &ModelSettings,
        files: &DemandSettings,
        built: &Built,
        demand: &Demand,
    ) -> Result<Self> {
        let (clock, mut readings, mut notes) = (demand.clock(), Vec::new(), Vec::new());
        let roadside_units = place_roadside_units(&settings.radio, &built.network)?;
        let read = |path| FleetFile::read(path, &settings.fleet, built, files, clock);
        let fleet = settings.fleet.file.as_deref().map(read).transpose()?;
        if let Some(file) = &fleet {
            readings.push(file.reading.clone());
            notes.extend(file.note.clone());
            if file.all_have_shifts() {
                let hours = |end| file.hours(&settings.fleet, clock, end);
                notes.extend(outside_shifts(hours, settings.fleet.repeat_shifts, demand));
            }
        }
        let mut history = Vec::new();
        if let Some(path) = &settings.fleet.history {
            let found = demand::history(path, files, built, clock)?;
            notes.extend(demand.is_part_of(&found).then(|| {
                "`fleet.history` holds the run's own trips, so the fleet sees the future and does better than a real one; give it other days only".to_owned()
            }));
            // Of several days, each stands in for its share of one.
            history = found.origins.into_iter().step_by(found.days.max(1) as usize).collect();
            readings.push(found.reading);
        }
        let roster =
            Roster::new(&settings.fleet, depots(settings, files, built, &mut readings)?, clock)?;
        if !settings.fleet.shifts.is_empty() {
            notes.extend(outside_shifts(|end| roster.hours(clock, end), true, demand));
        }
        let chargers = settings.charging.chargers(built, files, &mut readings, &mut notes)?;
        let stops =
            settings.service.stops.as_ref().map(|it| it.locate_stops(built, files)).transpose()?;
        let (stops, reading) = stops.unwrap_or_default();
        readings.extend(reading);
        notes.extend(idle_settings(settings, demand));
        let by_clock = [
            (fleet.as_ref().is_some_and(FleetFile::goes_by_clock), "shifts"),
            (!settings.fleet.shifts.is_empty(), "shifts"),
            (built.network.varies(), "travel times"),
            (settings.fleet.history.is_some(), "trips of `fleet.history`"),
        ];
        if let Some((_, what)) =
            by_clock.iter().find(|(used, _)| *used && clock.is_utc_by_default())
        {
            notes.push(format!("the trips are stamped in UTC, so the {what} are held against UTC too; for local clocks, set `demand.time_zone`"));
        }
        Ok(Self {
            fleet,
            history,
            clock: clock.clone(),
            roster,
            network: settings.service.with_walks_on(built.network.with_chargers(chargers), &stops),
            stops,
            footprint: Footprint::of(settings, &built.network, demand),
            roadside_units,
            readings,
            notes,
        })
    }

    /// Fails unless each size is a fleet of its own.
    pub fn ensure_fleets(&self, sizes: &[u32]) -> Result<()> {
        let Some(file) = &self.fleet else { return Ok(()) };
        for &size in sizes {
            let count = file.vehicles_in(size as usize)? as u32;
            if count != size && sizes.contains(&count) {
                let cause = format!("fleets of {count} and of {size} are both all of `fleet.file`");
                return Err(Error::new(cause, format!("take {size} out of `sweep.fleet_sizes`")));
            }
        }
        Ok(())
    }
}

fn depots(
    settings: &ModelSettings,
    files: &DemandSettings,
    built: &Built,
    readings: &mut Vec<Reading>,
) -> Result<Vec<NodeId>> {
    let Some(sites) = &settings.fleet.depots else { return Ok(Vec::new()) };
    let (depots, table) = sites.locate("fleet.depots", built, files)?;
    if depots.is_empty() {
        return Err(Error::new(
            "`fleet.depots` gives no depot",
            "give one or more, or leave it out",
        ));
    }
    readings.extend(table.map(|table| {
        let mut reading = table.reading();
        reading.add("depots", format!("{}, which the vehicles take in turn", depots.len()));
        reading
    }));
    Ok(depots)
}

/// On those that play no part, for lack of another.
fn idle_settings(settings: &ModelSettings, demand: &Demand) -> impl Iterator<Item = String> {
    let ModelSettings { fleet, charging, money, service, .. } = settings;
    let uses_energy = fleet.all_traits().any(|traits| traits.kwh_per_km.is_some());
    let notes = [
        (
            demand.has_wheelchairs() && fleet.all_traits().all(|it| it.wheelchair_places == 0),
            "no party with a wheelchair can be served, since `fleet.wheelchair_places` is 0",
        ),
        (
            service.stops.is_some() && service.walk_m == 0.0,
            "only trips between two of `service.stops` can be served, since `service.walk_m` is 0",
        ),
        (
            charging.stations.is_some() && !fleet.has_batteries(),
            "no vehicle uses `charging.stations`, since `fleet.battery_kwh` is not set",
        ),
        (
            money.price_per_kwh > 0.0 && !uses_energy,
            "`money.price_per_kwh` plays no part, since `fleet.kwh_per_km` is not set",
        ),
        (
            fleet.returns_to_depot()
                && fleet.longest_route_s.is_none()
                && fleet.shifts.is_empty()
                && fleet.file.is_none(),
            "no vehicle returns to its depot, since `fleet.shifts` gives no shift an end",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|(_, note)| note.to_owned())
}

/// By the requests of one seed. `hours` gives the times at which anyone works, up to a time.
fn outside_shifts(
    hours: impl FnOnce(Time) -> Vec<Span>,
    repeat: bool,
    demand: &Demand,
) -> Option<String> {
    let windows: Vec<_> = demand.windows(0).collect();
    let end = windows.iter().map(|&(_, close)| close).max()?;
    let hours = hours(end);
    let is_outside = |&&(open, close): &&(Time, Time)| {
        hours
            .get(hours.partition_point(|&(_, to)| to <= open))
            .is_none_or(|&(from, _)| from > close)
    };
    let outside = windows.iter().filter(is_outside).count();
    let advice =
        if repeat { "" } else { "; each shift happens once, unless `fleet.repeat_shifts` is true" };
    (outside > 0).then(|| {
        format!(
            "{outside} of {} trips fall outside every shift, and cannot be served{advice}",
            windows.len()
        )
    })
}
