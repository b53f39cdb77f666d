//! Tests of reading and downloading maps.

mod damage;
mod formats;
mod joined;
mod restrictions;
mod server;
mod tagging;
mod writing;

use super::collect::extract;
use super::{Extract, Filter, VehicleClass};
use crate::error::Result;
use crate::input::Reading;

const VILLAGE: &str = include_str!("../../../../tests/fixtures/maps/village.osm");

const CAR: Filter =
    Filter { window: None, service_roads: false, legal_routes: true, vehicle: VehicleClass::Car };
const TAXI: Filter = Filter { vehicle: VehicleClass::Taxi, ..CAR };
/// Without legal routes, where the vehicle must play no part.
const PLAIN: Filter = Filter { legal_routes: false, ..TAXI };

fn read(bytes: impl AsRef<[u8]>) -> Result<Extract> {
    read_with(bytes, &CAR)
}

/// Leaves out how it was read, so that two forms of one map compare equal.
fn read_with(bytes: impl AsRef<[u8]>, filter: &Filter) -> Result<Extract> {
    let extract = extract(|| Ok(bytes.as_ref()), filter)?;
    Ok(Extract { reading: Reading::default(), ..extract })
}

/// Of tags written `k=v k=v`.
fn pairs(tags: &str) -> Vec<(&str, &str)> {
    tags.split(' ').filter_map(|tag| tag.split_once('=')).collect()
}

fn xml_tags(tags: &str) -> String {
    pairs(tags).iter().map(|(key, value)| format!(r#"<tag k="{key}" v="{value}"/>"#)).collect()
}

/// A residential street, unless its `tags` say otherwise.
fn xml_way(id: i64, nodes: &[i64], tags: &str) -> String {
    let nodes: String = nodes.iter().map(|node| format!(r#"<nd ref="{node}"/>"#)).collect();
    format!(r#"<way id="{id}">{nodes}{}</way>"#, xml_tags(&format!("{tags} highway=residential")))
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}
