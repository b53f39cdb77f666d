//! The polygons of a GeoJSON file.

use geo::{Coord, LineString, MultiPolygon, Polygon};
use geojson::{Feature, GeoJson, Geometry, GeometryValue, Position};
use serde_json::Value;

use super::layer::{Layer, unfit};
use super::{Crs, Shape};
use crate::error::Result;

const TYPES: [&str; 5] =
    ["FeatureCollection", "Feature", "GeometryCollection", "MultiPolygon", "Polygon"];

pub(super) fn parse(text: &str) -> Result<Layer> {
    let mut document: Value =
        serde_json::from_str(text).map_err(|e| unfit(format!("it is not JSON: {e}")))?;
    // RFC 7946 dropped this member, but GDAL writes it for any system other than WGS 84.
    let crs = document["crs"]["properties"]["name"].as_str().map(Crs::parse).transpose()?;
    if document["type"] == "Topology" {
        return Err(unfit("it is TopoJSON, which `ogr2ogr zones.geojson FILE` converts"));
    }
    respell_types(&mut document);
    let document =
        serde_json::from_value(document).map_err(|e| unfit(format!("it is not GeoJSON: {e}")))?;
    let features = match document {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };
    Ok((features.into_iter().map(shape).collect::<Result<_>>()?, crs))
}

/// Files that are typed have "polygon" for "Polygon".
fn respell_types(object: &mut Value) {
    if let Value::Array(members) = object {
        return members.iter_mut().for_each(respell_types);
    }
    if let Some(Value::String(written)) = object.get_mut("type")
        && let Some(proper) = TYPES.iter().find(|name| name.eq_ignore_ascii_case(written.trim()))
    {
        *written = (*proper).to_owned();
    }
    for key in ["features", "geometry", "geometries"] {
        object.get_mut(key).into_iter().for_each(respell_types);
    }
}

fn shape(feature: Feature) -> Result<Shape> {
    let mut polygons = Vec::new();
    feature.geometry.iter().try_for_each(|geometry| gather(geometry, &mut polygons))?;
    let mut properties: Vec<_> =
        feature.properties_iter().map(|(name, value)| (name.clone(), text(value))).collect();
    if let Some(id) = feature.id.as_ref().filter(|_| !feature.contains_property("id")) {
        properties.push(("id".to_owned(), text(&serde_json::json!(id))));
    }
    Ok(Shape { outline: MultiPolygon(polygons), properties })
}

fn text(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.trim().to_owned(),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

fn gather(geometry: &Geometry, polygons: &mut Vec<Polygon>) -> Result<()> {
    let parts = match &geometry.value {
        GeometryValue::Polygon { coordinates } => std::slice::from_ref(coordinates),
        GeometryValue::MultiPolygon { coordinates } => coordinates,
        GeometryValue::GeometryCollection { geometries } => {
            return geometries.iter().try_for_each(|member| gather(member, polygons));
        }
        _ => &[],
    };
    for rings in parts {
        let mut rings = rings.iter().map(|positions| ring(positions));
        if let Some(outline) = rings.next() {
            polygons.push(Polygon::new(outline?, rings.collect::<Result<_>>()?));
        }
    }
    Ok(())
}

fn ring(positions: &[Position]) -> Result<LineString> {
    if positions.len() < 3 {
        return Err(unfit("a polygon has fewer than three corners"));
    }
    let corner = |position: &Position| match *position.as_slice() {
        [x, y, ..] => Ok(Coord { x, y }),
        _ => Err(unfit("a corner of a polygon has fewer than two coordinates")),
    };
    positions.iter().map(corner).collect()
}
