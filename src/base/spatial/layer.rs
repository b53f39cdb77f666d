//! What the reader of each format of shapes gives.

use geo::MultiPolygon;

use super::Crs;
use crate::error::Error;

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    /// `x` is the longitude and `y` the latitude, once `read_shapes` returns.
    pub outline: MultiPolygon,
    /// Names and values. A null is empty.
    pub properties: Vec<(String, String)>,
}

/// Shapes in a file's own coordinates, and the system that it names for them.
pub(super) type Layer = (Vec<Shape>, Option<Crs>);

pub(super) fn unfit(cause: impl Into<String>) -> Error {
    Error::new(
        cause,
        "give the polygons as GeoJSON, as a shapefile, zipped or not, or as CSV with well-known text",
    )
}
