//! Tests on the real maps in the folder that `ODTSIM_DATA` names.

use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::json;

use super::storing::written;
use super::{all_streets, built, leg};
use crate::network::{Layout, read};
use crate::osm::DISTRICT;

fn data(name: &str) -> PathBuf {
    Path::new(&env::var_os("ODTSIM_DATA").expect("ODTSIM_DATA is set")).join(name)
}

fn district(map: &str) -> Layout {
    let built = built(json!({"osm": data(map), "bbox": DISTRICT.0}), json!({})).unwrap();
    println!("{}", built.report);
    built.network.layout().clone()
}

/// With `ODTSIM_BLESS` set, it writes the tables anew.
#[test]
#[ignore = "needs ODTSIM_DATA"]
fn the_built_in_tables_are_what_the_real_map_gives() {
    let real = district("osm/saint-etienne.osm.pbf");
    if env::var_os("ODTSIM_BLESS").is_some() {
        return write_default_tables(&real);
    }
    let default = built(json!({}), json!({})).unwrap();
    let default = default.network.layout();
    let measures = |layout: &Layout| -> Vec<_> {
        layout.edges.iter().map(|e| (e.from, e.to, e.leg(), e.waypoints.len())).collect()
    };
    assert_eq!((&default.nodes, &default.source_names), (&real.nodes, &real.source_names));
    assert_eq!(measures(default), measures(&real));
}

fn write_default_tables(layout: &Layout) {
    let mut sources = csv::Writer::from_path("data/sources.csv").unwrap();
    sources.write_record(["source_id", "name", "lon", "lat"]).unwrap();
    for (id, (name, at)) in layout.source_names.iter().zip(&layout.nodes).enumerate() {
        sources.serialize((id, name, at.lon, at.lat)).unwrap();
    }
    let mut links = csv::Writer::from_path("data/links.csv").unwrap();
    links.write_record(["from_source", "to_source", "length_m"]).unwrap();
    for edge in &layout.edges {
        links.serialize((edge.from.0, edge.to.0, edge.length.metres())).unwrap();
    }
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn pbf_and_xml_give_the_same_network() {
    assert_eq!(district("osm/saint-etienne.osm.gz"), district("osm/saint-etienne.osm.pbf"));
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn every_map_gives_both_kinds_of_network_and_they_come_back_identical() {
    for entry in fs::read_dir(data("osm")).unwrap() {
        let map = json!({"osm": entry.unwrap().path()});
        for settings in [json!({}), all_streets()] {
            let town = built(map.clone(), settings).unwrap();
            println!("{}", town.report);
            assert!(read(written(&town).path()).unwrap().layout() == town.network.layout());
        }
    }
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn fleetpys_network_lies_in_munich_and_keeps_its_times() {
    let mut settings = all_streets();
    settings["nodes"] = json!(data("fleetpy/nodes.csv"));
    settings["edges"] = json!(data("fleetpy/edges.csv"));
    let town = built(json!({}), settings).unwrap();
    println!("{}", town.report);
    let place = town.names.locate("2966").unwrap();
    assert!((place.lon - 11.65).abs() < 0.05 && (place.lat - 48.1).abs() < 0.05);
    assert_eq!(leg(&town, "2333", "2966"), (10_235, 1990));
    assert_eq!(town.network.layout().traffic.stop_only.len(), 28);
}
