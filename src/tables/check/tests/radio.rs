//! A run made with a better radio than the settings allow is caught.

use super::tampering::{first, remove};
use super::{Rule, assert_all_pass, broken_rules, tables_of};
use crate::event::EventKind;
use crate::radio::RoadsideUnits;
use crate::results::testing::RunTables;
use crate::sim::ModelSettings;
use odtsim_strategies::testing::Case;

/// In how many of 20 runs reach is violated, once the radio is said to be worse than it was.
fn caught(sources_relay: bool, worsen: impl Fn(&mut ModelSettings, &mut RunTables)) -> usize {
    let is_caught = |&seed: &u64| {
        let mut case = Case::random(seed);
        case.settings.fleet.types.clear();
        (case.settings.radio.range_m, case.settings.radio.sources_relay) = (300.0, sources_relay);
        let mut tables = tables_of(&case.scenario(), &case.strategy("pull-demand"));
        worsen(&mut case.settings, &mut tables);
        broken_rules(&case, &tables).contains(&Rule::Reach)
    };
    (1000..1020).filter(is_caught).count()
}

#[test]
fn the_true_radio_is_never_caught() {
    assert_eq!(caught(false, |_, _| {}) + caught(true, |_, _| {}), 0);
}

#[test]
fn the_shorter_of_two_ranges_counts() {
    assert!(caught(false, |settings, _| settings.radio.range_m = 270.0) >= 15);
    assert!(caught(false, |_, run| run.vehicles.iter_mut().for_each(|v| v.range_m = 270.0)) >= 15);
}

#[test]
fn nothing_gets_through_total_loss() {
    assert_eq!(caught(false, |settings, _| settings.radio.loss = 1.0), 20);
}

#[test]
fn news_cannot_outrun_the_delay() {
    assert_eq!(caught(false, |settings, _| settings.radio.delay_s = 1.0), 20);
}

#[test]
fn a_failed_radio_hears_nothing() {
    assert_eq!(caught(false, |_, run| run.vehicles[0].radio_failed_tick = Some(0)), 20);
}

#[test]
fn sources_relay_only_if_set_to() {
    assert!(caught(true, |settings, _| settings.radio.sources_relay = false) >= 15);
}

#[test]
fn a_central_run_is_exempt_from_the_radio_but_not_from_release_times() {
    let mut case = Case::random(1000);
    case.settings.radio.loss = 1.0;
    let mut tables = tables_of(&case.scenario(), &case.strategy("central"));
    assert!(broken_rules(&case, &tables).is_empty());

    let mut posing = tables.clone();
    posing.run.central = false;
    assert!(broken_rules(&case, &posing).contains(&Rule::Reach));

    for request in &mut tables.requests {
        request.released_s += 6.0;
        request.window_open_s += 6.0;
        request.window_close_s += 6.0;
    }
    assert!(broken_rules(&case, &tables).contains(&Rule::Reach));
}

fn with_cellular(seed: u64, share: f64) -> Case {
    let mut case = Case::random(seed);
    (case.settings.radio.cellular_share, case.settings.radio.range_m) = (share, 300.0);
    case
}

#[test]
fn every_strategy_passes_with_cellular_links_a_hop_limit_and_a_capacity() {
    for seed in 1000..1016 {
        let share = [0.0, 0.3, 1.0][seed as usize % 3];
        let mut case = with_cellular(seed, share);
        case.settings.radio.max_hops = (seed / 2 % 3) as u32;
        case.settings.radio.capacity_mbit_s =
            [None, Some(6.0), Some(0.02), Some(0.001)][seed as usize / 4 % 4];
        case.settings.measures.warm_up_s = [0.0, 62.0][seed as usize / 3 % 2];
        assert_all_pass(&if seed % 5 == 0 { case.with_poor_radio() } else { case });
    }
}

/// How many of ten runs with this share of cellular vehicles break the rule, once they are changed.
fn breaking(rule: Rule, share: f64, change: fn(&mut ModelSettings, &mut RunTables)) -> usize {
    let breaks = |&seed: &u64| {
        let mut case = with_cellular(seed, share);
        let mut tables = tables_of(&case.scenario(), &case.strategy("pull-demand"));
        change(&mut case.settings, &mut tables);
        broken_rules(&case, &tables).contains(&rule)
    };
    (1000..1010).filter(breaks).count()
}

