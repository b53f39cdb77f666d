//! The `[demand]` settings.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::error::{Error, Result, ensure_within};
use crate::input::DateOrder;

/// The longest stretch of demand: a month of trips fits.
pub(super) const LONGEST_S: f64 = 40.0 * 86_400.0;
pub(super) const MOST_SEATS: u32 = 1000;
const MOST_TICKS: u32 = 1_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct DemandSettings {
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Model {
    Paper,
    Poisson,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of [from_s, rate] pairs")]
pub(crate) enum Rate {
    Constant(f64),
    /// Each rate holds from its time in seconds until the next one's.
    Steps(Vec<(f64, f64)>),
}

/// A circle in which trips start or end more often than elsewhere.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct HotSpot {
    pub lon: f64,
    pub lat: f64,
    pub radius_m: f64,
    #[serde(default = "one")]
    pub origin_weight: f64,
    #[serde(default = "one")]
    pub destination_weight: f64,
}

/// The user's own names for columns of the trip file or the origin-destination table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Columns {
    pub time: Option<String>,
    pub date: Option<String>,
    pub origin_lon: Option<String>,
    pub origin_lat: Option<String>,
    pub destination_lon: Option<String>,
    pub destination_lat: Option<String>,
    pub origin: Option<String>,
    pub destination: Option<String>,
    pub passengers: Option<String>,
    pub weight: Option<String>,
}

/// What a time that is a plain number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TimeUnit {
    Milliseconds,
    Seconds,
    Minutes,
    Hours,
    SpreadsheetDays,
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
        _ => Err(serde::de::Error::custom("expected a date and time, or a number")),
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
            passenger_counts: true,
        }
    }
}

impl DemandSettings {
    pub(crate) fn validate(&self) -> Result<()> {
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
        self.rate_per_hour.validate()?;
        if let Some(duration) = self.duration_s {
            ensure_within("demand.duration_s", duration, 1.0..=LONGEST_S)?;
        }
        ensure_within("demand.snap_m", self.snap_m, 0.0..=100_000.0)?;
        ensure_within("demand.share", self.share, 0.0..=1.0)?;
        self.validate_hot_spots()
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

impl Rate {
    /// Each step's start in seconds, and its rate per hour.
    pub(super) fn steps(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Constant(rate) => vec![(0.0, *rate)],
            Self::Steps(steps) => steps.clone(),
        }
    }

    fn validate(&self) -> Result<()> {
        const KEY: &str = "demand.rate_per_hour";
        let steps = self.steps();
        let in_order = steps.first().is_some_and(|first| first.0 == 0.0)
            && steps.is_sorted_by(|a, b| a.0 < b.0 && b.0 <= LONGEST_S);
        if !in_order {
            let wanted =
                "[from_s, rate] pairs whose times rise from 0, such as [[0, 100], [1800, 400]]";
            return Err(Error::setting(KEY, "that list", wanted));
        }
        steps.iter().try_for_each(|&(_, rate)| ensure_within(KEY, rate, 0.0..=1e8))
    }
}

/// The files that the demand is read from, each with the key that names it.
pub(crate) fn input_files(settings: &DemandSettings) -> Vec<(&'static str, PathBuf)> {
    match (&settings.file, &settings.od_table) {
        (Some(trips), _) => vec![("demand.file", trips.clone())],
        (None, Some(table)) => vec![("demand.od_table", table.clone())],
        (None, None) => Vec::new(),
    }
}
