//! The `[demand]` settings.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::generating::rate::Rate;
use super::reading::columns::Columns;
use super::reading::time_units::TimeUnit;
use crate::error::{Error, Result, ensure_within};
use crate::input::{DateOrder, TimeZone};

/// The longest stretch of demand: a month of trips fits.
pub(super) const LONGEST_S: f64 = 40.0 * 86_400.0;
pub(super) const MOST_SEATS: u32 = 1000;
pub(super) const MOST_REQUESTS: f64 = 10e6;
const MOST_TICKS: u32 = 1_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DemandSettings {
    pub model: Model,
    /// The paper's chance of a new request in a tick.
    pub probability: f64,
    pub lead_min_ticks: u32,
    /// The paper's `l`.
    pub lead_max_ticks: u32,
    pub window_min_ticks: u32,
    /// The paper's `u`.
    pub window_max_ticks: u32,
    pub seats_min: u32,
    pub seats_max: u32,
    pub rate_per_hour: Rate,
    pub duration_s: Option<f64>,
    pub hot_spots: Vec<HotSpot>,
    /// The weight of all sources together, beside the hot spots' weights.
    pub background_weight: f64,
    pub od_table: Option<PathBuf>,
    /// A trip file, which overrides the model.
    pub file: Option<PathBuf>,
    pub columns: Columns,
    pub snap_m: f64,
    pub date_order: Option<DateOrder>,
    pub time_unit: Option<TimeUnit>,
    #[serde(deserialize_with = "as_text")]
    pub start: Option<String>,
    pub share: f64,
    pub passenger_counts: bool,
    #[serde(deserialize_with = "as_text")]
    pub sheet: Option<String>,
    #[serde(deserialize_with = "as_text")]
    pub crs: Option<String>,
    pub time_zone: Option<String>,
    pub ride_time_unit: Option<TimeUnit>,
    /// The polygons that the ids of a trip file or a table stand for.
    pub zones: Option<PathBuf>,
    /// The polygons' property that holds those ids.
    pub zone_id: Option<String>,
    /// Ids are of nodes, even under a heading that suggests zones.
    pub node_ids: bool,
    /// With none, trips of every mode are taken.
    pub modes: Vec<String>,
    /// Each release is delayed by up to this.
    pub spread_s: f64,
    pub scale: Option<f64>,
    pub scale_to: Option<u32>,
    pub scale_spread_s: f64,
    pub scale_spread_m: f64,
    /// The chances that a party has a wheelchair, is not there, and calls its trip off.
    pub wheelchair_share: f64,
    pub no_show_share: f64,
    pub cancel_share: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Model {
    Paper,
    Poisson,
}

/// A circle in which trips start or end more often than elsewhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct HotSpot {
    pub lon: f64,
    pub lat: f64,
    pub radius_m: f64,
    #[serde(default = "one")]
    pub origin_weight: f64,
    #[serde(default = "one")]
    pub destination_weight: f64,
}

fn one() -> f64 {
    1.0
}

/// Takes a string, a number or a bare TOML date, which reaches serde as a table of one string.
fn as_text<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<String>, D::Error> {
    let value = match Value::deserialize(from)? {
        Value::Object(date) if date.len() == 1 => date.into_values().next().unwrap_or_default(),
        other => other,
    };
    match value {
        Value::Null => Ok(None),
        Value::String(text) => Ok(Some(text)),
        Value::Number(number) => Ok(Some(number.to_string())),
        _ => Err(serde::de::Error::custom("expected text or a number")),
    }
}

impl Default for DemandSettings {
    fn default() -> Self {
        Self {
            model: Model::Paper,
            probability: 0.5,
            lead_min_ticks: 0,
            lead_max_ticks: 10,
            window_min_ticks: 1,
            window_max_ticks: 20,
            seats_min: 1,
            seats_max: 1,
            rate_per_hour: Rate::Constant(300.0),
            duration_s: None,
            hot_spots: Vec::new(),
            background_weight: 1.0,
            od_table: None,
            file: None,
            columns: Columns::default(),
            snap_m: 200.0,
            date_order: None,
            time_unit: None,
            start: None,
            share: 1.0,
            wheelchair_share: 0.0,
            no_show_share: 0.0,
            cancel_share: 0.0,
            passenger_counts: true,
            sheet: None,
            crs: None,
            time_zone: None,
            ride_time_unit: None,
            zones: None,
            zone_id: None,
            node_ids: false,
            modes: Vec::new(),
            spread_s: 0.0,
            scale: None,
            scale_to: None,
            scale_spread_s: 600.0,
            scale_spread_m: 200.0,
        }
    }
}

