//! What can be verified without the events: ids, requests and vehicles against the map and settings.

use super::violation::{Log, Rule, columns};
use super::{Subject, at};
use crate::demand::Sites;
use crate::event::EventKind;
use crate::radio::RoadsideUnits;
use crate::results::{EventRow, RequestRow, VehicleRow};
use crate::sim::{Served, VehicleType};

/// Far beyond any run, and far from overflowing a sum of milliseconds.
const LATEST_S: f64 = 1e12;

pub(super) fn is_moment(seconds: f64) -> bool {
    (0.0..=LATEST_S).contains(&seconds)
}

/// Whether an event has the columns that its kind needs, and names only things that exist.
#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn is_well_formed(subject: Subject, event: &EventRow) -> bool {
    let run = subject.run;
    let complete = match event.kind {
        EventKind::Start | EventKind::RadioFailure => event.request_id.is_none(),
        EventKind::Drive => event.link_id.is_some() && event.request_id.is_none(),
        EventKind::Airtime => {
            event.sent_bytes.and(event.busy_bytes).is_some() && event.request_id.is_none()
        }
        EventKind::Halt
        | EventKind::Reposition
        | EventKind::ToCharger
        | EventKind::Queue
        | EventKind::PlugIn
        | EventKind::Unplug
        | EventKind::SkipCharger
        | EventKind::ToDepot
        | EventKind::AtDepot => {
            event.source_id.is_some_and(|id| (id as usize) < subject.roads.layout.nodes.len())
                && event.request_id.is_none()
        }
        EventKind::PullBid | EventKind::Pull | EventKind::HandOver => {
            event.request_id.and(event.other_vehicle_id).is_some()
        }
        EventKind::PlanPickup | EventKind::PlanDropoff => {
            event.request_id.and(event.until_s).is_some()
        }
        EventKind::Heard
        | EventKind::Bid
        | EventKind::Assign
        | EventKind::Promise
        | EventKind::Meet
        | EventKind::Release
        | EventKind::Yield
        | EventKind::NoShow
        | EventKind::Clear
        | EventKind::Pickup
        | EventKind::Dropoff => event.request_id.is_some(),
    };
    complete
        && event.vehicle_id < run.fleet_size
        && event.other_vehicle_id.is_none_or(|id| id < run.fleet_size && id != event.vehicle_id)
        && event.link_id.is_none_or(|id| subject.roads.has_link(id))
        && event.until_s.is_none_or(is_moment)
        && is_moment(event.time_s)
}

/// Returns whether the vehicles' ids and places are such that the rest of the checker can go on.
pub(super) fn verify_fleet(subject: Subject, log: &mut Log) -> bool {
    let Subject { run, vehicles, settings, roads, .. } = subject;
    let ticks = match (settings.time.ticks, settings.measures.served) {
        (Some(set), Served::Finished) => set.max(run.ticks),
        (set, _) => set.unwrap_or(run.ticks),
    };
    log.compare(
        "the run",
        columns!(run;
            ModelSettings: tick_s = subject.start_of(1),
            ModelSettings: ticks = ticks,
        ),
    );
    let (found, count) = (vehicles.len(), run.fleet_size);
    let what = format_args!("it has {found} rows of vehicles, not {count} in order");
    let ids = vehicles.iter().map(|vehicle| vehicle.vehicle_id);
    let mut sound = log.require(ids.eq(0..count), Rule::Tables, what);
    sound &=
        log.require(is_moment(run.clock_s), Rule::Tables, format_args!("its clock is impossible"));
    verify_infrastructure(subject, log);
    verify_stations(subject, log);
    for vehicle in vehicles {
        let what = format_args!("vehicle {} starts at no source", vehicle.vehicle_id);
        sound &= log.require(roads.has_source(vehicle.start_source), Rule::Tables, what);
        verify_vehicle(subject, vehicle, log);
    }
    sound
}

/// For the row that should have this `id`. Returns whether its ids and times are such that the rest
/// of the checker can rely on them.
pub(super) fn verify_request(
    subject: Subject,
    request: &RequestRow,
    id: u32,
    last_release_s: f64,
    log: &mut Log,
) -> bool {
    let &RequestRow { request_id, origin, destination, seats, released_s, .. } = request;
    let ends = subject.roads.has_source(origin) && subject.roads.has_source(destination);
    let times = [last_release_s, released_s, request.window_open_s, request.window_close_s];
    let mut limits =
        [request.deadline_s, request.longest_ride_s, request.earliest_dropoff_s, request.cancels_s]
            .into_iter()
            .flatten();
    let fault = if request_id != id {
        "has no row in its place"
    } else if !ends || origin == destination || seats == 0 || request.wheelchairs > seats {
        "is no trip of a party between two sources"
    } else if !(times.is_sorted() && times.into_iter().all(is_moment) && limits.all(is_moment)) {
        "has times that are impossible or out of order"
    } else {
        verify_limits(subject, request, log);
        return true;
    };
    log.require(false, Rule::Tables, format_args!("request {id} {fault}"))
}

