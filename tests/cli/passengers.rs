//! Walking, listed stops, and what a trip file says of its passengers.

use serde_json::json;

use crate::operations::Road;

/// With `s` at the end of a side street of 130 m from `b`, which takes 100 s on foot.
fn with_side_street(trips: &str, kind: &str) -> Road {
    let road = Road::with(trips);
    road.extend("s,4.01,45.001\n", &format!("b,s,130,13,1,{kind}\n"));
    road
}

const WALK: [&str; 1] = ["service.walk_m=200"];
const B: u32 = 1;
const S: u32 = 4;

#[test]
fn a_passenger_walks_where_that_costs_less_than_the_drive_and_is_allowed() {
    let cases: [(&str, &[&str], u32); 6] = [
        ("residential", &[], B),
        ("residential", &["sweep.strategies=pull-local", "radio.range_m=2000"], B),
        ("motorway_link", &[], S),
        ("residential", &["service.walk_m=129"], S),
        // The 260 m that are saved are worth 100 s at 9.36 an hour.
        ("residential", &["service.walk_cost_per_hour=9.3"], B),
        ("residential", &["service.walk_cost_per_hour=9.4"], S),
    ];
    for (kind, sets, stop) in cases {
        let road = with_side_street("08:00,s,c", kind);
        road.simulate(&[&WALK, sets]);
        assert_eq!(road.column("requests.pickup_source"), json!([stop]), "{kind} {sets:?}");
        road.assert_near("runs.distance_km", &[if stop == B { 2.0 } else { 2.26 }]);
        road.assert_near("runs.walk_mean_s", &[if stop == B { 100.0 } else { 0.0 }]);
    }
}

#[test]
fn a_walk_counts_toward_the_limits_on_the_wait_and_the_ride() {
    let road = with_side_street("08:00,s,c", "residential");
    for (wait, stop) in [("service.max_wait_s=100", B), ("service.max_wait_s=99", S)] {
        road.simulate(&[&WALK, &[wait, "fleet.depots=[[4.01,45]]"]]);
        assert_eq!(road.column("requests.pickup_source"), json!([stop]));
    }
    // The direct ride takes 113 s, and that to `b` with the walk 200 s.
    let road = with_side_street("08:00,a,s", "residential");
    for (slack, stop) in [("service.detour_slack_s=87", B), ("service.detour_slack_s=86", S)] {
        road.simulate(&[&WALK, &[slack, "service.max_detour=0", "service.walk_cost_per_hour=1"]]);
        assert_eq!(road.column("requests.dropoff_source"), json!([stop]));
    }
}

#[test]
fn parties_meet_at_one_stop() {
    let road = with_side_street("08:00,b,c\n08:00,s,c", "residential");
    road.simulate(&[
        &WALK,
        &["fleet.pooling=true", "service.boarding_s=30", "service.shared_stops=true"],
    ]);
    assert_eq!(road.events("pickup"), json!([[100.0, 0, B], [100.0, 0, B]]));
    assert!(road.story("1").contains("walk"), "{}", road.story("1"));
}

#[test]
fn vehicles_stop_only_at_the_stops_of_a_gtfs_file() {
    let road = with_side_street("08:00,s,c\n08:10,c,d", "residential");
    road.0.write(
        "stops.txt",
        "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n\
         1,\"Town hall, north\",45.0,4.0101,0,9\n2,School,45.0,4.02,,\n\
         9,Town hall,45.001,4.01,1,\n8,Stairs,,,3,9\n7,Next town,45.3,4.2,0,\n",
    );
    let said =
        road.simulate(&[&WALK, &["service.stops=stops.txt", "service.walk_cost_per_hour=100"]]);
    assert!(
        said.contains("2; 1 more lie over 200 m from any source, and 2 rows are no stops"),
        "{said}"
    );
    assert_eq!(road.column("stops.source_id"), json!([B, 2]));
    assert_eq!(road.column("requests.pickup_source"), json!([B, null]));
    assert_eq!(road.column("requests.outcome"), json!(["served", "no_stop"]));

    road.0.write("stops.txt", "stop_id,stop_lat,stop_lon\n1,4.01,45\n2,4.02,45\n");
    road.stage("simulate", &["service.stops=stops.txt"]).fails_with(&["stops.txt", "line 2"]);
}

/// Its trips have further columns, each named after its key.
fn with_needs(columns: &str, rows: &str) -> Road {
    let road = Road::with("");
    road.0.write("trips.csv", format!("time,origin,destination,{columns}\n{rows}\n"));
    let named: Vec<_> = columns.split(',').map(|name| format!("{name} = '{name}'")).collect();
    let demand = format!("demand = {{ columns = {{ {} }},", named.join(", "));
    road.0.write("p.toml", road.0.read("p.toml").replace("demand = {", &demand));
    road
}

