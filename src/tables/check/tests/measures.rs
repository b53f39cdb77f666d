//! The warm-up, what counts as served, and the measures by hour.

use super::{Rule, assert_all_pass, broken_rules, tables_of};
use crate::check::check_layout;
use crate::results::HourRow;
use crate::results::testing::{RunTables, tables_and_hours_of};
use crate::sim::Served;
use crate::units::Time;
use odtsim_strategies::testing::Case;

/// Its requests come around the end of the first hour, which falls inside a tick.
fn across_an_hour(seed: u64) -> Case {
    let mut case = Case::random(seed);
    (case.settings.time.tick_s, case.settings.time.ticks) = (7.0, Some(550));
    case.settings.measures.warm_up_s = 3400.5;
    for request in &mut case.requests {
        for time in [&mut request.released, &mut request.window_open, &mut request.window_close] {
            *time += Time(3_300_000);
        }
        request.deadline = Time::UNLIMITED;
    }
    case
}

#[test]
fn every_strategy_passes_with_a_warm_up_and_each_meaning_of_served() {
    for seed in 1000..1018 {
        let mut case = if seed % 5 == 0 { across_an_hour(seed) } else { Case::random(seed) };
        let measures = &mut case.settings.measures;
        measures.served =
            [Served::Delivered, Served::PickedUp, Served::Finished][seed as usize % 3];
        measures.warm_up_s = measures.warm_up_s.max([0.0, 152.5][seed as usize % 2]);
        assert_all_pass(&case);
    }
}

#[test]
fn measures_under_other_settings_are_caught() {
    let mut case = across_an_hour(1000);
    let tables = tables_of(&case.scenario(), &case.strategy("pull-demand"));
    case.settings.measures.served = Served::PickedUp;
    assert!(broken_rules(&case, &tables).contains(&Rule::Money));
    case.settings.measures.served = Served::Delivered;
    case.settings.measures.warm_up_s = 0.0;
    let broken = broken_rules(&case, &tables);
    assert!([Rule::Tables, Rule::Distance, Rule::Money].iter().all(|rule| broken.contains(rule)));
}

#[test]
fn changed_hours_and_columns_are_caught() {
    type Tampering = fn(&mut RunTables, &mut Vec<HourRow>);
    let tamperings: &[(Rule, Tampering)] = &[
        (Rule::Totals, |tables, _| tables.run.instant_yields = Some(999)),
        (Rule::Totals, |tables, _| tables.run.given_up_share = Some(0.999)),
        (Rule::Distance, |tables, _| {
            tables.run.wasted_km = tables.run.wasted_km.map(|km| km + 0.001)
        }),
        (Rule::Hours, |_, hours| hours.truncate(1)),
        (Rule::Hours, |_, hours| hours[0].start_s = 0.0),
        (Rule::Hours, |_, hours| hours[1].requests += 1),
        (Rule::Hours, |_, hours| hours[1].served += 1),
        (Rule::Hours, |_, hours| hours[0].wait_mean_s = hours[1].wait_mean_s),
        (Rule::Hours, |_, hours| hours[0].distance_km += 0.001),
        (Rule::Hours, |_, hours| hours[0].empty_km += 0.001),
        (Rule::Hours, |_, hours| hours[1].occupancy = None),
        (Rule::Hours, |_, hours| hours[1].utilisation += 0.001),
        (Rule::Tables, |run, _| run.requests[0].warm_up ^= true),
        (Rule::Totals, |run, _| run.run.wait_from_request_mean_s = run.run.wait_mean_s),
        (Rule::Totals, |run, _| run.run.detour_mean_s = None),
        (Rule::Totals, |run, _| run.run.travel_time_ratio_mean = Some(1.0)),
        (Rule::Distance, |run, _| run.run.saved_share = Some(0.0)),
        (Rule::Distance, |run, _| run.run.distance_detour_ratio = Some(0.9)),
        (Rule::Distance, |run, _| run.requests[0].ride_km = Some(0.0)),
    ];
    let case = across_an_hour(1000);
    let honest = tables_and_hours_of(&case.scenario(), &case.strategy("central"));
    for (index, (rule, tamper)) in tamperings.iter().enumerate() {
        let (mut tables, mut hours) = honest.clone();
        tamper(&mut tables, &mut hours);
        let found = check_layout(case.network.layout(), &case.settings, &tables, Some(&hours));
        assert!(found.iter().any(|found| found.rule == *rule), "tampering {index}: {found:?}");
    }
}
