//! Travel times that vary over the day.

use serde::{Deserialize, Serialize};

use crate::error::{Result, ensure_within};
use crate::units::Time;

const DAY: Time = Time(86_400_000);
const HOUR: Time = Time(3_600_000);

/// Any whole percentage of a multiple of this is a whole number of milliseconds.
pub(super) const SCALABLE: Time = Time(100);

/// The periods of a network. With none, its times never vary.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Periods {
    /// In order. The first starts at midnight, and each holds until the next.
    pub list: Vec<Period>,
    /// Whether the first follows the last at midnight. If not, the last holds for ever.
    pub repeats_daily: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Period {
    /// Since midnight of the run's first day.
    pub start: Time,
    /// Scales the times of all edges and turns.
    pub percent: u32,
    /// By edge. Empty if the edges take their usual times.
    pub durations: Vec<Time>,
}

impl Period {
    /// A period in which everything takes `factor` times as long, to the nearest percent.
    pub(super) fn scaled(start: Time, factor: f64) -> Result<Self> {
        ensure_within("a factor on travel times", factor, 0.1..=10.0)?;
        Ok(Self { start, percent: (factor * 100.0).round() as u32, durations: Vec::new() })
    }
}

impl Periods {
    /// Joins neighbours with the same times, so that plans are not timed anew for nothing.
    pub(super) fn new(mut list: Vec<Period>, repeats_daily: bool) -> Self {
        list.dedup_by(|a, b| a.percent == b.percent && a.durations == b.durations);
        Self { repeats_daily: repeats_daily && !list.is_empty(), list }
    }

    /// The same factors every day. The last holds past midnight, until the first.
    pub(super) fn daily(factors: &[(Time, f64)]) -> Result<Self> {
        let overnight = factors.last().filter(|_| factors[0].0 > Time::ZERO);
        let overnight = overnight.map(|&(_, factor)| (Time::ZERO, factor));
        let list = overnight.iter().chain(factors).map(|&(start, by)| Period::scaled(start, by));
        Ok(Self::new(list.collect::<Result<_>>()?, true))
    }

    pub(super) fn hourly(factors: &[f64]) -> Result<Self> {
        let factors: Vec<_> =
            (0..).zip(factors).map(|(hour, &by)| (HOUR.times(hour), by)).collect();
        Self::daily(&factors)
    }

    /// The number of the period that holds at `clock`, the time since the first day's midnight.
    pub(super) fn number_at(&self, clock: Time) -> Option<usize> {
        let clock = if self.repeats_daily { Time(clock.0.rem_euclid(DAY.0)) } else { clock };
        self.list.partition_point(|period| period.start <= clock).checked_sub(1)
    }

    pub(super) fn are_scaled(&self) -> bool {
        self.list.iter().any(|period| period.percent != 100)
    }

    /// Whether the periods are in order, and each has a time for all `edges` or for none.
    pub(super) fn fit(&self, edges: usize) -> bool {
        let fits = |period: &Period| {
            (10..=1000).contains(&period.percent)
                && [0, edges].contains(&period.durations.len())
                && period.durations.iter().all(|&time| Time::ZERO < time && time <= DAY)
        };
        self.list.first().is_none_or(|first| first.start == Time::ZERO)
            && self.list.is_sorted_by(|a, b| a.start < b.start)
            && self.list.iter().all(fits)
    }
}
