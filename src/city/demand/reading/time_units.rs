//! What a time that is a plain number counts: as the user says, as its column shows, or seconds.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::input::{Column, DateOrder, Moment, Row, Table};
use crate::units::Time;

const DAY_S: f64 = 86_400.0;
/// A number of seconds in this range is a Unix time, from 1973 to 2200.
const UNIX_TIMES_S: std::ops::Range<f64> = 1e8..7.3e9;
/// The spreadsheets' number for 1 January 1970.
const UNIX_EPOCH_DAYS: f64 = 25_569.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum TimeUnit {
    Nanoseconds,
    Microseconds,
    Milliseconds,
    Seconds,
    Minutes,
    Hours,
    SpreadsheetDays,
    /// 755 is 07:55.
    Hhmm,
    Hhmmss,
}

/// Why a unit was taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    Set,
    Heading,
    Values,
    Assumed,
}

impl TimeUnit {
    /// `None` for digits that are no time of day.
    pub(crate) fn seconds(self, number: f64) -> Option<f64> {
        let sixtieths = |number: f64| Some(number % 100.0).filter(|part| *part < 60.0);
        Some(match self {
            Self::Nanoseconds => number / 1e9,
            Self::Microseconds => number / 1e6,
            Self::Milliseconds => number / 1000.0,
            Self::Seconds => number,
            Self::Minutes => number * 60.0,
            Self::Hours => number * 3600.0,
            // A count of days is saved with too few digits for fractions of a second.
            Self::SpreadsheetDays if number < UNIX_EPOCH_DAYS => (number * DAY_S).round(),
            Self::SpreadsheetDays => ((number - UNIX_EPOCH_DAYS) * DAY_S).round(),
            Self::Hhmm => (number / 100.0).floor() * 3600.0 + sixtieths(number)? * 60.0,
            Self::Hhmmss => Self::Hhmm.seconds((number / 100.0).floor())? + sixtieths(number)?,
        })
    }

    pub(crate) fn moment(self, number: f64) -> Option<Moment> {
        let seconds = self.seconds(number)?;
        let time = Time::from_seconds(seconds);
        if UNIX_TIMES_S.contains(&seconds) {
            return Moment::at(time, (self != Self::SpreadsheetDays).then_some(Time::ZERO));
        }
        let undated = Moment { date: None, clock: Some(time), offset: None };
        (0.0..UNIX_TIMES_S.start).contains(&seconds).then_some(undated)
    }

    /// The unit that ends a heading such as `time_min`, `Duration (s)` or `tripSeconds`.
    pub(super) fn in_heading(heading: &str) -> Option<Self> {
        let heading = heading.trim_end_matches(|c: char| !c.is_alphanumeric());
        let word = heading.rsplit(|c: char| !c.is_alphanumeric()).next()?;
        let has_humps = word.contains(char::is_lowercase);
        let hump = word.rfind(char::is_uppercase).filter(|_| has_humps).unwrap_or(0);
        Some(match &*word[hump..].to_lowercase() {
            "ms" | "millis" | "milliseconds" => Self::Milliseconds,
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            "min" | "mins" | "minute" | "minutes" => Self::Minutes,
            "h" | "hr" | "hrs" | "hour" | "hours" => Self::Hours,
            "hhmm" => Self::Hhmm,
            "hhmmss" => Self::Hhmmss,
            _ => return None,
        })
    }

    /// The unit of the plain `numbers` in a column. Fails if they fit two readings.
    pub(super) fn infer(
        table: &Table,
        column: Column,
        numbers: &[(Row, f64)],
    ) -> Result<(Self, Ground)> {
        let heading = table.heading(column);
        // FleetPy counts in seconds, and RidePy's `min` is the start of a window.
        if heading == "rq_time" {
            return Ok((Self::Seconds, Ground::Heading));
        } else if let Some(unit) = Self::in_heading(heading).filter(|_| !heading.contains("window"))
        {
            return Ok((unit, Ground::Heading));
        } else if let Some(row) = like_short_dates(numbers) {
            return Err(row.error(
                format!(
                    "{} is ambiguous: a Unix time after 2030, or a date with a year of two digits",
                    row.quote(column)
                ),
                "write dates as 2024-01-31 08:15, or set `demand.time_unit` to \"seconds\"",
            ));
        } else if let Some(unit) = unix_unit(numbers).or_else(|| padded_clock(column, numbers)) {
            return Ok((unit, Ground::Values));
        }
        let (row, other, key) = match (like_days(numbers), like_clock(numbers)) {
            (Some(row), _) => (row, "a spreadsheet's count of days", "spreadsheet_days"),
            (_, Some(row)) => (row, "hours and minutes, as no number ends in 60 to 99", "hhmm"),
            _ => return Ok((Self::Seconds, Ground::Assumed)),
        };
        Err(row.error(
            format!("{} is ambiguous: seconds, or {other}", row.quote(column)),
            format!("set `demand.time_unit` to \"seconds\" or \"{key}\""),
        ))
    }
}

