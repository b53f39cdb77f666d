//! The `[map]` and `[network]` sections of a pipeline.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure_within};
use crate::osm::{self, Bounds, VehicleClass};
use crate::spatial::Crs;

pub(super) const PAPER_SOURCES: u32 = 20;
pub(super) const PAPER_LINKS: u32 = 75;
const MOST_CHOSEN_SOURCES: u32 = 10_000;

/// The map, and the area of it in which the sources lie.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MapSettings {
    pub osm: Option<PathBuf>,
    /// West, south, east and north.
    pub bbox: Option<[f64; 4]>,
    /// A GeoJSON file. With `bbox` too, the area is what they share.
    pub polygon: Option<PathBuf>,
    /// How far beyond the area a vehicle may drive.
    pub margin_m: f64,
    pub service_roads: bool,
}

impl Default for MapSettings {
    fn default() -> Self {
        Self { osm: None, bbox: None, polygon: None, margin_m: osm::MARGIN_M, service_roads: false }
    }
}

impl MapSettings {
    pub fn validate(&self) -> Result<()> {
        self.bbox.map_or(Ok(()), |bbox| Bounds(bbox).validate("map.bbox"))?;
        ensure_within("map.margin_m", self.margin_m, 0.0..=100_000.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// The paper's: a few drives between sources, at one point a tick.
    Links,
    /// Every street, with its true travel time.
    Streets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum LengthUnit {
    #[serde(alias = "m", alias = "meters")]
    Metres,
    #[serde(alias = "km", alias = "kilometers")]
    Kilometres,
    #[serde(alias = "ft")]
    Feet,
    #[serde(alias = "mi")]
    Miles,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    #[serde(alias = "s")]
    Seconds,
    #[serde(alias = "min")]
    Minutes,
    #[serde(alias = "h")]
    Hours,
    #[serde(alias = "ms")]
    Milliseconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum SpeedUnit {
    #[serde(rename = "km/h", alias = "kph", alias = "km_per_h")]
    KilometresPerHour,
    #[serde(rename = "mph")]
    MilesPerHour,
    #[serde(rename = "m/s", alias = "m_per_s")]
    MetresPerSecond,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(expecting = "expected a count, a list of [lon, lat] pairs, or \"all\"")]
pub enum Sources {
    #[serde(rename = "all")]
    All,
    #[serde(untagged)]
    Count(u32),
    #[serde(untagged)]
    Listed(Vec<[f64; 2]>),
}

/// How roads become a network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct NetworkSettings {
    pub kind: Kind,
    pub sources: Sources,
    /// Draws the first source at random, where it is otherwise the most central junction.
    pub source_seed: Option<u64>,
    /// How far a listed source may be from the nearest node.
    pub source_snap_m: f64,
    pub links: u32,
    pub point_spacing_m: f64,
    /// One speed for all streets.
    pub speed_m_per_s: Option<f64>,
    pub two_way: bool,
    /// Whether turn restrictions, barriers, and the limits on through traffic and boarding hold.
    pub legal_routes: bool,
    pub vehicle_class: VehicleClass,
    /// The least time that it takes to get around a turn restriction by turning back.
    pub u_turn_s: f64,
    /// About how far apart the stops along a street are. Unset leaves only the junctions.
    pub stop_spacing_m: Option<f64>,
    pub signal_delay_s: f64,
    /// For a right angle.
    pub turn_delay_s: f64,
    /// What all travel times are multiplied by in each hour of the day.
    pub hourly_factors: Option<Vec<f64>>,
    /// Recorded trips to fit the travel times to.
    pub calibrate: Option<PathBuf>,
    /// Tables to read in place of a map.
    pub nodes: Option<PathBuf>,
    pub edges: Option<PathBuf>,
    pub matsim: Option<PathBuf>,
    pub graphml: Option<PathBuf>,
    /// The edges' travel times by period.
    pub times: Option<PathBuf>,
    pub crs: Option<String>,
    pub length_unit: Option<LengthUnit>,
    pub time_unit: Option<TimeUnit>,
    pub speed_unit: Option<SpeedUnit>,
    /// The GMNS uses or MATSim modes that open an edge to the fleet.
    pub modes: Option<Vec<String>>,
    /// Who the figures credit for the tables.
    pub credit: String,
}

impl Default for NetworkSettings {
    fn default() -> Self {
        Self {
            kind: Kind::Links,
            sources: Sources::Count(PAPER_SOURCES),
            source_seed: None,
            source_snap_m: 250.0,
            links: PAPER_LINKS,
            point_spacing_m: 40.0,
            speed_m_per_s: None,
            two_way: false,
            legal_routes: true,
            vehicle_class: VehicleClass::Car,
            u_turn_s: 120.0,
            stop_spacing_m: None,
            signal_delay_s: 0.0,
            turn_delay_s: 0.0,
            hourly_factors: None,
            calibrate: None,
            nodes: None,
            edges: None,
            matsim: None,
            graphml: None,
            times: None,
            crs: None,
            length_unit: None,
            time_unit: None,
            speed_unit: None,
            modes: None,
            credit: String::new(),
        }
    }
}

impl NetworkSettings {
    pub fn validate(&self) -> Result<()> {
        self.validate_sources()?;
        ensure_within("network.source_snap_m", self.source_snap_m, 0.0..=100_000.0)?;
        ensure_within("network.links", self.links, 2..=20_000)?;
        ensure_within("network.point_spacing_m", self.point_spacing_m, 1.0..=100_000.0)?;
        if let Some(speed) = self.speed_m_per_s {
            ensure_within("network.speed_m_per_s", speed, 0.1..=100.0)?;
        }
        if let Some(crs) = &self.crs {
            Crs::parse(crs).map_err(|e| e.within("`network.crs`"))?;
        }
        if let Some(spacing) = self.stop_spacing_m {
            ensure_within("network.stop_spacing_m", spacing, 10.0..=100_000.0)?;
        }
        if !self.legal_routes && self.vehicle_class != VehicleClass::Car {
            return Err(Error::new(
                "`network.vehicle_class` is set, but `network.legal_routes` is false",
                "turn legal routes on, or remove the class",
            ));
        }
        self.validate_times()
    }

    fn validate_times(&self) -> Result<()> {
        ensure_within("network.u_turn_s", self.u_turn_s, 0.0..=3600.0)?;
        let delays = [
            ("network.signal_delay_s", self.signal_delay_s),
            ("network.turn_delay_s", self.turn_delay_s),
        ];
        delays.iter().try_for_each(|&(key, delay)| ensure_within(key, delay, 0.0..=600.0))?;
        if let Some(factors) = &self.hourly_factors {
            const KEY: &str = "network.hourly_factors";
            if factors.len() != 24 {
                let wanted = "24 numbers, one for each hour from midnight on";
                return Err(Error::setting(KEY, format!("a list of {}", factors.len()), wanted));
            }
            factors.iter().try_for_each(|&factor| ensure_within(KEY, factor, 0.1..=10.0))?;
        }
        let varying = [
            ("network.hourly_factors", self.hourly_factors.is_some()),
            ("network.times", self.times.is_some()),
            ("network.calibrate", self.calibrate.is_some()),
        ];
        let mut varying = varying.into_iter().filter_map(|(key, is_set)| is_set.then_some(key));
        let (first, second) = (varying.next(), varying.next());
        if let Some((first, second)) = first.zip(second) {
            let cause = format!("both `{first}` and `{second}` set the travel times over the day");
            return Err(Error::new(cause, "keep one or the other"));
        }
        let delayed = delays.iter().find(|&&(_, delay)| delay > 0.0).map(|&(key, _)| key);
        match first.or(delayed) {
            Some(key) if self.kind == Kind::Links => Err(Error::new(
                format!("`{key}` is set, but on links a hop always takes one tick"),
                "set `network.kind` to \"streets\", or remove it",
            )),
            _ => Ok(()),
        }
    }

    fn validate_sources(&self) -> Result<()> {
        const KEY: &str = "network.sources";
        match (&self.sources, self.source_seed) {
            (&Sources::Count(count), _) => ensure_within(KEY, count, 2..=MOST_CHOSEN_SOURCES),
            (_, Some(_)) => Err(Error::new(
                "`network.source_seed` is set, but `network.sources` leaves nothing to choose",
                "remove the seed, or set `network.sources` to a count",
            )),
            (Sources::All, None) => Ok(()),
            (Sources::Listed(places), None) => {
                let wanted = "at least two [lon, lat] pairs in degrees";
                let on_globe = |[lon, lat]: [f64; 2]| lon.abs() <= 180.0 && lat.abs() <= 90.0;
                match places.iter().find(|&&place| !on_globe(place)) {
                    Some(place) => Err(Error::setting(KEY, format!("[{place:?}, ...]"), wanted)),
                    None if places.len() < 2 => {
                        Err(Error::setting(KEY, format!("{places:?}"), wanted))
                    }
                    None => Ok(()),
                }
            }
        }
    }
}
