//! Costs, depots, breaks and charging.

use super::streets::{with_periods, with_turns};
use super::tampering::{first, remove};
use super::{Rule, assert_all_pass, broken_rules, tables_of};
use crate::event::EventKind;
use crate::results::testing::RunTables;
use odtsim_strategies::testing::Case;

/// On each kind of network in turn, with either radio.
pub(super) fn case(seed: u64) -> Case {
    let mut case = match seed % 3 {
        0 => Case::random(seed),
        1 => with_turns(seed),
        _ => with_periods(seed),
    };
    case.settings.measures.warm_up_s = [0.0, 0.0, 62.0][(seed / 3 % 3) as usize];
    case.settings.money.days = seed.is_multiple_of(4).then_some(1.0);
    if seed.is_multiple_of(5) {
        case.settings.fleet.idle = "rebalance".into();
    }
    if seed.is_multiple_of(2) { case.with_poor_radio() } else { case }
}

#[test]
fn every_strategy_passes_with_batteries() {
    (1000..1090).for_each(|seed| assert_all_pass(&case(seed).with_batteries()));
}

#[test]
fn every_strategy_passes_with_depots_and_breaks() {
    (1100..1160).for_each(|seed| assert_all_pass(&case(seed).with_depots()));
}

#[test]
fn every_strategy_passes_with_both() {
    (1200..1290).for_each(|seed| assert_all_pass(&case(seed).with_batteries().with_depots()));
}

pub(super) fn has(run: &RunTables, kind: EventKind) -> bool {
    run.events.iter().any(|event| event.kind == kind)
}

/// The first case whose run under `central` has what is wanted.
pub(super) fn honest(
    change: fn(Case) -> Case,
    is_wanted: fn(&RunTables) -> bool,
) -> (Case, RunTables) {
    let run = |case: Case| (tables_of(&case.scenario(), &case.strategy("central")), case);
    let mut runs = (1000..1200).map(Case::random).map(change).map(run);
    let (tables, case) = runs.find(|(tables, _)| is_wanted(tables)).unwrap();
    assert_eq!(broken_rules(&case, &tables), [].into());
    (case, tables)
}

pub(super) type Tampering = (Rule, fn(&mut Case, &mut RunTables));

pub(super) fn assert_caught(make: impl Fn() -> (Case, RunTables), tamperings: &[Tampering]) {
    for (index, (rule, tamper)) in tamperings.iter().enumerate() {
        let (mut case, mut tables) = make();
        tamper(&mut case, &mut tables);
        let broken = broken_rules(&case, &tables);
        assert!(broken.contains(rule), "tampering {index}: {broken:?}");
    }
}

#[test]
fn false_charging_and_costs_are_caught() {
    let has_queued = |run: &RunTables| {
        run.run.queue_mean_s > Some(5.0) && run.run.served > 5 && has(run, EventKind::Unplug)
    };
    assert_caught(
        || honest(Case::with_batteries, has_queued),
        &[
            (Rule::Battery, |case, _| case.settings.fleet.reserve = 0.9),
            (Rule::Battery, |_, run| run.ticks[50].charge = Some(1.0)),
            (Rule::Battery, |_, run| run.vehicles[0].final_charge = Some(0.123)),
            (Rule::Battery, |_, run| run.run.energy_kwh = Some(1.0)),
            (Rule::Charging, |_, run| run.stations.iter_mut().for_each(|it| it.plugs = 0)),
            (Rule::Charging, |_, run| run.stations.iter_mut().for_each(|it| it.plugs = 99)),
            (Rule::Charging, |_, run| run.stations.iter_mut().for_each(|it| it.power_kw *= 9.0)),
            (Rule::Charging, |_, run| run.charges[0].kwh += 0.01),
            (Rule::Charging, |_, run| run.run.queue_mean_s = Some(0.0)),
            (Rule::Errand, |_, run| remove(run, |event| event.kind == EventKind::Unplug)),
            (Rule::Errand, |_, run| first(run, EventKind::ToCharger).source_id = Some(3)),
            (Rule::ModelSettings, |case, _| case.settings.fleet.battery_kwh = Some(50.0)),
            (Rule::ModelSettings, |case, _| case.settings.charging.plugs = 7),
            (Rule::Money, |case, _| case.settings.money.price_per_kwh = 0.31),
            (Rule::Money, |case, _| case.settings.money.days = Some(2.0)),
            (Rule::Money, |case, _| case.settings.charging.cost_per_plug_day = 0.0),
            (Rule::Money, |_, run| run.vehicles[0].cost_per_hour = 29.0),
            (Rule::Money, |_, run| run.run.subsidy_per_trip = Some(0.0)),
        ],
    );
}

#[test]
fn a_late_return_and_a_missing_break_are_caught() {
    let is_wanted = |run: &RunTables| {
        has(run, EventKind::AtDepot) && run.shifts.iter().any(|shift| shift.break_follows)
    };
    assert_caught(
        || honest(Case::with_depots, is_wanted),
        &[
            (Rule::Depot, |_, run| {
                let back = first(run, EventKind::AtDepot).clone();
                let own = run.shifts.iter_mut().filter(|it| it.vehicle_id == back.vehicle_id);
                own.filter(|it| !it.break_follows)
                    .for_each(|it| it.end_s = Some(back.time_s - 0.001));
            }),
            (Rule::Depot, |_, run| run.run.late_returns = Some(1)),
            (Rule::Shift, |case, _| case.settings.fleet.break_after_s = Some(100.0)),
            (Rule::Shift, |case, _| case.settings.fleet.break_s = 60.0),
            (Rule::ModelSettings, |_, run| run.vehicles[0].depot_source = None),
        ],
    );
}
