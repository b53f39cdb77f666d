//! A vehicle's battery. The engine keeps its charge as the distance that it can drive.

use crate::units::{Distance, Time};

const CENTIMETRES_IN_A_KM: f64 = 1e5;
const MILLISECONDS_IN_AN_HOUR: f64 = 3.6e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BatterySpec {
    pub kwh: f64,
    pub kwh_per_km: f64,
    /// Both are shares of `kwh`.
    pub reserve: f64,
    pub start: f64,
}

/// All rounding is against the vehicle.
impl BatterySpec {
    /// How far it can drive on a share of its capacity before it is down to its reserve.
    pub(crate) fn range_at(self, share: f64) -> Distance {
        Distance((share * self.full()).floor() as i64) - self.in_reserve()
    }

    pub(crate) fn in_reserve(self) -> Distance {
        Distance((self.reserve * self.full()).ceil() as i64)
    }

    /// The share of its capacity that a drive takes.
    pub(crate) fn share_for(self, distance: Distance) -> f64 {
        distance.0 as f64 / self.full()
    }

    pub(crate) fn charge_at(self, range: Distance) -> f64 {
        self.share_for(range + self.in_reserve())
    }

    pub(crate) fn gained(self, power_kw: f64, time: Time) -> Distance {
        Distance((time.0 as f64 * self.pace(power_kw)).floor() as i64)
    }

    pub(crate) fn time_to_gain(self, power_kw: f64, range: Distance) -> Time {
        Time((range.0.max(0) as f64 / self.pace(power_kw)).ceil() as i64)
    }

    fn full(self) -> f64 {
        self.kwh / self.kwh_per_km * CENTIMETRES_IN_A_KM
    }

    /// In centimetres a millisecond.
    fn pace(self, power_kw: f64) -> f64 {
        power_kw / self.kwh_per_km * CENTIMETRES_IN_A_KM / MILLISECONDS_IN_AN_HOUR
    }
}
