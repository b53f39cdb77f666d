//! When a period starts, from a heading such as `h07` or `speed_0730`, or from a cell.

use super::timing::{SPEED, TIME, Timing};
use super::units::{Chosen, Unit};
use crate::error::{Error, Result};
use crate::input::{Column, Row, Table, letters};
use crate::network::NetworkSettings;
use crate::network::settings::{SpeedUnit, TimeUnit};
use crate::units::Time;

const IN_HOURS: &[&str] = &["hour", "hour_of_day", "start_hour", "from_hour", "hr", "h"];
const IN_SECONDS: &[&str] = &["simulation_time", "from_s", "start_s", "period_start_s"];
const BY_CLOCK: &[&str] = &["period_start", "start_time", "time_of_day", "from_time", "period"];
const LATEST_S: f64 = 40.0 * 86_400.0;

/// The column that gives each row's period.
pub(super) fn start_column(table: &Table) -> Result<Option<Column>> {
    table.column(&[IN_HOURS, IN_SECONDS, BY_CLOCK].concat())
}

pub(super) fn start_of(table: &Table, row: Row, column: Column) -> Result<Time> {
    let is_among =
        |names: &[&str]| names.iter().any(|name| letters(name) == letters(table.heading(column)));
    let seconds = match clock(row.text(column)) {
        Some(seconds) => seconds,
        None if is_among(IN_HOURS) => row.number(column)? * 3600.0,
        None if is_among(IN_SECONDS) => row.number(column)?,
        None => {
            return Err(row.error(
                format!("{} is no time of day such as 07:30", row.quote(column)),
                "write when each period starts, or call the column `hour` or `from_s` for plain numbers",
            ));
        }
    };
    let start = (0.0..=LATEST_S).contains(&seconds).then(|| Time::from_seconds(seconds));
    start.ok_or_else(|| row.unfit(column, "within 40 days of the first midnight"))
}

/// The seconds since midnight of "7:30" or "07:30:00", or of the start of "07:30-08:00".
fn clock(text: &str) -> Option<f64> {
    let parts =
        text.split(['-', '–']).next()?.trim().split(':').map(|part| part.parse::<u16>().ok());
    let (hours, minutes, seconds) = match parts.collect::<Option<Vec<_>>>()?[..] {
        [hours, minutes] => (hours, minutes, 0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    (minutes < 60 && seconds < 60)
        .then(|| f64::from(hours) * 3600.0 + f64::from(minutes * 60 + seconds))
}

pub(super) fn are_columns_of(table: &Table) -> bool {
    columns(table, &NetworkSettings::default()).is_ok_and(|columns| columns.len() > 1)
}

/// The columns of a table that has one for each period.
pub(super) fn columns(table: &Table, settings: &NetworkSettings) -> Result<Vec<(Time, Timing)>> {
    let mut found: Vec<_> =
        table.columns().filter_map(|column| Heading::parse(table, column, settings)).collect();
    if found.iter().any(|heading| matches!(heading.timing, Timing::Time(..))) {
        found.retain(|heading| matches!(heading.timing, Timing::Time(..)));
    }
    found.sort_by_key(|heading| heading.start);
    let unclear = |heading: &Heading, why: &str| {
        Error::new(
            format!(
                "{}: the column `{}` {why}",
                table.name(),
                table.heading(heading.timing.column())
            ),
            "give each period one column, named after its start, such as `h07` or `07:30`",
        )
    };
    if let Some(pair) = found.windows(2).find(|pair| pair[0].start == pair[1].start) {
        return Err(unclear(&pair[1], "is the second for its period"));
    }
    // Numbers that do not say what they count are hours only if they are exactly those of a day.
    let is_day =
        found.len() == 24 && found.last().is_some_and(|last| last.start == Time(23 * 3_600_000));
    match found.iter().rfind(|heading| !heading.is_clock && !is_day) {
        Some(heading) => Err(unclear(heading, "does not say when its period starts")),
        None => Ok(found.into_iter().map(|heading| (heading.start, heading.timing)).collect()),
    }
}

struct Heading {
    start: Time,
    /// Whether the heading can only mean that time of day.
    is_clock: bool,
    timing: Timing,
}

impl Heading {
    fn parse(table: &Table, column: Column, settings: &NetworkSettings) -> Option<Self> {
        let text = table.heading(column);
        let (before, rest) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let (digits, after) = rest.split_at(rest.rfind(|c: char| c.is_ascii_digit())? + 1);
        let (before, after) = (letters(before), letters(after));
        let in_hours = ["hour", "hr", "h"].iter().filter_map(|mark| before.strip_suffix(mark));
        let mut meanings =
            [(&*before, after == "h")].into_iter().chain(in_hours.map(|name| (name, true)));
        let unit = if after == "h" { "" } else { &after };
        let (timing, says_hour) = meanings.find_map(|(name, says_hour)| {
            Some((timing(&format!("{name}{unit}"), column, settings)?, says_hour))
        })?;
        let first = digits.split(['_', '-']).next()?;
        let (seconds, is_clock) = match (clock(digits), first.len()) {
            (Some(seconds), _) => (seconds, true),
            (None, 4) => (clock(&format!("{}:{}", first.get(..2)?, first.get(2..)?))?, true),
            (None, _) => {
                let hour = f64::from(first.parse::<u16>().ok()?);
                (hour * 3600.0, says_hour && hour < 24.0 && first == digits)
            }
        };
        Some(Self { start: Time::from_seconds(seconds), is_clock, timing })
    }
}

/// What a heading holds, from its letters without the period.
fn timing(name: &str, column: Column, settings: &NetworkSettings) -> Option<Timing> {
    fn unit_after<U: Unit>(stems: &[&str], name: &str) -> Option<Option<U>> {
        let mut rests = stems.iter().filter_map(|stem| name.strip_prefix(&letters(stem)));
        rests.find_map(|rest| if rest.is_empty() { Some(None) } else { U::named(rest).map(Some) })
    }
    if let Some(unit) = unit_after::<TimeUnit>(&[TIME, &["tt", "t", ""]].concat(), name) {
        // In `h07` and `tt_h07`, the `h` is not the unit.
        let unit = Some(unit).filter(|&unit| unit != Some(TimeUnit::Hours))?;
        return Some(Timing::Time(column, Chosen::first(settings.time_unit, unit, None)));
    }
    let unit = unit_after::<SpeedUnit>(SPEED, name)?;
    Some(Timing::Speed(column, Chosen::first(settings.speed_unit, unit, None)))
}
