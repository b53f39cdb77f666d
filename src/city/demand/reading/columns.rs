//! The names that the columns of trip files and origin-destination tables go by.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::{Column, Table};

/// The user's own names for columns. An empty name says that the file has no such column.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Columns {
    pub time: Option<String>,
    pub date: Option<String>,
    pub origin_lon: Option<String>,
    pub origin_lat: Option<String>,
    pub destination_lon: Option<String>,
    pub destination_lat: Option<String>,
    pub origin: Option<String>,
    pub destination: Option<String>,
    pub route: Option<String>,
    pub passengers: Option<String>,
    pub weight: Option<String>,
    pub earliest_pickup: Option<String>,
    pub latest_pickup: Option<String>,
    pub id: Option<String>,
    pub mode: Option<String>,
    pub ride_time: Option<String>,
    pub pickup_time: Option<String>,
    pub dropoff_time: Option<String>,
    /// These have no usual names.
    pub wheelchairs: Option<String>,
    pub no_show: Option<String>,
    pub cancel_time: Option<String>,
    pub earliest_dropoff: Option<String>,
    pub latest_dropoff: Option<String>,
    pub longest_ride: Option<String>,
}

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
    OriginZone,
    DestinationZone,
    Route,
    Passengers,
    Weight,
    /// How many trips a row of a trip file stands for.
    Count,
    EarliestPickup,
    LatestPickup,
    Id,
    Mode,
    RideTime,
    PickupTime,
    DropoffTime,
    Wheelchairs,
    NoShow,
    CancelTime,
    EarliestDropoff,
    LatestDropoff,
    LongestRide,
}

/// A column's usual names are each first word followed by each second word, best first. Spaces
/// part the words, and `_` alone is no word.
type Words = (&'static str, &'static str);

const WHEN: &str = "request rq pickup tpep_pickup lpep_pickup trip_pickup departure start \
                    trip_start started _ dep";
const PICKUP: &str =
    "pickup tpep_pickup lpep_pickup trip_pickup departure start trip_start started dep";
const DROPOFF: &str =
    "dropoff tpep_dropoff lpep_dropoff trip_dropoff arrival end trip_end ended stop arr";
const TIME: &str = "datetime timestamp time time_s at time_sec time_seconds time_ms time_min \
                    time_minutes time_h time_hours";
const FROM: &str = "origin pickup start from source o start_station pickup_centroid orig pu";
const TO: &str = "destination dropoff end to target dest d end_station dropoff_centroid do";
const LON: &str = "lon longitude lng long x easting";
const LAT: &str = "lat latitude y northing";
const PLACE: &str = "node node_id id _ point geometry geom wkt location link link_id";
const ZONE: &str = "zone zone_id taz location_id community_area census_tract tract district geoid";
const ROUTE: &str = "polyline linestring geometry geom wkt";
const PARTY: &str =
    "passengers passenger_count number_passenger num_passengers seats party_size pax";
const WEIGHT: &str = "weight trips count flow demand volume trip_count num_trips n_trips";
/// Beside a time, `weight` and `demand` are as often a parcel's or a party's.
const COUNT: &str = "trips count trip_count num_trips n_trips number_of_trips rides flow volume";
const EARLIEST: &str = "earliest_pickup earliest_departure earliest window_open window_start \
                        pickup_window_start tw_start pickup_timewindow_min scheduled_pickup";
const LATEST: &str = "latest_pickup latest_departure latest window_close window_end \
                      pickup_window_end tw_end pickup_timewindow_max";
const ID: &str = "request_id trip_id ride_id booking_id order_id rq_id id";
const RIDE: &str = "trip_time trip_duration ride_time ride_duration travel_time trav_time duration";
const UNUSUAL: Words = ("_", "_");
const UNIT: &str = "s sec secs seconds in_secs min mins minutes ms";

