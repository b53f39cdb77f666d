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
