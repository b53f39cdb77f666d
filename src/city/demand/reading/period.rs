//! The stretch of time that a trip file covers, its stray dates, and the part that a run takes.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::times::Times;
use crate::demand::report::{Cause, Verdict};
use crate::demand::settings::{DemandSettings, LONGEST_S};
use crate::error::Result;
use crate::input::{Moment, TimeZone};
use crate::units::Time;

const MINUTE_MS: i64 = 60_000;
/// Stray dates lie beyond a pause this long, and this many times the usual pause.
const SHORTEST_GAP: Time = Time(60 * MINUTE_MS);
const GAP_RATIO: i64 = 50;
/// They are fewer than the busiest day's rows over this.
const RARITY: u32 = 50;

/// A file's times, minute by minute.
#[derive(Default)]
pub(super) struct Tally(FxHashMap<i64, Minute>);

#[derive(Clone, Copy)]
struct Minute {
    rows: u32,
    first: Moment,
    last: Moment,
}

#[derive(Debug, Default)]
pub(crate) struct Period {
    /// The first and the last time that are not stray. `None` if no time is readable.
    pub span: Option<(Moment, Moment)>,
    /// What `demand.start` says.
    pub start: Option<Moment>,
    /// The times' own, or else one whose clocks change as the offsets of the times do.
    pub zone: Option<TimeZone>,
    /// If a few rows long before the others set the start: the first time of the others.
    pub late_crowd: Option<Moment>,
    /// The instants that are not stray.
    plausible: Option<RangeInclusive<Time>>,
    duration: Option<Time>,
    run_end: Option<Time>,
}

impl Tally {
    pub(super) fn add(&mut self, time: Moment) {
        let instant = time.instant();
        let new = Minute { rows: 0, first: time, last: time };
        let minute = self.0.entry(instant.0.div_euclid(MINUTE_MS)).or_insert(new);
        minute.rows += 1;
        if (instant, time.offset) < (minute.first.instant(), minute.first.offset) {
            minute.first = time;
        } else if (instant, time.offset) > (minute.last.instant(), minute.last.offset) {
            minute.last = time;
        }
    }
}

impl Period {
    pub(super) fn new(
        tally: Tally,
        times: &Times,
        settings: &DemandSettings,
        run_end: Option<Time>,
    ) -> Result<Self> {
        let mut minutes: Vec<_> = tally.0.into_values().collect();
        minutes.sort_by_key(|minute| minute.first.instant());
        let duration = settings.duration_s.map(Time::from_seconds);
        let mut period = Self { duration, run_end, ..Self::default() };
        let Some((first, last, late_crowd)) = without_strays(&minutes, period.limit()) else {
            return Ok(period);
        };
        let offset_at = |time: Moment| {
            let nearest = minutes.iter().min_by_key(|m| (m.first.shown() - time.shown()).0.abs());
            nearest?.first.offset
        };
        period.span = Some((first, last));
        period.zone = times.zone.or_else(|| zone_of(&minutes));
        period.late_crowd = late_crowd.filter(|_| settings.start.is_none() && first.date.is_some());
        period.start = settings
            .start
            .as_deref()
            .map(|text| times.start(text, settings, first, offset_at))
            .transpose()?;
        // A date that the user chose is never stray.
        let ends_by_choice = duration.is_some()
            || period.start.is_some_and(|start| start.instant() > last.instant());
        let from = if period.start.is_some() { -Time::UNLIMITED } else { first.instant() };
        period.plausible =
            Some(from..=if ends_by_choice { Time::UNLIMITED } else { last.instant() });
        Ok(period)
    }

    /// No trip is released this long after the start, or later.
    pub(crate) fn limit(&self) -> Option<Time> {
        self.duration.into_iter().chain(self.run_end).min()
    }

    /// Whether a run from `start` takes a trip at `time`. With no start, only strays are refused.
    pub(super) fn admits(&self, time: Moment, start: Option<Moment>) -> Verdict<()> {
        if self.plausible.as_ref().is_some_and(|range| !range.contains(&time.instant())) {
            return Err(Cause::StrayDate);
        }
        let Some(since_start) = start.map(|start| time.instant() - start.instant()) else {
            return Ok(());
        };
        if !(Time::ZERO..self.duration.unwrap_or(Time::UNLIMITED)).contains(&since_start) {
            Err(Cause::OutsideRange)
        } else if self.run_end.is_some_and(|end| since_start >= end) {
            Err(Cause::AfterRun)
        } else {
            Ok(())
        }
    }
}

/// Where the run starts if the user does not say: at 0 for times with no date, else on the minute
/// of the `first` trip.
pub(super) fn default_start(first: Moment) -> Moment {
    let minute = first.date.and(first.clock).map(|clock| Time(clock.0 - clock.0 % MINUTE_MS));
    Moment { clock: minute, ..first }
}

/// `None` if the offsets never change, or not as those of any zone do.
fn zone_of(minutes: &[Minute]) -> Option<TimeZone> {
    let changes = minutes.windows(2).filter(|pair| pair[0].last.offset != pair[1].first.offset);
    let around: Vec<_> = changes.flat_map(|pair| [pair[0].last, pair[1].first]).collect();
    let ends = [minutes.first()?.first, minutes.last()?.last];
    let seen = around.iter().chain(&ends).map(|time| Some((time.instant(), time.offset?)));
    TimeZone::with_offsets(&seen.collect::<Option<Vec<_>>>().filter(|_| !around.is_empty())?)
}

/// The first and the last time, once the few rows at either end that are far from the others are
/// set aside. Those on the others' date stay, unless a run of the `limit` would hold only them.
/// The third is where the others then begin.
fn without_strays(
    minutes: &[Minute],
    limit: Option<Time>,
) -> Option<(Moment, Moment, Option<Moment>)> {
    let gap = |pair: &[Minute]| pair[1].first.instant() - pair[0].last.instant();
    let mut gaps: Vec<_> = minutes.windows(2).map(gap).collect();
    gaps.sort_unstable();
    let usual = gaps.get(gaps.len().saturating_sub(1) / 2).copied().unwrap_or_default();
    let long = SHORTEST_GAP.max(Time(usual.0 * GAP_RATIO));
    let rows = |minutes: &[Minute]| minutes.iter().map(|minute| minute.rows).sum::<u32>();
    let rare = minutes.chunk_by(|a, b| a.first.date == b.first.date).map(rows).max()? / RARITY;
    // In a small file any row may be meant, so it is set aside only if it would spoil the run.
    let (all, whole) = (rows(minutes), minutes.last()?.last.instant() - minutes[0].first.instant());
    let most = |spoils: bool| if spoils { rare.max((all / 3).min(10)) } else { rare };
    let is_too_long = whole.seconds() > LONGEST_S;
    let (mut first, mut last, mut crowd, mut before) = (minutes[0].first, None, None, 0);
    for pair in minutes.windows(2) {
        before += pair[0].rows;
        if gap(pair) < long {
            continue;
        }
        let is_other_day = pair[0].last.date != pair[1].first.date;
        let spoils = pair[0].last.date.is_some() && limit.is_some_and(|limit| gap(pair) >= limit);
        if is_other_day && before <= most(limit.is_some() || is_too_long)
            || spoils && before <= rare
        {
            (first, crowd) = (pair[1].first, None);
        } else if before <= most(true) {
            crowd = Some(pair[1].first);
        } else if is_other_day && all - before <= most(is_too_long) {
            last = last.or(Some(pair[0].last));
        }
    }
    Some((first, last.unwrap_or(minutes.last()?.last), crowd))
}
