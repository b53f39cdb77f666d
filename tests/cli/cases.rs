//! Files whose meaning is easy to get wrong, each with its right value.

use serde_json::{Value, json};

use crate::helpers::Sandbox;

fn after(case: &str, words: &[&str]) -> Sandbox {
    let sandbox = Sandbox::of_case(case);
    sandbox.run_case(&[]).says(words);
    sandbox
}

/// The ids of the nodes in a column of sources.
fn nodes(sandbox: &Sandbox, table: &str, column: &str) -> Vec<String> {
    let ids = sandbox.column("out/network/points.parquet", "map_id");
    let sources = sandbox.numbers(&format!("out/{table}.parquet"), column);
    sources.iter().map(|&source| ids[source as usize].as_str().unwrap().to_owned()).collect()
}

/// As "1>9", each once.
fn pairs(sandbox: &Sandbox, table: &str, [from, to]: [&str; 2]) -> String {
    let pairs = nodes(sandbox, table, from).into_iter().zip(nodes(sandbox, table, to));
    let pairs: std::collections::BTreeSet<_> =
        pairs.map(|(from, to)| format!("{from}>{to}")).collect();
    Vec::from_iter(pairs).join(" ")
}

fn trips(sandbox: &Sandbox) -> String {
    pairs(sandbox, "demand/requests", ["origin", "destination"])
}

fn edges(sandbox: &Sandbox) -> String {
    pairs(sandbox, "network/links", ["from_source", "to_source"])
}

fn releases(sandbox: &Sandbox) -> Vec<f64> {
    sandbox.numbers("out/demand/requests.parquet", "released_s")
}

#[test]
fn a_start_that_the_clocks_skipped_is_the_moment_of_the_skip() {
    assert_eq!(releases(&after("start-midnight-gap", &["from 2018-11-04 01:00:00"])), [300.0]);
}

#[test]
fn digits_that_spell_a_date_are_no_unix_time() {
    let sandbox = after("yyyymmddhh", &[]);
    assert_eq!(releases(&sandbox), [0.0, 3600.0, 93_600.0]);
    sandbox.write("trips.csv", "time,origin,destination\n2024030508.0,1,9\n2024030509.0,9,1\n");
    sandbox.run_case(&[]).succeeds();
    assert_eq!(releases(&sandbox), [0.0, 3600.0]);
    sandbox.write("trips.csv", "time,origin,destination\n2403050800,1,9\n2403050915,9,1\n");
    sandbox.run_case(&[]).fails_with(&["line 2", "year of two digits"]);
}

#[test]
fn a_stray_row_does_not_set_the_start_in_silence() {
    let sandbox = after("stray-evening", &["from 2024-02-29 23:58:00", "first on line 2"]);
    assert_eq!(releases(&sandbox).len(), 3600 / 37 + 1);
    sandbox.run_case(&["demand.duration_s="]).says(&[
        "line 2",
        "sets the start",
        "2024-02-29 23:58:00",
    ]);
    assert_eq!(releases(&sandbox).len(), 201);
}

#[test]
fn a_window_with_no_end_lasts_as_long_as_the_service_says() {
    let sandbox = after("window-inf", &["no end lasts `service.max_wait_s`, in 1 of"]);
    assert_eq!(
        sandbox.numbers("out/demand/requests.parquet", "window_close_s"),
        [310.5, 1300.25, 1100.0]
    );
}

