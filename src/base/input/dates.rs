//! Dates and times of day, in the spellings of databases, spreadsheets and people.

use std::fmt;

use chrono::{DateTime, Datelike, Month, NaiveDate, NaiveTime, Weekday};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::numbers::digits;
use super::time_zone::{TimeZone, hours, parse_offset};
use crate::units::Time;

const YEARS: std::ops::RangeInclusive<u32> = 1900..=2200;

/// How to read 01/02/2024.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// A date, a time of day, or both, as written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Moment {
    pub date: Option<NaiveDate>,
    /// Since midnight. Without a date it may pass 24 hours, as in timetables.
    pub clock: Option<Time>,
    /// How far the clock is ahead of UTC.
    pub offset: Option<Time>,
}

impl Moment {
    pub fn parse(text: &str, order: DateOrder) -> Option<Self> {
        if let Some((local, zone)) = TimeZone::split_off(text) {
            return Self::parse(local, order)?.in_zone(zone);
        }
        // A duration as pandas and Python write it: "0 days 00:15:00" or "1 day, 0:15:00".
        if let Some((days, clock)) = text.split_once(" day") {
            let clock = parse_clock(clock.trim_start_matches(['s', ',', ' ']))?.0;
            return Some(Self {
                clock: Some(hours(24).times(digits(days, 3)?) + clock),
                ..Self::default()
            });
        }
        let (date, clock) = match text.find(':') {
            Some(colon) => {
                text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len())
            }
            None => return compact(text).or_else(|| Self::of(Some(parse_date(text, order)?), "")),
        };
        let date = date.strip_suffix(['T', 't']).unwrap_or(date).trim_end();
        Self::of(if date.is_empty() { None } else { Some(parse_date(date, order)?) }, clock)
    }

    fn of(date: Option<NaiveDate>, clock: &str) -> Option<Self> {
        if clock.is_empty() {
            return Some(Self { date, clock: None, offset: None });
        }
        let (clock, offset) = parse_clock(clock)?;
        (date.is_none() || clock <= hours(24)).then_some(Self { date, clock: Some(clock), offset })
    }

    /// The moment that a clock with this offset shows, `instant` after the start of 1970 in UTC.
    pub fn at(instant: Time, offset: Option<Time>) -> Option<Self> {
        let local = DateTime::from_timestamp_millis((instant + offset.unwrap_or_default()).0)?;
        let clock = Time((local.time() - NaiveTime::MIN).num_milliseconds());
        Some(Self { date: Some(local.date_naive()), clock: Some(clock), offset })
    }

    /// The moment on a zone's clocks. One with no offset is taken to be on them already: it is
    /// `None` if they skipped it, and the earlier if they showed it twice.
    pub fn in_zone(self, zone: TimeZone) -> Option<Self> {
        match (self.date.and(self.clock), self.offset) {
            (None, _) => Some(self),
            (_, Some(_)) => Self::at(self.instant(), Some(zone.offset_at(self.instant())?)),
            (_, None) => Some(Self { offset: Some(zone.offsets_showing(self.shown())?.0), ..self }),
        }
    }

    /// As [`in_zone`](Self::in_zone), but a time that the clocks skipped is the moment of the skip.
    pub fn reached_in(self, zone: TimeZone) -> Option<Self> {
        self.in_zone(zone).or_else(|| {
            let &(skip, _) = zone.changes(self.shown() - hours(24), 2).first()?;
            Self::at(skip, zone.offset_at(skip))
        })
    }

    /// Whether a zone's clocks showed this time twice, as they do when summer time ends.
    pub fn repeats_in(self, zone: TimeZone) -> bool {
        zone.offsets_showing(self.shown()).is_some_and(|(first, last)| first != last)
    }

    /// The [`instant`](Self::instant) that it would be with no offset.
    pub fn shown(self) -> Time {
        Self { offset: None, ..self }.instant()
    }

    /// What its clock shows, below 24 hours.
    pub fn time_of_day(self) -> Time {
        Time(self.clock.unwrap_or_default().0 % hours(24).0)
    }

    /// Whether its date is one that would be read from text.
    pub(super) fn is_in_calendar(&self) -> bool {
        self.date
            .and_then(|date| u32::try_from(date.year()).ok())
            .is_some_and(|year| YEARS.contains(&year))
    }

    /// The time since the start of 1970 in UTC, or since midnight if there is no date.
    pub fn instant(self) -> Time {
        let midnight =
            self.date.map_or(0, |d| d.and_time(NaiveTime::MIN).and_utc().timestamp_millis());
        Time(midnight) + self.clock.unwrap_or_default() - self.offset.unwrap_or_default()
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(date) = self.date {
            write!(f, "{date} ")?;
        }
        let seconds = self.clock.unwrap_or_default().0 / 1000;
        write!(f, "{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
        self.offset.map_or(Ok(()), |offset| {
            let (sign, minutes) = (if offset.0 < 0 { '-' } else { '+' }, offset.0.abs() / 60_000);
            write!(f, " {sign}{:02}:{:02}", minutes / 60, minutes % 60)
        })
    }
}

