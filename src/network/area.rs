//! The area in which the sources lie: everywhere, a box, or the polygons of a GeoJSON file.

use std::path::Path;

use geo::{BoundingRect, Coord, Intersects, LineString, MultiPolygon, Polygon};
use serde::Deserialize;
use serde_json::Value;

use super::{LonLat, MapSettings};
use crate::error::{Error, Result};
use crate::input;
use crate::osm::Bounds;

#[derive(Default)]
pub(super) struct Area {
    bounds: Option<Bounds>,
    shape: Option<MultiPolygon>,
    margin_m: f64,
}

impl Area {
    pub(super) fn of(map: &MapSettings) -> Result<Self> {
        let within =
            |path: &Path| parse(&input::read_text(path)?).map_err(|e| e.within(path.display()));
        let shape = map.polygon.as_deref().map(within).transpose()?;
        let around = shape.as_ref().and_then(BoundingRect::bounding_rect);
        let around = around.map(|rect| [rect.min().x, rect.min().y, rect.max().x, rect.max().y]);
        if let (Some([west, south, east, north]), Some(other)) = (map.bbox, around)
            && (east < other[0] || north < other[1] || other[2] < west || other[3] < south)
        {
            return Err(Error::new(
                "`map.bbox` and `map.polygon` are both set, and do not overlap",
                "remove one of them from the pipeline",
            ));
        }
        Ok(Self { bounds: map.bbox.or(around).map(Bounds), shape, margin_m: map.margin_m })
    }

    /// The box around the area and its margin. `None` if the area is everywhere.
    pub(super) fn window(&self) -> Option<Bounds> {
        self.bounds.map(|bounds| bounds.widened(self.margin_m))
    }

    pub(super) fn contains(&self, LonLat { lon, lat }: LonLat) -> bool {
        self.bounds.is_none_or(|bounds| bounds.contains(lon, lat))
            && self.shape.as_ref().is_none_or(|shape| shape.intersects(&Coord { x: lon, y: lat }))
    }

    pub(super) fn has_no_roads(&self) -> Error {
        match self.bounds {
            None => Error::new(
                "the map has no roads on which a car can drive there and back",
                "use a map or tables with car roads and their nodes, or set `network.two_way`",
            ),
            Some(Bounds(bounds)) => Error::new(
                format!("the area {bounds:?} has no roads on which a car can drive there and back"),
                "check that `map.bbox` or `map.polygon` lies on this map, and that longitude and \
                 latitude are not swapped: longitude comes first",
            ),
        }
    }
}

fn parse(text: &str) -> Result<MultiPolygon> {
    let document = serde_json::from_str(text).map_err(|e| unfit(format!("it is not JSON: {e}")))?;
    let mut polygons = Vec::new();
    gather(&document, &mut polygons)?;
    if polygons.is_empty() {
        return Err(unfit("it holds no Polygon or MultiPolygon"));
    }
    Ok(MultiPolygon(polygons))
}

type Rings = Vec<Vec<Vec<f64>>>;

fn gather(object: &Value, polygons: &mut Vec<Polygon>) -> Result<()> {
    let coordinates = &object["coordinates"];
    let kind = object["type"].as_str().unwrap_or_default().trim().to_ascii_lowercase();
    let shapes = match kind.as_str() {
        "polygon" => Rings::deserialize(coordinates).map(|rings| vec![rings]),
        "multipolygon" => Vec::deserialize(coordinates),
        "feature" => return gather(&object["geometry"], polygons),
        _ => {
            let members = object["features"].as_array().or(object["geometries"].as_array());
            return members.into_iter().flatten().try_for_each(|member| gather(member, polygons));
        }
    };
    for rings in shapes.map_err(|e| unfit(format!("a polygon has wrong coordinates: {e}")))? {
        let mut rings = rings.iter().map(|positions| ring(positions));
        if let Some(outline) = rings.next() {
            polygons.push(Polygon::new(outline?, rings.collect::<Result<_>>()?));
        }
    }
    Ok(())
}

fn ring(positions: &[Vec<f64>]) -> Result<LineString> {
    if positions.len() < 3 {
        return Err(unfit("a polygon has fewer than three corners"));
    }
    let corner = |position: &Vec<f64>| match position[..] {
        [x, y, ..] if x.abs() <= 180.0 && y.abs() <= 90.0 => Ok(Coord { x, y }),
        _ => Err(unfit(format!("{position:?} is not a longitude and a latitude"))),
    };
    positions.iter().map(corner).collect()
}

fn unfit(cause: impl Into<String>) -> Error {
    Error::new(cause, "set `map.polygon` to a GeoJSON file of polygons, saved in EPSG:4326")
}
