//! A network as GeoJSON: a line for each link and a point for each source, with their tables' columns.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use geojson::{Feature, FeatureWriter, Geometry};
use serde::Serialize;
use serde_json::Value;

use crate::error::{Error, Result};
use crate::network::{Layout, LonLat};
use crate::store::AtomicFile;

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
    let mut file = AtomicFile::create(path)?;
    write_collection(&mut file, &layout.credit, lines.chain(points)).map_err(|error| {
        let error = match error {
            geojson::Error::Io(error) => error,
            geojson::Error::MalformedGeoJson(error) => error.into(),
            other => io::Error::other(other.to_string()),
        };
        Error::io("write", path, &error)
    })?;
    file.commit()
}

fn feature(kind: &str, row: &impl Serialize, geometry: Geometry) -> Feature {
    let Ok(Value::Object(mut properties)) = serde_json::to_value(row) else {
        unreachable!("a row is a struct of plain data")
    };
    properties.insert("kind".to_owned(), kind.into());
    Feature { geometry: Some(geometry), properties: Some(properties), ..Feature::default() }
}

fn write_collection(
    out: impl Write,
    credit: &str,
    features: impl Iterator<Item = Feature>,
) -> geojson::Result<()> {
    let mut writer = FeatureWriter::from_writer(BufWriter::with_capacity(1 << 16, out));
    writer.write_foreign_member("attribution", credit)?;
    for feature in features {
        writer.write_feature(&feature)?;
    }
    writer.finish()?;
    writer.flush()
}

/// To about a centimetre.
fn position(place: LonLat) -> [f64; 2] {
    [place.lon, place.lat].map(|degrees| (degrees * 1e7).round() / 1e7)
}
