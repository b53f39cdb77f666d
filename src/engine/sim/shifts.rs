//! When a vehicle works: from the two cells of a row of `fleet.file` to spans of a run's time.

use crate::demand::{Clock, DAY};
use crate::error::Result;
use crate::input::{Column, DateOrder, Moment, Row, Table, letters};
use crate::units::Time;

const START: &[&str] =
    &["shift_start_s", "shift_start", "t_0", "start_time", "service_begin_time", "available_from"];
const END: &[&str] =
    &["shift_end_s", "shift_end", "t_1", "end_time", "service_end_time", "available_until"];
const SHORTEST: Time = Time(60_000);
const LATEST_S: f64 = 1e8;
/// No time of day is written as a larger number, in hours, in minutes or as HHMM.
const LARGEST_TIME_OF_DAY: f64 = 4800.0;

/// From its start to its end, which may be [`Time::UNLIMITED`].
pub type Span = (Time, Time);

#[derive(Clone, Copy, Debug)]
pub(super) struct Shift {
    /// It may begin, and even end, before the run does.
    pub first: Span,
    /// What the clock shows at those two times. `None` if one of them is open.
    shown: Option<Span>,
    /// Whether it rests on what the clock shows.
    pub goes_by_clock: bool,
}

pub(super) struct ShiftColumns<'a> {
    table: &'a Table,
    /// Each with the order of its dates. A doubt about that counts only once a cell needs it.
    columns: [Option<(Column, Result<DateOrder>)>; 2],
    /// Whether bare numbers are seconds since the first midnight, as in MATSim.
    count_from_midnight: bool,
    clock: &'a Clock,
}

/// One end of a shift.
#[derive(Clone, Copy)]
enum Limit {
    SinceStart(Time),
    /// A time of the run that was found by its clock.
    ByClock(Time),
    OfDay(Time),
}

impl<'a> ShiftColumns<'a> {
    pub(super) fn find(table: &'a Table, clock: &'a Clock) -> Result<Self> {
        let columns = [table.column(START)?, table.column(END)?];
        let counts_seconds = |column: Column| {
            let is_large = |row: Row| {
                row.try_number(column).is_ok_and(|number| number > Some(LARGEST_TIME_OF_DAY))
            };
            match &*letters(table.heading(column)) {
                "t0" | "t1" => true,
                heading => !heading.starts_with("shift") && table.rows().any(is_large),
            }
        };
        let count_from_midnight = columns.into_iter().flatten().any(counts_seconds);
        let with_order = |column| (column, table.date_order(column, "fleet.file"));
        let columns = columns.map(|column| column.map(with_order));
        Ok(Self { table, columns, count_from_midnight, clock })
    }

    /// Times of day mean the first such shift that ends after the run has started.
    pub(super) fn of(&self, row: Row) -> Result<Option<Shift>> {
        let [start, end] = self.columns.each_ref().map(|found| {
            let given = found.as_ref().filter(|(column, _)| !row.is_blank(*column));
            given.map(|(column, order)| self.limit(row, *column, order)).transpose()
        });
        let (start, end, clock) = (start?, end?, self.clock);
        if start.or(end).is_none() {
            return Ok(None);
        }
        let within_a_day = |time: Time| Time((time.0 - 1).rem_euclid(DAY.0) + 1);
        let shown_at = |shown| (clock.reaching(shown), shown);
        let to = end.map(|end| match end {
            Limit::OfDay(time) => {
                shown_at(clock.at(Time::ZERO) + within_a_day(time - clock.at(Time::ZERO)))
            }
            Limit::SinceStart(time) | Limit::ByClock(time) => (time, clock.at(time)),
        });
        let from = start.map(|start| match (start, end.zip(to)) {
            (Limit::OfDay(time), Some((Limit::OfDay(until), to))) => {
                shown_at(to.1 - within_a_day(until - time))
            }
            (Limit::OfDay(time), _) => shown_at(time),
            (Limit::SinceStart(time) | Limit::ByClock(time), _) => (time, clock.at(time)),
        });
        let shown = from.zip(to).map(|(from, to)| (from.1, to.1));
        let first = (from.map_or(Time::ZERO, |from| from.0), to.map_or(Time::UNLIMITED, |to| to.0));
        if first.1 <= first.0 && shown.is_none_or(|(from, to)| to <= from) {
            return Err(
                row.error("the shift does not end after it starts", "correct one of the two cells")
            );
        }
        if self.count_from_midnight && first.1 - first.0 < SHORTEST {
            return Err(row.error(
                "read as seconds, the shift lasts under a minute",
                "if the numbers are a spreadsheet's days, save them as 2024-03-05 07:30",
            ));
        }
        let goes_by_clock =
            start.iter().chain(&end).any(|limit| !matches!(limit, Limit::SinceStart(_)));
        Ok(Some(Shift { first, shown, goes_by_clock }))
    }

    /// A bare number is seconds only where something says so: 7 could be an hour of the day.
    fn limit(&self, row: Row, column: Column, order: &Result<DateOrder>) -> Result<Limit> {
        let seconds = || {
            let seconds =
                Some(row.number(column)?).filter(|seconds| (0.0..=LATEST_S).contains(seconds));
            seconds
                .map(Time::from_seconds)
                .ok_or_else(|| row.unfit(column, "a number of seconds from 0 on"))
        };
        if self.table.heading(column).to_lowercase().trim_end_matches([')', ']']).ends_with('s') {
            return seconds().map(Limit::SinceStart);
        }
        let text = row.text(column);
        let moment = match text.contains(':') {
            true => Moment::parse(text, order.clone()?),
            false if self.count_from_midnight => {
                Some(Moment { clock: Some(seconds()?), ..Moment::default() })
            }
            false => None,
        };
        let Some(moment) = moment else {
            return Err(row.error(
                format!("{} is not a time of day", row.quote(column)),
                "write it as 07:30, or give seconds since the run's start in `shift_start_s` and `shift_end_s`",
            ));
        };
        if moment.date.is_none() && !self.count_from_midnight {
            return Ok(Limit::OfDay(moment.time_of_day()));
        }
        self.clock.time_of(moment).map(Limit::ByClock).ok_or_else(|| {
            row.error(
                format!(
                    "{} has a date or an offset from UTC, and the run's start has none",
                    row.quote(column)
                ),
                "write it as 07:30, or set `demand.start` with a date, and `demand.time_zone`",
            )
        })
    }
}

/// The spans in which a vehicle with these shifts works, in order and apart. They are those that
/// begin before `end`, or else the first. One whose shifts are all over has an empty span.
pub(super) fn spans(shifts: &[Shift], daily: bool, clock: &Clock, end: Time) -> Vec<Span> {
    let mut all = Vec::new();
    for shift in shifts {
        all.push(shift.first);
        if let Some((from, to)) = shift.shown.filter(|_| daily) {
            let on_day =
                |day| (clock.reaching(from + DAY.times(day)), clock.reaching(to + DAY.times(day)));
            all.extend((1..).map(on_day).take_while(|span| span.0 < end));
        }
    }
    all.retain(|&(from, to)| to > from.max(Time::ZERO));
    all.sort_unstable();
    let mut spans = Vec::<Span>::new();
    for (from, to) in all {
        match spans.last_mut() {
            Some(last) if from <= last.1 => last.1 = last.1.max(to),
            Some(_) if from >= end => break,
            _ => spans.push((from.max(Time::ZERO), to)),
        }
    }
    if spans.is_empty() && !shifts.is_empty() {
        spans.push(Span::default());
    }
    spans
}
