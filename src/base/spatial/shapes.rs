//! Polygons with their properties, from a file in any coordinate system.

use std::io::Read;
use std::path::Path;

use geo::{Coord, CoordsIter, MapCoords};

use super::layer::{Layer, Shape, unfit};
use super::{Crs, geojson, listed, shapefile};
use crate::error::{Error, Result};
use crate::input::{self, Table};

#[derive(Debug)]
pub struct Shapes {
    /// In the file's order, and never empty. Points and lines are left out.
    pub shapes: Vec<Shape>,
    /// The coordinate system that the file was in.
    pub crs: String,
}

/// Reads GeoJSON, a shapefile, zipped or not, or a table with well-known text. The content decides
/// which.
pub fn read_shapes(path: &Path) -> Result<Shapes> {
    let layer = match magic(path) {
        Some(shapefile::MAGIC) => shapefile::read(path),
        Some([b'P', b'K', ..]) if !is_workbook(path) => shapefile::read_zipped(path),
        Some([b'P', b'K', ..] | [b'P', b'A', b'R', b'1']) => listed::read(&Table::read(path)?),
        _ => match input::read_text(path)? {
            text if !text.trim_start().starts_with(['{', '['])
                && text.to_uppercase().contains("POLYGON") =>
            {
                listed::read(&Table::read(path)?)
            }
            text => geojson::parse(&text),
        },
    };
    layer.and_then(in_degrees).map_err(|e| e.within(path.display()))
}

fn is_workbook(path: &Path) -> bool {
    path.extension().is_some_and(|ending| {
        ["xlsx", "ods"].iter().any(|known| ending.eq_ignore_ascii_case(known))
    })
}

fn magic(path: &Path) -> Option<[u8; 4]> {
    let mut magic = [0; 4];
    // Looking into a pipe would use up its first bytes.
    input::files::open(Some(path).filter(|path| path.is_file())?)
        .ok()?
        .read_exact(&mut magic)
        .ok()?;
    Some(magic)
}

fn in_degrees((mut shapes, named): Layer) -> Result<Shapes> {
    shapes.retain(|shape| shape.outline.coords_count() > 0);
    if shapes.is_empty() {
        return Err(unfit("it holds no Polygon or MultiPolygon"));
    }
    let crs = named.clone().unwrap_or_else(Crs::degrees);
    let convert = |Coord { x, y }| match (crs.place(x, y), &named) {
        (Some(place), _) => Ok(Coord { x: place.lon, y: place.lat }),
        (None, Some(crs)) => Err(unfit(format!("[{x}, {y}] is not a place in {crs}"))),
        (None, None) => Err(Error::new(
            format!("[{x}, {y}] is not a longitude and a latitude, and no other system is named"),
            "keep the .prj file with a shapefile, or save the polygons in EPSG:4326",
        )),
    };
    for shape in &mut shapes {
        shape.outline = shape.outline.try_map_coords(convert)?;
    }
    Ok(Shapes { shapes, crs: crs.to_string() })
}
