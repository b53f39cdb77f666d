//! Units and coordinates: what names them, and what happens when the data contradicts them.

use std::sync::Arc;

use arrow_array::{ArrayRef, BinaryArray, Int64Array, RecordBatch};
use parquet::arrow::ArrowWriter;
use parquet::file::metadata::KeyValue;
use serde_json::json;

use super::{EDGES, NODES, assert_refused, folder, with_edges};
use crate::network::LonLat;
use crate::spatial::metres_between;

const FEET: &str = include_str!("../../../../../tests/fixtures/networks/edges-feet.csv");
const MINUTES: &str = include_str!("../../../../../tests/fixtures/networks/edges-minutes.csv");
const UTM: &str = include_str!("../../../../../tests/fixtures/networks/nodes-utm.csv");
const LAMBERT: &str = include_str!("../../../../../tests/fixtures/networks/nodes-l93.csv");

/// A ring of edges whose lengths and times are so many times those in metres and seconds.
fn ring(header: &str, length: f64, time: f64) -> String {
    let edges =
        [(1, 2, 655.0, 70.0), (2, 3, 1850.0, 190.0), (3, 4, 1120.0, 130.0), (4, 1, 1700.0, 180.0)];
    let rows = edges.map(|(from, to, m, s)| format!("{from},{to},{},{}\n", m * length, s * time));
    format!("from,to,{header}\n{}", rows.concat())
}

#[test]
fn a_contradicted_unit_stops_with_the_setting_that_then_reads_it() {
    for (edges, key, unit, first) in [
        (FEET.to_owned(), "length_unit", "feet", (655.0, 70.0)),
        (MINUTES.to_owned(), "time_unit", "minutes", (655.0, 72.0)),
        (ring("length,time", 0.001, 1.0), "length_unit", "kilometres", (655.0, 70.0)),
        (ring("length_m,time", 1.0 / 1609.344, 1.0), "length_unit", "miles", (655.0, 70.0)),
        (ring("length_ft,time", 1.0, 1.0), "length_unit", "metres", (655.0, 70.0)),
        (ring("length,duration_s", 1.0, 1.0 / 3600.0), "time_unit", "hours", (655.0, 70.0)),
        (ring("length,time", 1.0, 1000.0), "time_unit", "milliseconds", (655.0, 70.0)),
    ] {
        assert_refused(
            with_edges(&edges, json!({})),
            &format!("set `network.{key}` to \"{unit}\";"),
        );
        assert_eq!(with_edges(&edges, json!({key: unit})).unwrap().edge("1", "2"), Some(first));
    }
}

#[test]
fn a_setting_is_believed_with_a_note() {
    let read = with_edges(MINUTES, json!({"time_unit": "seconds"})).unwrap();
    assert_eq!(read.edge("1", "2"), Some((655.0, 1.2)));
    read.assert_says("read in seconds, the median speed is 1965 km/h");
    assert_refused(with_edges(&ring("length,time", 100.0, 1.0), json!({})), "check `network.crs`");
}

#[test]
fn lengths_measured_in_web_mercator_draw_a_note() {
    let nodes = "id,x,y\n1,0,8400000\n2,500,8400000\n3,500,8400500\n";
    let edges = "from,to,length,time\n1,2,500,40\n2,3,500,40\n3,1,707,60\n";
    let read = folder(&[("nodes.csv", nodes), ("edges.csv", edges)], json!({"crs": "3857"}));
    read.unwrap().assert_says("measured in Web Mercator, which makes them 100% too long");
}

#[test]
fn a_heading_names_its_unit_and_the_reading_says_so() {
    let edges = ring("Length (km),travel_time_min,colour", 0.001, 1.0 / 60.0);
    let read = with_edges(&edges, json!({})).unwrap();
    assert_eq!(read.edge("2", "3"), Some((1850.0, 190.0)));
    for words in ["kilometres, as the heading says", "33.7 km/h", "ignored\", \"colour", "WGS 84"] {
        read.assert_says(words);
    }
}

