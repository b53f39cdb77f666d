//! Findings as plain text and tables, before any markup.

use super::estimate::{self, Estimate};
use super::verdict::Verdict;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Section {
    pub heading: String,
    pub findings: Vec<String>,
    pub tables: Vec<Table>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub caption: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Entry>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Entry {
    Text(String),
    Number(String),
    /// With the word for it.
    Judged(Verdict, &'static str),
}

impl Section {
    pub(super) fn new(heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), ..Self::default() }
    }

    pub(super) fn saying(mut self, finding: impl Into<String>) -> Self {
        self.findings.push(finding.into());
        self
    }

    /// Leaves out a table with no rows.
    pub(super) fn showing(mut self, table: Table) -> Self {
        self.tables.extend(Some(table).filter(|table| !table.rows.is_empty()));
        self
    }
}

impl Table {
    pub(crate) fn new(
        caption: impl Into<String>,
        header: &[&str],
        rows: impl IntoIterator<Item = Vec<Entry>>,
    ) -> Self {
        let header = header.iter().map(|&name| name.to_owned()).collect();
        Self { caption: caption.into(), header, rows: rows.into_iter().collect() }
    }

    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row.get(column), Some(Entry::Number(_))))
    }
}

impl Entry {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn whole(number: u32) -> Self {
        Self::Number(number.to_string())
    }

    pub(super) fn level(estimate: Option<Estimate>, digits: usize) -> Self {
        Self::Number(estimate::level(estimate, digits))
    }

    pub(super) fn change(estimate: Option<Estimate>) -> Self {
        Self::Number(estimate::change(estimate, 1))
    }

    pub(super) fn verdict(verdict: Verdict) -> Self {
        Self::Judged(verdict, verdict.label())
    }

    pub(crate) fn as_str(&self) -> &str {
        match self {
            Self::Text(text) | Self::Number(text) => text,
            Self::Judged(_, word) => word,
        }
    }
}

/// As in "1 seed" and "2 seeds".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn vehicles(size: u32) -> String {
    counted(size as usize, "vehicle")
}

/// As in "1, 2 and 5", or "none".
pub(super) fn listed<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<_> = items.into_iter().map(|item| item.to_string()).collect();
    match items.as_slice() {
        [] => "none".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}
