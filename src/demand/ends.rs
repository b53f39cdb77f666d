//! From a row's coordinates or node ids to the two sources that it joins.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::columns::Field;
use super::report::{Cause, Verdict};
use super::settings::Columns;
use crate::error::Result;
use crate::input::{Column, Row, Table};
use crate::network::{Built, LonLat};
use crate::units::NodeId;

/// Finds the source nearest to a place.
pub(super) struct Snapper<'a> {
    built: &'a Built,
    sources: RTree<GeomWithData<[f64; 2], NodeId>>,
    reach_m: f64,
}

impl<'a> Snapper<'a> {
    pub(super) fn new(built: &'a Built, reach_m: f64) -> Self {
        let sources = (0..built.network.source_count() as u32).map(NodeId).map(|source| {
            let position = built.network.position(source);
            GeomWithData::new([position.x, position.y], source)
        });
        Self { built, sources: RTree::bulk_load(sources.collect()), reach_m }
    }

    fn near(&self, place: LonLat) -> Option<NodeId> {
        let network = &self.built.network;
        let position = network.plane().project(place);
        let source = self.sources.nearest_neighbor([position.x, position.y])?.data;
        (network.position(source).squared_distance(position).sqrt() <= self.reach_m)
            .then_some(source)
    }

    fn at(&self, lon: f64, lat: f64, too_far: Cause) -> Verdict<NodeId> {
        let place = |lon: f64, lat: f64| {
            (lon.abs() <= 180.0 && lat.abs() <= 90.0).then_some(LonLat { lon, lat })
        };
        if let Some(source) = place(lon, lat).and_then(|place| self.near(place)) {
            Ok(source)
        } else if place(lat, lon).and_then(|place| self.near(place)).is_some() {
            Err(Cause::SwappedCoordinates)
        } else if place(lon, lat).is_none() || lon == 0.0 && lat == 0.0 {
            // Receivers with no fix record 0, 0.
            Err(Cause::BadCoordinates)
        } else {
            Err(too_far)
        }
    }

    fn named(&self, id: &str, too_far: Cause) -> Verdict<NodeId> {
        let Built { network, names, .. } = self.built;
        match names.node(id) {
            Some(node) if node.index() < network.source_count() => Ok(node),
            _ => self.near(names.locate(id).ok_or(Cause::UnknownNode)?).ok_or(too_far),
        }
    }
}

/// The columns that say where each row starts and ends.
pub(super) struct Ends {
    origin: End,
    destination: End,
}

enum End {
    Coordinates { lon: Column, lat: Column },
    Node(Column),
}

impl Ends {
    pub(super) fn find(table: &Table, given: &Columns) -> Result<Self> {
        let origin = [Field::OriginLon, Field::OriginLat, Field::Origin];
        let destination = [Field::DestinationLon, Field::DestinationLat, Field::Destination];
        Ok(Self {
            origin: End::find(table, given, origin)?,
            destination: End::find(table, given, destination)?,
        })
    }

    pub(super) fn of(&self, row: Row, snapper: &Snapper) -> Result<Verdict<(NodeId, NodeId)>> {
        if row.overflows() {
            return Ok(Err(Cause::ExtraCells));
        }
        let origin = self.origin.of(row, snapper, Cause::OriginTooFar)?;
        let destination = self.destination.of(row, snapper, Cause::DestinationTooFar)?;
        Ok(match (origin, destination) {
            (Ok(origin), Ok(destination)) if origin == destination => Err(Cause::SameSource),
            (Ok(origin), Ok(destination)) => Ok((origin, destination)),
            (Err(one), Err(other)) => Err(one.min(other)),
            (Err(cause), _) | (_, Err(cause)) => Err(cause),
        })
    }
}

impl End {
    fn find(table: &Table, given: &Columns, [lon, lat, node]: [Field; 3]) -> Result<Self> {
        if node.is_mapped(given) {
            return node.require(table, given).map(Self::Node);
        }
        match (lon.find(table, given)?, lat.find(table, given)?) {
            (Some(lon), Some(lat)) => Ok(Self::Coordinates { lon, lat }),
            (Some(_), None) => Err(lat.missing(table, given)),
            (None, Some(_)) => Err(lon.missing(table, given)),
            (None, None) => node.find(table, given)?.map(Self::Node).ok_or_else(|| {
                table.lacks(
                    "columns that are known to hold the origin and the destination",
                    "name them in `demand.columns`: `origin_lon`, `origin_lat`, `destination_lon` and \
                     `destination_lat` for degrees, or `origin` and `destination` for node ids",
                )
            }),
        }
    }

    fn of(&self, row: Row, snapper: &Snapper, too_far: Cause) -> Result<Verdict<NodeId>> {
        Ok(match *self {
            Self::Node(column) => snapper.named(row.text(column), too_far),
            Self::Coordinates { lon, lat } => match (row.try_number(lon)?, row.try_number(lat)?) {
                (Some(lon), Some(lat)) => snapper.at(lon, lat, too_far),
                _ => Err(Cause::BadCoordinates),
            },
        })
    }
}
