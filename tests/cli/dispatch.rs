//! Rebalancing, on one straight street whose 21 junctions are 200 m and 20 s apart.

use std::fmt::Write;

use crate::helpers::Sandbox;

const PIPELINE: &str = r#"
network = { kind = "streets", sources = "all", nodes = "nodes.csv", edges = "edges.csv" }
time = { tick_s = 10, ticks = 240 }
demand = { file = "trips.csv", start = 0 }
service = { max_wait_s = 100 }
fleet = { idle = "rebalance", file = "vehicles.csv" }
sweep = { strategies = ["central"], fleet_sizes = [2], seeds = [1] }
"#;

/// A trip each `every_s` seconds from `first_s` up to `last_s`, between two junctions.
fn trips(first_s: u32, last_s: u32, every_s: usize, [from, to]: [u32; 2]) -> String {
    (first_s..=last_s).step_by(every_s).map(|time| format!("{time},{from},{to}\n")).collect()
}

fn street(starts: &[u32], trips: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let mut nodes = "node_id,lon,lat\n".to_owned();
    let mut edges = "from_node,to_node,length_m,duration_s\n".to_owned();
    for node in 0..=20 {
        writeln!(nodes, "{node},{},0", 10.0 + f64::from(node) * 0.001_796).unwrap();
    }
    for (a, b) in (0..20).zip(1..) {
        writeln!(edges, "{a},{b},200,20\n{b},{a},200,20").unwrap();
    }
    let vehicles: String = (0..).zip(starts).map(|(id, node)| format!("{id},{node}\n")).collect();
    sandbox.write("nodes.csv", nodes);
    sandbox.write("edges.csv", edges);
    sandbox.write("vehicles.csv", format!("vehicle_id,start_node\n{vehicles}"));
    sandbox.write("trips.csv", format!("rq_time,start,end\n{trips}"));
    sandbox.write("street.toml", PIPELINE);
    sandbox
}

/// The requests served and the kilometres driven, in a run that passes the checker.
fn run(sandbox: &Sandbox, sets: &[&str]) -> (f64, f64) {
    sandbox.stage("simulate", "street.toml", sets).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    let of_run = |name| sandbox.numbers("out/runs.parquet", name)[0];
    (of_run("served"), of_run("distance_km"))
}

#[test]
fn vehicles_out_of_reach_are_brought_to_the_demand_under_every_dispatcher() {
    let sandbox = street(&[20, 20], &trips(0, 1800, 60, [2, 8]));
    assert_eq!(run(&sandbox, &["fleet.idle=park"]), (0.0, 0.0));
    for name in ["central", "central-batch", "alonso-mora"] {
        let (served, _) = run(&sandbox, &[&format!("sweep.strategies=[{name}]")]);
        // One vehicle is there after 6 minutes, and then makes a round trip every 4 or 5.
        assert!(served >= 5.0, "{name} served {served}");
    }
}

#[test]
fn no_vehicle_moves_where_the_drive_costs_more_than_a_fare() {
    // A request is worth 1.15 fares of 3.9, and the demand is out of reach for the first 2.6 km.
    let sandbox = street(&[20, 20], &trips(0, 1800, 60, [2, 8]));
    assert_eq!(run(&sandbox, &["fleet.cost_per_unit=1.8"]), (0.0, 0.0));
    assert!(
        run(&sandbox, &["fleet.cost_per_unit=1.8", "strategy.rebalance.fare_weight=4"]).0 > 0.0
    );
}

#[test]
fn only_as_many_vehicles_move_as_are_needed() {
    let sandbox = street(&[12; 12], &trips(0, 600, 60, [2, 8]));
    run(&sandbox, &["sweep.fleet_sizes=[12]"]);
    let driven = sandbox.numbers("out/vehicles.parquet", "distance_km");
    assert!((1..=8).contains(&driven.iter().filter(|&&km| km > 0.0).count()), "{driven:?}");
}

#[test]
fn the_forecast_knows_the_history_but_not_the_future() {
    // One early trip gives the scale of the service. The rush is over before anyone could come.
    let day = format!("0,20,14\n{}", trips(1200, 1230, 10, [2, 8]));
    let sandbox = street(&[20, 20], &day);
    assert_eq!(run(&sandbox, &[]).0, 1.0);

    let history = format!("rq_time,start,end\n0,20,14\n{}", trips(900, 1500, 10, [2, 8]));
    sandbox.write("history.csv", history);
    assert!(run(&sandbox, &["fleet.history=history.csv"]).0 > 1.0);
}

