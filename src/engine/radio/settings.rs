//! The `[radio]` section of a pipeline.

use serde::{Deserialize, Serialize};

use crate::error::{Result, ensure_within};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RadioSettings {
    pub range_m: f64,
    /// The chance that one neighbour misses one transmission.
    pub loss: f64,
    /// From sending to reading, however many hops. It is rounded up to whole ticks.
    pub delay_s: f64,
    /// 0 is no limit.
    pub max_hops: u32,
    pub sources_relay: bool,
    /// The chance that a vehicle's radio fails for good, at a tick drawn evenly over the run.
    pub failure: f64,
    /// The rate of the channel that neighbours share. Unset, it carries any amount.
    pub capacity_mbit_s: Option<f64>,
    /// With a capacity: whether ETSI's limits on one sender and on the channel's load hold.
    pub etsi_limits: bool,
    pub roadside_units: RoadsideUnits,
    /// The share of vehicles that are on the backbone.
    pub cellular_share: f64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a count, or a list of [lon, lat] pairs")]
pub enum RoadsideUnits {
    Count(u32),
    Listed(Vec<[f64; 2]>),
}

impl Default for RadioSettings {
    fn default() -> Self {
        Self {
            range_m: 250.0,
            loss: 0.0,
            delay_s: 0.0,
            max_hops: 0,
            sources_relay: false,
            failure: 0.0,
            capacity_mbit_s: None,
            etsi_limits: true,
            roadside_units: RoadsideUnits::Count(0),
            cellular_share: 0.0,
        }
    }
}

impl RadioSettings {
    pub(crate) const LONGEST_RANGE_M: f64 = 10_000_000.0;

    pub(crate) fn validate(&self) -> Result<()> {
        ensure_within("radio.range_m", self.range_m, 0.0..=Self::LONGEST_RANGE_M)?;
        ensure_within("radio.loss", self.loss, 0.0..=1.0)?;
        ensure_within("radio.delay_s", self.delay_s, 0.0..=3600.0)?;
        ensure_within("radio.capacity_mbit_s", self.capacity_mbit_s.unwrap_or(1.0), 0.001..=1e6)?;
        ensure_within("radio.cellular_share", self.cellular_share, 0.0..=1.0)?;
        ensure_within("radio.failure", self.failure, 0.0..=1.0)
    }

    /// Whether every message reaches its whole connected set at once, and nobody else.
    pub(crate) fn is_ideal(&self) -> bool {
        let has_units = match &self.roadside_units {
            RoadsideUnits::Count(count) => *count > 0,
            RoadsideUnits::Listed(places) => !places.is_empty(),
        };
        let has_backbone = has_units || self.cellular_share > 0.0;
        let is_limited = self.max_hops > 0 || self.capacity_mbit_s.is_some();
        self.loss == 0.0 && self.delay_s == 0.0 && !is_limited && !has_backbone
    }

    /// Cellular vehicles are spread evenly over the ids, so that any fleet has its share of them.
    pub(crate) fn is_cellular(&self, vehicle: u32) -> bool {
        let among = |vehicles: u32| (f64::from(vehicles) * self.cellular_share + 1e-9).floor();
        among(vehicle + 1) > among(vehicle)
    }
}
