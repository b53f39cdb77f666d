//! The polygons of a table, which has each as well-known text in one of its cells.

use geo::{Geometry, MultiPolygon};
use wkt::TryFromWkt;

use super::Crs;
use super::layer::{Layer, Shape, unfit};
use crate::error::Result;
use crate::input::{Row, Table};

pub(super) fn read(table: &Table) -> Result<Layer> {
    let starts_shape = |text: &str| {
        let start = format!("{:.16}", without_srid(text)).to_uppercase();
        start.starts_with("POLYGON") || start.starts_with("MULTIPOLYGON")
    };
    let column =
        table.columns().find(|&column| table.rows().any(|row| starts_shape(row.text(column))));
    let column = column.ok_or_else(|| unfit("it has no column of polygons in well-known text"))?;
    let shape = |row: Row| {
        let text = without_srid(row.text(column));
        // Only a collection nests without limit, which the parser's stack would not bear.
        let geometry = Some(text)
            .filter(|text| starts_shape(text))
            .and_then(|text| Geometry::try_from_wkt_str(text).ok());
        let outline = match geometry.filter(|_| !row.overflows()) {
            Some(Geometry::Polygon(polygon)) => polygon.into(),
            Some(Geometry::MultiPolygon(polygons)) => polygons,
            _ if row.is_blank(column) => MultiPolygon(Vec::new()),
            _ => return Err(row.unfit(column, "a polygon in well-known text, between quotes")),
        };
        let others = table.columns().filter(|&other| other != column);
        let properties =
            others.map(|other| (table.heading(other).to_owned(), row.text(other).to_owned()));
        Ok(Shape { outline, properties: properties.collect() })
    };
    let srid = table
        .rows()
        .find_map(|row| Some(row.text(column).strip_prefix("SRID=")?.split_once(';')?.0));
    Ok((table.rows().map(shape).collect::<Result<_>>()?, srid.map(Crs::parse).transpose()?))
}

/// PostGIS puts "SRID=4326;" in front.
fn without_srid(text: &str) -> &str {
    text.rsplit(';').next().unwrap_or(text)
}
