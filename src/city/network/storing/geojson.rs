//! A network as GeoJSON: a line for each link and a point for each source, with their tables' columns.

use std::path::Path;

use geojson::{Feature, Geometry};
use serde::Serialize;
use serde_json::Value;

use crate::error::Result;
use crate::network::{Layout, LonLat};
use crate::spatial::write_geojson;

pub(super) fn write(
    path: &Path,
    layout: &Layout,
    sources: &[impl Serialize],
    links: &[impl Serialize],
) -> Result<()> {
    let lines = links.iter().zip(&layout.edges).map(|(row, edge)| {
        let (from, to) = (layout.nodes[edge.from.index()], layout.nodes[edge.to.index()]);
        let places = [from].into_iter().chain(edge.waypoints.iter().map(|w| w.place)).chain([to]);
        feature("link", row, Geometry::new_line_string(places.map(position)))
    });
    let points = sources.iter().zip(&layout.nodes);
    let points =
        points.map(|(row, &place)| feature("source", row, Geometry::new_point(position(place))));
    write_geojson(path, &layout.credit, &mut lines.chain(points))
}

fn feature(kind: &str, row: &impl Serialize, geometry: Geometry) -> Feature {
    let Ok(Value::Object(mut properties)) = serde_json::to_value(row) else {
        unreachable!("a row is a struct of plain data")
    };
    properties.insert("kind".to_owned(), kind.into());
    Feature { geometry: Some(geometry), properties: Some(properties), ..Feature::default() }
}

/// To about a centimetre.
fn position(place: LonLat) -> [f64; 2] {
    [place.lon, place.lat].map(|degrees| (degrees * 1e7).round() / 1e7)
}