impl Field {
    /// Its key under `demand.columns`, the name that the user gave it there, and its usual names.
    fn names(self, given: &Columns) -> (&'static str, Option<&str>, Words) {
        let (key, given, words) = match self {
            Self::Time => ("time", &given.time, (WHEN, TIME)),
            Self::Date => ("date", &given.date, (WHEN, "date")),
            Self::OriginLon => ("origin_lon", &given.origin_lon, (FROM, LON)),
            Self::OriginLat => ("origin_lat", &given.origin_lat, (FROM, LAT)),
            Self::DestinationLon => ("destination_lon", &given.destination_lon, (TO, LON)),
            Self::DestinationLat => ("destination_lat", &given.destination_lat, (TO, LAT)),
            Self::Origin => ("origin", &given.origin, (FROM, PLACE)),
            Self::Destination => ("destination", &given.destination, (TO, PLACE)),
            Self::OriginZone => ("origin", &given.origin, (FROM, ZONE)),
            Self::DestinationZone => ("destination", &given.destination, (TO, ZONE)),
            Self::Route => ("route", &given.route, (ROUTE, "_")),
            Self::Passengers => ("passengers", &given.passengers, (PARTY, "_")),
            Self::Weight => ("weight", &given.weight, (WEIGHT, "_")),
            Self::Count => ("weight", &given.weight, (COUNT, "_")),
            Self::EarliestPickup => {
                ("earliest_pickup", &given.earliest_pickup, (EARLIEST, "time datetime time_s s _"))
            }
            Self::LatestPickup => {
                ("latest_pickup", &given.latest_pickup, (LATEST, "time datetime time_s s _"))
            }
            Self::Id => ("id", &given.id, (ID, "_")),
            Self::Mode => ("mode", &given.mode, ("main_mode mode", "_")),
            Self::RideTime => ("ride_time", &given.ride_time, (RIDE, UNIT)),
            Self::PickupTime => ("pickup_time", &given.pickup_time, (PICKUP, TIME)),
            Self::DropoffTime => ("dropoff_time", &given.dropoff_time, (DROPOFF, TIME)),
            Self::Wheelchairs => ("wheelchairs", &given.wheelchairs, UNUSUAL),
            Self::NoShow => ("no_show", &given.no_show, UNUSUAL),
            Self::CancelTime => ("cancel_time", &given.cancel_time, UNUSUAL),
            Self::EarliestDropoff => ("earliest_dropoff", &given.earliest_dropoff, UNUSUAL),
            Self::LatestDropoff => ("latest_dropoff", &given.latest_dropoff, UNUSUAL),
            Self::LongestRide => ("longest_ride", &given.longest_ride, UNUSUAL),
        };
        (key, given.as_deref(), words)
    }

    /// Whether the user has named a column for it.
    pub(super) fn is_mapped(self, given: &Columns) -> bool {
        self.names(given).1.is_some_and(|name| !name.is_empty())
    }

    pub(crate) fn find(self, table: &Table, given: &Columns) -> Result<Option<Column>> {
        match self.names(given) {
            (_, Some(""), _) => Ok(None),
            (key, Some(name), _) => table.column(&[name])?.map(Some).ok_or_else(|| {
                let remedy = format!("set `demand.columns.{key}` to one of them");
                table.lacks(&format!("column `{name}`"), remedy)
            }),
            (_, None, words) => usual(table, words),
        }
    }

    pub(super) fn require(self, table: &Table, given: &Columns) -> Result<Column> {
        self.find(table, given)?.ok_or_else(|| self.missing(table, given))
    }

    pub(crate) fn missing(self, table: &Table, given: &Columns) -> Error {
        let key = self.names(given).0;
        let remedy = format!("set `demand.columns.{key}` to the name of that column");
        table.lacks(&format!("column that is known to hold the `{key}`"), remedy)
    }
}

pub(crate) fn usual(table: &Table, (firsts, seconds): Words) -> Result<Option<Column>> {
    let name = |a: &str, b: &str| format!("{a}_{b}").trim_matches('_').to_owned();
    let names = firsts.split(' ').flat_map(|a| seconds.split(' ').map(move |b| name(a, b)));
    table.column(&names.collect::<Vec<_>>().iter().map(String::as_str).collect::<Vec<_>>())
}