#[test]
fn speeds_give_times_unless_they_look_like_another_unit() {
    let edges = |heading: &str, speed: f64| format!("u,v,length,{heading}\n1,2,720,{speed}\n");
    let seconds = |edges: String| with_edges(&edges, json!({})).unwrap().edge("1", "2").unwrap().1;
    assert_eq!(seconds(edges("free_speed", 30.0)), 86.4);
    assert_eq!(seconds(edges("speed_mph", 25.0)), 64.4);
    assert_refused(with_edges(&edges("free_speed", 25.0), json!({})), "to \"mph\"");
    assert_refused(with_edges(&edges("freespeed", 13.89), json!({})), "to \"m/s\"");
    assert_refused(with_edges(&edges("free_speed", 0.0), json!({})), "a speed above 0");
}

#[test]
fn nodes_lie_in_the_same_place_however_it_is_written() {
    let points = |x: &str| {
        let row = |line: &str| {
            let cells: Vec<_> = line.split(',').collect();
            format!("{},POINT ({} {})\n", cells[0], cells[cells.len() - 2], cells[cells.len() - 1])
        };
        format!("id,geometry\n{}", x.lines().skip(1).map(row).collect::<String>())
    };
    for (nodes, network) in [
        (UTM.to_owned(), json!({"crs": "EPSG:32631"})),
        (LAMBERT.to_owned(), json!({"crs": "EPSG:2154"})),
        (points(LAMBERT), json!({"crs": "EPSG:2154"})),
        (points(NODES), json!({})),
        (NODES.replace("lon,lat", "x,y"), json!({})),
    ] {
        let read = folder(&[("nodes.csv", &*nodes), ("edges.csv", EDGES)], network).unwrap();
        assert!(metres_between(read.tables.places[2], LonLat { lon: 4.401, lat: 45.4385 }) < 0.1);
    }
}

#[test]
fn geoparquet_nodes_name_their_own_system() {
    let wkb = |x: f64, y: f64| [&[1, 1, 0, 0, 0][..], &x.to_le_bytes(), &y.to_le_bytes()].concat();
    let points = [wkb(808_349.7, 6_483_402.5), wkb(808_221.8, 6_484_011.2)];
    let columns: [(_, ArrayRef); 2] = [
        ("id", Arc::new(Int64Array::from(vec![1, 2]))),
        ("geometry", Arc::new(BinaryArray::from_iter_values(points))),
    ];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let crs = json!({"id": {"authority": "EPSG", "code": 2154}});
    let geo = json!({"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB", "crs": crs}}});
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.append_key_value_metadata(KeyValue::new("geo".to_owned(), geo.to_string()));
    writer.write(&batch).unwrap();
    let files = [
        ("nodes.parquet", writer.into_inner().unwrap()),
        ("edges.csv", "from,to,time\n1,2,70\n".into()),
    ];
    let first = folder(&files, json!({})).unwrap().tables.places[0];
    assert!(metres_between(first, LonLat { lon: 4.386, lat: 45.4415 }) < 0.1);
}

#[test]
fn a_faulty_node_table_is_the_one_that_is_blamed() {
    let both_ways = format!("{EDGES}3,2,1850,190,\n");
    let small_plane = "id,x,y\n1,0,0\n2,80,0\n".to_owned();
    for (nodes, edges, network, words) in [
        ("node_id,lon,lat\n".to_owned(), EDGES, json!({}), "nodes.csv has a header, but no rows"),
        (NODES.to_owned(), "from,to,time\n", json!({}), "edges.csv has a header, but no rows"),
        (format!("{NODES}Σ,,26.3,272.6\n"), EDGES, json!({}), "delete it if it is a total"),
        (NODES.replace("lon,lat", "lat,lon"), &*both_ways, json!({}), "probably swapped"),
        (NODES.replace("lon,lat", "x,y"), EDGES, json!({"crs": "32631"}), "look like degrees"),
        (UTM.to_owned(), EDGES, json!({}), "set `network.crs`"),
        (small_plane.clone(), "from,to,length,time\n1,2,80,9\n", json!({}), "set `network.crs`"),
        (small_plane, "from,to,time\n1,2,9\n", json!({}), "set `network.crs`"),
    ] {
        assert_refused(folder(&[("nodes.csv", &*nodes), ("edges.csv", edges)], network), words);
    }
}

#[test]
fn a_total_under_the_nodes_is_no_node() {
    let nodes = format!("{NODES}Total,,26.3,272.6\n");
    let read = folder(&[("nodes.csv", &*nodes), ("edges.csv", EDGES)], json!({})).unwrap();
    assert_eq!(read.tables.ids.len(), 6);
}
