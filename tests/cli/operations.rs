//! Costs, depots, charging, and who is served, on a road of four nodes that are 1 km and 100 s apart.

use serde_json::{Value, json};

use crate::helpers::{Outcome, Sandbox, project_file, real_data};

const NODES: &str = "node_id,lon,lat\na,4.00,45\nb,4.01,45\nc,4.02,45\nd,4.03,45\n";
const EDGES: &str = "from_node,to_node,length_m,duration_s,two_way,highway\n\
                     a,b,1000,100,1,primary\nb,c,1000,100,1,primary\nc,d,1000,100,1,primary\n";
const PIPELINE: &str = r#"
network = { kind = "streets", sources = "all", nodes = "nodes.csv", edges = "edges.csv" }
demand = { file = "trips.csv", start = "08:00" }
time.ticks = 720
fleet = { idle = "park", depots = [[4.0, 45]], return_to_depot = false }
sweep = { strategies = ["central"], fleet_sizes = [1], seeds = [1] }
"#;

/// An hour from 08:00, with one vehicle at `a`.
pub(crate) struct Road(pub Sandbox);

impl Road {
    /// `trips` are rows of a time, an origin and a destination.
    pub(crate) fn with(trips: &str) -> Self {
        let (sandbox, trips) = (Sandbox::new(), format!("time,origin,destination\n{trips}\n"));
        let files = [
            ("nodes.csv", NODES),
            ("edges.csv", EDGES),
            ("trips.csv", &trips),
            ("p.toml", PIPELINE),
        ];
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        Self(sandbox)
    }

    pub(crate) fn extend(&self, nodes: &str, edges: &str) {
        self.0.write("nodes.csv", [NODES, nodes].concat());
        self.0.write("edges.csv", [EDGES, edges].concat());
    }

    pub(crate) fn stage(&self, stage: &str, sets: &[&str]) -> Outcome {
        self.0.stage(stage, "p.toml", sets)
    }

    /// The results must pass the checker. Gives what it printed.
    #[track_caller]
    pub(crate) fn simulate(&self, sets: &[&[&str]]) -> String {
        let said = self.stage("simulate", &sets.concat()).succeeds();
        self.0.odtsim(&["check", "out"]).succeeds();
        said
    }

    #[track_caller]
    pub(crate) fn findings(&self, sets: &[&[&str]]) -> String {
        self.stage("run", &sets.concat()).succeeds();
        self.0.read("out/findings.md")
    }

    /// `column` is as `runs.cost`.
    pub(crate) fn column(&self, column: &str) -> Value {
        let (table, name) = column.split_once('.').unwrap();
        self.0.column(&format!("out/{table}.parquet"), name).into()
    }

    #[track_caller]
    pub(crate) fn assert_near(&self, column: &str, expected: &[f64]) {
        let actual: Vec<f64> = serde_json::from_value(self.column(column)).unwrap();
        let are_near = actual.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(are_near && actual.len() == expected.len(), "{column} is {actual:?}");
    }

    /// The time, vehicle and source of each of one kind.
    pub(crate) fn events(&self, kind: &str) -> Value {
        let [kinds, rest @ ..] = ["kind", "time_s", "vehicle_id", "source_id"]
            .map(|name| self.0.column("out/events.parquet", name));
        let rows = (0..kinds.len()).filter(|&row| kinds[row] == kind);
        rows.map(|row| json!(rest.each_ref().map(|column| &column[row]))).collect()
    }

    pub(crate) fn story(&self, request: &str) -> String {
        self.0.odtsim(&["explain", "out", request]).succeeds()
    }
}

const PRICES: [&str; 5] = [
    "fleet.cost_per_unit=0.5",
    "fleet.cost_per_hour=20",
    "fleet.cost_per_day=48",
    "fleet.kwh_per_km=0.2",
    "money.price_per_kwh=0.25",
];

