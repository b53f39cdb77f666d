//! Runs under rules of the road and changing travel times pass, and runs that ignore them do not.

use super::tampering::{first, remove};
use super::{Rule, assert_all_pass, broken_rules, tables_of};
use crate::check::check_layout;
use crate::event::EventKind;
use crate::network::{Layout, TurnDelay, fixtures};
use crate::results::testing::RunTables;
use crate::results::{EventRow, RequestRow};
use crate::units::{EdgeId, Time};
use odtsim_strategies::testing::Case;

pub(super) fn with_turns(seed: u64) -> Case {
    Case::on(fixtures::random_with_turns(seed, 5 + (seed % 12) as u32), seed)
}

pub(super) fn with_periods(seed: u64) -> Case {
    let mut case = Case::on(fixtures::random_with_periods(seed, 5 + (seed % 12) as u32), seed);
    for request in &mut case.requests {
        request.direct =
            case.network.at(request.window_open).leg(request.origin, request.destination);
    }
    case
}

#[test]
fn every_strategy_passes_under_turn_rules_periods_and_shared_stops() {
    for seed in 1000..1024 {
        for mut case in [with_turns(seed), with_periods(seed)] {
            case.settings.service.shared_stops = seed % 3 == 0;
            assert_all_pass(&if seed % 4 == 0 { case.with_poor_radio() } else { case });
        }
    }
}

/// The rules that a run breaks once its network is said to have been another.
fn broken_on(case: &Case, tables: &RunTables, change: impl FnOnce(&mut Layout)) -> Vec<Rule> {
    let mut layout = case.network.layout().clone();
    change(&mut layout);
    check_layout(&layout, &case.settings, tables, None).iter().map(|found| found.rule).collect()
}

/// The links of a vehicle's first events that are of these kinds, one right after the other.
fn links_of(tables: &RunTables, kinds: &[EventKind]) -> Option<Vec<EdgeId>> {
    (0..tables.run.fleet_size).find_map(|vehicle| {
        let own: Vec<_> = tables.events.iter().filter(|e| e.vehicle_id == vehicle).collect();
        let found = own.windows(kinds.len()).find(|run| run.iter().map(|e| &e.kind).eq(kinds))?;
        Some(found.iter().filter_map(|event| event.link_id.map(EdgeId)).collect())
    })
}

fn plain_run(idle: &str) -> (Case, RunTables) {
    let mut case = Case::random(1015);
    case.settings.fleet.idle = idle.into();
    let tables = tables_of(&case.scenario(), &case.strategy("central"));
    (case, tables)
}

#[test]
fn a_forbidden_turn_is_caught_on_the_way_across_a_stop_and_when_idling() {
    use EventKind::{Drive, Pickup, Start};
    for kinds in [&[Drive, Drive][..], &[Drive; 4], &[Drive, Pickup, Drive], &[Start, Drive, Drive]]
    {
        let (case, tables) = plain_run("maraud");
        let links = links_of(&tables, kinds).unwrap();
        let broken = broken_on(&case, &tables, |layout| layout.traffic.forbidden.push(links));
        assert!(broken.contains(&Rule::Turn), "{kinds:?}: {broken:?}");
    }
}

#[test]
fn a_turn_takes_its_delay() {
    let (case, tables) = plain_run("park");
    let links = links_of(&tables, &[EventKind::Drive; 2]).unwrap();
    let turn = TurnDelay { from: links[0], to: links[1], delay: Time(100) };
    let broken = broken_on(&case, &tables, |layout| layout.traffic.delays.push(turn));
    assert!(broken.contains(&Rule::Movement), "{broken:?}");
}

#[test]
fn through_traffic_is_caught_in_driven_and_in_direct_routes() {
    use EventKind::{Drive, Pickup};
    let (case, tables) = plain_run("park");
    let middle = links_of(&tables, &[Pickup, Drive, Drive, Drive]).unwrap()[1];
    let closed_road = |layout: &mut Layout| layout.traffic.destination_only.push(middle);
    let closed_node = |layout: &mut Layout| {
        layout.traffic.stop_only.push(layout.edges[middle.index()].from);
    };
    for broken in [broken_on(&case, &tables, closed_road), broken_on(&case, &tables, closed_node)] {
        assert!(broken.contains(&Rule::Access) && broken.contains(&Rule::Distance), "{broken:?}");
    }
}

