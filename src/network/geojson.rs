//! A network as GeoJSON: a line for each link and a point for each source, with their tables' columns.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;

use super::stored::{LinkRow, SourceRow};
use super::{Layout, LonLat};
use crate::error::{Error, Result};
use crate::store::AtomicFile;

#[derive(Serialize)]
#[serde(tag = "type")]
struct Feature<'a> {
    properties: Properties<'a>,
    geometry: Geometry,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Properties<'a> {
    Link(&'a LinkRow),
    Source(&'a SourceRow),
}

#[derive(Serialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    LineString(Vec<[f64; 2]>),
    Point([f64; 2]),
}

pub(super) fn write(
    path: &Path,
    layout: &Layout,
    sources: &[SourceRow],
    links: &[LinkRow],
) -> Result<()> {
    let lines = links.iter().zip(&layout.edges).map(|(row, edge)| {
        let (from, to) = (layout.nodes[edge.from.index()], layout.nodes[edge.to.index()]);
        let places = [from].into_iter().chain(edge.waypoints.iter().map(|w| w.place)).chain([to]);
        let geometry = Geometry::LineString(places.map(position).collect());
        Feature { properties: Properties::Link(row), geometry }
    });
    let points = sources.iter().zip(&layout.nodes).map(|(row, &place)| Feature {
        properties: Properties::Source(row),
        geometry: Geometry::Point(position(place)),
    });
    let mut file = AtomicFile::create(path)?;
    write_collection(&mut file, &layout.credit, lines.chain(points))
        .map_err(|e| Error::io("write", path, &e))?;
    file.commit()
}

fn write_collection<'a>(
    out: impl Write,
    credit: &str,
    features: impl Iterator<Item = Feature<'a>>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    let credit = serde_json::Value::from(credit);
    write!(out, r#"{{"type":"FeatureCollection","attribution":{credit},"features":["#)?;
    for (index, feature) in features.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut out, &feature)?;
    }
    out.write_all(b"\n]}\n")?;
    out.flush()
}

/// To about a centimetre.
fn position(place: LonLat) -> [f64; 2] {
    [place.lon, place.lat].map(|degrees| (degrees * 1e7).round() / 1e7)
}
