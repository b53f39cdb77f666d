//! Means with 95% intervals, over seeds.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use statrs::distribution::{ContinuousCDF, StudentsT};

/// What stands in a table where there is no value.
pub(crate) const MISSING: &str = "n/a";

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub mean: f64,
    /// `None` with one seed.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    pub(crate) fn exact(mean: f64) -> Self {
        Self { mean, interval: None }
    }

    /// Student's interval, for `count` values with this mean and sample variance.
    pub(super) fn of_mean(count: usize, mean: f64, variance: Option<f64>) -> Self {
        let half = squared_half_width(count, variance).map(f64::sqrt);
        Self { mean, interval: half.map(|half| (mean - half, mean + half)) }
    }

    pub(crate) fn percent(self) -> Self {
        self.map(|value| value * 100.0)
    }

    /// A share of a whole, in percent.
    pub(super) fn percentage(self) -> Self {
        self.percent().cut_to(0.0, 100.0)
    }

    /// For a value that cannot lie outside these limits, such as a share.
    pub(crate) fn cut_to(self, least: f64, most: f64) -> Self {
        self.map(|value| value.clamp(least, most))
    }

    /// `change` must keep the order of values.
    pub(super) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let interval = self.interval.map(|(low, high)| (change(low), change(high)));
        Self { mean: change(self.mean), interval }
    }

    /// The ends of the interval, or without one, the mean twice.
    pub fn ends(self) -> (f64, f64) {
        self.interval.unwrap_or((self.mean, self.mean))
    }
}

/// As in "71.2 [68.0, 74.4]".
pub(super) fn level(estimate: Option<Estimate>, digits: usize) -> String {
    bracketed(estimate, |value| fixed(value, digits))
}

/// As in "+3.1 [-0.4, +6.6]".
pub(super) fn change(estimate: Option<Estimate>, digits: usize) -> String {
    bracketed(estimate, |value| match fixed(value, digits) {
        text if text.starts_with('-') => text,
        text => format!("+{text}"),
    })
}

fn bracketed(estimate: Option<Estimate>, show: impl Fn(f64) -> String) -> String {
    match estimate {
        None => MISSING.to_owned(),
        Some(Estimate { mean, interval: None }) => show(mean),
        Some(Estimate { mean, interval: Some((low, high)) }) => {
            format!("{} [{}, {}]", show(mean), show(low), show(high))
        }
    }
}

/// Never "-0.0".
pub(crate) fn fixed(value: f64, digits: usize) -> String {
    let text = format!("{value:.digits$}");
    if text.bytes().all(|byte| b"-0.".contains(&byte)) { text.replace('-', "") } else { text }
}

/// Of Student's interval for a mean. `None` with one value.
pub(super) fn squared_half_width(count: usize, variance: Option<f64>) -> Option<f64> {
    let variance = variance.filter(|_| count > 1)?;
    Some(student(count - 1).powi(2) * variance.max(0.0) / count as f64)
}

/// The 97.5% quantile of Student's t, rounded so that it is the same on every platform.
fn student(freedom: usize) -> f64 {
    static KNOWN: Mutex<BTreeMap<usize, f64>> = Mutex::new(BTreeMap::new());
    *KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(freedom).or_insert_with(|| {
        let law = StudentsT::new(0.0, 1.0, freedom as f64).expect("at least one degree of freedom");
        (law.inverse_cdf(0.975) * 1e6).round() / 1e6
    })
}