#[test]
fn a_fleet_file_gives_seats_and_hours_under_their_usual_names() {
    let sandbox = after("fleet-seats", &[]);
    let column = |name| Value::from(sandbox.column("out/vehicles.parquet", name));
    assert_eq!(
        (column("seats"), sandbox.numbers("out/runs.parquet", "served")),
        (json!([8, 8]), vec![3.0])
    );
    sandbox.odtsim(&["check", "out"]).succeeds();
    // The run starts at 08:00.
    for (header, hours) in [
        ("t_0,t_1", "32400,36000"),
        ("start_time,end_time", "32400,36000"),
        ("start_time,end_time", "09:00,10:00"),
        ("start_time,end_time", "2024-03-05 09:00,2024-03-05 10:00"),
    ] {
        sandbox.write(
            "fleet.csv",
            format!("id,start_node,capacity,{header}\na,1,6,{hours}\nb,9,,,\n"),
        );
        sandbox.run_case(&[]).succeeds();
        let found = ["seats", "shift_start_s", "shift_end_s"].map(column);
        assert_eq!(found, [json!([6, 4]), json!([3600.0, null]), json!([7200.0, null])], "{hours}");
    }
    sandbox.write("fleet.csv", "id,start_node,start_time,end_time\na,1,9,10\nb,9,9,10\n");
    sandbox.run_case(&[]).fails_with(&["line 2", "not a time of day"]);
    sandbox.write("fleet.csv", "id,start_node,start_time,end_time\na,1,45356.25,45356.5\nb,9,,\n");
    sandbox.run_case(&[]).fails_with(&["line 2", "a spreadsheet's days"]);
    sandbox.write("fleet.csv", "id,start_node\na,３\nb,9.00E+00\n");
    sandbox.run_case(&[]).succeeds();
    assert_eq!(nodes(&sandbox, "vehicles", "start_source"), ["3", "9"]);
    sandbox.write("fleet.csv", "id,start_node,capacity\na,1,75.5\nb,9,60\n");
    sandbox.run_case(&[]).fails_with(&["line 2", "not a number of seats"]);
}

#[test]
fn a_column_that_looks_as_if_it_matters_gets_a_note() {
    let sandbox = Sandbox::of_case("fleet-seats");
    sandbox.write("fleet.csv", "id,start_node,colour,break_at\na,1,red,12:00\nb,9,red,13:00\n");
    sandbox.write("trips.csv", "time,origin,destination,riders,fare\n08:00,1,9,3,12\n");
    let both_ways = sandbox.read("edges.csv").replace("\r", "").replace('\n', ",x\n").replacen(
        ",x",
        ",direction",
        1,
    );
    sandbox.write("edges.csv", both_ways);
    sandbox.run_case(&[]).says(&[
        "has `break_at`, which",
        "has `riders`, which",
        "has `direction`, which",
    ]);
}

#[test]
fn vehicles_are_placed_in_the_demand_s_system_and_all_that_are_off_the_map_are_named() {
    let sandbox = after("fleet-crs", &[]);
    assert_eq!(nodes(&sandbox, "vehicles", "start_source"), ["3"]);
    sandbox.write("fleet.csv", "id,x,y\na,4.386407,45.43\n");
    sandbox.run_case(&[]).succeeds();
    assert_eq!(nodes(&sandbox, "vehicles", "start_source"), ["2"]);
    sandbox.write("fleet.csv", "id,lon,lat\na,5.1,45.43\nb,4.38,45.43\nc,5.3,45.43\n");
    sandbox
        .run_case(&[])
        .fails_with(&["line 2: the place at \"5.1\"", "line 4: the place at \"5.3\""]);
}

#[test]
fn each_convention_of_directions_gives_the_same_streets() {
    const SEVEN: &str = "1>2 1>4 2>5 4>1 4>5 5>2 5>4";
    for case in ["oneway-empty", "pgrouting-reverse-cost", "pgrouting-ways"] {
        assert_eq!(edges(&after(case, &[])), SEVEN, "{case}");
    }
    let sandbox = Sandbox::of_case("oneway-empty");
    for (header, first, others) in [
        ("oneway", "2,1,-1", "no"),
        ("oneway", "2,1,T", "B"),
        ("oneway", "1,2,YES", "UNKNOWN"),
        ("oneway", "1,2,1.0", "nan"),
        ("oneway,junction", "1,2,,roundabout", ","),
        ("dir_flag", "2,1,-1", "0"),
        ("cost,reverse_cost", "2,1,-1,5", "5,5"),
        ("cost,reverse_cost", "1,2,5,1000000", "5,5"),
    ] {
        let rows = ["2,5", "5,4", "4,1"].map(|ends| format!("500,50,{ends},{others}\n")).concat();
        sandbox
            .write("edges.csv", format!("length,travel_time,u,v,{header}\n500,50,{first}\n{rows}"));
        sandbox.run_case(&[]).succeeds();
        assert_eq!(edges(&sandbox), SEVEN, "{header}: {first}");
    }
}

