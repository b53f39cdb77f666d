//! How to read the times of a trip file: their spelling, their unit and their time zone.

use super::time_units::{Ground, TimeUnit};
use crate::demand::clock::DAY;
use crate::demand::settings::DemandSettings;
use crate::demand::start::parse_start;
use crate::error::{Error, Result};
use crate::input::{Column, DateOrder, Moment, Reading, Row, Table, TimeZone};
use crate::network::plain_id;
use crate::units::Time;

/// About this many rows, spread over a table, show which kind of time is the commonest.
pub(super) const SAMPLE: usize = 20_000;

/// Only times of one kind can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Undated,
    Local,
    Zoned,
}

impl Kind {
    fn of(moment: Moment) -> Self {
        match (moment.date, moment.offset) {
            (None, _) => Self::Undated,
            (Some(_), None) => Self::Local,
            (Some(_), Some(_)) => Self::Zoned,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Times {
    time: Column,
    /// Only for times that lack a date.
    date: Option<Column>,
    order: DateOrder,
    /// `None` unless most times are plain numbers.
    unit: Option<(TimeUnit, Ground)>,
    pub zone: Option<TimeZone>,
    kind: Kind,
}

impl Times {
    pub(super) fn new(
        table: &Table,
        time: Column,
        date: Option<Column>,
        settings: &DemandSettings,
    ) -> Result<Self> {
        let order = |column| {
            settings.date_order.map_or_else(|| table.date_order(column, "demand.date_order"), Ok)
        };
        let mut times = Self {
            time,
            date: None,
            order: order(time)?,
            unit: unit(table, time, settings)?,
            zone: settings.time_zone()?.or(table.time_zone(time)),
            kind: Kind::Undated,
        };
        times.kind = times.commonest_kind(table)?;
        if let Some(date) = date.filter(|&date| date != time && times.kind == Kind::Undated) {
            (times.date, times.order) = (Some(date), order(date)?);
            times.kind = times.commonest_kind(table)?;
        }
        Ok(times)
    }

    fn commonest_kind(&self, table: &Table) -> Result<Kind> {
        let mut written = Vec::new();
        for row in table.rows().step_by(table.rows().len() / SAMPLE + 1) {
            written.extend(self.written(row)?);
        }
        // Workbooks and Parquet store a date as its midnight.
        let is_bare = |time: &Moment| {
            time.date.is_some() && time.clock.is_none_or(|clock| clock == Time::ZERO)
        };
        let has_no_clock =
            written.iter().any(|time| time.clock.is_none() || time.date != written[0].date);
        if has_no_clock && written.iter().all(is_bare) {
            return Err(Error::new(
                format!(
                    "column `{}` of {} has dates but no times of day",
                    table.heading(self.time),
                    table.name()
                ),
                "set `demand.columns.time` to the column with the times",
            ));
        }
        let kinds: Vec<_> =
            written.into_iter().filter_map(|time| self.in_zone(time)).map(Kind::of).collect();
        let count = |kind: &Kind| kinds.iter().filter(|other| *other == kind).count();
        Ok([Kind::Undated, Kind::Local, Kind::Zoned]
            .into_iter()
            .max_by_key(count)
            .unwrap_or(Kind::Undated))
    }

    pub(super) fn columns(&self) -> Vec<Column> {
        [self.time].into_iter().chain(self.date).collect()
    }

    /// Whether the times are plain numbers that nothing showed to be seconds.
    pub(super) fn is_unit_assumed(&self) -> bool {
        self.unit.is_some_and(|(_, ground)| ground == Ground::Assumed)
    }

    /// Whether the zone's clocks showed this time twice, and the row does not say which is meant.
    pub(super) fn is_doubtful(&self, row: Row, time: Moment) -> bool {
        self.zone.is_some_and(|zone| time.repeats_in(zone))
            && self.written(row).is_ok_and(|written| written.is_some_and(|w| w.offset.is_none()))
    }

    fn cell(&self, row: Row, column: Column) -> Result<Option<Moment>> {
        let as_text = || Moment::parse(plain_id(row.text(column)), self.order);
        let Some((unit, _)) = self.unit else { return Ok(as_text()) };
        Ok(row.try_number(column)?.map_or_else(as_text, |number| unit.moment(number)))
    }

    fn written(&self, row: Row) -> Result<Option<Moment>> {
        let time = self.cell(row, self.time)?;
        let Some(date) = self.date else { return Ok(time) };
        let date = Moment::parse(row.text(date), self.order).and_then(|day| day.date);
        Ok(time.zip(date).map(|(time, date)| Moment { date: Some(date), ..time }))
    }

    fn in_zone(&self, time: Moment) -> Option<Moment> {
        self.zone.map_or(Some(time), |zone| time.in_zone(zone))
    }

    /// A time as written, on the clocks of the zone. `None` if it is not of the file's kind.
    pub(super) fn settle(&self, time: Moment) -> Option<Moment> {
        self.in_zone(time).filter(|&time| Kind::of(time) == self.kind)
    }

    /// `None` if the row's time is unreadable, or not of the file's kind.
    pub(super) fn of(&self, row: Row) -> Result<Option<Moment>> {
        Ok(self.written(row)?.and_then(|time| self.settle(time)))
    }

    /// Another time of a row whose own is `first`. A time of day takes its date, or the next.
    pub(super) fn after(&self, row: Row, column: Column, first: Moment) -> Result<Option<Moment>> {
        let Some(mut time) = self.cell(row, column)? else { return Ok(None) };
        if let (None, Some(clock)) = (time.date, time.clock) {
            let is_count = self
                .unit
                .is_some_and(|(unit, _)| !matches!(unit, TimeUnit::Hhmm | TimeUnit::Hhmmss));
            let wraps = !is_count && clock + Time(DAY.0 / 2) < first.clock.unwrap_or_default();
            time = Moment {
                date: first.date,
                clock: Some(if wraps { clock + DAY } else { clock }),
                ..time
            };
        }
        time.offset = time.offset.or(first.offset.filter(|_| self.zone.is_none()));
        Ok(self.settle(time))
    }

    /// Reads `demand.start`. The file's `first` time supplies a date that it leaves out, and
    /// `offset_at` the offset that the file has at a time of its own clocks.
    pub(super) fn start(
        &self,
        text: &str,
        settings: &DemandSettings,
        first: Moment,
        offset_at: impl Fn(Moment) -> Option<Time>,
    ) -> Result<Moment> {
        let unit = self.unit.map(|(unit, _)| unit).or(settings.time_unit);
        let completed = parse_start(text, settings.date_order, unit).and_then(|start| {
            let clock = start.clock.or(Some(Time::ZERO));
            let start = Moment { date: start.date.or(first.date), clock, ..start };
            let offset = start.offset.or_else(|| offset_at(start).filter(|_| self.zone.is_none()));
            let start = Moment { offset, ..start };
            self.settle(self.zone.map_or(Some(start), |zone| start.reached_in(zone))?)
        });
        completed.ok_or_else(|| {
            let wanted = format!("a time like the file's first, \"{first}\"");
            Error::setting("demand.start", format!("\"{}\"", text.trim()), &wanted)
        })
    }

    pub(super) fn describe(&self, reading: &mut Reading, table: &Table) {
        let text = table.rows().next().map_or("", |row| row.text(self.date.unwrap_or(self.time)));
        let order = match self.order {
            _ if text.bytes().take_while(u8::is_ascii_digit).count() > 2
                || text.contains(char::is_lowercase) =>
            {
                ""
            }
            DateOrder::DayFirst => ", with the day before the month",
            DateOrder::MonthFirst => ", with the month before the day",
        };
        let times = match (self.unit, self.kind) {
            (Some((unit, ground)), _) => ground.explain(unit, "demand.time_unit"),
            (None, Kind::Undated) => "hours, minutes and seconds, with no date".to_owned(),
            (None, _) => format!("dates and times of day{order}"),
        };
        reading.add("times", times);
        let zone = match (self.kind, self.zone) {
            (Kind::Undated, _) => "none, as there are no dates".to_owned(),
            (_, Some(zone)) => zone.to_string(),
            (Kind::Local, None) => {
                "not named, so no change to summer time; see `demand.time_zone`".to_owned()
            }
            (Kind::Zoned, None) if self.unit.is_some() => {
                "UTC; for local clocks, set `demand.time_zone`".to_owned()
            }
            (Kind::Zoned, None) => "each time's own offset".to_owned(),
        };
        reading.add("time zone", zone);
    }
}

fn unit(
    table: &Table,
    time: Column,
    settings: &DemandSettings,
) -> Result<Option<(TimeUnit, Ground)>> {
    let is_date = |row: &Row| {
        let text = plain_id(row.text(time));
        Moment::parse(text, DateOrder::DayFirst)
            .or_else(|| Moment::parse(text, DateOrder::MonthFirst))
            .is_some()
    };
    let rows = table.rows().step_by(table.rows().len() / SAMPLE + 1);
    let (mut numbers, mut dates) = (Vec::new(), 0);
    for row in rows {
        match row.try_number(time)? {
            // 20240131 is a date, unless the user says that it counts something.
            Some(number) if settings.time_unit.is_some() || !is_date(&row) => {
                numbers.push((row, number))
            }
            _ => dates += usize::from(is_date(&row)),
        }
    }
    match settings.time_unit {
        _ if numbers.len() <= dates => Ok(None),
        Some(unit) => Ok(Some((unit, Ground::Set))),
        None => TimeUnit::infer(table, time, &numbers).map(Some),
    }
}
