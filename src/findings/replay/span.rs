//! The part of a run to show.

use std::ops::RangeInclusive;

use clap::Args;

use crate::error::{Error, Result};
use crate::results::{RequestRow, RunRow};
use crate::units::Time;

#[derive(Args, Debug, Default, PartialEq)]
pub(super) struct SpanArgs {
    /// Where to start, counted from the start of the run: 5400, 5400s, 90m or 1.5h [default: 0]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    from: Option<Time>,
    /// Where to stop [default: the end of the run]
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    to: Option<Time>,
}

/// From the start of one tick to the start of another.
pub(super) type Ticks = RangeInclusive<u32>;

impl SpanArgs {
    /// The whole ticks that cover it.
    pub(super) fn ticks_of(&self, run: &RunRow) -> Result<Ticks> {
        let tick = Time::from_seconds(run.tick_s).max(Time(1));
        let (from, end) = (self.from.unwrap_or_default(), tick.times(run.ticks));
        if from >= end {
            return Err(Error::new(
                format!(
                    "`--from` is at {} s, and the run ends at {} s",
                    from.seconds(),
                    end.seconds()
                ),
                "give an earlier time, counted from the start of the run",
            ));
        }
        let to = self.to.unwrap_or(end).min(end);
        if to <= from {
            return Err(Error::new(
                format!("`--to` is at {} s, which is not after {} s", to.seconds(), from.seconds()),
                "give `--to` a later time than `--from`; both count from the start of the run",
            ));
        }
        Ok((from.0 / tick.0) as u32..=to.in_ticks(tick))
    }
}

/// The whole of a run of up to two hours. Of a longer one, the hour after its warm-up.
pub(super) fn for_report(run: &RunRow, warm_up: Time) -> Result<Ticks> {
    let hour = Time::from_seconds(3600.0);
    if Time::from_seconds(run.tick_s).times(run.ticks) <= hour + hour {
        return Ok(0..=run.ticks);
    }
    SpanArgs { from: Some(warm_up), to: Some(warm_up + hour) }.ticks_of(run)
}

/// Whether a request waits or rides at some time in `ticks`.
pub(super) fn is_live_in(request: &RequestRow, ticks: &Ticks) -> bool {
    let rides_until = request.pickup_tick.map(|_| request.dropoff_tick.unwrap_or(u32::MAX));
    let over = request.window_close_tick.max(rides_until.unwrap_or(0));
    request.released_tick <= *ticks.end() && over >= *ticks.start()
}

fn parse_time(text: &str) -> std::result::Result<Time, String> {
    let units = [("s", 1.0), ("min", 60.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let in_unit = |(unit, seconds): (&str, f64)| {
        Some(text.trim().strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * seconds)
    };
    let seconds = units.into_iter().find_map(in_unit).filter(|s| (0.0..=1e12).contains(s));
    let remedy = "write the time since the start of the run as 5400, 5400s, 90m or 1.5h";
    seconds.map(Time::from_seconds).ok_or_else(|| remedy.to_owned())
}

/// Adds the entry of a tick to a list of those of the `kept` ticks, and of the last before them.
pub(super) fn keep<T>(list: &mut Vec<T>, entry: T, tick: u32, kept: &Ticks) {
    if tick < *kept.start() {
        list.clear();
    }
    if tick <= *kept.end() {
        list.push(entry);
    }
}
