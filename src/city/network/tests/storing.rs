//! Writing a network and reading it back.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{all_streets, assert_refused, built, village};
use crate::network::{Built, read, write};
use crate::store::Metadata;

pub(super) fn written(built: &Built) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(folder.path(), built, &Metadata::default()).unwrap();
    folder
}

#[test]
fn a_network_comes_back_identical() {
    let some_sources = json!({"kind": "streets", "sources": 2});
    for town in [built(json!({}), json!({})), village(all_streets()), village(some_sources)] {
        let town = town.unwrap();
        assert_eq!(read(written(&town).path()).unwrap().layout(), town.network.layout());
    }
}

#[test]
fn tables_of_different_networks_are_refused() {
    let other = written(&village(json!({"sources": 3, "links": 4})).unwrap());
    for name in ["sources.parquet", "links.parquet", "points.parquet"] {
        let folder = written(&village(all_streets()).unwrap());
        fs::copy(other.path().join(name), folder.path().join(name)).unwrap();
        assert_refused(read(folder.path()), "do not agree");
    }
}

#[test]
fn the_geojson_has_a_line_for_each_link_and_a_point_for_each_source() {
    let folder = written(&village(all_streets()).unwrap());
    let json = fs::read(folder.path().join("network.geojson")).unwrap();
    let features = &serde_json::from_slice::<Value>(&json).unwrap()["features"];
    assert_eq!(features.as_array().unwrap().len(), 12 + 6);
    let line = json!([[10.001, 0.0], [10.0, 0.0], [10.0, 0.001], [10.0, 0.002]]);
    assert_eq!(features[1]["geometry"], json!({"type": "LineString", "coordinates": line}));
    assert_eq!(features[14]["properties"]["name"], "Quai <Ouest> & Cie / Rue Haute");
}
