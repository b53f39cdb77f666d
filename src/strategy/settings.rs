//! The `[strategy]` and `[money]` sections of a pipeline.

use serde::{Deserialize, Serialize};

use crate::demand::Request;
use crate::error::{Result, ensure_within};
use crate::units::{Cost, Distance};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct StrategySettings {
    pub priority: Priority,
    /// The paper's `t_expire`: how long a bid stays open.
    pub expire_ticks: u32,
    /// The paper's `k`: the most requests in one pull.
    pub bundle_size: u32,
    pub swaps: bool,
    /// The chance that a `dsa` vehicle switches to a better choice in a round.
    pub dsa_probability: f64,
    /// How often `central-batch` ruins and repairs the plans in a tick, for each waiting request.
    pub batch_effort: u32,
    /// To `central-batch` and `pull-plus`, a second for which a vehicle is tied up weighs as much as
    /// driving this many metres.
    pub time_weight_m_per_s: f64,
    /// How many requests a `pull-plus` vehicle bids for at once.
    pub offers: u32,
    /// Whether `pull-plus` hands a request over in order to take on one that nobody can.
    pub make_room: bool,
    /// Whether `pull-plus` gives a request up for a better one that nobody else takes.
    pub trade_up: bool,
    /// Whether `pull-plus` negotiates in every tick, or as the paper says, only after a change.
    pub pull_every_tick: bool,
    /// `pull-plus` takes a request from a holder that it cannot reach if it would pay less than this
    /// share of what that holder would save. 0 is never.
    pub intercept_below: f64,
}

/// The order of a vehicle's queue of requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Priority {
    Cheapest,
    Nearest,
}

impl Default for StrategySettings {
    fn default() -> Self {
        Self {
            priority: Priority::Cheapest,
            expire_ticks: 0,
            bundle_size: 2,
            swaps: true,
            dsa_probability: 0.5,
            batch_effort: 4,
            time_weight_m_per_s: 8.0,
            offers: 3,
            make_room: true,
            trade_up: true,
            pull_every_tick: true,
            intercept_below: 0.8,
        }
    }
}

impl StrategySettings {
    pub(crate) fn validate(&self) -> Result<()> {
        ensure_within("strategy.expire_ticks", self.expire_ticks, 0..=1000)?;
        ensure_within("strategy.dsa_probability", self.dsa_probability, 0.0..=1.0)?;
        ensure_within("strategy.batch_effort", self.batch_effort, 0..=10_000)?;
        ensure_within("strategy.time_weight_m_per_s", self.time_weight_m_per_s, 0.0..=100.0)?;
        ensure_within("strategy.intercept_below", self.intercept_below, 0.0..=2.0)?;
        ensure_within("strategy.offers", self.offers, 1..=100)?;
        ensure_within("strategy.bundle_size", self.bundle_size, 1..=4)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct MoneySettings {
    pub base_fare: f64,
    pub fare_per_unit: f64,
    /// The distance that `fare_per_unit` and the fleet's `cost_per_unit` are for.
    pub distance_unit_m: f64,
}

impl Default for MoneySettings {
    fn default() -> Self {
        Self { base_fare: 1.5, fare_per_unit: 2.0, distance_unit_m: 1000.0 }
    }
}

/// Plans weigh prices to this many parts. The results use the prices as given.
const PRICE_STEPS: f64 = 1000.0;

impl MoneySettings {
    pub(crate) const HIGHEST_PRICE: f64 = 10_000.0;

    pub(crate) fn validate(&self) -> Result<()> {
        ensure_within("money.base_fare", self.base_fare, 0.0..=Self::HIGHEST_PRICE)?;
        ensure_within("money.fare_per_unit", self.fare_per_unit, 0.0..=Self::HIGHEST_PRICE)?;
        ensure_within("money.distance_unit_m", self.distance_unit_m, 1.0..=10_000.0)
    }

    /// The price of a distance, at `per_unit` for each unit.
    pub(crate) fn price(&self, distance: Distance, per_unit: f64) -> f64 {
        per_unit * distance.metres() / self.distance_unit_m
    }

    pub(crate) fn fare(&self, request: &Request) -> f64 {
        self.base_fare + self.price(request.direct.distance, self.fare_per_unit)
    }

    /// The [`Cost`] of one unit of [`Distance`]. Even where driving is free, less of it is better.
    pub(crate) fn rate(cost_per_unit: f64) -> i64 {
        ((cost_per_unit * PRICE_STEPS).round() as i64).max(1)
    }

    pub(crate) fn in_money(&self, cost: Cost) -> f64 {
        cost.0 as f64 / self.cost_of_one()
    }

    pub(crate) fn as_cost(&self, money: f64) -> Cost {
        Cost((money * self.cost_of_one()).round() as i64)
    }

    fn cost_of_one(&self) -> f64 {
        Distance::from_metres(self.distance_unit_m).0 as f64 * PRICE_STEPS
    }
}
