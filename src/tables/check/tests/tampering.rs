//! Each kind of tampering with one run is caught, under the rule that it breaks.

use rand::RngExt;

use super::{Rule, broken_rules, tables_of};
use crate::event::EventKind;
use crate::random::Stream;
use crate::results::testing::RunTables;
use crate::results::{EventRow, Outcome, RequestRow};
use crate::sim::ModelSettings;
use odtsim_strategies::testing::Case;

/// The first run from seed 1000 on that has shared rides, pulls and wasted trips.
fn eventful_run() -> (Case, RunTables) {
    let runs = (1000..).map(|seed| {
        let mut case = Case::random(seed);
        (case.settings.fleet.pooling, case.settings.service.boarding_s) = (true, 3.0);
        let tables = tables_of(&case.scenario(), &case.strategy("pull-demand"));
        (case, tables)
    });
    let mut eventful = runs.filter(|(_, RunTables { run, .. })| {
        run.pooled_share > Some(0.0) && run.pulls > 0 && run.wasted_trips > 0
    });
    eventful.next().unwrap()
}

pub(super) fn first(run: &mut RunTables, kind: EventKind) -> &mut EventRow {
    run.events.iter_mut().find(|event| event.kind == kind).unwrap()
}

fn served(run: &mut RunTables) -> &mut RequestRow {
    let is_waited_for = |row: &&mut RequestRow| row.ride_s.is_some() && row.wait_s > Some(1.0);
    run.requests.iter_mut().find(is_waited_for).unwrap()
}

/// Removes events and numbers the rest anew, as a careful forger would.
pub(super) fn remove(run: &mut RunTables, unwanted: impl Fn(&EventRow) -> bool) {
    run.events.retain(|event| !unwanted(event));
    (0..).zip(&mut run.events).for_each(|(id, event)| event.event_id = id);
}

fn repeat(run: &mut RunTables, kind: EventKind) {
    let event = first(run, kind).clone();
    run.events.insert(event.event_id as usize, event);
    remove(run, |_| false);
}

fn skip_a_link(run: &mut RunTables) {
    let id = first(run, EventKind::Drive).event_id;
    remove(run, |event| event.event_id == id);
}

fn stop_for_good_after_a_pickup(run: &mut RunTables) {
    let EventRow { event_id, vehicle_id, .. } = *first(run, EventKind::Pickup);
    remove(run, |event| event.vehicle_id == vehicle_id && event.event_id > event_id);
}

fn never_drop_off(run: &mut RunTables) {
    let id = served(run).request_id;
    remove(run, |event| event.kind == EventKind::Dropoff && event.request_id == Some(id));
}

fn close_a_window_early(run: &mut RunTables) {
    let request = served(run);
    request.window_close_s = request.pickup_s.unwrap() - 0.001;
}

fn open_a_window_late(run: &mut RunTables) {
    let request = served(run);
    request.window_open_s = request.pickup_s.unwrap() + 0.001;
    request.window_close_s += 1.0;
}

fn hear_of_a_request_that_is_over(run: &mut RunTables) {
    let last = run.events.iter_mut().rfind(|event| event.kind == EventKind::Heard).unwrap();
    last.request_id = Some(0);
}

fn hear_of_a_request_that_rode_on_after_its_window(run: &mut RunTables) {
    let some_ticks = 4.0 * run.run.tick_s;
    let rode_on =
        run.requests.iter().find(|it| it.dropoff_s > Some(it.window_close_s + some_ticks));
    let last = run.events.iter_mut().rfind(|event| event.kind == EventKind::Heard).unwrap();
    assert!(rode_on.unwrap().dropoff_s < Some(last.time_s - some_ticks));
    // One more, so that the vehicle still hears of the request that it did.
    let extra = EventRow { request_id: rode_on.map(|it| it.request_id), ..last.clone() };
    run.events.insert(extra.event_id as usize, extra);
    remove(run, |_| false);
}