/// 20240131T081500Z, or the same with a space or nothing for the T, without the seconds, or with
/// only the hour.
fn compact(text: &str) -> Option<Moment> {
    let (date, rest) = text.split_at_checked(8)?;
    let rest = rest.strip_prefix(['T', ' ']).unwrap_or(rest);
    let (hour, rest) = rest.split_at_checked(2)?;
    let (minute, seconds) = if rest.is_empty() { ("00", "") } else { rest.split_at_checked(2)? };
    let seconds = if seconds.is_empty() { "00" } else { seconds };
    digits(seconds.get(..2)?, 2).and(digits(date, 8))?;
    let clock = format!("{hour}:{minute}:{seconds}");
    Moment::of(Some(parse_date(date, DateOrder::DayFirst)?), &clock)
}

fn parse_date(text: &str, order: DateOrder) -> Option<NaiveDate> {
    let is_filler = |word: &str| word.is_empty() || word == "at" || word.parse::<Weekday>().is_ok();
    let words: SmallVec<[&str; 3]> =
        text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !is_filler(word)).collect();
    let is_name = |word: &str| word.starts_with(|c: char| c.is_ascii_alphabetic());
    let (year, month, day) = match *words {
        [all] if all.len() == 8 => (&all[..4], &all[4..6], &all[6..]),
        [year, month, day] if year.len() == 4 && !is_name(year) => (year, month, day),
        [month, day, year] if is_name(month) => (year, month, day),
        // No country writes the month first with points between.
        [day, month, year] if is_name(month) || text.contains('.') => (year, month, day),
        [day, month, year] if order == DateOrder::DayFirst => (year, month, day),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    let year = match (digits(year, 4)?, year.len()) {
        (year, 4) if YEARS.contains(&year) => year,
        (year @ ..70, 2) => 2000 + year,
        (year, 2) => 1900 + year,
        _ => return None,
    };
    let month = digits(month, 2).or_else(|| {
        let name = if month.eq_ignore_ascii_case("sept") { "sep" } else { month };
        Some(name.parse::<Month>().ok()?.number_from_month())
    })?;
    let day = ["st", "nd", "rd", "th"].iter().find_map(|end| day.strip_suffix(end)).unwrap_or(day);
    NaiveDate::from_ymd_opt(year as i32, month, digits(day, 2)?)
}

/// The time of day and the offset in "8:15", "08:15:00.250 PM" or "08:15:00+01:00".
fn parse_clock(text: &str) -> Option<(Time, Option<Time>)> {
    let end = text.find(|c| !matches!(c, '0'..='9' | ':' | '.' | ',')).unwrap_or(text.len());
    let (clock, fraction) = text[..end].split_once(['.', ',']).unwrap_or((&text[..end], ""));
    let mut parts = clock.split(':');
    let (hour, minute) = (digits(parts.next()?, 3)?, digits(parts.next()?, 2)?);
    let second = match parts.next() {
        Some(second) => digits(second, 2)?,
        // Excel shows 08:15:30.5 as 15:30.5, and saves what it shows.
        None if !fraction.is_empty() => return None,
        None => 0,
    };
    if parts.next().is_some() || minute > 59 || second > 60 {
        return None;
    }
    let fraction: f64 =
        if fraction.is_empty() { 0.0 } else { format!("0.{fraction}").parse().ok()? };
    let suffix = text[end..].trim().to_ascii_uppercase().replace('.', "");
    let (hour, zone) = match suffix.split_at_checked(2) {
        Some(("AM", zone)) if hour <= 12 => (hour % 12, zone),
        Some(("PM", zone)) if hour <= 12 => (hour % 12 + 12, zone),
        _ => (hour, suffix.as_str()),
    };
    let clock = Time::from_seconds(f64::from(hour * 3600 + minute * 60 + second) + fraction);
    Some((clock, if zone.is_empty() { None } else { Some(parse_offset(zone.trim())?) }))
}
