//! The `[money]` section of a pipeline.

use serde::{Deserialize, Serialize};

use crate::demand::Request;
use crate::error::{Result, ensure_within};
use crate::schedule::PRICE_STEPS;
use crate::units::{Cost, Distance};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MoneySettings {
    pub base_fare: f64,
    pub fare_per_unit: f64,
    /// The distance that `fare_per_unit` and the fleet's `cost_per_unit` are for.
    pub distance_unit_m: f64,
    pub price_per_kwh: f64,
    /// How many days' fixed costs the measured part of a run bears. Unset, that goes by its length.
    pub days: Option<f64>,
}

impl Default for MoneySettings {
    fn default() -> Self {
        Self {
            base_fare: 1.5,
            fare_per_unit: 2.0,
            distance_unit_m: 1000.0,
            price_per_kwh: 0.0,
            days: None,
        }
    }
}

impl MoneySettings {
    pub(crate) const HIGHEST_PRICE: f64 = 10_000.0;

    pub(crate) fn validate(&self) -> Result<()> {
        ensure_within("money.base_fare", self.base_fare, 0.0..=Self::HIGHEST_PRICE)?;
        ensure_within("money.fare_per_unit", self.fare_per_unit, 0.0..=Self::HIGHEST_PRICE)?;
        ensure_within("money.price_per_kwh", self.price_per_kwh, 0.0..=Self::HIGHEST_PRICE)?;
        ensure_within("money.days", self.days.unwrap_or(0.0), 0.0..=1000.0)?;
        ensure_within("money.distance_unit_m", self.distance_unit_m, 1.0..=10_000.0)
    }

    /// The price of a distance, at `per_unit` for each unit.
    pub fn price(&self, distance: Distance, per_unit: f64) -> f64 {
        per_unit * distance.metres() / self.distance_unit_m
    }

    /// The price of the energy for a distance unit.
    pub fn energy_per_unit(&self, kwh_per_km: Option<f64>) -> f64 {
        kwh_per_km.unwrap_or(0.0) * self.price_per_kwh * self.distance_unit_m / 1000.0
    }

    pub fn fare(&self, request: &Request) -> f64 {
        self.base_fare + self.price(request.direct.distance, self.fare_per_unit)
    }

    /// The [`Cost`] of one unit of [`Distance`]. Even where driving is free, less of it is better.
    pub(crate) fn rate(cost_per_unit: f64) -> i64 {
        ((cost_per_unit * PRICE_STEPS as f64).round() as i64).max(1)
    }

    pub fn in_money(&self, cost: Cost) -> f64 {
        cost.0 as f64 / self.cost_of_one()
    }

    pub(crate) fn as_cost(&self, money: f64) -> Cost {
        Cost((money * self.cost_of_one()).round() as i64)
    }

    fn cost_of_one(&self) -> f64 {
        Distance::from_metres(self.distance_unit_m).0 as f64 * PRICE_STEPS as f64
    }
}