fn drop_off_before_arriving(run: &mut RunTables) {
    first(run, EventKind::Dropoff).time_s -= 0.001;
    run.events.sort_by(|a, b| a.time_s.total_cmp(&b.time_s));
    remove(run, |_| false);
}

fn pull_from_a_vehicle_that_never_had_it(run: &mut RunTables) {
    let request = first(run, EventKind::Pull).request_id;
    let takes_it = |e: &&EventRow| e.kind == EventKind::Assign && e.request_id == request;
    let takers: Vec<_> = run.events.iter().filter(takes_it).map(|e| e.vehicle_id).collect();
    let stranger = (0..run.run.fleet_size).find(|vehicle| !takers.contains(vehicle)).unwrap();
    first(run, EventKind::Pull).other_vehicle_id = Some(stranger);
}

fn plan_a_pickup_after_its_window(run: &mut RunTables) {
    let request = first(run, EventKind::PlanPickup).request_id.unwrap();
    let close_s = run.requests[request as usize].window_close_s;
    first(run, EventKind::PlanPickup).until_s = Some(close_s + 0.001);
}

type Tampering = fn(&mut RunTables);

const OF_TABLES: &[(Rule, Tampering)] = &[
    (Rule::Tables, |run| run.requests.truncate(5)),
    (Rule::Tables, |run| run.ticks.swap(3, 4)),
    (Rule::Tables, |run| run.events.clear()),
    (Rule::Tables, |run| run.events.reverse()),
    (Rule::Tables, |run| run.events.retain(|event| event.event_id != 40)),
    (Rule::Tables, |run| run.requests[0].window_close_tick += 1),
    (Rule::ModelSettings, |run| run.vehicles[0].seats += 1),
    (Rule::ModelSettings, |run| run.vehicles[0].range_m *= 2.0),
    (Rule::ModelSettings, |run| run.run.tick_s = 4.0),
    (Rule::Movement, skip_a_link),
    (Rule::Movement, drop_off_before_arriving),
    (Rule::Movement, |run| first(run, EventKind::Drive).until_s = Some(0.1)),
    (Rule::Movement, |run| run.vehicles[0].start_source ^= 1),
    (Rule::Window, close_a_window_early),
    (Rule::Window, open_a_window_late),
    (Rule::Ride, |run| served(run).deadline_s = served(run).dropoff_s.map(|s| s - 0.001)),
    (Rule::Ride, |run| served(run).longest_ride_s = served(run).ride_s.map(|s| s - 0.001)),
    (Rule::Seats, |run| served(run).seats = 5),
    (Rule::Passenger, |run| repeat(run, EventKind::Pickup)),
    (Rule::Passenger, |run| repeat(run, EventKind::Dropoff)),
    (Rule::Passenger, |run| first(run, EventKind::Dropoff).source_id = None),
    (Rule::Passenger, |run| first(run, EventKind::Pickup).kind = EventKind::NoShow),
    (Rule::Stranded, stop_for_good_after_a_pickup),
    (Rule::Stranded, never_drop_off),
    (Rule::Schedule, |run| remove(run, |event| event.kind == EventKind::Assign)),
    (Rule::Schedule, |run| remove(run, |event| event.kind == EventKind::Heard)),
    (Rule::Schedule, |run| repeat(run, EventKind::HandOver)),
    (Rule::Reach, |run| first(run, EventKind::Bid).request_id = Some(run.run.requests - 1)),
    (Rule::Schedule, pull_from_a_vehicle_that_never_had_it),
    (Rule::Schedule, plan_a_pickup_after_its_window),
    (Rule::Schedule, hear_of_a_request_that_is_over),
    (Rule::Schedule, hear_of_a_request_that_rode_on_after_its_window),
    (Rule::Outcome, |run| served(run).outcome = Outcome::NeverHeard),
    (Rule::Outcome, |run| served(run).wait_s = Some(0.0)),
    (Rule::Outcome, |run| served(run).vehicle_id = None),
    (Rule::Outcome, |run| served(run).pooled ^= true),
    (Rule::Distance, |run| served(run).direct_km += 0.001),
    (Rule::Distance, |run| run.run.empty_km -= 0.001),
    (Rule::Distance, |run| run.vehicles[1].distance_km -= 0.001),
    (Rule::Distance, |run| run.ticks[50].distance_km -= 0.001),
    (Rule::Money, |run| run.run.profit += 0.01),
    (Rule::Money, |run| run.run.cost = f64::NAN),
    (Rule::Money, |run| run.vehicles[1].income += 0.01),
    (Rule::Money, |run| run.ticks[50].profit += 0.01),
    (Rule::Money, |run| served(run).fare += 0.01),
    (Rule::Totals, |run| run.run.served += 1),
    (Rule::Totals, |run| run.run.qos += 0.01),
    (Rule::Totals, |run| run.run.pulls += 1),
    (Rule::Totals, |run| run.run.wasted_trips = 0),
    (Rule::Totals, |run| run.run.wait_p95_s = run.run.wait_median_s),
    (Rule::Totals, |run| run.ticks[50].busy_vehicles += 1),
    (Rule::Totals, |run| run.messages[0].bytes += 1),
];