#[test]
fn an_idle_vehicle_may_not_halt_and_nobody_boards_off_the_sources() {
    let (case, mut tables) = plain_run("park");
    let off_sources = |layout: &mut Layout| layout.source_names.truncate(2);
    assert!(broken_on(&case, &tables, off_sources).contains(&Rule::Tables));
    let start = tables.events[0].clone();
    tables.events.insert(1, EventRow { kind: EventKind::Halt, ..start });
    assert!(broken_rules(&case, &tables).contains(&Rule::Access));
}

#[test]
fn a_busy_vehicle_may_halt_only_where_a_trip_begins_or_ends() {
    let mut case = Case::random(1015);
    (case.settings.fleet.idle, case.fleet_size) = ("park".into(), 1);
    case.requests.truncate(1);
    case.requests[0].window_close = Time(400_000);
    case.requests[0].deadline = Time::UNLIMITED;
    let mut tables = tables_of(&case.scenario(), &case.strategy("central"));
    let (start, request) = (tables.vehicles[0].start_source, &tables.requests[0]);
    assert!(start != request.origin && start != request.destination);
    let assign = first(&mut tables, EventKind::Assign).clone();
    let (kind, request_id, source_id) = (EventKind::Halt, None, Some(start));
    let place = assign.event_id as usize + 1;
    tables.events.insert(place, EventRow { kind, request_id, source_id, ..assign });
    remove(&mut tables, |_| false);
    assert_eq!(Vec::from_iter(broken_rules(&case, &tables)), [Rule::Access]);
}

/// The first run from seed 1000 on in which a row is late in this way.
fn late_run(is_late: fn(&RequestRow) -> bool) -> (Case, RunTables) {
    let runs = (1000..1200).map(with_periods).map(|case| {
        let tables = tables_of(&case.scenario(), &case.strategy("central"));
        (case, tables)
    });
    runs.into_iter().find(|(_, tables)| tables.requests.iter().any(is_late)).unwrap()
}

#[test]
fn lateness_needs_a_new_period_and_is_counted() {
    let pickup = late_run(|row| row.late_pickup_s > Some(0.0) && row.dropoff_s.is_some());
    let dropoff = late_run(|row| row.late_dropoff_s > Some(0.0));
    for ((case, honest), rule) in [(pickup, Rule::Window), (dropoff, Rule::Ride)] {
        assert!(broken_rules(&case, &honest).is_empty());
        let broken = broken_on(&case, &honest, |layout| layout.periods.list.truncate(1));
        assert!(broken.contains(&rule) && broken.contains(&Rule::Movement), "{broken:?}");

        let mut tables = honest.clone();
        tables.events.iter_mut().for_each(|event| match event.kind {
            EventKind::PlanPickup | EventKind::PlanDropoff => event.until_s = Some(event.time_s),
            _ => {}
        });
        assert!(broken_rules(&case, &tables).contains(&rule), "later than it planned: {rule}");

        let mut tables = honest.clone();
        tables.run.late -= 1;
        assert!(broken_rules(&case, &tables).contains(&Rule::Totals));
        for row in &mut tables.requests {
            row.late_pickup_s = row.late_pickup_s.map(|_| 0.0);
            row.late_dropoff_s = row.late_dropoff_s.map(|_| 0.0);
        }
        assert!(broken_rules(&case, &tables).contains(&Rule::Outcome));
    }
}

#[test]
fn stops_are_shared_only_if_set_to_be_and_still_take_their_time() {
    let caught = |change: fn(&mut Case)| {
        let is_caught = |&seed: &u64| {
            let mut case = Case::on(fixtures::random(seed, 4), seed);
            (case.settings.service.shared_stops, case.settings.service.boarding_s) = (true, 10.0);
            let tables = tables_of(&case.scenario(), &case.strategy("central"));
            change(&mut case);
            broken_rules(&case, &tables).contains(&Rule::Boarding)
        };
        (1000..1010).filter(is_caught).count()
    };
    assert_eq!(caught(|_| {}), 0);
    assert!(caught(|case| case.settings.service.shared_stops = false) >= 5);
    assert_eq!(caught(|case| case.settings.service.boarding_s = 10.5), 10);
}
