//! A whole MATSim scenario, and the GraphML of OSMnx.

use serde_json::{Value, json};

use crate::helpers::{Outcome, Sandbox, project_file};

/// The links `a`, `b` and `c` end at the nodes 2, 3 and 1.
const PLANS: &str = r#"<?xml version="1.0"?>
<population>
  <attributes><attribute name="coordinateReferenceSystem" class="java.lang.String">EPSG:2154</attribute></attributes>
  <person id="ann">
    <plan selected="no">
      <activity type="home" link="a" x="808221" y="6484011" end_time="05:00:00"/>
      <leg mode="drt"/>
      <activity type="work" link="c" x="808349" y="6483402"/>
    </plan>
    <plan selected="yes">
      <activity type="home" link="c" x="808349" y="6483402" end_time="08:00:00"/>
      <leg mode="drt" trav_time="00:10:00"><route type="generic"/></leg>
      <activity type="shop" link="a" x="808221" y="6484011" max_dur="00:20:00"/>
      <leg mode="drt"/>
      <activity type="work" link="b" x="809528" y="6483090" end_time="08:40"/>
      <leg mode="walk"/>
      <activity type="home" link="c" x="808349" y="6483402"/>
    </plan>
  </person>
  <person id="bob">
    <plan>
      <act type="home" link="b" x="809528" y="6483090" end_time="08:00:00"/>
      <leg mode="drt" dep_time="08:45:00"/>
      <act type="shop" link="c" x="808349" y="6483402" max_dur="00:05:00"/>
      <leg mode="drt"/>
      <act type="home" link="b" x="809528" y="6483090"/>
    </plan>
  </person>
</population>"#;
const VEHICLES: &str = r#"<?xml version="1.0"?>
<!DOCTYPE vehicles SYSTEM "dvrp_vehicles_v1.dtd">
<vehicles>
  <vehicle id="drt0" start_link="b" t_0="28800.0" t_1="36000.0" capacity="6"/>
  <vehicle id="drt1" start_link="d" t_0="0" t_1="108000"/>
</vehicles>"#;

fn simulate(sandbox: &Sandbox, plans: &str) -> Outcome {
    sandbox.write("plans.xml", plans);
    sandbox.write("vehicles.xml", VEHICLES);
    let network = format!("network.matsim={}", project_file("tests/fixtures/networks/matsim.xml"));
    let sets = [
        &network,
        "demand={file='plans.xml',modes=['drt'],start='07:00'}",
        "fleet.file=vehicles.xml",
        "sweep={strategies='central',fleet_sizes=2,seeds=[1]}",
    ];
    sandbox.stage("simulate", "city", &sets)
}

#[test]
fn plans_give_the_legs_of_the_chosen_modes_and_dvrp_gives_the_fleet() {
    let by_link = PLANS.replace(" x=", " was_x=").replace(" y=", " was_y=");
    for plans in [PLANS, &by_link] {
        let sandbox = Sandbox::new();
        // Nothing says when Bob's first leg ends, and so when his second starts.
        simulate(&sandbox, plans).says(&[
            "5 rows read, 3 used",
            "1  time missing",
            "1  of another mode",
        ]);
        let column =
            |table, name| Value::from(sandbox.column(&format!("out/{table}.parquet"), name));
        assert_eq!(column("demand/requests", "trip_id"), json!(["ann_1", "ann_2", "bob_1"]));
        assert_eq!(column("requests", "released_s"), json!([3600.0, 5400.0, 6300.0]));
        assert_eq!(column("requests", "origin"), json!([0, 1, 2]));
        assert_eq!(column("requests", "destination"), json!([1, 2, 0]));
        assert_eq!(column("vehicles", "start_source"), json!([2, 0]));
        assert_eq!(column("vehicles", "seats"), json!([6, 1]));
        assert_eq!(column("vehicles", "shift_start_s"), json!([3600.0, 0.0]));
        assert_eq!(column("vehicles", "shift_end_s"), json!([10_800.0, 82_800.0]));
        sandbox.odtsim(&["check", "out"]).succeeds();
    }
}

#[test]
fn damaged_plans_are_refused_with_their_line() {
    let sandbox = Sandbox::new();
    simulate(&sandbox, &PLANS.replace("08:40", "soon")).fails_with(&[
        "plans.xml",
        "line 15",
        "soon",
    ]);
    simulate(&sandbox, &PLANS[..PLANS.find("<person id=\"bob").unwrap()])
        .fails_with(&["cut short"]);
}

#[test]
fn graphml_gives_the_streets_with_the_speeds_of_their_tags() {
    let (sandbox, file) = (Sandbox::new(), project_file("tests/fixtures/networks/osmnx.graphml"));
    sandbox
        .stage("network", "city", &[&format!("network.graphml={file}")])
        .says(&["closed to the fleet (1)"]);
    let times = sandbox.numbers("out/network/links.parquet", "duration_s");
    // 500 m at 30 and at 36 km/h, and 750 m at 25 mph.
    assert_eq!(times.iter().map(|s| s.round()).collect::<Vec<_>>(), [60.0, 60.0, 50.0, 67.0]);
    sandbox
        .stage("network", "city", &[&format!("network.matsim={file}")])
        .fails_with(&["network.graphml"]);
}

#[test]
fn a_links_type_says_whether_it_can_be_walked() {
    let sandbox = Sandbox::new();
    let link = |id, from, to, rest| {
        format!(
            r#"<link id="{id}" from="{from}" to="{to}" length="100" freespeed="10" {rest}</link>"#
        )
    };
    let nested = |name, kind| {
        format!(r#"><attributes><attribute name="{name}">{kind}</attribute></attributes>"#)
    };
    let links = [
        link(1, "a", "b", r#"type="motorway">"#.to_owned()),
        link(2, "b", "a", nested("type", "highway.motorway_link")),
        link(3, "b", "c", nested("osm:way:highway", "motorway")),
        link(4, "c", "b", nested("type", "primary")),
    ];
    let nodes =
        r#"<node id="a" x="0" y="0"/><node id="b" x="100" y="0"/><node id="c" x="200" y="0"/>"#;
    sandbox.write(
        "n.xml",
        format!("<network><nodes>{nodes}</nodes><links>{}</links></network>", links.concat()),
    );
    sandbox
        .stage("network", "city", &["network.matsim=n.xml", "network.stop_spacing_m="])
        .succeeds();
    assert_eq!(
        sandbox.column("out/network/links.parquet", "walkable"),
        [false, false, false, true]
    );
}
