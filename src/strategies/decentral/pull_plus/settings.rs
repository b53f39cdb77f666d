//! `[strategy.pull-plus]`

use odtsim::{BadSetting, StrategySettings};
use serde::{Deserialize, Serialize};

use super::super::super::valuation::{TIME_WEIGHT_M_PER_S, check_time_weight};
use super::super::negotiation::BUNDLE_SIZES;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PullPlusSettings {
    pub bundle_size: u32,
    /// Whether two vehicles may swap one request for one.
    pub swaps: bool,
    pub time_weight_m_per_s: f64,
    /// How many requests a vehicle bids for at once.
    pub offers: u32,
    /// Whether it hands a request over in order to take on one that nobody can.
    pub make_room: bool,
    /// Whether it gives a request up for a better one that nobody else takes.
    pub trade_up: bool,
    /// Whether it negotiates in every tick, or as the paper says, only after a change.
    pub pull_every_tick: bool,
    /// It takes a request from a holder that it cannot reach if it would pay less than this share of
    /// what that holder would save. 0 is never.
    pub intercept_below: f64,
}

impl Default for PullPlusSettings {
    fn default() -> Self {
        Self {
            bundle_size: 2,
            swaps: true,
            time_weight_m_per_s: TIME_WEIGHT_M_PER_S,
            offers: 3,
            make_room: true,
            trade_up: true,
            pull_every_tick: true,
            intercept_below: 0.8,
        }
    }
}

impl StrategySettings for PullPlusSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("bundle_size", self.bundle_size, BUNDLE_SIZES)?;
        check_time_weight(self.time_weight_m_per_s)?;
        BadSetting::unless_within("offers", self.offers, 1..=100)?;
        BadSetting::unless_within("intercept_below", self.intercept_below, 0.0..=2.0)
    }
}