#[test]
fn nobody_knows_of_a_no_show_before_the_stop() {
    let road = with_needs("no_show", "08:00,c,d,yes\n08:10,c,b,no\n08:20,b,a,");
    road.simulate(&[]);
    assert_eq!(road.events("no_show"), json!([[200.0, 0, 2]]));
    assert_eq!(road.column("requests.outcome"), json!(["no_show", "served", "served"]));
    assert_eq!(road.column("runs.withdrawn"), json!([1]));
}

#[test]
fn a_dispatcher_learns_of_a_cancellation_at_once_and_an_agent_by_radio_or_at_the_stop() {
    let road = with_needs("cancel_time", "08:00,x,d,08:01");
    // It is 79 m from `a`, but the way there is by `c`, and the last 250 m take 33 s.
    road.extend("x,4.001,45\n", "c,x,2000,200,1,primary\n");
    let learns = |kind, sets: &[&str]| {
        road.simulate(&[&["service.max_wait_s=600"], sets]);
        assert_eq!(road.column("requests.outcome"), json!(["cancelled"]));
        road.events(kind)[0][0].clone()
    };
    assert_eq!(learns("yield", &[]), 60.0);
    assert_eq!(learns("yield", &["sweep.strategies=greedy"]), 370.0);
    let seldom = ["sweep.strategies=greedy", "time.tick_s=60", "radio.range_m=100"];
    assert_eq!(learns("no_show", &seldom), 400.0);
    assert!(road.story("0").contains("cancel"), "{}", road.story("0"));
}

#[test]
fn chance_gives_each_share_of_the_parties_its_trait() {
    let road = Road::with("08:00,a,b");
    let shares =
        ["demand.wheelchair_share=0.1", "demand.no_show_share=0.2", "demand.cancel_share=0.4"];
    road.stage("demand", &[&["demand.scale_to=4000"], &shares[..]].concat()).succeeds();
    let expected = [
        ("wheelchairs", json!(0), 0.1),
        ("no_show", json!(false), 0.2),
        ("cancels_s", json!(null), 0.4),
    ];
    for (name, usual, share) in expected {
        let column = road.0.column("out/demand/requests.parquet", name);
        let found = column.iter().filter(|&value| *value != usual).count() as f64 / 4000.0;
        assert!((found - share).abs() < 0.03, "{name}: {found}");
    }
}

#[test]
fn a_wheelchair_needs_its_own_place_and_longer_to_board() {
    let road = with_needs("wheelchairs", "08:00,a,b,1\n08:00,a,b,0\n08:00,a,b,1\n08:30,a,b,2");
    let said = road.simulate(&[]);
    assert!(said.contains("`fleet.wheelchair_places` is 0"), "{said}");
    assert_eq!(road.0.column("out/demand/unusable_rows.parquet", "cause"), ["bad_needs"]);
    assert_eq!(road.column("requests.dropoff_s"), json!([null, 100.0, null]));

    let van = [
        "fleet.wheelchair_places=1",
        "fleet.seats=1",
        "fleet.pooling=true",
        "service.boarding_s=10",
    ];
    road.simulate(&[&van]);
    assert_eq!(road.column("runs.served"), json!([2]));
    assert_eq!(road.column("requests.pickup_s"), json!([0.0, 130.0, null]));
    assert_eq!(road.column("requests.dropoff_s"), json!([240.0, 370.0, null]));
}

#[test]
fn a_dial_a_ride_trip_keeps_its_dropoff_window_its_longest_ride_and_the_longest_route() {
    let columns = "earliest_dropoff,latest_dropoff,longest_ride";
    let road = with_needs(columns, "0,b,d,20,25,5\n0,b,d,30,45,3");
    let minutes = ["demand.time_unit=minutes", "demand.start=0", "fleet.return_to_depot="];
    road.simulate(&[&minutes, &["fleet.longest_route_s=600"]]);
    assert_eq!(road.column("requests.pickup_s"), json!([1000.0, null]));
    assert_eq!(road.column("requests.dropoff_s"), json!([1200.0, null]));
    assert_eq!(road.events("drive")[0][0], 900.0);
    assert_eq!(road.events("at_depot"), json!([[1500.0, 0, 0]]));
    road.simulate(&[&minutes, &["fleet.longest_route_s=599"]]);
    assert_eq!(road.column("runs.served"), json!([0]));
}
