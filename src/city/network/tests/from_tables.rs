//! Networks from node and edge tables, the built-in ones among them.

use std::fs;

use serde_json::{Value, json};

use super::{all_streets, assert_refused, built, leg, source_ids};
use crate::error::Result;
use crate::network::Built;
use crate::osm::DISTRICT;

const NODES: &str = include_str!("../../../../tests/fixtures/maps/nodes.csv");
const EDGES: &str = include_str!("../../../../tests/fixtures/maps/edges.csv");

fn tables(nodes: &str, edges: &str, mut network: Value) -> Result<Built> {
    let folder = tempfile::tempdir().unwrap();
    for (key, text) in [("nodes", nodes), ("edges", edges)] {
        let path = folder.path().join(format!("{key}.csv"));
        fs::write(&path, text).unwrap();
        network[key] = json!(path);
    }
    built(json!({}), network)
}

#[test]
fn the_default_is_the_papers_size_and_says_what_it_is() {
    let default = built(json!({"bbox": DISTRICT.0}), json!({})).unwrap();
    assert_eq!((default.report.sources, default.report.edges), (20, 75));
    assert!(default.report.to_string().contains("straight lines"));
    assert!(default.network.layout().credit.contains("OpenStreetMap"));
}

#[test]
fn the_default_refuses_what_needs_a_map() {
    assert_refused(built(json!({"bbox": [4.378, 45.43, 4.396, 45.443]}), json!({})), "`map.bbox`");
    assert_refused(built(json!({}), json!({"source_seed": 2})), "`map.osm`");
    assert_refused(built(json!({}), all_streets()), "`make map`");
}

#[test]
fn a_small_table_is_a_network_of_links_as_it_stands() {
    let town = tables(NODES, EDGES, json!({})).unwrap();
    assert_eq!(town.network.layout().source_names, ["Église", "Marché", "Gare", "Hôpital"]);
    assert_eq!((town.report.edges, leg(&town, "2", "3")), (5, (33 * 5000, 132_075)));
    assert_eq!((town.names.node("11"), town.names.locate("11.0").unwrap().lat), (None, 45.4371));
}

#[test]
fn streets_keep_every_node_and_short_times() {
    let town = tables(NODES, &EDGES.replace("29.5", "0"), all_streets()).unwrap();
    assert_eq!(source_ids(&town), ["1", "2", "3", "10"]);
    assert_eq!((leg(&town, "10", "1"), leg(&town, "2", "1")), ((250, 31_050), (1, 26_050)));
}

#[test]
fn row_order_and_spreadsheet_habits_change_nothing() {
    let resave = |text: &str| {
        let (header, rows) = text.split_once('\n').unwrap();
        let rows: Vec<_> = rows.lines().rev().collect();
        let text = format!("\u{feff}{}\r\n{}", header.to_uppercase(), rows.join("\r\n"));
        text.replace(',', ";").replace('.', ",")
    };
    let resaved = tables(&resave(NODES), &resave(EDGES), all_streets()).unwrap();
    let clean = tables(NODES, EDGES, all_streets()).unwrap();
    assert_eq!(resaved.network.layout(), clean.network.layout());
}

#[test]
fn wrong_tables_are_refused_with_their_line() {
    for (old, new, words) in [
        ("3,Gare", "2,Gare", "nodes.csv, line 4: \"2\" in column `node_id` repeats line 3"),
        ("45.4362", "145.4362", "not on the globe"),
        ("4.3828", "-179", "cross longitude 180°"),
        ("lon,lat", "a,b", "no coordinates"),
        (
            "3,10,",
            "3,12,",
            "edges.csv, line 5: \"12\" in column `to_node` is not in the node table",
        ),
        ("250.25", "-250.25", "is not 0 or more"),
        ("duration_s", "minutes", "`network.speed_m_per_s`"),
    ] {
        let (nodes, edges) = (NODES.replace(old, new), EDGES.replace(old, new));
        assert_refused(tables(&nodes, &edges, all_streets()), words);
    }
}

#[test]
fn a_local_plane_keeps_its_metres() {
    let nodes = "id,x,y\na,800000,6500000\nb,800300,6500400\n";
    let town = tables(nodes, "from,to\na,b\n", json!({"crs": "local", "two_way": true})).unwrap();
    assert_eq!(leg(&town, "b", "a").1, 50_000);
}
