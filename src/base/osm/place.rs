//! Places and boxes in degrees.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

const UNITS_PER_DEGREE: f64 = 1e7;
/// A little under the true length of a degree, so that a margin is never short.
const METRES_PER_DEGREE: f64 = 111_000.0;

/// A place at the precision of OpenStreetMap, so that PBF and XML give the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    lon: i32,
    lat: i32,
}

impl Location {
    /// `None` if it is off the globe.
    pub(super) fn new(lon: f64, lat: f64) -> Option<Self> {
        let units = |degrees: f64| (degrees * UNITS_PER_DEGREE + 0.5_f64.copysign(degrees)) as i32;
        (lon.abs() <= 180.0 && lat.abs() <= 90.0).then(|| Self { lon: units(lon), lat: units(lat) })
    }

    pub fn lon(self) -> f64 {
        f64::from(self.lon) / UNITS_PER_DEGREE
    }

    pub fn lat(self) -> f64 {
        f64::from(self.lat) / UNITS_PER_DEGREE
    }
}

/// West, south, east and north, in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bounds(pub [f64; 4]);

impl Bounds {
    pub fn validate(self, key: &str) -> Result<()> {
        let [west, south, east, north] = self.0;
        let ordered =
            |low: f64, high: f64, limit: f64| -limit <= low && low < high && high <= limit;
        if ordered(west, east, 180.0) && ordered(south, north, 90.0) {
            return Ok(());
        }
        let wanted = "[west, south, east, north] in degrees, with west < east and south < north";
        Err(Error::setting(key, format!("{:?}", self.0), wanted))
    }

    pub fn contains(self, lon: f64, lat: f64) -> bool {
        let [west, south, east, north] = self.0;
        (west..=east).contains(&lon) && (south..=north).contains(&lat)
    }

    pub fn widened(self, metres: f64) -> Self {
        let [west, south, east, north] = self.0;
        let up = metres / METRES_PER_DEGREE;
        let across = up / libm::cos(south.abs().max(north.abs()).to_radians());
        Self([
            (west - across).max(-180.0),
            (south - up).max(-90.0),
            (east + across).min(180.0),
            (north + up).min(90.0),
        ])
    }
}
