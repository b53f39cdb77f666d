//! Figures, summaries and the report.
