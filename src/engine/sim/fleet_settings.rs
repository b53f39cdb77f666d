//! The `[fleet]` section of a pipeline.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure_within};
use crate::radio::RadioSettings;
use crate::state::MoneySettings;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct FleetSettings {
    pub seats: u32,
    pub cost_per_unit: f64,
    pub pooling: bool,
    /// The name of the repositioner.
    pub idle: String,
    /// With none, all vehicles are alike.
    pub types: Vec<VehicleType>,
    pub start: Start,
    /// A table of vehicles. A fleet is its first ones.
    pub file: Option<PathBuf>,
    /// Whether the shifts of that file come again each day.
    pub repeat_shifts: bool,
    /// The trips of other days, for a repositioner to forecast from.
    pub history: Option<PathBuf>,
}

/// Where vehicles start, unless a file says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Start {
    /// At any source, with equal odds.
    Random,
    /// At the origin of any request of the run, with equal odds.
    Demand,
}

/// A part of a mixed fleet. What it leaves unset is as in `[fleet]` and `[radio]`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct VehicleType {
    pub name: String,
    /// A weight: the shares need not add up to 1.
    pub share: f64,
    pub seats: Option<u32>,
    pub cost_per_unit: Option<f64>,
    pub range_m: Option<f64>,
}

impl Default for FleetSettings {
    fn default() -> Self {
        Self {
            seats: 4,
            cost_per_unit: 1.0,
            pooling: false,
            idle: "maraud".to_owned(),
            types: Vec::new(),
            start: Start::Random,
            file: None,
            repeat_shifts: false,
            history: None,
        }
    }
}

impl FleetSettings {
    /// The largest fleet.
    pub const MOST_VEHICLES: u32 = 1_000_000;
    pub const MOST_SEATS: u32 = 200;

    pub(super) fn validate(&self) -> Result<()> {
        let vehicle = |section: &str, seats, cost| {
            ensure_within(&format!("{section}.seats"), seats, 1..=Self::MOST_SEATS)?;
            ensure_within(
                &format!("{section}.cost_per_unit"),
                cost,
                0.0..=MoneySettings::HIGHEST_PRICE,
            )
        };
        if self.file.is_some() && self.start != Start::Random {
            let cause = "`fleet.file` and `fleet.start` both say where the vehicles start";
            return Err(Error::new(cause, "keep one of the two"));
        }
        vehicle("fleet", self.seats, self.cost_per_unit)?;
        self.types.iter().try_for_each(|kind| {
            vehicle(
                "fleet.types",
                kind.seats.unwrap_or(self.seats),
                kind.cost_per_unit.unwrap_or(self.cost_per_unit),
            )
            .and(ensure_within("fleet.types.share", kind.share, 1e-6..=1e6))
            .and(ensure_within(
                "fleet.types.range_m",
                kind.range_m.unwrap_or(0.0),
                0.0..=RadioSettings::LONGEST_RANGE_M,
            ))
            .map_err(|error| error.within(format!("vehicle type {:?}", kind.name)))
        })
    }
}
