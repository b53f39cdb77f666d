//! Means with 95% intervals, over seeds.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use statrs::distribution::{ContinuousCDF, StudentsT};

/// What stands in a table where there is no value.
pub(crate) const MISSING: &str = "n/a";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub mean: f64,
    /// `None` with one seed.
    pub interval: Option<(f64, f64)>,
}

impl Estimate {
    pub(crate) fn exact(mean: f64) -> Self {
        Self { mean, interval: None }
    }

    pub(crate) fn percent(self) -> Self {
        let interval = self.interval.map(|(low, high)| (low * 100.0, high * 100.0));
        Self { mean: self.mean * 100.0, interval }
    }

    /// The ends of the interval, or without one, the mean twice.
    pub(crate) fn ends(self) -> (f64, f64) {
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

/// A mean and a variance that take one value at a time (Welford's method).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    count: usize,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub(super) fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    /// Student's interval. `None` with no values.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        let half = self.squared_half_width().map(f64::sqrt);
        let interval = half.map(|half| (self.mean - half, self.mean + half));
        (self.count > 0).then_some(Estimate { mean: self.mean, interval })
    }

    fn squared_half_width(&self) -> Option<f64> {
        (self.count > 1).then(|| {
            let t = student(self.count - 1);
            t * t * self.squares / (self.count * (self.count - 1)) as f64
        })
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|value| moments.add(value));
        moments
    }
}

/// The 97.5% quantile of Student's t, rounded so that it is the same on every platform.
fn student(freedom: usize) -> f64 {
    static KNOWN: Mutex<BTreeMap<usize, f64>> = Mutex::new(BTreeMap::new());
    *KNOWN.lock().unwrap_or_else(PoisonError::into_inner).entry(freedom).or_insert_with(|| {
        let law = StudentsT::new(0.0, 1.0, freedom as f64).expect("at least one degree of freedom");
        (law.inverse_cdf(0.975) * 1e6).round() / 1e6
    })
}

/// One value for each seed. Two samples combine on the seeds that they share.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Sample(BTreeMap<u64, f64>);

impl FromIterator<(u64, f64)> for Sample {
    fn from_iter<I: IntoIterator<Item = (u64, f64)>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Sample {
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        self.moments().estimate()
    }

    pub(super) fn mean(&self) -> Option<f64> {
        self.estimate().map(|estimate| estimate.mean)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.paired(other, |a, b| a - b)
    }

    pub(super) fn average(samples: &[Self]) -> Self {
        Self::weighted(samples.iter().map(|sample| (1.0 / samples.len() as f64, sample)))
    }

    /// Each seed's least-squares slope. Empty with fewer than two points.
    pub(super) fn slope(points: &[(f64, Self)]) -> Self {
        let Moments { mean, squares, .. } = points.iter().map(|&(x, _)| x).collect();
        if squares == 0.0 {
            return Self::default();
        }
        Self::weighted(points.iter().map(|(x, sample)| ((x - mean) / squares, sample)))
    }

    /// The ratio of the means, with Fieller's interval. `None` unless the mean of `whole` is above
    /// zero, and its interval too if it has one.
    pub(crate) fn over(&self, whole: &Self) -> Option<Estimate> {
        let moments = |of: fn(f64, f64) -> f64| self.paired(whole, of).moments();
        let (top, bottom) = (moments(|a, _| a), moments(|_, b| b));
        bottom.estimate().filter(|estimate| estimate.ends().0 > 0.0)?;
        let interval = || {
            let (of_top, of_bottom) = (top.squared_half_width()?, bottom.squared_half_width()?);
            let shared = (moments(|a, b| a + b).squared_half_width()? - of_top - of_bottom) / 2.0;
            let a = bottom.mean * bottom.mean - of_bottom;
            let b = top.mean * bottom.mean - shared;
            let c = top.mean * top.mean - of_top;
            let root = (b * b - a * c).max(0.0).sqrt();
            Some(((b - root) / a, (b + root) / a))
        };
        Some(Estimate { mean: top.mean / bottom.mean, interval: interval() })
    }

    fn weighted<'a>(terms: impl Iterator<Item = (f64, &'a Self)>) -> Self {
        let scaled = terms.map(|(weight, sample)| sample.paired(sample, |value, _| weight * value));
        scaled.reduce(|sum, term| sum.paired(&term, |a, b| a + b)).unwrap_or_default()
    }

    fn paired(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        let pair = |(seed, &a): (&u64, &f64)| Some((*seed, combine(a, *other.0.get(seed)?)));
        self.0.iter().filter_map(pair).collect()
    }

    fn moments(&self) -> Moments {
        self.0.values().copied().collect()
    }
}