#[test]
fn changed_tables_are_caught() {
    let (case, honest) = eventful_run();
    assert!(broken_rules(&case, &honest).is_empty());
    for (index, (rule, tamper)) in OF_TABLES.iter().enumerate() {
        let mut tables = honest.clone();
        tamper(&mut tables);
        let broken = broken_rules(&case, &tables);
        assert!(broken.contains(rule), "tampering {index} breaks {broken:?}, not {rule}");
    }
}

#[test]
fn one_passenger_too_many_is_caught() {
    let mut case = Case::random(1000);
    case.settings.fleet.types.clear();
    case.settings.fleet.pooling = false;
    let mut tables = tables_of(&case.scenario(), &case.strategy("central"));
    for over in [0, 1] {
        served(&mut tables).seats = case.settings.fleet.seats + over;
        assert_eq!(broken_rules(&case, &tables).contains(&Rule::Seats), over == 1);
    }
}

#[test]
fn a_run_that_ignores_its_settings_is_caught() {
    let assert_breaks = |rule, change: fn(&mut ModelSettings)| {
        let (mut case, tables) = eventful_run();
        change(&mut case.settings);
        assert!(broken_rules(&case, &tables).contains(&rule), "{rule}");
    };
    assert_breaks(Rule::Pooling, |settings| settings.fleet.pooling = false);
    assert_breaks(Rule::Boarding, |settings| settings.service.boarding_s = 3.5);
    assert_breaks(Rule::Stranded, |settings| settings.service.boarding_s = 0.0);
    assert_breaks(Rule::Money, |settings| settings.money.base_fare = 1.4);
    assert_breaks(Rule::ModelSettings, |settings| settings.service.max_detour = Some(0.1));
}

#[test]
fn wild_ids_and_times_are_reported_and_never_panic() {
    let (case, honest) = eventful_run();
    let mut random = Stream::Demand.generator(1000);
    for round in 0..600 {
        let mut run = honest.clone();
        let id = [u32::MAX, 100_000][round % 2];
        let time = [f64::NAN, f64::INFINITY, -1.0, 1e300, f64::MIN][round % 5];
        let event = &mut run.events[random.random_range(0..honest.events.len())];
        let request = &mut run.requests[random.random_range(0..honest.requests.len())];
        match random.random_range(0..14) {
            0 => event.vehicle_id = id,
            1 => event.request_id = Some(id),
            2 => event.other_vehicle_id = Some(id),
            3 => event.link_id = Some(id),
            4 => event.event_id = id,
            5 => event.time_s = time,
            6 => event.until_s = Some(time),
            7 => request.origin = id,
            8 => request.destination = id,
            9 => request.window_close_s = time,
            10 => request.longest_ride_s = Some(time),
            11 => run.vehicles[0].start_source = id,
            12 => run.vehicles[0].range_m = time,
            _ => run.run.ticks = id,
        }
        assert!(!broken_rules(&case, &run).is_empty(), "round {round}");
    }
}