fn verify_limits(subject: Subject, request: &RequestRow, log: &mut Log) {
    let tick = |seconds| subject.tick_of(at(seconds));
    log.compare(
        format_args!("request {}", request.request_id),
        columns!(request;
            Tables: warm_up = !subject.is_measured(request),
            Tables: released_tick = tick(request.released_s),
            Tables: window_open_tick = tick(request.window_open_s),
            Tables: window_close_tick = tick(request.window_close_s),
        ),
    );
    let service = &subject.settings.service;
    if let Some(detour) = service.max_detour {
        let promised = request.direct_s * (1.0 + detour) + service.detour_slack_s;
        let boarding_s = subject.boarding(request).seconds();
        let from_close =
            request.deadline_s.map(|deadline| deadline - request.window_close_s - boarding_s);
        let is_kept = |limit: f64| {
            limit < promised + 0.002 && (subject.has_own_limits || limit > promised - 0.002)
        };
        log.require(
            request.longest_ride_s.into_iter().chain(from_close).any(is_kept),
            Rule::ModelSettings,
            format_args!("request {} lacks its limit of {promised} s", request.request_id),
        );
    }
}

fn verify_vehicle(subject: Subject, vehicle: &VehicleRow, log: &mut Log) {
    let (fleet, radio) = (&subject.settings.fleet, &subject.settings.radio);
    // `fleet.file` may give a vehicle seats of its own.
    let is_as = |kind: &VehicleType| {
        (vehicle.seats == kind.seats.unwrap_or(fleet.seats) || fleet.file.is_some())
            && vehicle.wheelchair_places
                == kind.wheelchair_places.unwrap_or(fleet.wheelchair_places)
            && vehicle.cost_per_unit == kind.cost_per_unit.unwrap_or(fleet.cost_per_unit)
            && vehicle.cost_per_hour == kind.cost_per_hour.unwrap_or(fleet.cost_per_hour)
            && vehicle.cost_per_day == kind.cost_per_day.unwrap_or(fleet.cost_per_day)
            && vehicle.battery_kwh == kind.battery_kwh.or(fleet.battery_kwh)
            && vehicle.kwh_per_km == kind.kwh_per_km.or(fleet.kwh_per_km)
            && vehicle.range_m == kind.range_m.unwrap_or(radio.range_m)
    };
    let allowed = match &vehicle.vehicle_type {
        None => fleet.types.is_empty() && is_as(&VehicleType::default()),
        Some(name) => fleet.types.iter().filter(|kind| kind.name == *name).any(is_as),
    } && vehicle.depot_source
        == fleet.returns_to_depot().then_some(vehicle.start_source);
    log.require(
        allowed && (radio.failure > 0.0 || vehicle.radio_failed_tick.is_none()),
        Rule::ModelSettings,
        format_args!(
            "the seats, costs, battery, depot or radio of vehicle {} are not as set",
            vehicle.vehicle_id
        ),
    );
}

/// Cellular vehicles are spread evenly over the ids.
fn verify_infrastructure(subject: Subject, log: &mut Log) {
    let radio = &subject.settings.radio;
    let among = |vehicles: u32| (f64::from(vehicles) * radio.cellular_share + 1e-9).floor();
    for (id, vehicle) in (0..).zip(subject.vehicles) {
        let row = format_args!("vehicle {id}");
        log.compare(row, columns!(vehicle; ModelSettings: cellular = among(id + 1) > among(id),));
    }
    let are_as_set = match &radio.roadside_units {
        RoadsideUnits::Count(count) => subject.units.len() == *count as usize,
        RoadsideUnits::Listed(places) => {
            subject.units.iter().map(|unit| [unit.lon, unit.lat]).eq(places.iter().copied())
        }
    };
    log.require(are_as_set, Rule::ModelSettings, format_args!("its roadside units are not as set"));
}

/// Those of a table are taken as given.
fn verify_stations(subject: Subject, log: &mut Log) {
    let (charging, rows) = (&subject.settings.charging, subject.stations);
    let count = match &charging.stations {
        _ if subject.vehicles.iter().all(|vehicle| vehicle.battery_kwh.is_none()) => Some(0),
        None => Some(0),
        Some(Sites::Count(count)) => Some(u64::from(*count)),
        Some(Sites::Listed(places)) => Some(places.len() as u64),
        Some(Sites::File(_)) => None,
    };
    let plugs: u64 = rows.iter().map(|row| u64::from(row.plugs)).sum();
    let are_as_set = count.is_none_or(|count| {
        plugs == count * u64::from(charging.plugs)
            && rows.iter().all(|row| row.power_kw == charging.power_kw)
    });
    log.require(
        are_as_set,
        Rule::ModelSettings,
        format_args!("its charging stations are not as set"),
    );
}
