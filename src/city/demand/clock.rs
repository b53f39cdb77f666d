//! The local clock of a run. All that goes by the hour of the day follows it.
//!
//! A time *shown* counts from the midnight before the run's start, and goes on past 24 hours. It
//! jumps where the clocks change, while the run's own time does not.

use crate::input::{Moment, TimeZone};
use crate::units::Time;

pub const DAY: Time = Time(86_400_000);
/// Changes are known for this long.
const DAYS_AHEAD: u32 = 400;

#[derive(Clone, Debug, PartialEq)]
pub struct Clock {
    start: Moment,
    /// In order: the run's time, and how far the clocks go forward then.
    changes: Vec<(Time, Time)>,
    /// Whether it shows UTC only because the trips were stamped so.
    is_utc_by_default: bool,
}

impl Clock {
    /// For a run of which nothing is known.
    pub const MIDNIGHT: &Self = &Self {
        start: Moment { date: None, clock: None, offset: None },
        changes: Vec::new(),
        is_utc_by_default: false,
    };

    /// `is_chosen` says whether the user named the zone.
    pub fn new(start: Moment, zone: Option<TimeZone>, is_chosen: bool) -> Self {
        let changes = zone
            .filter(|_| start.offset.is_some())
            .map(|zone| zone.changes(start.instant(), DAYS_AHEAD));
        let changes: Vec<_> =
            changes.into_iter().flatten().map(|(at, by)| (at - start.instant(), by)).collect();
        let is_utc_by_default =
            !is_chosen && start.offset == Some(Time::ZERO) && changes.is_empty();
        Self { start, changes, is_utc_by_default }
    }

    pub fn changes(&self) -> &[(Time, Time)] {
        &self.changes
    }

    pub fn is_utc_by_default(&self) -> bool {
        self.is_utc_by_default
    }

    /// What it shows at a time of the run.
    pub fn at(&self, time: Time) -> Time {
        let past = self.changes.iter().take_while(|&&(at, _)| at <= time);
        past.fold(self.start.time_of_day() + time, |shown, &(_, by)| shown + by)
    }

    /// The times of the run at which it shows this: none if it skips it, and two if it repeats it.
    pub(super) fn times_showing(&self, shown: Time) -> impl Iterator<Item = Time> {
        let stretches = [Time::ZERO].into_iter().chain(self.changes.iter().map(|&(at, _)| at));
        let ends = self.changes.iter().map(|&(at, _)| at).chain([Time::UNLIMITED]);
        stretches.zip(ends).filter_map(move |(from, to)| {
            let time = from + shown - self.at(from);
            ((from == Time::ZERO || from <= time) && time < to).then_some(time)
        })
    }

    /// The time of the run at which it first shows this or more. It may be before the start.
    pub fn reaching(&self, shown: Time) -> Time {
        let skip = || self.changes.iter().map(|&(at, _)| at).find(|&at| self.at(at) > shown);
        self.times_showing(shown).next().or_else(skip).expect("a time is shown or skipped")
    }

    /// The time of the run for a date and time, or for the hours since the first midnight. `None`
    /// if that has a date or an offset, and the run's start has not.
    pub fn time_of(&self, moment: Moment) -> Option<Time> {
        let moment = Moment { date: moment.date.or(self.start.date), ..moment };
        (moment.date.is_some() == self.start.date.is_some()).then_some(())?;
        if moment.offset.is_some() {
            return self.start.offset.map(|_| moment.instant() - self.start.instant());
        }
        Some(self.reaching(self.start.time_of_day() + moment.shown() - self.start.shown()))
    }
}
