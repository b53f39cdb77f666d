//! The engine's settings, through the command line.

use crate::helpers::{Sandbox, real_data};

fn total(sets: &[&str], column: &str) -> f64 {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", sets).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    sandbox.numbers("out/runs.parquet", column).iter().sum()
}

#[test]
fn each_setting_of_the_model_has_the_effect_that_it_should() {
    let lowers = [
        ("fleet.idle=park", "empty_km"),
        ("fleet.idle=demand", "empty_km"),
        ("radio.range_m=50", "served"),
        ("radio.loss=0.9", "served"),
        ("radio.delay_s=30", "served"),
        ("radio.failure=1", "served"),
        ("radio.max_hops=1", "transmissions"),
        ("service.boarding_s=30", "served"),
        ("strategy.expire_ticks=4", "served"),
        ("money.distance_unit_m=2000", "cost"),
    ];
    for (set, column) in lowers {
        assert!(total(&[set], column) < total(&[], column), "{set}");
    }
    let raises =
        [("fleet.pooling=true", "pooled_share"), ("radio.sources_relay=true", "transmissions")];
    for (set, column) in raises {
        assert!(total(&[set], column) > total(&[], column), "{set}");
    }
    assert_ne!(total(&["strategy.priority=nearest"], "distance_km"), total(&[], "distance_km"));
}

#[test]
fn a_mixed_fleet_is_dealt_out_by_share_and_parties_ride_only_where_they_fit() {
    let sandbox = Sandbox::new();
    let types = r#"fleet.types=[{name="car", share=3, seats=2}, {name="van", share=1, seats=6, cost_per_unit=2, range_m=400}]"#;
    let one_run = ["sweep.strategies=[pull-demand]", "sweep.fleet_sizes=[8]", "sweep.seeds=[1000]"];
    sandbox.small("simulate", &[&one_run[..], &[types, "demand.seats_max=6"]].concat()).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    let vehicles = |column| sandbox.numbers("out/vehicles.parquet", column);
    assert_eq!(vehicles("seats"), [2.0, 2.0, 6.0, 2.0, 2.0, 2.0, 6.0, 2.0]);
    assert_eq!(vehicles("range_m")[1..3], [250.0, 400.0]);
    assert!((vehicles("cost")[2] - 2.0 * vehicles("distance_km")[2]).abs() < 1e-9);
    let carriers = sandbox.column("out/requests.parquet", "vehicle_id");
    let parties = sandbox.numbers("out/requests.parquet", "seats");
    let of_large: Vec<_> = carriers
        .iter()
        .zip(parties)
        .filter(|(_, seats)| *seats > 2.0)
        .filter_map(|(id, _)| id.as_u64())
        .collect();
    assert!(!of_large.is_empty() && of_large.iter().all(|id| [2, 6].contains(id)), "{of_large:?}");
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn manhattans_first_hour_passes_the_checker_with_a_thousand_vehicles() {
    let sandbox = Sandbox::new();
    let map = format!("map.osm={}", real_data("osm/manhattan-graph.osm.pbf"));
    let trips = format!("demand.file={}", real_data("trips/nyc-2013-01-01-first-hour.csv"));
    let sets = [
        &map,
        &trips,
        "sweep.strategies=[greedy,pull-demand]",
        "sweep.fleet_sizes=[1000]",
        "sweep.seeds=[1000]",
    ];
    sandbox.stage("simulate", "city", &sets).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    assert!(
        sandbox.numbers("out/runs.parquet", "requests").iter().all(|&requests| requests > 8000.0)
    );
    assert!(sandbox.numbers("out/runs.parquet", "served").iter().all(|&served| served > 1000.0));
}
