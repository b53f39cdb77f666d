//! The columns that give one end of each trip, their coordinates, and the system that those are in.

use geo::LineString;
use wkt::TryFromWkt;

use super::columns::Field;
use crate::demand::settings::DemandSettings;
use crate::error::{Error, Result};
use crate::input::{Column, Row, Table, letters};
use crate::spatial::{Crs, point_from_text};

/// This many rows, spread over a table, show what its cells hold.
const SAMPLE: usize = 1000;

pub(super) fn sample(table: &Table) -> impl Iterator<Item = Row<'_>> + Clone {
    table.rows().step_by(table.rows().len() / SAMPLE + 1)
}

/// The columns that give one end of each row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum EndColumns {
    Pair {
        x: Column,
        y: Column,
    },
    /// A point, a node's id or a zone's id.
    Single(Column),
    RouteStart(Column),
    RouteEnd(Column),
}

impl EndColumns {
    /// The origin's and the destination's. Looks only at the header.
    pub(super) fn of_trips(table: &Table, settings: &DemandSettings) -> Result<[Self; 2]> {
        let origin = [Field::OriginLon, Field::OriginLat, Field::Origin, Field::OriginZone];
        let destination = [
            Field::DestinationLon,
            Field::DestinationLat,
            Field::Destination,
            Field::DestinationZone,
        ];
        if !Field::Route.is_mapped(&settings.columns) {
            match (Self::find(table, settings, origin)?, Self::find(table, settings, destination)?)
            {
                (Some(origin), Some(destination)) => return Ok([origin, destination]),
                // GeoPandas calls a table's first geometry so, whatever it shows.
                (None, Some(destination)) if let Some(origin) = table.column(&["geometry"])? => {
                    return Ok([Self::Single(origin), destination]);
                }
                _ => {}
            }
        }
        let route = Field::Route.find(table, &settings.columns)?.ok_or_else(|| {
            table.lacks(
                "columns that are known to hold the origin and the destination",
                "name them in `demand.columns`: `origin_lon`, `origin_lat`, `destination_lon` and \
                 `destination_lat` for coordinates, or `origin` and `destination` for points or ids. \
                 Ids of zones also need the zones' polygons in `demand.zones`",
            )
        })?;
        Ok([Self::RouteStart(route), Self::RouteEnd(route)])
    }

    fn find(
        table: &Table,
        settings: &DemandSettings,
        [x, y, place, zone]: [Field; 4],
    ) -> Result<Option<Self>> {
        let given = &settings.columns;
        let single = |field: Field| Ok(field.find(table, given)?.map(Self::Single));
        let pair = || match (x.find(table, given)?, y.find(table, given)?) {
            (Some(x), Some(y)) => Ok(Some(Self::Pair { x, y })),
            (Some(_), None) => Err(y.missing(table, given)),
            (None, Some(_)) => Err(x.missing(table, given)),
            (None, None) => Ok(None),
        };
        let ways: [&dyn Fn() -> Result<Option<Self>>; 3] =
            [&pair, &|| single(place), &|| single(zone)];
        let order = match settings.zones {
            _ if place.is_mapped(given) => [1, 0, 2],
            Some(_) if !x.is_mapped(given) => [2, 1, 0],
            _ => [0, 1, 2],
        };
        order.into_iter().find_map(|way| ways[way]().transpose()).transpose()
    }

    pub(super) fn first(self) -> Column {
        let (Self::Pair { x: column, .. }
        | Self::Single(column)
        | Self::RouteStart(column)
        | Self::RouteEnd(column)) = self;
        column
    }

    pub(super) fn coordinates(self, row: Row) -> Result<Option<(f64, f64)>> {
        Ok(match self {
            Self::Pair { x, y } => row.try_number(x)?.zip(row.try_number(y)?),
            Self::Single(column) => point_from_text(row.text(column)),
            Self::RouteStart(column) => {
                line_from_text(row.text(column)).and_then(|line| line.first().copied())
            }
            Self::RouteEnd(column) => {
                line_from_text(row.text(column)).and_then(|line| line.last().copied())
            }
        })
    }

    /// The system that the user gives, else the one that the file states, else degrees if the
    /// numbers can be, else the network's.
    pub(super) fn system(
        self,
        table: &Table,
        given: Option<&str>,
        of_network: Option<&Crs>,
    ) -> Result<Crs> {
        let column = self.first();
        let points = sample(table).filter_map(|row| self.coordinates(row).ok()?);
        let points: Vec<_> = points.filter(|&point| point != (0.0, 0.0)).collect();
        let small = points.iter().filter(|(x, y)| x.abs().max(y.abs()) <= 180.0).count();
        let can_be_degrees = 2 * small >= points.len();
        let heading = letters(table.heading(column));
        let says_degrees =
            can_be_degrees && ["lon", "lng"].iter().any(|word| heading.contains(word));
        let given = given.map(Crs::parse).transpose().map_err(|e| e.within("`demand.crs`"))?;
        let stated = table
            .crs_of(column)
            .map(Crs::parse)
            .filter(|_| given.is_none())
            .transpose()
            .map_err(|e| e.within(table.name()))?;
        let plane = of_network.filter(|crs| crs.is_local());
        let crs = match given.or(stated) {
            Some(crs) if says_degrees && !crs.is_degrees() => None,
            Some(crs) if crs.is_local() => Some(plane.cloned().ok_or_else(|| {
                Error::setting("demand.crs", "\"local\" unless the network is too", "an EPSG code")
            })?),
            Some(crs) => Some(crs),
            None if says_degrees || can_be_degrees && plane.is_none() => None,
            None => of_network.cloned(),
        };
        match (
            crs.unwrap_or_else(Crs::degrees),
            points.iter().find(|(x, y)| x.abs().max(y.abs()) > 180.0),
        ) {
            (crs, Some((x, y))) if crs.is_degrees() && !can_be_degrees => Err(Error::new(
                format!(
                    "the coordinates of {}, such as {x}, {y} by column `{}`, are not degrees",
                    table.name(),
                    table.heading(column)
                ),
                "set `demand.crs` to their coordinate system, such as EPSG:32631 or EPSG:2154",
            )),
            (crs, _) => Ok(crs),
        }
    }
}

/// The points of a WKT line, or of a JSON list such as `[[4.38, 45.44], [4.40, 45.43]]`.
fn line_from_text(text: &str) -> Option<Vec<(f64, f64)>> {
    if !text.starts_with('[') {
        text.get(..10).filter(|word| word.eq_ignore_ascii_case("linestring"))?;
        let line = LineString::try_from_wkt_str(text).ok()?;
        return Some(line.coords().map(|point| point.x_y()).collect());
    }
    let points: Vec<Vec<f64>> = serde_json::from_str(text).ok()?;
    points.iter().map(|point| Some((*point.first()?, *point.get(1)?))).collect()
}
