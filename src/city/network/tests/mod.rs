//! Tests of building, writing and reading networks.

mod from_maps;
mod from_tables;
mod legal;
mod real;
mod routing;
mod spanning;
mod storing;

use serde_json::{Value, json};

use super::{Built, Leg, MapSettings, NetworkSettings, build};
use crate::error::Result;
use crate::units::Time;

const TICK: Time = Time(5000);

fn fixture(name: &str) -> String {
    format!("{}/../../tests/fixtures/maps/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// Builds from the two sections, as a pipeline file gives them.
fn built(map: Value, network: Value) -> Result<Built> {
    let map: MapSettings = serde_json::from_value(map).unwrap();
    let network: NetworkSettings = serde_json::from_value(network).unwrap();
    build(&map, &network, TICK)
}

fn village(network: Value) -> Result<Built> {
    built(json!({"osm": fixture("village.osm")}), network)
}

fn all_streets() -> Value {
    json!({"kind": "streets", "sources": "all"})
}

fn source_ids(built: &Built) -> Vec<&str> {
    (0..built.network.source_count()).filter_map(|source| built.names.id(source)).collect()
}

/// Milliseconds and centimetres between two nodes, named as in the map or the table.
fn leg(built: &Built, from: &str, to: &str) -> (i64, i64) {
    let node = |id| built.names.node(id).unwrap();
    let Leg { time, distance } = built.network.leg(node(from), node(to));
    (time.0, distance.0)
}

#[track_caller]
fn assert_refused<T>(result: Result<T>, words: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}
