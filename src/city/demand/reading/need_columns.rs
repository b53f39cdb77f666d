//! The columns of a trip file that say what a party needs. They count only if the user names them.

use super::columns::Field;
use super::time_units::TimeUnit;
use super::times::Times;
use crate::demand::needs::Needs;
use crate::demand::report::{Cause, Verdict};
use crate::demand::settings::{DemandSettings, LONGEST_S};
use crate::error::Result;
use crate::input::{Column, DateOrder, Moment, Reading, Row, Table};
use crate::units::Time;

const YES: [&str; 4] = ["true", "yes", "y", "t"];
const NO: [&str; 4] = ["false", "no", "n", "f"];
const MOST_WHEELCHAIRS: u32 = 200;

#[derive(Clone, Copy)]
pub(crate) struct NeedColumns {
    wheelchairs: Option<Column>,
    no_show: Option<Column>,
    /// When it is cancelled, and its earliest and latest drop-off.
    moments: [Option<Column>; 3],
    longest_ride: Option<(Column, TimeUnit)>,
}

impl NeedColumns {
    /// `None` if the user names none.
    pub(super) fn find(table: &Table, settings: &DemandSettings) -> Result<Option<Self>> {
        use Field::{CancelTime, EarliestDropoff, LatestDropoff, LongestRide, NoShow, Wheelchairs};
        let fields = [Wheelchairs, NoShow, CancelTime, EarliestDropoff, LatestDropoff, LongestRide];
        let mut found = [None; 6];
        for (column, field) in
            found.iter_mut().zip(fields).filter(|it| it.1.is_mapped(&settings.columns))
        {
            *column = field.find(table, &settings.columns)?;
        }
        let [wheelchairs, no_show, cancel, earliest, latest, longest] = found;
        let of_clock =
            settings.time_unit.filter(|it| matches!(it, TimeUnit::Minutes | TimeUnit::Hours));
        let unit = |column| {
            let named = settings.ride_time_unit.or(TimeUnit::in_heading(table.heading(column)));
            (column, named.or(of_clock).unwrap_or(TimeUnit::Seconds))
        };
        let moments = [cancel, earliest, latest];
        let all = Self { wheelchairs, no_show, moments, longest_ride: longest.map(unit) };
        Ok(found.iter().any(Option::is_some).then_some(all))
    }

    /// For a row that is asked for at `asked`, and whose pickup window opens at `open`.
    pub(super) fn of(
        self,
        row: Row,
        times: &Times,
        [asked, open]: [Moment; 2],
        seats: u32,
    ) -> Result<Verdict<Needs>> {
        let given = |column: Option<Column>| column.filter(|&column| !row.is_blank(column));
        let mut moments = [None; 3];
        for ((moment, column), first) in
            moments.iter_mut().zip(self.moments).zip([asked, open, open])
        {
            let Some(column) = given(column) else { continue };
            let Some(read) = times.after(row, column, first)? else {
                return Ok(Err(Cause::BadNeeds));
            };
            *moment = Some(read.instant() - open.instant());
        }
        let [cancels, earliest_dropoff, latest_dropoff] = moments;
        let [wheelchairs, absences] =
            [count(row, given(self.wheelchairs))?, count(row, given(self.no_show))?];
        let longest = self.longest_ride.filter(|&(column, _)| !row.is_blank(column));
        let longest = longest.map(|(column, unit)| duration(row, column, unit)).transpose()?;
        let dropoffs = [earliest_dropoff.map(|it| it.max(Time::ZERO)), latest_dropoff];
        let order =
            [Some(Time::ZERO), dropoffs[0], dropoffs[1], Some(Time::from_seconds(LONGEST_S))];
        Ok(match (wheelchairs, absences, longest) {
            (Some(wheelchairs), Some(absences @ 0..=1), None | Some(Some(_)))
                if wheelchairs <= seats && order.iter().flatten().is_sorted() =>
            {
                Ok(Needs {
                    wheelchairs,
                    is_absent: absences == 1,
                    cancels,
                    earliest_dropoff,
                    latest_dropoff,
                    longest_ride: longest.flatten(),
                    has_window: false,
                })
            }
            _ => Err(Cause::BadNeeds),
        })
    }

    pub(super) fn describe(self, reading: &mut Reading, table: &Table) {
        if let Some((column, unit)) = self.longest_ride {
            reading.add("longest ride", format!("`{}`, in {unit}", table.heading(column)));
        }
    }
}

/// Yes is 1, and no or nothing 0. `None` if it is unreadable.
fn count(row: Row, column: Option<Column>) -> Result<Option<u32>> {
    let Some(column) = column else { return Ok(Some(0)) };
    let is_among =
        |words: [&str; 4]| words.iter().any(|it| it.eq_ignore_ascii_case(row.text(column)));
    let is_count =
        |number: &f64| number.fract() == 0.0 && (0.0..=MOST_WHEELCHAIRS.into()).contains(number);
    let number = row.try_number(column)?.filter(is_count).map(|number| number as u32);
    Ok(number.or(is_among(YES).then_some(1)).or(is_among(NO).then_some(0)))
}

/// A number, or as 0:45:00. `None` if it is unreadable.
fn duration(row: Row, column: Column, unit: TimeUnit) -> Result<Option<Time>> {
    let as_clock = || {
        Moment::parse(row.text(column), DateOrder::DayFirst).filter(|it| it.date.is_none())?.clock
    };
    let seconds = row.try_number(column)?.and_then(|number| unit.seconds(number));
    let time = seconds.map(Time::from_seconds).or_else(as_clock);
    Ok(time.filter(|time| (0.0..=LONGEST_S).contains(&time.seconds())))
}