/// The one unit in which most numbers are Unix times. Below seconds, only those since 1990 count.
fn unix_unit(numbers: &[(Row, f64)]) -> Option<TimeUnit> {
    let units =
        [TimeUnit::Seconds, TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
    units.into_iter().find(|&unit| {
        let first = if unit == TimeUnit::Seconds { UNIX_TIMES_S.start } else { 6.3e8 };
        let is_unix = |seconds: f64| (first..UNIX_TIMES_S.end).contains(&seconds);
        2 * numbers.iter().filter(|(_, n)| unit.seconds(*n).is_some_and(is_unix)).count()
            > numbers.len()
    })
}

/// A row, if all the numbers read as YYMMDDHHMM, and would be Unix times far ahead.
fn like_short_dates<'a>(numbers: &[(Row<'a>, f64)]) -> Option<Row<'a>> {
    let is_date =
        |number: f64| Moment::parse(&format!("20{number}"), DateOrder::DayFirst).is_some();
    let all_fit =
        numbers.iter().all(|&(_, number)| (1.9e9..1e10).contains(&number) && is_date(number));
    numbers.first().filter(|_| all_fit).map(|&(row, _)| row)
}

/// Counts have no leading zero, so 0755 and 075500 are times of day if the others can be too.
fn padded_clock(column: Column, numbers: &[(Row, f64)]) -> Option<TimeUnit> {
    let is_padded = |text: &&str| text.starts_with('0') && text.bytes().all(|b| b.is_ascii_digit());
    let unit =
        numbers.iter().map(|(row, _)| row.text(column)).filter(is_padded).find_map(|text| {
            match text.len() {
                4 => Some(TimeUnit::Hhmm),
                6 => Some(TimeUnit::Hhmmss),
                _ => None,
            }
        })?;
    let others =
        numbers.iter().filter(|(_, number)| unit.seconds(*number).is_none_or(|s| s > 2.0 * DAY_S));
    (20 * others.count() <= numbers.len()).then_some(unit)
}

/// A row with a fraction, if the numbers could well be a spreadsheet's dates or parts of a day.
fn like_days<'a>(numbers: &[(Row<'a>, f64)]) -> Option<Row<'a>> {
    let &(row, first) = numbers.iter().find(|(_, number)| number.fract() != 0.0)?;
    let like_date = |n: f64| n > UNIX_EPOCH_DAYS && n < 73_050.0 && (n - first).abs() < 40.0;
    (numbers.iter().all(|&(_, n)| like_date(n)) || numbers.iter().all(|&(_, n)| n < 1.0))
        .then_some(row)
}

/// A row, if so many different numbers end in 00 to 59 that it is hardly chance.
fn like_clock<'a>(numbers: &[(Row<'a>, f64)]) -> Option<Row<'a>> {
    if numbers
        .iter()
        .any(|&(_, n)| n.fract() != 0.0 || n % 100.0 >= 60.0 || !(0.0..3000.0).contains(&n))
    {
        return None;
    }
    let distinct = |part: fn(u32) -> u32| {
        numbers.iter().map(|&(_, n)| part(n as u32)).collect::<BTreeSet<_>>().len()
    };
    let is_varied =
        distinct(|n| n) >= 10 && distinct(|n| n / 100) >= 3 && distinct(|n| n % 100) >= 4;
    numbers.last().filter(|_| is_varied).map(|&(row, _)| row)
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Nanoseconds => "nanoseconds",
            Self::Microseconds => "microseconds",
            Self::Milliseconds => "milliseconds",
            Self::Seconds => "seconds",
            Self::Minutes => "minutes",
            Self::Hours => "hours",
            Self::SpreadsheetDays => "a spreadsheet's days",
            Self::Hhmm => "times of day as HHMM",
            Self::Hhmmss => "times of day as HHMMSS",
        })
    }
}

impl Ground {
    /// `key` is the setting that chooses the unit.
    pub(crate) fn explain(self, unit: TimeUnit, key: &str) -> String {
        match self {
            Self::Set => format!("{unit}, as `{key}` says"),
            Self::Heading => format!("{unit}, by the column's name"),
            Self::Values => format!("{unit}, by the look of the numbers"),
            Self::Assumed => format!("{unit}, assumed; otherwise set `{key}`"),
        }
    }
}
