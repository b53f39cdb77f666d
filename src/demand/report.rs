//! Accounts for every row of a demand file: it is used, or unusable for a stated cause.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::Table;
use crate::store::row::{labels, table};

labels! {
    /// Why a row is unusable.
    enum Cause {
        ExtraCells = "extra_cells",
        BadTime = "bad_time",
        OutsideRange = "outside_range",
        AfterRun = "after_run",
        BadCoordinates = "bad_coordinates",
        SwappedCoordinates = "swapped_coordinates",
        UnknownNode = "unknown_node",
        OriginTooFar = "origin_too_far",
        DestinationTooFar = "destination_too_far",
        SameSource = "same_source",
        BadPassengers = "bad_passengers",
        BadWeight = "bad_weight",
    }
}

/// What a row gives, or why it gives nothing.
pub(super) type Verdict<T> = std::result::Result<T, Cause>;

table! {
    struct Rejected {
        line: u32,
        cause: Cause,
    }
}

impl Cause {
    /// What such a row is like, and what to do if all rows are.
    fn explain(self) -> (&'static str, &'static str) {
        const SAME_PLACE: &str = "check that the map covers the trips, or raise `demand.snap_m`";
        match self {
            Self::ExtraCells => (
                "more cells than the header",
                "put quotes around cells that hold the delimiter, or write decimals with a point",
            ),
            Self::BadTime => (
                "time missing, unreadable or unlike the others",
                "write times as 2024-01-31 08:15:00 or in seconds, or set `demand.time_unit` or `demand.columns.time`",
            ),
            Self::OutsideRange => {
                ("outside the chosen time range", "change `demand.start` or `demand.duration_s`")
            }
            Self::AfterRun => {
                ("after the run's last tick", "make the run longer, or set `demand.start`")
            }
            Self::BadCoordinates => (
                "coordinates missing, unreadable or 0, 0",
                "give longitude and latitude in WGS 84 degrees",
            ),
            Self::SwappedCoordinates => (
                "longitude and latitude swapped",
                "swap the columns' names, in the file or with `demand.columns`",
            ),
            Self::UnknownNode => (
                "node id not in the network",
                "use the network that the ids belong to, or give coordinates",
            ),
            Self::OriginTooFar => ("origin too far from any source", SAME_PLACE),
            Self::DestinationTooFar => ("destination too far from any source", SAME_PLACE),
            Self::SameSource => {
                ("both ends at the same source", "use more sources, or check `demand.columns`")
            }
            Self::BadPassengers => (
                "passenger count not a whole number from 1 to 1000",
                "set `demand.passenger_counts` to false",
            ),
            Self::BadWeight => {
                ("weight missing, unreadable or negative", "give each row a weight of 0 or more")
            }
        }
    }
}

/// What the demand stage made of its input.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Report {
    /// The trip file or origin-destination table, if there is one.
    pub file: Option<String>,
    pub rows: u32,
    pub used: u32,
    pub unusable: BTreeMap<Cause, u32>,
    /// The trip file's time at which the run starts.
    pub start: Option<String>,
    /// Requests are released for this long.
    pub duration_s: f64,
    /// The mean number of requests in a run, over all seeds.
    pub expected_requests: f64,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "about {:.0} requests a run, over {:.0} s",
            self.expected_requests, self.duration_s
        )?;
        if let Some(start) = &self.start {
            write!(f, " from {start}")?;
        }
        if let Some(file) = &self.file {
            let Self { rows, used, .. } = self;
            write!(f, "\n{file}: {rows} rows read, {used} used, {} unusable", rows - used)?;
        }
        self.unusable
            .iter()
            .try_for_each(|(cause, count)| write!(f, "\n{count:>8}  {}", cause.explain().0))
    }
}

/// The unusable rows of one file.
#[derive(Debug)]
pub(super) struct Ledger {
    file: String,
    rows: u32,
    rejected: Vec<Rejected>,
}

impl Ledger {
    pub(super) fn new(table: &Table) -> Self {
        Self {
            file: table.name().to_owned(),
            rows: table.rows().len() as u32,
            rejected: Vec::new(),
        }
    }

    pub(super) fn admit<T>(&mut self, line: u32, verdict: Verdict<T>) -> Option<T> {
        verdict.map_err(|cause| self.rejected.push(Rejected { line, cause })).ok()
    }

    pub(super) fn rejected(&self) -> &[Rejected] {
        &self.rejected
    }

    pub(super) fn report(&self) -> Report {
        let mut unusable = BTreeMap::new();
        for row in &self.rejected {
            *unusable.entry(row.cause).or_default() += 1;
        }
        let used = self.rows - self.rejected.len() as u32;
        Report {
            file: Some(self.file.clone()),
            rows: self.rows,
            used,
            unusable,
            ..Report::default()
        }
    }

    /// Refuses a file with no usable row, or in which more rows are swapped than usable.
    pub(super) fn close(&mut self) -> Result<()> {
        self.rejected.sort_by_key(|row| row.line);
        let Report { used, unusable, .. } = self.report();
        let mut causes: Vec<_> = unusable.into_iter().collect();
        let swapped =
            causes.iter().any(|&(cause, count)| cause == Cause::SwappedCoordinates && count > used);
        if used > 0 && !swapped {
            return Ok(());
        }
        causes.sort_by_key(|&(cause, count)| {
            std::cmp::Reverse((swapped && cause == Cause::SwappedCoordinates, count))
        });
        let Some((main, _)) = causes.first() else {
            return Err(Error::new(
                format!("{} has no rows under its header", self.file),
                "add some, or name another file",
            ));
        };
        let mut text = format!("{} has {used} usable rows of {}:", self.file, self.rows);
        for &(cause, count) in &causes {
            let first =
                self.rejected.iter().find(|row| row.cause == cause).map_or(0, |row| row.line);
            text += &format!("\n{count:>8}  {} (first on line {first})", cause.explain().0);
        }
        Err(Error::new(text, main.explain().1))
    }
}
