//! The names that the columns of trip files and origin-destination tables go by.

use super::settings::Columns;
use crate::error::{Error, Result};
use crate::input::{Column, Table};

#[derive(Clone, Copy, Debug)]
pub(super) enum Field {
    Time,
    Date,
    OriginLon,
    OriginLat,
    DestinationLon,
    DestinationLat,
    Origin,
    Destination,
    Passengers,
    Weight,
}

/// A column's usual names are each first word followed by each second word, best first.
type Words = (&'static [&'static str], &'static [&'static str]);

const WHEN: &[&str] = &[
    "request",
    "rq",
    "pickup",
    "tpep_pickup",
    "lpep_pickup",
    "trip_pickup",
    "departure",
    "start",
    "trip_start",
    "started",
    "",
];
const FROM: &[&str] =
    &["origin", "pickup", "start", "from", "source", "o", "start_station", "pickup_centroid"];
const TO: &[&str] = &[
    "destination",
    "dropoff",
    "end",
    "to",
    "target",
    "dest",
    "d",
    "end_station",
    "dropoff_centroid",
];
const TIME: &[&str] = &["datetime", "timestamp", "time", "time_s", "at"];
const LON: &[&str] = &["lon", "longitude", "lng", "long", "x"];
const LAT: &[&str] = &["lat", "latitude", "y"];
const NODE: &[&str] = &["node", "node_id", "id", ""];
const PARTY: &[&str] = &[
    "passengers",
    "passenger_count",
    "number_passenger",
    "num_passengers",
    "seats",
    "party_size",
    "pax",
];
const WEIGHT: &[&str] = &["weight", "trips", "count", "flow", "demand", "volume"];

impl Field {
    /// Its key under `demand.columns`, the name that the user gave it there, and its usual names.
    fn names(self, given: &Columns) -> (&'static str, Option<&str>, Words) {
        let (key, given, words): (_, _, Words) = match self {
            Self::Time => ("time", &given.time, (WHEN, TIME)),
            Self::Date => ("date", &given.date, (WHEN, &["date"])),
            Self::OriginLon => ("origin_lon", &given.origin_lon, (FROM, LON)),
            Self::OriginLat => ("origin_lat", &given.origin_lat, (FROM, LAT)),
            Self::DestinationLon => ("destination_lon", &given.destination_lon, (TO, LON)),
            Self::DestinationLat => ("destination_lat", &given.destination_lat, (TO, LAT)),
            Self::Origin => ("origin", &given.origin, (FROM, NODE)),
            Self::Destination => ("destination", &given.destination, (TO, NODE)),
            Self::Passengers => ("passengers", &given.passengers, (&[""], PARTY)),
            Self::Weight => ("weight", &given.weight, (&[""], WEIGHT)),
        };
        (key, given.as_deref(), words)
    }

    pub(super) fn is_mapped(self, given: &Columns) -> bool {
        self.names(given).1.is_some()
    }

    pub(super) fn find(self, table: &Table, given: &Columns) -> Result<Option<Column>> {
        let (key, given, (firsts, seconds)) = self.names(given);
        if let Some(name) = given {
            let remedy = format!("set `demand.columns.{key}` to one of them");
            return table
                .column(&[name])?
                .map(Some)
                .ok_or_else(|| table.lacks(&format!("column `{name}`"), remedy));
        }
        let usual: Vec<_> =
            firsts.iter().flat_map(|a| seconds.iter().map(move |b| format!("{a} {b}"))).collect();
        table.column(&usual.iter().map(|name| name.trim()).collect::<Vec<_>>())
    }

    pub(super) fn require(self, table: &Table, given: &Columns) -> Result<Column> {
        self.find(table, given)?.ok_or_else(|| self.missing(table, given))
    }

    pub(super) fn missing(self, table: &Table, given: &Columns) -> Error {
        let key = self.names(given).0;
        let remedy = format!("set `demand.columns.{key}` to the name of that column");
        table.lacks(&format!("column that is known to hold the `{key}`"), remedy)
    }
}