#[test]
fn a_trip_bears_the_costs_of_distance_energy_time_and_owning() {
    let (road, two) = (Road::with("08:00,a,b\n08:30,b,d"), ["sweep.fleet_sizes=2"]);
    road.simulate(&[&PRICES, &two]);
    let expected = [
        ("runs.energy_cost", 0.15),
        ("runs.time_cost", 40.0),
        ("runs.fixed_cost", 4.0),
        ("runs.cost", 45.65),
        ("runs.cost_per_trip", 22.825),
        ("runs.subsidy_per_trip", 18.325),
        ("runs.passengers_per_vehicle_h", 1.0),
    ];
    expected.into_iter().for_each(|(column, value)| road.assert_near(column, &[value]));

    let types =
        "fleet.types=[{name='car',share=1}, {name='van',share=1,cost_per_hour=30,cost_per_day=2}]";
    road.simulate(&[&PRICES, &two, &[types, "money.days=1", "fleet.shifts=[['07:00','08:45']]"]]);
    road.assert_near("runs.time_cost", &[37.5]);
    road.assert_near("runs.fixed_cost", &[50.0]);
}

#[test]
fn the_cheapest_fleet_is_the_smallest_that_meets_the_target() {
    let road = Road::with("08:00,a,d\n08:00,a,c");
    let sweep = ["sweep.fleet_sizes=[1,2,3]", "sweep.seeds=[1,2]", "report.target_qos=0.9"];
    let found = road.findings(&[&PRICES, &sweep]);
    assert!(found.contains("Under central, 2 vehicles. It serves 100"), "{found}");
    let found = road.findings(&[&PRICES, &sweep, &["sweep.fleet_sizes=1"]]);
    assert!(found.contains("none of those tried. The most served is 50.0%"), "{found}");
}

#[test]
fn a_vehicle_is_back_at_its_depot_by_the_end_of_its_shift() {
    let shift = ["fleet.return_to_depot=", "fleet.shifts=[['08:00','08:20']]"];
    for (trip, served, leaves_s) in [
        ("08:10:00,a,d", 1, Some(900.0)),
        ("08:10:05,a,d", 0, None),
        ("08:00,a,b", 1, Some(1100.0)),
    ] {
        let road = Road::with(trip);
        road.simulate(&[&shift]);
        assert_eq!(road.column("runs.served"), json!([served]), "{trip}");
        assert_eq!(road.events("to_depot")[0][0].as_f64(), leaves_s);
        assert_eq!(road.events("at_depot")[0][0].as_f64(), leaves_s.and(Some(1200.0)));
        assert_eq!(road.column("runs.late_returns"), json!([0]));
    }
}

#[test]
fn a_vehicle_serves_nobody_in_its_break() {
    let road = Road::with("08:05,a,b\n08:22,b,a\n08:40,b,c");
    road.simulate(&[&[
        "fleet.shifts=[['08:00','09:00']]",
        "fleet.break_after_s=1800",
        "fleet.break_s=600",
    ]]);
    assert_eq!(road.column("shifts.end_s"), json!([1200.0, 3600.0]));
    assert_eq!(road.column("shifts.break_follows"), json!([true, false]));
    assert_eq!(road.column("requests.pickup_s"), json!([300.0, null, 2400.0]));
    road.assert_near("runs.service_h", &[50.0 / 60.0]);
}

/// For 9 km, and a tenth in reserve.
const BATTERY: [&str; 2] = ["fleet.battery_kwh=1", "fleet.kwh_per_km=0.1"];
const STATION: [&str; 3] =
    ["charging.stations=[[4.0,45]]", "charging.plugs=1", "charging.power_kw=6"];
const TO_AND_FRO: &str = "08:00,a,d\n08:05,d,a\n08:30,a,d\n08:35,d,c";

