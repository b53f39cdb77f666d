//! A point in one cell of a table.

use std::str::FromStr;

use geo_traits::{CoordTrait, GeometryTrait, GeometryType, MultiPointTrait, PointTrait};
use wkt::Wkt;

/// Longer than any way to write one point.
const LONGEST: usize = 300;

/// `x` and `y` from well-known text, GeoJSON, or well-known binary in hexadecimal, as GeoParquet
/// and PostGIS give it. `None` if the text is not one point.
pub fn point_from_text(text: &str) -> Option<(f64, f64)> {
    let text = Some(text.trim()).filter(|text| text.len() <= LONGEST)?;
    let point = if text.starts_with('{') {
        let geometry = geojson::Geometry::from_str(text).ok()?;
        let geojson::GeometryValue::Point { coordinates } = geometry.value else { return None };
        let &[x, y, ..] = coordinates.as_slice() else { return None };
        (x, y)
    } else if let Some(bytes) = from_hex(text) {
        is_point_or_one_of_them(&bytes).then_some(())?;
        only_point(&wkb::reader::read_wkb(&bytes).ok()?)?
    } else {
        // PostGIS puts "SRID=4326;" in front.
        only_point(&Wkt::<f64>::from_str(text.rsplit(';').next()?).ok()?)?
    };
    (point.0.is_finite() && point.1.is_finite()).then_some(point)
}

/// Spares the decoder the counts of other geometries, for which it would reserve memory unchecked.
fn is_point_or_one_of_them(bytes: &[u8]) -> bool {
    let word = |at: usize| {
        let word = *bytes.get(at..)?.first_chunk()?;
        Some(if bytes[0] == 0 { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    };
    word(1).is_some_and(|code| (code & 0xffff) % 1000 == 1 || code == 4 && word(5) == Some(1))
}

fn only_point(geometry: &impl GeometryTrait<T = f64>) -> Option<(f64, f64)> {
    match geometry.as_type() {
        GeometryType::Point(point) => Some(point.coord()?.x_y()),
        GeometryType::MultiPoint(points) if points.num_points() == 1 => {
            Some(points.point(0)?.coord()?.x_y())
        }
        _ => None,
    }
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim_start_matches("\\x");
    let byte = |at: usize| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    (0..digits.len()).step_by(2).map(byte).collect()
}
