//! Accounts for every row of a demand file: it is used, or unusable for a stated cause.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::input::{Reading, Table};
use crate::store::row::{labels, table};

labels! {
    /// Why a row is unusable.
    pub enum Cause {
        ExtraCells = "extra_cells",
        BadTime = "bad_time",
        BadWindow = "bad_window",
        StrayDate = "stray_date",
        OutsideRange = "outside_range",
        AfterRun = "after_run",
        OtherMode = "other_mode",
        BadCoordinates = "bad_coordinates",
        SwappedCoordinates = "swapped_coordinates",
        UnknownNode = "unknown_node",
        UnknownZone = "unknown_zone",
        OriginTooFar = "origin_too_far",
        DestinationTooFar = "destination_too_far",
        SameSource = "same_source",
        BadPassengers = "bad_passengers",
        BadWeight = "bad_weight",
        BadNeeds = "bad_needs",
    }
}

/// What a row gives, or why it gives nothing.
pub(super) type Verdict<T> = std::result::Result<T, Cause>;

table! {
    pub(crate) struct Rejected {
        line: u32,
        cause: Cause,
    }
}

impl Cause {
    /// What such a row is like, and what to do if all rows are.
    pub(super) fn explain(self) -> (&'static str, &'static str) {
        const SAME_PLACE: &str =
            "check that the map covers the trips, check `demand.crs`, or raise `demand.snap_m`";
        match self {
            Self::ExtraCells => (
                "more cells than the header",
                "put quotes around cells that hold the delimiter, or write decimals with a point",
            ),
            Self::BadTime => (
                "time missing, unreadable or unlike the others",
                "write times as 2024-01-31 08:15:00 or in seconds, or set `demand.time_unit` or `demand.columns.time`",
            ),
            Self::BadWindow => (
                "pickup window unreadable, or closed before it opens",
                "write windows as times like the request's, or set `demand.columns.earliest_pickup` and `latest_pickup`",
            ),
            Self::StrayDate => ("on a stray date", "set `demand.start` and `demand.duration_s`"),
            Self::OtherMode => ("of another mode", "change `demand.modes`"),
            Self::UnknownZone => {
                ("zone id not among the zones", "check `demand.zones` and `demand.zone_id`")
            }
            Self::OutsideRange => {
                ("outside the chosen time range", "change `demand.start` or `demand.duration_s`")
            }
            Self::AfterRun => {
                ("after the run's last tick", "make the run longer, or set `demand.start`")
            }
            Self::BadCoordinates => (
                "coordinates missing, unreadable or 0, 0",
                "give longitude and latitude in degrees, or name their system in `demand.crs`",
            ),
            Self::SwappedCoordinates => (
                "longitude and latitude swapped",
                "swap the columns' names, in the file or with `demand.columns`",
            ),
            Self::UnknownNode => (
                "node id not in the network",
                "if the ids are of zones, set `demand.zones`; else use the network that they belong to, or give coordinates",
            ),
            Self::OriginTooFar => ("origin too far from any source", SAME_PLACE),
            Self::DestinationTooFar => ("destination too far from any source", SAME_PLACE),
            Self::SameSource => {
                ("both ends at the same source", "use more sources, or check `demand.columns`")
            }
            Self::BadPassengers => (
                "passenger count not a whole number from 0 to 1000",
                "set `demand.passenger_counts` to false",
            ),
            Self::BadNeeds => (
                "wheelchairs, no-show, cancellation, drop-off window or longest ride unreadable or impossible",
                "write those as a count of its passengers, as yes or no, as times like the request's, and as a duration",
            ),
            Self::BadWeight => {
                ("weight missing, unreadable or negative", "give each row a weight of 0 or more")
            }
        }
    }
}

/// What the demand stage made of its input.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report {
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
    pub readings: Vec<Reading>,
    pub notes: Vec<String>,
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
        for (cause, count) in &self.unusable {
            write!(f, "\n{count:>8}  {}", cause.explain().0)?;
        }
        self.readings.iter().try_for_each(|reading| write!(f, "\n{reading}"))?;
        self.notes.iter().try_for_each(|note| write!(f, "\n  note: {note}"))
    }
}

/// The unusable rows of one file, and how it was read.
#[derive(Clone, Debug)]
pub(super) struct Ledger {
    file: String,
    row_word: &'static str,
    rows: u32,
    rejected: Vec<Rejected>,
    /// Rows that are only counted, as they were never held in memory.
    unread: BTreeMap<Cause, u32>,
    pub readings: Vec<Reading>,
    pub notes: Vec<String>,
}

impl Ledger {
    pub(super) fn new(table: &Table) -> Self {
        Self {
            file: table.name().to_owned(),
            row_word: table.row_word(),
            rows: table.rows().len() as u32,
            rejected: Vec::new(),
            unread: BTreeMap::new(),
            readings: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(super) fn count_unread(&mut self, cause: Cause, rows: u32) {
        if rows > 0 {
            self.rows += rows;
            self.unread.insert(cause, rows);
        }
    }

    pub(super) fn first_line(&self, cause: Cause) -> Option<u32> {
        self.rejected.iter().filter(|row| row.cause == cause).map(|row| row.line).min()
    }

    pub(super) fn admit<T>(&mut self, line: u32, verdict: Verdict<T>) -> Option<T> {
        verdict.map_err(|cause| self.rejected.push(Rejected { line, cause })).ok()
    }

    pub(super) fn rejected(&self) -> &[Rejected] {
        &self.rejected
    }

    pub(super) fn report(&self) -> Report {
        let mut unusable = self.unread.clone();
        for row in &self.rejected {
            *unusable.entry(row.cause).or_default() += 1;
        }
        let used = self.rows - unusable.values().sum::<u32>();
        Report {
            file: Some(self.file.clone()),
            rows: self.rows,
            used,
            unusable,
            readings: self.readings.clone(),
            notes: self.notes.clone(),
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
        let has_range = causes.iter().any(|&(cause, _)| cause == Cause::OutsideRange);
        causes.sort_by_key(|&(cause, count)| {
            // If the range has rows, its faults matter more than all the rows outside it.
            let is_in_range =
                ![Cause::OutsideRange, Cause::AfterRun, Cause::StrayDate, Cause::BadTime]
                    .contains(&cause);
            std::cmp::Reverse((
                swapped && cause == Cause::SwappedCoordinates,
                is_in_range && has_range,
                count,
            ))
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
                self.first_line(cause).map(|line| format!(" (first on {} {line})", self.row_word));
            text += &format!("\n{count:>8}  {}{}", cause.explain().0, first.unwrap_or_default());
        }
        Err(Error::new(text, main.explain().1))
    }
}