#[test]
fn with_no_station_a_vehicle_serves_until_it_is_empty() {
    let road = Road::with(TO_AND_FRO);
    assert!(road.findings(&[&BATTERY]).contains("There is no charging station"));
    assert_eq!(road.column("requests.pickup_s"), json!([0.0, 300.0, 1800.0, null]));
    road.assert_near("vehicles.final_charge", &[0.1]);
    assert!(
        road.story("3").contains("Of 1 vehicle, 1 was too low on charge"),
        "{}",
        road.story("3")
    );
}

#[test]
fn a_vehicle_keeps_the_charge_to_reach_a_station_and_charges_early_while_idle() {
    let road = Road::with(TO_AND_FRO);
    road.simulate(&[&BATTERY, &STATION, &["strategy.charge.early_below=0"]]);
    assert_eq!(road.column("requests.pickup_s"), json!([0.0, 300.0, null, null]));
    assert_eq!(road.column("charges.kwh"), json!([]));

    road.simulate(&[&BATTERY, &STATION, &["time.ticks=440"]]);
    assert_eq!(road.column("runs.served"), json!([4]));
    road.assert_near("charges.plugged_s", &[720.0]);
    road.assert_near("charges.left_s", &[1020.0]);
    road.assert_near("charges.kwh", &[0.5]);
    road.assert_near("runs.plug_use", &[300.0 / 2200.0]);
}

#[test]
fn vehicles_queue_for_a_plug() {
    let road = Road::with("08:50,a,b");
    road.simulate(&[&BATTERY, &STATION, &["fleet.start_charge=0.15", "sweep.fleet_sizes=3"]]);
    road.assert_near("charges.plugged_s", &[0.0, 450.0, 900.0]);
    road.assert_near("stations.queue_mean_s", &[450.0]);
    assert_eq!(road.column("ticks.queued_vehicles")[100], 1);
}

#[test]
fn an_agent_knows_of_a_queue_only_by_radio_or_by_arriving() {
    let road = Road::with("08:59,a,b");
    road.0.write("vans.csv", "vehicle_id,start_node,shift_start\n1,a,08:00\n2,b,08:02\n");
    let fleet = ["fleet.depots=", "fleet.file=vans.csv", "sweep.fleet_sizes=2"];
    let low = [
        "fleet.battery_kwh=10",
        "fleet.start_charge=0.15",
        "charging.stations=[[4.0,45],[4.03,45]]",
    ];
    let sent_to = |sets: &[&str]| {
        road.simulate(&[&BATTERY, &STATION, &fleet, &low, sets]);
        let all = road.events("to_charger");
        let second = all.as_array().unwrap().iter().filter(|event| event[1] == 1);
        second.map(|event| event[2].clone()).collect::<Value>()
    };
    assert_eq!(sent_to(&[]), json!([3]));
    assert_eq!(sent_to(&["sweep.strategies=greedy", "radio.range_m=10"]), json!([0]));
    assert_eq!(sent_to(&["sweep.strategies=greedy", "radio.range_m=1000"]), json!([3]));
}

#[test]
fn stations_and_depots_come_from_tables() {
    let road = Road::with("08:00,a,b");
    road.0.write(
        "stations.csv",
        "Name;lon;lat;plugs;power_kw\n<Gare>;4,0301;45;4;22\nShut;4,02;45;0;\nYard;4;45;;\n",
    );
    road.0.write("depots.csv", "name,node\nEast,d\nWest,a\n");
    let files =
        ["charging.stations=stations.csv", "fleet.depots=depots.csv", "sweep.fleet_sizes=3"];
    assert!(road.simulate(&[&BATTERY, &files]).contains("2, with 6 plugs"));
    assert_eq!(road.column("stations.name"), json!(["Yard", "<Gare>"]));
    assert_eq!(road.column("stations.source_id"), json!([0, 3]));
    assert_eq!(road.column("stations.power_kw"), json!([50.0, 22.0]));
    assert_eq!(road.column("vehicles.start_source"), json!([3, 0, 3]));
}