#[test]
fn an_agent_moves_only_on_what_it_has_heard() {
    let driven = |trip| {
        let sandbox = street(&[9, 20], &trips(0, 1800, 60, trip));
        run(&sandbox, &["sweep.strategies=[pull-demand]", "radio.range_m=1500", "time.ticks=5"]);
        sandbox.numbers("out/vehicles.parquet", "distance_km")
    };
    assert_eq!(driven([2, 12])[1], 0.0);
    assert!(driven([18, 12])[1] > 0.0);
}

#[test]
fn an_agent_that_hears_nothing_explores_but_only_from_a_remote_place() {
    let sandbox = street(&[20, 9], "2300,0,1\n");
    run(&sandbox, &["sweep.strategies=[pull-local]", "radio.range_m=0"]);
    let driven = sandbox.numbers("out/vehicles.parquet", "distance_km");
    assert!((1.0..=3.0).contains(&driven[0]) && driven[1] == 0.0, "{driven:?}");
}

#[test]
fn an_agent_goes_where_its_history_has_the_work() {
    let sandbox = street(&[20, 20], &trips(1500, 2100, 150, [0, 1]));
    let served = |history| {
        sandbox.write("history.csv", format!("rq_time,start,end\n{}", trips(0, 1800, 70, history)));
        let sets = ["sweep.strategies=[pull-local]", "fleet.history=history.csv"];
        run(&sandbox, &sets).0
    };
    assert_eq!([served([0, 2]), served([19, 2])], [5.0, 0.0]);
}

#[test]
fn agents_that_stand_together_go_different_ways() {
    // Both ends are out of reach from the middle, so all that is driven is rebalancing.
    let ends = "0,4,18\n0,16,2\n".repeat(5);
    let sandbox = street(&[10; 8], &format!("{ends}300,0,1\n300,20,19\n"));
    let sets = ["sweep.strategies=[greedy]", "sweep.fleet_sizes=[8]", "radio.range_m=1300"];
    assert_eq!(run(&sandbox, &[&sets[..], &["fleet.idle=park"]].concat()).0, 0.0);
    assert_eq!(run(&sandbox, &sets).0, 2.0, "a vehicle is near each end of the street");
}

#[test]
fn with_foresight_an_agent_prefers_the_request_that_has_waited() {
    // When the shift begins there is time for either: the old one 400 m away, or the new one at 200.
    let sandbox = street(&[10], "0,8,0\n190,11,19\n");
    sandbox.write("vehicles.csv", "vehicle_id,start_node,shift_start_s\n0,10,200\n");
    let driven = |foresight| {
        let fleet = ["sweep.strategies=[pull-local]", "sweep.fleet_sizes=[1]", "fleet.idle=park"];
        run(
            &sandbox,
            &[&fleet[..], &["service.max_wait_s=260", "radio.range_m=900", foresight]].concat(),
        )
    };
    assert_eq!(driven("strategy.pull-local.foresight=true"), (1.0, 2.0));
    assert_eq!(driven("strategy.pull-local.foresight=false"), (1.0, 1.8));
}

#[test]
fn a_limit_out_of_bounds_is_refused_by_name() {
    let sandbox = street(&[0, 0], "0,1,2\n");
    for (set, key) in [
        ("strategy.rebalance.memory_s=0", "strategy.rebalance.memory_s"),
        ("strategy.alonso-mora.orders_per_trip=0", "strategy.alonso-mora.orders_per_trip"),
    ] {
        let sets = [set, "sweep.strategies=[alonso-mora]"];
        sandbox.stage("simulate", "street.toml", &sets).fails_with(&[key, "a number from 1"]);
    }
}

/// Its tries then run out among trips of two.
#[test]
fn alonso_mora_keeps_up_with_insertion_when_every_trip_is_booked_ahead() {
    let sandbox = Sandbox::new();
    let trip = |n: u32| format!("0,{},{},{}\n", n * 16, n * 7 % 20, (n * 7 + 1 + n % 17) % 20);
    sandbox.write(
        "trips.csv",
        "time_s,earliest_pickup_s,from,to\n".to_owned()
            + (0..60).map(trip).collect::<String>().as_str(),
    );
    let sweep = "sweep={strategies=['central','alonso-mora'],fleet_sizes=4,seeds=[1000]}";
    sandbox
        .stage("simulate", "paper", &["demand.file=trips.csv", "service.max_wait_s=60", sweep])
        .succeeds();
    let served = sandbox.numbers("out/runs.parquet", "served");
    assert!(served[1] >= 0.95 * served[0] && served[0] > 10.0, "{served:?}");
    sandbox.odtsim(&["check", "out"]).succeeds();
}
