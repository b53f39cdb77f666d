//! From result tables to summaries, intervals, verdicts and findings.
//!
//! A *scenario* is one combination of settings, a *curve* is one strategy in it across fleet sizes,
//! and a *sample* is one value for each seed. Seeds are the unit of every interval.

mod claims;
mod curve;
mod detail;
mod dimension;
mod estimate;
mod metric;
mod prose;
mod settings;
mod studies;
mod summary;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;
mod verdict;

pub(crate) use claims::{CLAIMS, RIVALS};
pub(crate) use curve::{Curve, SAME_POINTS, Threshold};
pub(crate) use detail::{Detail, Instant, Tally, details};
pub(crate) use dimension::{Dimension, Slice, dimensions};
pub(crate) use estimate::{Estimate, Moments, fixed};
pub(crate) use metric::{KILOBYTES, MESSAGES, Measure, QOB, QOS, WASTED};
pub(crate) use prose::{Entry, Section, Table, vehicles};
pub(crate) use settings::{ReportSettings, Study};
pub(crate) use studies::{
    Contest, GAINS, MOST_MESSAGES, SHARE_PERCENT, contests, findings, reading_note, share_of_bound,
    verdict_grid, verdict_rows, verdict_section,
};
pub(crate) use summary::{summary_batch, summary_table};
pub(crate) use sweep::{Sweep, distinct, plain, setting};
pub(crate) use verdict::Verdict;
