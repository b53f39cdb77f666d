//! What `demand.start` says, before a file completes it.

use super::reading::time_units::TimeUnit;
use super::settings::DemandSettings;
use crate::error::{Error, Result};
use crate::input::{DateOrder, Moment};
use crate::units::Time;

/// `None` if it is unreadable, or if the order of its day and month is open.
pub(super) fn parse_start(
    text: &str,
    order: Option<DateOrder>,
    unit: Option<TimeUnit>,
) -> Option<Moment> {
    let read = |usual| Moment::parse(text.trim(), order.unwrap_or(usual));
    match (read(DateOrder::DayFirst), read(DateOrder::MonthFirst)) {
        (Some(one), Some(other)) if one != other => None,
        (None, None) => unit.unwrap_or(TimeUnit::Seconds).moment(text.trim().parse().ok()?),
        (one, other) => one.or(other),
    }
}

/// The time of day that `demand.start` gives to generated demand.
pub(super) fn generated_start(settings: &DemandSettings) -> Result<Time> {
    let Some(text) = &settings.start else { return Ok(Time::ZERO) };
    let start = parse_start(text, Some(DateOrder::DayFirst), settings.time_unit)
        .or_else(|| parse_start(text, Some(DateOrder::MonthFirst), None));
    let wrong = || {
        Error::setting("demand.start", format!("\"{text}\""), "a time of day, such as \"08:00\"")
    };
    start.map(Moment::time_of_day).ok_or_else(wrong)
}
