//! What `demand.start` says, before a file completes it.

use super::clock::Clock;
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

/// The clock that `demand.start` gives to generated demand.
pub(super) fn generated_clock(settings: &DemandSettings) -> Result<Clock> {
    let Some(text) = &settings.start else { return Ok(Clock::MIDNIGHT.clone()) };
    let zone = settings.time_zone()?;
    let read = |order| parse_start(text, order, settings.time_unit);
    // Of a date that can be read in two ways, only the time of day is sure.
    let undated = || {
        read(Some(DateOrder::DayFirst))
            .map(|start| Moment { clock: start.clock, ..Moment::default() })
    };
    let start = read(settings.date_order)
        .or_else(undated)
        .or_else(|| read(Some(DateOrder::MonthFirst)))
        .and_then(|start| {
            let start = Moment { clock: start.clock.or(Some(Time::ZERO)), ..start };
            zone.map_or(Some(start), |zone| start.reached_in(zone))
        });
    let wanted = "a time of day such as \"08:00\", or a date and time such as \"2024-03-31 08:00\"";
    let wrong = || Error::setting("demand.start", format!("\"{text}\""), wanted);
    start.map(|start| Clock::new(start, zone, true)).ok_or_else(wrong)
}
