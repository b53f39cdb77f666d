//! The polygons of a shapefile: their outlines from `.shp`, their properties from `.dbf` in the
//! encoding of `.cpg`, and their coordinate system from `.prj`.

use std::io::{Cursor, Read};
use std::panic::catch_unwind;
use std::path::{Path, PathBuf};

use geo::{Area, Coord, Intersects, LineString, MultiPolygon, Polygon};
use shapefile::{PolygonRing, ShapeReader};
use zip::ZipArchive;

use super::dbf::{self, damaged};
use super::layer::{Layer, unfit};
use super::{Crs, Shape};
use crate::error::{Error, Result};
use crate::input;

pub(super) const MAGIC: [u8; 4] = 9994_u32.to_be_bytes();
/// The format's own limit on each of its files.
const MOST_BYTES: u64 = 2 << 30;

fn beside(path: &Path, ending: &str) -> Option<PathBuf> {
    let spellings = [path.with_extension(ending), path.with_extension(ending.to_uppercase())];
    spellings.into_iter().find(|path| path.is_file())
}

pub(super) fn read(path: &Path) -> Result<Layer> {
    let part = |ending| beside(path, ending).as_deref().map(input::read_bytes).transpose();
    decode(&input::read_bytes(path)?, part("dbf")?, part("prj")?, part("cpg")?)
}

pub(super) fn read_zipped(path: &Path) -> Result<Layer> {
    let mut archive = ZipArchive::new(input::files::open(path)?).map_err(damaged)?;
    let names = archive.file_names().map(|name| Ok(name.map_err(damaged)?.to_lowercase()));
    let names = names.collect::<Result<Vec<_>>>()?;
    // macOS adds a file of its own under each name.
    let layers = names.iter().filter(|name| !name.starts_with("__macosx"));
    let stem = match layers.filter_map(|name| name.strip_suffix(".shp")).collect::<Vec<_>>()[..] {
        [stem] => stem,
        [] => return Err(unfit("the archive holds no .shp file")),
        ref several => {
            return Err(Error::new(
                format!("the archive holds several shapefiles: {several:?}"),
                "unpack it, and name the .shp file that you want",
            ));
        }
    };
    let mut part = |ending: &str| -> Result<Option<Vec<u8>>> {
        let Some(index) = names.iter().position(|name| *name == format!("{stem}.{ending}")) else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        let member = archive.by_index(index).map_err(damaged)?;
        member.take(MOST_BYTES).read_to_end(&mut bytes).map_err(damaged)?;
        Ok(Some(bytes))
    };
    decode(&part("shp")?.unwrap_or_default(), part("dbf")?, part("prj")?, part("cpg")?)
}

fn decode(
    shp: &[u8],
    dbf: Option<Vec<u8>>,
    prj: Option<Vec<u8>>,
    cpg: Option<Vec<u8>>,
) -> Result<Layer> {
    let prj = prj.map(|text| Crs::parse(String::from_utf8_lossy(&text).trim_matches('\u{feff}')));
    let crs = prj.transpose().map_err(|e| e.within("its .prj file"))?;
    // The decoders trust some of the lengths that a file states, and panic if they are wrong.
    let records = || dbf.as_deref().map(|dbf| dbf::records(dbf, cpg.as_deref())).transpose();
    let decoded = catch_unwind(|| Ok((outlines(shp)?, records()?)));
    let (outlines, records) = decoded.unwrap_or_else(|_| Err(damaged("a length is wrong")))?;
    let records = records.unwrap_or_else(|| vec![Some(Vec::new()); outlines.len()]);
    if records.len() != outlines.len() {
        let (shapes, rows) = (outlines.len(), records.len());
        return Err(damaged(format!("it has {shapes} shapes, and its .dbf file {rows} rows")));
    }
    let shapes = outlines.into_iter().zip(records);
    let kept =
        shapes.filter_map(|(outline, properties)| Some(Shape { outline, properties: properties? }));
    Ok((kept.collect(), crs))
}

fn outlines(shp: &[u8]) -> Result<Vec<MultiPolygon>> {
    let shapes = ShapeReader::new(Cursor::new(shp)).and_then(ShapeReader::read).map_err(damaged)?;
    let outline = |shape: &shapefile::Shape| match shape {
        shapefile::Shape::Polygon(polygon) => assemble(polygon.rings()),
        shapefile::Shape::PolygonM(polygon) => assemble(polygon.rings()),
        shapefile::Shape::PolygonZ(polygon) => assemble(polygon.rings()),
        _ => MultiPolygon(Vec::new()),
    };
    Ok(shapes.iter().map(outline).collect())
}

/// Rings come in any order, so a hole goes to the smallest outline around it. One that lies in none
/// is an outline that was drawn the wrong way round.
fn assemble<P: Copy + Into<Coord>>(rings: &[PolygonRing<P>]) -> MultiPolygon {
    let line = |ring: &PolygonRing<P>| ring.points().iter().copied().collect::<LineString>();
    let (outer, inner): (Vec<_>, Vec<_>) =
        rings.iter().partition(|ring| matches!(ring, PolygonRing::Outer(_)));
    let mut polygons: Vec<_> =
        outer.into_iter().map(|ring| Polygon::new(line(ring), Vec::new())).collect();
    for hole in inner.into_iter().map(line) {
        let around =
            polygons.iter_mut().filter(|outline| hole.coords().all(|c| outline.intersects(c)));
        match around.min_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area())) {
            Some(outline) => outline.interiors_push(hole),
            None => polygons.push(Polygon::new(hole, Vec::new())),
        }
    }
    MultiPolygon(polygons)
}
