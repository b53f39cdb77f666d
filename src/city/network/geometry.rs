//! The flat plane in which radio range is measured.

use crate::spatial::LonLat;

/// A place on the flat plane in which radio range is measured, from the middle of the map.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    /// Metres east.
    pub x: f64,
    /// Metres north.
    pub y: f64,
}

impl Position {
    /// The straight line to `other`, in metres.
    pub fn metres_to(self, other: Self) -> f64 {
        self.squared_distance(other).sqrt()
    }

    #[doc(hidden)]
    pub fn squared_distance(self, other: Self) -> f64 {
        let (dx, dy) = (self.x - other.x, self.y - other.y);
        dx * dx + dy * dy
    }

    /// The position a `fraction` of the way to `other`.
    #[doc(hidden)]
    pub fn toward(self, other: Self, fraction: f64) -> Self {
        Self {
            x: self.x + (other.x - self.x) * fraction,
            y: self.y + (other.y - self.y) * fraction,
        }
    }
}

/// An equirectangular projection. At latitude 45° it is true to 0.4% within 25 km of its centre.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    centre: LonLat,
    metres_per_degree_east: f64,
}

/// On a sphere of the Earth's mean radius, 6,371,008.8 m.
pub(super) const METRES_PER_DEGREE: f64 = 6_371_008.8 * std::f64::consts::PI / 180.0;

impl Plane {
    /// The plane centred on the bounding box of `places`.
    pub(crate) fn around(places: impl Iterator<Item = LonLat>) -> Self {
        let (mut west, mut east, mut south, mut north) =
            (180.0_f64, -180.0_f64, 90.0_f64, -90.0_f64);
        for place in places {
            (west, east) = (west.min(place.lon), east.max(place.lon));
            (south, north) = (south.min(place.lat), north.max(place.lat));
        }
        let centre = LonLat { lon: west.midpoint(east), lat: south.midpoint(north) };
        // `libm` gives the same bits on every platform, which the system's cosine does not promise.
        let metres_per_degree_east = METRES_PER_DEGREE * libm::cos(centre.lat.to_radians());
        Self { centre, metres_per_degree_east }
    }

    pub fn place_of(&self, Position { x, y }: Position) -> LonLat {
        let LonLat { lon, lat } = self.centre;
        LonLat { lon: lon + x / self.metres_per_degree_east, lat: lat + y / METRES_PER_DEGREE }
    }

    pub fn project(&self, place: LonLat) -> Position {
        Position {
            x: (place.lon - self.centre.lon) * self.metres_per_degree_east,
            y: (place.lat - self.centre.lat) * METRES_PER_DEGREE,
        }
    }
}