#[test]
fn pgrouting_gives_each_direction_its_own_time() {
    let sandbox = Sandbox::of_case("pgrouting-ways");
    sandbox.write(
        "edges.csv",
        "source,target,length_m,cost_s,reverse_cost_s\n1,2,500,40,60\n2,1,600,-70,70\n",
    );
    sandbox.run_case(&["network.speed_m_per_s="]).succeeds();
    let mut times = sandbox.numbers("out/network/links.parquet", "duration_s");
    times.sort_by(f64::total_cmp);
    assert_eq!(times, [40.0, 60.0, 70.0]);
}

#[test]
fn matsim_coordinates_in_degrees_are_degrees() {
    assert_eq!(trips(&after("matsim-degrees", &["1  origin too far"])), "1>9");
}

#[test]
fn no_route_passes_a_centroid() {
    let sandbox = Sandbox::of_case("centroid-through");
    sandbox.write("command", sandbox.read("command").replace("odtsim network", "odtsim demand"));
    sandbox.write("trips.csv", "time,origin,destination\n0,1,5\n");
    // The second time, only the connectors show what it is.
    for nodes in [sandbox.read("nodes.csv"), sandbox.read("nodes.csv").replace("centroid", "")] {
        sandbox.write("nodes.csv", nodes);
        sandbox.run_case(&["demand.file=trips.csv"]).succeeds();
        assert_eq!(sandbox.numbers("out/demand/requests.parquet", "direct_s"), [180.0]);
    }
}

#[test]
fn zone_ids_are_those_of_the_node_table() {
    let sandbox = after("gmns-zone-id", &[]);
    assert_eq!(trips(&sandbox), "9>1");
    sandbox.run_case(&["demand.node_ids=false"]).succeeds();
    assert_eq!(trips(&sandbox), "9>1");
    sandbox.write("demand.csv", "zone,1,2\n1,0,10\n2,0,0\n");
    sandbox.run_case(&["demand.node_ids=false"]).succeeds();
    assert_eq!(trips(&sandbox), "9>1");
}

#[test]
fn an_empty_cell_is_filled_and_counted_and_a_railway_is_not_driven() {
    let sandbox = after("empty-length", &["`length` is empty in 1 of the rows, first on line 4"]);
    assert!(
        sandbox
            .numbers("out/network/links.parquet", "length_m")
            .iter()
            .all(|metres| (metres - 500.0).abs() < 1.0)
    );
    sandbox.write("edges.csv", sandbox.read("edges.csv").replace(",,36", ",500,"));
    sandbox.run_case(&[]).says(&["`free_speed` is empty in 1 of the rows"]);
    assert_eq!(sandbox.numbers("out/network/links.parquet", "duration_s"), [50.0; 6]);

    let sandbox = after("empty-speed-rail", &["closed to the fleet (1)"]);
    assert_eq!(edges(&sandbox), "1>2 2>1 2>5 5>2");
    sandbox.run_case(&["network.speed_m_per_s=10"]).succeeds();
    assert_eq!(edges(&sandbox), "1>2 2>1 2>5 5>2");
}

#[test]
fn roads_that_go_on_past_180_degrees_are_refused() {
    let sandbox = Sandbox::of_case("antimeridian");
    sandbox.run_case(&[]).fails_with(&["cross longitude 180°", "map.bbox"]);
    sandbox.run_case(&["map.bbox=[179.9,-17,180,-16]"]).succeeds();
}

#[test]
fn a_row_number_gives_way_to_a_property_that_is_named_as_the_id() {
    assert_eq!(trips(&after("zones-row-number", &["property `LocationID`"])), "1>9");
}

#[test]
fn zones_can_be_well_known_text() {
    assert_eq!(trips(&after("zones-wkt-csv", &[])), "1>9 9>1");
}

#[test]
fn a_shapefile_is_read_in_its_encoding_and_without_its_deleted_rows() {
    let sandbox = after("shapefile-code-page", &["20 used"]);
    for label in ["ANSI 1252", "88591", "ISO-8859-15\r\n", ""] {
        sandbox.write("zones.cpg", label);
        sandbox.run_case(&[]).says(&["20 used"]);
    }
    sandbox.write("zones.cpg", "OEM 850");
    sandbox.run_case(&[]).fails_with(&["OEM 850", "UTF-8"]);
    after("shapefile-deleted-row", &["of 2 shapes", "15 used"]);
}
