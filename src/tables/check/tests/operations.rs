//! Answers and promises, shifts, and repositioning.

use super::tampering::{first, remove};
use super::{Rule, assert_all_pass, broken_rules, tables_of};
use crate::event::EventKind;
use crate::results::testing::RunTables;
use crate::results::{EventRow, Outcome};
use odtsim_strategies::testing::Case;

fn answered(seed: u64, within_s: f64) -> Case {
    let mut case = Case::random(seed);
    case.settings.service.answer_within_s = Some(within_s);
    case
}
use crate::results::ShiftRow;
use crate::units::Time;

#[test]
fn every_strategy_passes_with_a_time_limit_for_answers() {
    for seed in 1000..1018 {
        let case = answered(seed, [0.0, 12.0, 60.0][seed as usize % 3]);
        assert_all_pass(&if seed % 2 == 0 { case.with_poor_radio() } else { case });
    }
}

/// Makes the first promised request leave its schedule at once, or a tick later.
fn break_a_promise(run: &mut RunTables, after_s: f64) {
    let promise = first(run, EventKind::Promise).clone();
    let (time_s, tick) = (promise.time_s + after_s, promise.tick + (after_s / 5.0) as u32);
    let place = run.events.partition_point(|event| event.time_s <= time_s);
    run.events.insert(place, EventRow { kind: EventKind::Release, time_s, tick, ..promise });
    remove(run, |_| false);
}

#[test]
fn late_answers_and_broken_promises_are_caught() {
    type Tampering = fn(&mut RunTables);
    let tamperings: &[(Rule, Tampering)] = &[
        (Rule::Promise, |run| remove(run, |event| event.kind == EventKind::Promise)),
        (Rule::Promise, |run| first(run, EventKind::Promise).vehicle_id ^= 1),
        (Rule::Promise, |run| break_a_promise(run, 0.0)),
        (Rule::Promise, |run| break_a_promise(run, 5.0)),
        (Rule::Outcome, |run| {
            let declined = run.requests.iter_mut().find(|row| row.outcome == Outcome::Declined);
            declined.unwrap().outcome = Outcome::NoFeasibleVehicle;
        }),
    ];
    for name in ["central", "pull-demand"] {
        let mut case = answered(1000, 12.0);
        (case.fleet_size, case.settings.radio.range_m) = (2, 2000.0);
        let honest = tables_of(&case.scenario(), &case.strategy(name));
        for (index, (rule, tamper)) in tamperings.iter().enumerate() {
            let mut tables = honest.clone();
            tamper(&mut tables);
            assert!(broken_rules(&case, &tables).contains(rule), "{name}: tampering {index}");
        }
        for limit in [None, Some(5.0), Some(20.0)] {
            case.settings.service.answer_within_s = limit;
            assert!(broken_rules(&case, &honest).contains(&Rule::Promise), "{name}: {limit:?}");
        }
    }
}

#[test]
fn work_outside_a_shift_is_caught() {
    let mut case = Case::random(1000);
    case.settings.fleet.idle = "park".into();
    let mut honest = tables_of(&case.scenario(), &case.strategy("greedy"));
    let dropoff = first(&mut honest, EventKind::Dropoff).clone();
    let broken_by = |case: &Case, honest: &RunTables, start_s, end_s| {
        let mut tables = honest.clone();
        let vehicle = &mut tables.vehicles[dropoff.vehicle_id as usize];
        (vehicle.shift_start_s, vehicle.shift_end_s) = (Some(start_s), Some(end_s));
        broken_rules(case, &tables)
    };
    assert!(!broken_by(&case, &honest, 0.0, 1e6).contains(&Rule::Shift));
    assert!(broken_by(&case, &honest, 0.0, dropoff.time_s - 0.001).contains(&Rule::Shift));
    let broken = broken_by(&case, &honest, dropoff.time_s, 1e6);
    assert!(broken.contains(&Rule::Shift) && broken.contains(&Rule::Reach), "{broken:?}");

    case.settings.fleet.idle = "maraud".into();
    case.requests.clear();
    let wandering = tables_of(&case.scenario(), &case.strategy("greedy"));
    assert!(broken_by(&case, &wandering, 0.0, 300.0).contains(&Rule::Shift));
}

#[test]
fn only_an_empty_vehicle_is_sent_away() {
    let case = Case::random(1000);
    let honest = tables_of(&case.scenario(), &case.strategy("central"));
    for (after, is_allowed) in
        [(EventKind::Start, true), (EventKind::Assign, false), (EventKind::Pickup, false)]
    {
        let mut tables = honest.clone();
        let before = first(&mut tables, after).clone();
        let (kind, request_id, source_id) = (EventKind::Reposition, None, Some(0));
        tables.events.insert(
            before.event_id as usize + 1,
            EventRow { kind, request_id, source_id, ..before },
        );
        remove(&mut tables, |_| false);
        let broken: Vec<_> = broken_rules(&case, &tables).into_iter().collect();
        assert_eq!(broken, if is_allowed { vec![] } else { vec![Rule::Reposition] });
    }
}

/// Each vehicle rests twice in the run's ten minutes.
fn tables_with_breaks(case: &Case, strategy: &crate::sim::Strategy) -> RunTables {
    let mut scenario = case.scenario();
    for (id, vehicle) in (0..).zip(&mut scenario.fleet) {
        let at = |seconds: i64| Time(seconds * 1000 + id * 7300);
        vehicle.shifts = vec![(at(0), at(170)), (at(200), at(400)), (at(402), at(700))];
        vehicle.leaves = at(0);
    }
    tables_of(&scenario, strategy)
}

#[test]
fn every_strategy_keeps_to_split_shifts() {
    let mut later_pickups = 0;
    for case in (4000..4040).map(Case::random) {
        for strategy in case.strategies() {
            let tables = tables_with_breaks(&case, &strategy);
            assert_eq!(
                broken_rules(&case, &tables),
                [].into(),
                "{}, seed {}",
                strategy.name(),
                case.seed
            );
            later_pickups +=
                tables.requests.iter().filter(|row| row.pickup_s > Some(490.0)).count();
        }
    }
    assert!(later_pickups > 100, "{later_pickups}");
}

#[test]
fn work_in_a_break_is_caught() {
    let mut case = Case::random(1000);
    case.settings.fleet.idle = "park".into();
    let mut honest = tables_of(&case.scenario(), &case.strategy("central"));
    let dropoff = first(&mut honest, EventKind::Dropoff).clone();
    let broken_by = |case: &Case, honest: &RunTables, from_s: f64, to_s: f64, last_s| {
        let (mut tables, vehicle_id) = (honest.clone(), dropoff.vehicle_id);
        let shift = |start_s, end_s| ShiftRow {
            run_id: dropoff.run_id,
            vehicle_id,
            start_s,
            end_s,
            break_follows: false,
        };
        tables.shifts = vec![shift(0.0, Some(from_s)), shift(to_s, last_s)];
        tables.vehicles[vehicle_id as usize].shift_start_s = Some(0.0);
        broken_rules(case, &tables).contains(&Rule::Shift)
    };
    assert!(!broken_by(&case, &honest, 1e5, 2e5, None));
    assert!(broken_by(&case, &honest, 1e5, 2e5, Some(3e5)), "its own row has no end");
    assert!(broken_by(&case, &honest, dropoff.time_s - 0.001, dropoff.time_s + 0.001, None));

    case.settings.fleet.idle = "maraud".into();
    case.requests.clear();
    let wandering = tables_of(&case.scenario(), &case.strategy("central"));
    assert!(broken_by(&case, &wandering, 100.0, 400.0, None));
}
