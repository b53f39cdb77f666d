//! One battery's charge over time, to the percent.

use super::span::{Ticks, keep};
use crate::results::VehicleRow;
use crate::sim::FleetSettings;
use crate::units::{Distance, Time};

/// From when it has which share of its capacity, and how much that rises in a millisecond.
pub(super) type Level = (Time, f64, f64);

#[derive(Clone)]
pub(super) struct Gauge {
    kwh: f64,
    kwh_per_km: f64,
    reserve: f64,
    present: Level,
    /// Those of the kept ticks, and the last before.
    pub levels: Vec<Level>,
}

impl Gauge {
    pub(super) fn of(row: &VehicleRow, fleet: &FleetSettings) -> Option<Self> {
        let present = (Time::ZERO, fleet.start_charge, 0.0);
        Some(Self {
            kwh: row.battery_kwh?,
            kwh_per_km: row.kwh_per_km?,
            reserve: fleet.reserve,
            present,
            levels: vec![present],
        })
    }

    pub(super) fn drive(&mut self, length: Distance, time: Time, tick: u32, kept: &Ticks) {
        let before = self.present.1;
        self.present = (time, before - length.km() * self.kwh_per_km / self.kwh, 0.0);
        if (100.0 * before).round() != (100.0 * self.present.1).round() {
            keep(&mut self.levels, self.present, tick, kept);
        }
    }

    /// Whether a drive from a kept time on would take it into its reserve.
    pub(super) fn is_too_low_for(&self, km: f64, time: Time) -> bool {
        let level = self.levels.iter().rfind(|level| level.0 <= time);
        level.is_some_and(|level| (level.1 - self.reserve) * self.kwh < km * self.kwh_per_km)
    }

    /// It gets this power from now on.
    pub(super) fn feed(&mut self, power_kw: f64, time: Time, tick: u32, kept: &Ticks) {
        let (since, charge, rise) = self.present;
        self.present = (time, charge + rise * (time - since).0 as f64, power_kw / self.kwh / 3.6e6);
        keep(&mut self.levels, self.present, tick, kept);
    }
}