#[test]
fn a_bad_value_or_file_is_refused_before_the_run() {
    let road = Road::with("08:00,a,b");
    road.0.write("half.csv", "node,plugs\na,2\nb,1.5\n");
    road.0.write("far.csv", "lon,lat\n4,45\n5,45\n");
    road.0.write("nowhere.csv", "name,plugs\nYard,2\n");
    let faults: [(&str, &[&str]); 12] = [
        ("charging.stations=half.csv", &["line 3", "1.5", "plugs"]),
        ("charging.stations=far.csv", &["line 3", "demand.snap_m"]),
        ("charging.stations=nowhere.csv", &["nowhere.csv", "`lon` and `lat`"]),
        ("charging.stations=9", &["charging.stations"]),
        ("charging.power_kw=0", &["charging.power_kw"]),
        ("charging.rule=never", &["never", "charge"]),
        ("fleet.kwh_per_km=", &["fleet.kwh_per_km"]),
        ("fleet.reserve=10", &["fleet.reserve"]),
        ("fleet.depots=[[45,4]]", &["fleet.depots"]),
        ("fleet.shifts=[['6','late']]", &["fleet.shifts"]),
        ("report.target_qos=95", &["report.target_qos", "0.95"]),
        ("bound.enabled=true", &["does not cover batteries"]),
    ];
    for (set, words) in faults {
        road.stage("run", &[&BATTERY[..], &[set]].concat()).fails_with(words);
        assert!(!road.0.path("out/runs.parquet").exists(), "{set}");
    }
}

#[test]
fn the_service_is_mapped_by_zone() {
    let road = Road::with("08:00,b,a\n08:10,a,b\n08:20,d,c");
    let zone = |name, west: f64, east: f64| {
        let ring = [[west, 44.9], [east, 44.9], [east, 45.1], [west, 45.1], [west, 44.9]];
        let geometry = json!({"type": "Polygon", "coordinates": [ring]});
        json!({"type": "Feature", "properties": {"name": name}, "geometry": geometry})
    };
    let features = [zone("<West>", 3.9, 4.015), zone("East", 4.015, 4.1), zone("Sea", 9.0, 9.1)];
    road.0.write(
        "zones.geojson",
        json!({"type": "FeatureCollection", "features": features}).to_string(),
    );
    let found = road.findings(&[&[
        "report.zones=zones.geojson",
        "service.max_wait_s=150",
        "sweep.seeds=1..10",
    ]]);
    assert!(found.contains("Under central: East (0% served) and "), "{found}");
    assert!(!road.0.read("out/report.html").contains("<West>"));

    let map: Value = serde_json::from_str(&road.0.read("out/areas.geojson")).unwrap();
    let all = |name| -> Value {
        map["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["properties"][name].clone())
            .collect()
    };
    assert_eq!(all("name"), json!(["<West>", "East"]));
    assert_eq!(all("served_share_central"), json!([1.0, 0.0]));
    assert_eq!(all("wait_mean_s_central"), json!([50.0, null]));
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn the_tutorial_takes_a_town_to_an_answer() {
    let (sandbox, map) = (Sandbox::new(), real_data("osm/saint-etienne.osm.pbf"));
    sandbox.copy(&project_file("pipelines"), "pipelines");
    sandbox.write("saint-etienne.osm.pbf", std::fs::read(map).unwrap());
    let page = std::fs::read_to_string(project_file("docs/town.md")).unwrap().replace("\\\n", "");
    for command in page.lines().filter_map(|line| line.strip_prefix("odtsim ")) {
        sandbox
            .odtsim(&command.replace('\'', "").split_whitespace().collect::<Vec<_>>())
            .succeeds();
    }
    let findings = ["town", "chosen"]
        .map(|it| sandbox.read(&format!("notebooks-out/{it}/findings.md")))
        .concat();
    let quoted: Vec<_> = page.lines().filter_map(|line| line.strip_prefix("> ")).collect();
    assert!(quoted.len() >= 3);
    quoted.iter().for_each(|line| assert!(findings.contains(line), "no {line:?} in {findings}"));
}