impl DemandSettings {
    pub fn validate(&self) -> Result<()> {
        ensure_within("demand.probability", self.probability, 0.0..=1.0)?;
        let ranges = [
            (
                "lead_min_ticks",
                self.lead_min_ticks,
                "lead_max_ticks",
                self.lead_max_ticks,
                0..=MOST_TICKS,
            ),
            (
                "window_min_ticks",
                self.window_min_ticks,
                "window_max_ticks",
                self.window_max_ticks,
                0..=MOST_TICKS,
            ),
            ("seats_min", self.seats_min, "seats_max", self.seats_max, 1..=MOST_SEATS),
        ];
        for (min_key, min, max_key, max, allowed) in ranges {
            let (min_key, max_key) = (format!("demand.{min_key}"), format!("demand.{max_key}"));
            ensure_within(&min_key, min, allowed.clone())?;
            ensure_within(&max_key, max, allowed)?;
            if max < min {
                return Err(Error::setting(
                    &max_key,
                    max,
                    &format!("at least `{min_key}`, which is {min}"),
                ));
            }
        }
        self.rate_per_hour.validate(LONGEST_S)?;
        if let Some(duration) = self.duration_s {
            ensure_within("demand.duration_s", duration, 1.0..=LONGEST_S)?;
        }
        ensure_within("demand.snap_m", self.snap_m, 0.0..=100_000.0)?;
        ensure_within("demand.share", self.share, 0.0..=1.0)?;
        ensure_within("demand.wheelchair_share", self.wheelchair_share, 0.0..=1.0)?;
        ensure_within("demand.no_show_share", self.no_show_share, 0.0..=1.0)?;
        ensure_within("demand.cancel_share", self.cancel_share, 0.0..=1.0)?;
        ensure_within("demand.spread_s", self.spread_s, 0.0..=86_400.0)?;
        self.time_zone()?;
        self.validate_scale()?;
        self.validate_hot_spots()
    }

    pub(super) fn time_zone(&self) -> Result<Option<TimeZone>> {
        let wrong = |name| {
            Error::setting(
                "demand.time_zone",
                format!("{name:?}"),
                "a name such as \"America/New_York\", or an offset such as \"+01:00\"",
            )
        };
        self.time_zone
            .as_ref()
            .map(|name| TimeZone::parse(name).ok_or_else(|| wrong(name)))
            .transpose()
    }

    fn validate_scale(&self) -> Result<()> {
        ensure_within("demand.scale", self.scale.unwrap_or(1.0), 0.001..=MOST_REQUESTS)?;
        ensure_within("demand.scale_to", self.scale_to.unwrap_or(1), 1..=MOST_REQUESTS as u32)?;
        ensure_within("demand.scale_spread_s", self.scale_spread_s, 0.0..=86_400.0)?;
        ensure_within("demand.scale_spread_m", self.scale_spread_m, 0.0..=2000.0)?;
        let (cause, remedy) = match (self.scale, self.scale_to, &self.file) {
            (Some(_), Some(_), _) => (
                "`demand.scale` and `demand.scale_to` both say how many trips there are",
                "remove one of them",
            ),
            (Some(_), _, None) | (_, Some(_), None) => (
                "only the trips of `demand.file` can be scaled",
                "name a trip file, or raise `demand.rate_per_hour`",
            ),
            _ => return Ok(()),
        };
        Err(Error::new(cause, remedy))
    }

    fn validate_hot_spots(&self) -> Result<()> {
        ensure_within("demand.background_weight", self.background_weight, 0.0..=1e9)?;
        for (index, spot) in self.hot_spots.iter().enumerate() {
            let key = |name| format!("demand.hot_spots[{index}].{name}");
            ensure_within(&key("lon"), spot.lon, -180.0..=180.0)?;
            ensure_within(&key("lat"), spot.lat, -90.0..=90.0)?;
            ensure_within(&key("radius_m"), spot.radius_m, 0.0..=1e6)?;
            ensure_within(&key("origin_weight"), spot.origin_weight, 0.0..=1e9)?;
            ensure_within(&key("destination_weight"), spot.destination_weight, 0.0..=1e9)?;
        }
        if self.od_table.is_some() && !self.hot_spots.is_empty() {
            return Err(Error::new(
                "`demand.od_table` and `demand.hot_spots` both say where trips go",
                "remove one of them",
            ));
        }
        Ok(())
    }
}
