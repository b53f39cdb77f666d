//! From result tables to summaries, intervals, verdicts and findings.
//!
//! A *scenario* is one combination of settings, a *curve* is one strategy in it across fleet sizes,
//! a *cell* is one fleet size of a curve, and a *sample* is one value for each seed. Seeds are the
//! unit of every interval. polars groups the tables, joins the groups on their seeds, and aggregates.

mod areas;
mod cells;
mod charging;
mod claims;
mod curve;
mod decisive;
mod detail;
mod dimension;
mod estimate;
mod grouping;
mod hours;
mod hypercube;
mod metric;
mod observations;
mod prose;
mod realism;
mod sample;
mod settings;
mod studies;
mod summary;
mod sweep;
#[cfg(test)]
pub(crate) mod tests;
mod verdict;
mod wanted;

pub use areas::Area;
pub(crate) use charging::Charging;
pub(crate) use claims::{CLAIMS, PROPOSED, RIVALS};
pub(crate) use curve::{Curve, SAME_POINTS, Threshold};
pub(crate) use decisive::verdict_runs;
pub use decisive::{VERDICT_RUNS, verdict_scenario};
pub(crate) use detail::{Detail, Instant, Tally, details};
pub(crate) use dimension::{Dimension, Slice, dimensions};
pub use estimate::Estimate;
pub(crate) use estimate::fixed;
pub(crate) use hours::Hours;
pub use hypercube::latin_hypercube;
pub(crate) use metric::{
    COST_EACH, DISTANCE_EACH, KILOBYTES, MESSAGES, Measure, PRODUCTIVITY, QOB, QOS, SUBSIDY_EACH,
    WAIT, WASTED,
};
pub(crate) use prose::{Entry, Section, Table, counted, vehicles};
pub use realism::realism_warnings;
pub use settings::ReportSettings;
pub(crate) use settings::Study;
pub(crate) use studies::{
    CAUSES, Contest, GAINS, Level, NEAR_POINTS, Shortfall, calibration_section, channel_warning,
    contests, decentralised, findings, gap_to_dispatcher, levels, reading_note, served_rule,
    share_of_bound, shortfalls, verdict_evidence, verdict_grid, verdict_overview, verdict_rows,
};
pub(crate) use summary::{summary_batch, summary_page, summary_table};
pub use sweep::setting;
pub(crate) use sweep::{Sweep, distinct, plain};
pub(crate) use verdict::Verdict;
