//! One value for each seed, and the statistics that pair two such samples by seed.

use polars::prelude::{ChunkAgg, ChunkVar, Float64Chunked};

use super::estimate::{Estimate, squared_half_width};

/// A column with a row for each seed of the sweep, null where the seed has no value. Arithmetic on
/// two such columns therefore pairs them on the seeds that they share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sample(pub(super) Float64Chunked);

impl FromIterator<Option<f64>> for Sample {
    fn from_iter<I: IntoIterator<Item = Option<f64>>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Estimate {
    /// The mean of one value for each seed, with Student's interval. `None` with no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        values.into_iter().map(Some).collect::<Sample>().estimate()
    }
}

impl Sample {
    /// Student's interval. `None` with no values.
    pub(crate) fn estimate(&self) -> Option<Estimate> {
        Some(Estimate::of_mean(self.count(), self.mean()?, self.variance()))
    }

    pub(super) fn mean(&self) -> Option<f64> {
        self.0.mean()
    }

    /// `None` with fewer than two values.
    pub(super) fn variance(&self) -> Option<f64> {
        self.0.var(1)
    }

    pub(super) fn times(&self, factor: f64) -> Self {
        Self(&self.0 * factor)
    }

    pub(crate) fn minus(&self, other: &Self) -> Self {
        self.paired(other, |a, b| a - b)
    }

    pub(super) fn average(samples: &[Self]) -> Self {
        Self::weighted(samples.iter().map(|sample| (1.0 / samples.len() as f64, sample)))
    }

    /// Each seed's least-squares slope. Empty with fewer than two points.
    pub(super) fn slope(points: &[(f64, Self)]) -> Self {
        let places: Self = points.iter().map(|&(x, _)| Some(x)).collect();
        let Some((mean, variance)) = places.mean().zip(places.variance()) else {
            return Self::default();
        };
        let squares = variance * (points.len() - 1) as f64;
        Self::weighted(points.iter().map(|(x, sample)| ((x - mean) / squares, sample)))
    }

    /// The ratio of the means, with Fieller's interval. `None` unless the mean of `whole` is above
    /// zero, and its interval too if it has one.
    pub(crate) fn over(&self, whole: &Self) -> Option<Estimate> {
        let (top, bottom) = (self.plus(&whole.times(0.0)), whole.plus(&self.times(0.0)));
        let below = bottom.estimate().filter(|estimate| estimate.ends().0 > 0.0)?.mean;
        let above = top.mean()?;
        let interval = || {
            let spread = |sample: &Self| squared_half_width(sample.count(), sample.variance());
            let (of_top, of_bottom) = (spread(&top)?, spread(&bottom)?);
            let shared = (spread(&top.plus(&bottom))? - of_top - of_bottom) / 2.0;
            let a = below * below - of_bottom;
            let b = above * below - shared;
            let c = above * above - of_top;
            let root = (b * b - a * c).max(0.0).sqrt();
            Some(((b - root) / a, (b + root) / a))
        };
        Some(Estimate { mean: above / below, interval: interval() })
    }

    fn count(&self) -> usize {
        self.0.len() - self.0.null_count()
    }

    fn plus(&self, other: &Self) -> Self {
        self.paired(other, |a, b| a + b)
    }

    fn weighted<'a>(terms: impl Iterator<Item = (f64, &'a Self)>) -> Self {
        let scaled = terms.map(|(weight, sample)| sample.times(weight));
        scaled.reduce(|sum, term| sum.plus(&term)).unwrap_or_default()
    }

    /// What did not run has an empty sample, which shares no seed with any other.
    fn paired(
        &self,
        other: &Self,
        combine: fn(&Float64Chunked, &Float64Chunked) -> Float64Chunked,
    ) -> Self {
        if self.0.is_empty() || other.0.is_empty() {
            return Self::default();
        }
        Self(combine(&self.0, &other.0))
    }
}
