//! A factor for each hour of the day: the median of recorded over direct time.

use libm::{exp, log};

use super::median_or_zero;
use crate::demand::Ride;
use crate::error::{Error, Result};
use crate::network::FittedPeriod;

const HOURS: usize = 24;
/// An hour with this many rides gets a factor halfway between its own and that of all rides.
const PRIOR_RIDES: f64 = 10.0;
/// What a network's periods can hold.
const POSSIBLE: std::ops::RangeInclusive<f64> = 0.1..=10.0;

/// As logarithms.
pub(super) struct Factors {
    overall: f64,
    hourly: [f64; HOURS],
    rides: [usize; HOURS],
}

impl Factors {
    /// `direct` has the seconds of each ride.
    pub(super) fn fit(rides: &[Ride], direct: &[f64]) -> Self {
        let mut ratios: [Vec<f64>; HOURS] = Default::default();
        for (ride, direct) in rides.iter().zip(direct) {
            ratios[hour(ride)].push(log(ride.duration.seconds() / direct));
        }
        let overall = median_or_zero(ratios.iter().flatten().copied());
        let hourly = ratios.each_ref().map(|ratios| {
            let weight = ratios.len() as f64 / (ratios.len() as f64 + PRIOR_RIDES);
            overall + weight * (median_or_zero(ratios.iter().copied()) - overall)
        });
        Self { overall, hourly, rides: ratios.map(|ratios| ratios.len()) }
    }

    pub(super) fn overall(&self) -> f64 {
        exp(self.overall)
    }

    pub(super) fn of(&self, ride: &Ride) -> f64 {
        exp(self.hourly[hour(ride)])
    }

    /// To the percent, as a network holds them.
    pub(super) fn periods(&self, file: &str) -> Result<Vec<FittedPeriod>> {
        let period = |hour: usize| {
            let factor = (exp(self.hourly[hour]) * 100.0).round() / 100.0;
            if !POSSIBLE.contains(&factor) {
                return Err(Error::new(
                    format!(
                        "the rides of {file} from {hour:02}:00 take {factor} times their direct time"
                    ),
                    "check the unit of their durations (`demand.ride_time_unit`) and the network's speeds",
                ));
            }
            Ok(FittedPeriod { from_s: hour as f64 * 3600.0, factor, rides: self.rides[hour] })
        };
        (0..HOURS).map(period).collect()
    }
}

fn hour(ride: &Ride) -> usize {
    (ride.time_of_day.0 / 3_600_000).rem_euclid(HOURS as i64) as usize
}
