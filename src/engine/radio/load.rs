//! Percentiles of the channel's load, in memory that does not grow with the run.

const SIGNIFICANT_BITS: u32 = 8;

/// Counts of values, each rounded down to eight significant bits, which is by under 1%.
#[derive(Debug, Default)]
pub(super) struct Histogram(Vec<u64>);

impl Histogram {
    #[inline]
    pub(super) fn add(&mut self, value: u64) {
        let dropped = (u64::BITS - value.leading_zeros()).saturating_sub(SIGNIFICANT_BITS);
        let bin = ((dropped as usize) << SIGNIFICANT_BITS) + (value >> dropped) as usize;
        if bin >= self.0.len() {
            self.0.resize(bin + 1, 0);
        }
        self.0[bin] += 1;
    }

    /// The least value that this many in a hundred do not exceed.
    pub(super) fn percentile(&self, percent: u64) -> Option<u64> {
        let (rank, mut seen) = ((self.0.iter().sum::<u64>() * percent).div_ceil(100), 0);
        let bin = self.0.iter().position(|count| {
            seen += count;
            seen >= rank
        })? as u64;
        Some((bin % (1 << SIGNIFICANT_BITS)) << (bin >> SIGNIFICANT_BITS))
    }
}
