//! From result tables to summaries, intervals, verdicts and findings.

mod settings;

pub(crate) use settings::ReportSettings;
