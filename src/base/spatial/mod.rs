//! Places on the globe, and the coordinate systems and shapes that files give them in.

mod crs;
mod dbf;
mod geojson;
mod layer;
mod listed;
mod points;
mod prj;
mod shapefile;
mod shapes;
#[cfg(test)]
mod tests;
mod writing;

use libm::{asin, cos, sin};

pub use crs::Crs;
pub use layer::Shape;
pub use points::point_from_text;
pub use shapes::read_shapes;
pub use writing::write_geojson;

const MEAN_RADIUS_M: f64 = 6_371_008.8;

/// WGS 84 degrees.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LonLat {
    pub lon: f64,
    pub lat: f64,
}

/// Along a great circle of the mean Earth.
pub fn metres_between(a: LonLat, b: LonLat) -> f64 {
    let (up, across) =
        (sin((b.lat - a.lat).to_radians() / 2.0), sin((b.lon - a.lon).to_radians() / 2.0));
    let haversine = up * up + cos(a.lat.to_radians()) * cos(b.lat.to_radians()) * across * across;
    2.0 * MEAN_RADIUS_M * asin(haversine.sqrt().min(1.0))
}
