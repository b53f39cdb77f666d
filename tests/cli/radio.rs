//! The channel and the infrastructure.

use serde_json::json;

use crate::helpers::Sandbox;

/// The sum of each column over the runs, which must pass the checker.
fn totals<const N: usize>(sets: &[&str], columns: [&str; N]) -> [f64; N] {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", sets).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    columns.map(|column| sandbox.numbers("out/runs.parquet", column).iter().sum())
}

#[test]
fn a_narrow_channel_drops_transmissions_and_a_wide_one_does_not() {
    let columns = ["served", "air_bytes", "dropped_transmissions"];
    let [served, bytes, dropped] = totals(&["radio.capacity_mbit_s=6"], columns);
    let narrow = totals(&["radio.capacity_mbit_s=0.002"], columns);
    assert!(dropped == 0.0 && narrow[2] > 0.0);
    assert!(narrow[0] < served && narrow[1] < bytes);
}

#[test]
fn the_bytes_on_the_air_are_the_beacons_and_each_transmission_with_its_frame() {
    let sets = ["sweep.strategies=selfish", "fleet.idle=park", "radio.range_m=0", "time.ticks=1"];
    for (capacity, beacon, frame) in [("", 92.0, 110.0), ("6", 194.0, 228.0)] {
        let capacity = format!("radio.capacity_mbit_s={capacity}");
        let [bytes, vehicles, transmissions] = totals(
            &[&sets[..], &[&capacity]].concat(),
            ["air_bytes", "fleet_size", "transmissions"],
        );
        assert!(transmissions > 0.0);
        assert_eq!(bytes, beacon * vehicles + frame * transmissions);
    }
}

#[test]
fn infrastructure_brings_requests_to_a_fleet_that_would_not_hear_them() {
    let served = |set| totals(&["radio.range_m=60", set], ["served"])[0];
    let alone = served("radio.roadside_units=0");
    assert!(served("radio.roadside_units=20") > alone);
    assert!(served("radio.cellular_share=1") > alone);
}

#[test]
fn roadside_units_stand_where_they_are_listed() {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", &["radio.roadside_units=[[4.38,45.434],[4.385,45.436]]"]).succeeds();
    assert_eq!(sandbox.numbers("out/roadside_units.parquet", "lon"), [4.38, 4.385]);
    let swapped = sandbox.small("simulate", &["radio.roadside_units=[[45.434,4.38]]"]);
    swapped.fails_with(&["radio.roadside_units", "[lon, lat]"]);
    sandbox.small("simulate", &["radio.roadside_units=21"]).fails_with(&["20 sources"]);
}

/// The runs must pass the checker.
fn after(sandbox: Sandbox, sets: &[&str]) -> Sandbox {
    sandbox.run_case(sets).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    sandbox
}

#[test]
fn two_vehicles_that_have_claimed_one_passenger_settle_it_when_they_meet() {
    for capacity in ["radio.capacity_mbit_s=", "radio.capacity_mbit_s=6"] {
        let sandbox = after(Sandbox::of_case("double-claim"), &[capacity]);
        let column = |name| sandbox.numbers("out/runs.parquet", name);
        assert!(column("distance_km").iter().all(|km| (km - 10.3).abs() < 0.05));
        assert_eq!(
            (column("wasted_trips"), column("instant_yields")),
            (vec![1.0; 2], vec![0.0; 2])
        );
        // The loser's two links, of 500 m and 990 m.
        assert!(column("wasted_km").iter().all(|km| (km - 1.49).abs() < 0.01));
    }
}

#[test]
fn a_release_reaches_a_vehicle_that_knows_the_old_claim() {
    let sandbox = after(Sandbox::of_case("release"), &[]);
    assert_eq!(sandbox.numbers("out/runs.parquet", "served"), [2.0, 2.0]);
}

/// When vehicles first hear of each request, on a street with a junction every 200 m.
fn heard_s(vehicles_at: &[u32], trips: &str, sets: &[&str]) -> (Vec<f64>, Sandbox) {
    let sandbox = Sandbox::of_case("release");
    let rows = |ids: &[u32], row: fn(u32) -> String| ids.iter().map(|&id| row(id)).collect();
    let table =
        |file, header: &str, rows: String| sandbox.write(file, header.to_owned() + rows.as_str());
    let nodes = Vec::from_iter(0..=200);
    table("n.csv", "node_id,x,y\n", rows(&nodes, |id| format!("{id},{},0\n", id * 200)));
    let both_ways = |id| format!("{id},{0}\n{0},{id}\n", id - 1);
    table("e.csv", "from_node,to_node\n", rows(&nodes[1..], both_ways));
    table("v.csv", "vehicle_id,node_id\n", rows(vehicles_at, |id| format!("v{id},{id}\n")));
    table("t.csv", "time_s,origin,destination\n", trips.to_owned());
    let size = format!("sweep.fleet_sizes={}", vehicles_at.len());
    let sandbox = after(sandbox, &[sets, &["sweep.strategies=auction", &size]].concat());
    let kinds = sandbox.column("out/events.parquet", "kind");
    let events = kinds.into_iter().zip(sandbox.numbers("out/events.parquet", "time_s"));
    (events.filter(|event| event.0 == json!("heard")).map(|event| event.1).collect(), sandbox)
}

#[test]
fn a_request_takes_as_long_as_its_hops_do() {
    let chain = Vec::from_iter(1..=200);
    let heard = |sets: &[&str]| heard_s(&chain, "50,0,3\n", sets).0;
    assert_eq!(heard(&["radio.capacity_mbit_s=6"]), [50.0; 200]);
    // A hop takes 5.3 ms on average, so about 94 fit in half a second.
    let quick = heard(&["radio.capacity_mbit_s=6", "time.tick_s=0.5", "time.ticks=140"]);
    assert!(quick.len() == 200 && quick[110] >= 50.5, "{quick:?}");
    // A hop takes 0.6 s.
    let slow = heard(&["radio.capacity_mbit_s=0.003"]);
    let is_in_time = |(hops, time): (u32, &f64)| 50.0 + 0.6 * f64::from(hops) < time + 10.0;
    assert!(slow.len() > 1 && (1..).zip(&slow).all(is_in_time), "{slow:?}");
}

#[test]
fn phone_calls_do_not_wait_for_the_short_range_channel() {
    let sets = ["radio.range_m=0", "radio.cellular_share=1", "radio.capacity_mbit_s=0.001"];
    let (heard, sandbox) = heard_s(&[5, 7, 9], &"0,0,3\n".repeat(10), &sets);
    assert_eq!(heard, [0.0; 30]);
    assert!(sandbox.numbers("out/runs.parquet", "cellular_bytes")[0] >= 10.0 * 4.0 * 42.0);
}