#[test]
fn infrastructure_must_be_there_and_as_set() {
    let no_links = |settings: &mut ModelSettings, run: &mut RunTables| {
        settings.radio.cellular_share = 0.0;
        run.vehicles.iter_mut().for_each(|vehicle| vehicle.cellular = false);
    };
    assert!(breaking(Rule::Reach, 0.5, no_links) >= 8);
    assert_eq!(breaking(Rule::ModelSettings, 0.0, |_, run| run.vehicles[0].cellular = true), 10);
    let one_unit =
        |s: &mut ModelSettings, _: &mut _| s.radio.roadside_units = RoadsideUnits::Count(1);
    assert_eq!(breaking(Rule::ModelSettings, 0.0, one_unit), 10);
}

#[test]
fn news_from_too_many_hops_away_is_caught() {
    assert!(breaking(Rule::Hops, 0.0, |settings, _| settings.radio.max_hops = 1) >= 5);
    assert!(breaking(Rule::Hops, 0.0, |settings, _| settings.radio.max_hops = 2) >= 2);
    assert_eq!(breaking(Rule::Hops, 0.5, |settings, _| settings.radio.max_hops = 100), 0);
}

#[test]
fn air_time_that_the_channel_cannot_carry_or_that_is_left_out_is_caught() {
    type Tampering = fn(&mut ModelSettings, &mut RunTables);
    let tamperings: &[Tampering] = &[
        |settings, run| {
            settings.radio.capacity_mbit_s = Some(0.005);
            run.run.channel_load_p95 = run.run.channel_load_p95.map(|load| load * 10.0);
        },
        |settings, _| settings.radio.capacity_mbit_s = None,
        |_, run| first(run, EventKind::Airtime).busy_bytes = Some(194),
        |_, run| first(run, EventKind::Airtime).sent_bytes = Some(0),
        |_, run| remove(run, |event| event.kind == EventKind::Airtime && event.tick == 7),
        |_, run| run.vehicles[0].radio_failed_tick = Some(119),
        |_, run| run.run.cellular_bytes = Some(1),
        |_, run| run.run.air_bytes = run.run.air_bytes.map(|bytes| bytes / 10),
        |_, run| run.run.channel_load_p95 = run.run.channel_load_p95.map(|load| load * 0.99),
    ];
    let mut case = Case::random(1000);
    case.settings.fleet.types.clear();
    (case.settings.radio.capacity_mbit_s, case.settings.radio.range_m) = (Some(0.05), 2000.0);
    let (honest, settings) =
        (tables_of(&case.scenario(), &case.strategy("pull-demand")), case.settings.clone());
    assert!(broken_rules(&case, &honest).is_empty());
    for (index, tamper) in tamperings.iter().enumerate() {
        let mut tables = honest.clone();
        case.settings = settings.clone();
        tamper(&mut case.settings, &mut tables);
        assert!(broken_rules(&case, &tables).contains(&Rule::Channel), "tampering {index}");
    }
}

#[test]
fn a_sender_that_ignores_etsis_limits_is_caught() {
    let mut case = Case::random(1000);
    case.settings.fleet.types.clear();
    let radio = &mut case.settings.radio;
    (radio.capacity_mbit_s, radio.range_m, radio.etsi_limits) = (Some(0.3), 250.0, false);
    let tables = tables_of(&case.scenario(), &case.strategy("pull-demand"));
    assert!(tables.events.iter().all(|event| event.busy_bytes < Some(127_000)), "under 68%");
    assert!(broken_rules(&case, &tables).is_empty());
    case.settings.radio.etsi_limits = true;
    assert!(broken_rules(&case, &tables).contains(&Rule::Channel));
}

#[test]
fn collisions_need_a_capacity() {
    assert_eq!(breaking(Rule::Channel, 0.0, |_, run| run.run.collisions = Some(1)), 10);
}

#[test]
fn news_cannot_make_more_hops_than_it_has_time_for() {
    let caught_at = |capacity| {
        let is_caught = |&seed: &u64| {
            let mut case = Case { fleet_size: 30, ..with_cellular(seed, 0.0) };
            case.settings.time.tick_s = 1.0;
            let tables = tables_of(&case.scenario(), &case.strategy("greedy"));
            case.settings.radio.capacity_mbit_s = Some(capacity);
            broken_rules(&case, &tables).contains(&Rule::Reach)
        };
        (1000..1010).filter(is_caught).count()
    };
    assert!(caught_at(0.001) >= 5);
    assert_eq!(caught_at(6.0), 0);
}
