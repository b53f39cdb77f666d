//! The columns of a trip file, and what they say of a row apart from its places.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::columns::Field;
use super::end_columns::EndColumns;
use super::need_columns::NeedColumns;
use super::ride_times::RideColumns;
use super::times::Times;
use crate::demand::areas::Place;
use crate::demand::needs::Needs;
use crate::demand::report::{Cause, Verdict};
use crate::demand::settings::{DemandSettings, LONGEST_S, MOST_REQUESTS, MOST_SEATS};
use crate::error::Result;
use crate::input::{Column, Moment, Row, Table, same_name};

pub(crate) struct TripColumns {
    pub time: Column,
    pub date: Option<Column>,
    pub ends: [EndColumns; 2],
    pub earliest: Option<Column>,
    pub latest: Option<Column>,
    pub passengers: Option<Column>,
    pub count: Option<Column>,
    pub id: Option<Column>,
    pub mode: Option<Column>,
    pub ride: Option<RideColumns>,
    pub needs: Option<NeedColumns>,
}

/// When a trip is asked for, and when it may be picked up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timing {
    pub asked: Moment,
    /// Never before `asked`.
    pub open: Moment,
    /// `None` leaves it to the service.
    pub close: Option<Moment>,
}

pub(crate) struct UsableRow<'a> {
    pub row: Row<'a>,
    pub timing: Timing,
    pub ends: [Place; 2],
    /// `None` if the count is unknown or 0.
    pub seats: Option<u32>,
    pub count: f64,
    pub needs: Option<Box<Needs>>,
}

impl TripColumns {
    /// Looks only at the header.
    pub(super) fn find(table: &Table, settings: &DemandSettings) -> Result<Self> {
        let given = &settings.columns;
        let find = |field: Field| field.find(table, given);
        let (date, earliest) = (find(Field::Date)?, find(Field::EarliestPickup)?);
        let time = find(Field::Time)?
            .or(earliest)
            .or(date)
            .ok_or_else(|| Field::Time.missing(table, given))?;
        let has_modes = !settings.modes.is_empty();
        Ok(Self {
            time,
            date,
            ends: EndColumns::of_trips(table, settings)?,
            earliest: earliest.filter(|&earliest| earliest != time),
            latest: find(Field::LatestPickup)?,
            passengers: if settings.passenger_counts { find(Field::Passengers)? } else { None },
            count: find(Field::Count)?,
            id: find(Field::Id)?,
            mode: if has_modes {
                Some(Field::Mode.require(table, given)?)
            } else {
                find(Field::Mode)?
            },
            ride: RideColumns::find(table, settings)?,
            needs: NeedColumns::find(table, settings)?,
        })
    }

    pub(super) fn timing(&self, row: Row, times: &Times) -> Result<Verdict<Timing>> {
        let Some(asked) = times.of(row)? else {
            return Ok(Err(if row.overflows() { Cause::ExtraCells } else { Cause::BadTime }));
        };
        let read = |column: Option<Column>, first| -> Result<Verdict<Option<Moment>>> {
            let Some(column) =
                column.filter(|&column| !row.is_blank(column) && !is_infinite(row.text(column)))
            else {
                return Ok(Ok(None));
            };
            Ok(times.after(row, column, first)?.map(Some).ok_or(Cause::BadWindow))
        };
        let Ok(earliest) = read(self.earliest, asked)? else { return Ok(Err(Cause::BadWindow)) };
        let open = earliest.filter(|time| time.instant() > asked.instant()).unwrap_or(asked);
        let is_sound = |close: &Option<Moment>| {
            close.is_none_or(|close| {
                (0.0..=LONGEST_S).contains(&(close.instant() - open.instant()).seconds())
            })
        };
        let close = read(self.latest, open)?.ok().filter(is_sound).ok_or(Cause::BadWindow);
        Ok(close.map(|close| Timing { asked, open, close }))
    }

    /// The same for a trip in any file that has it.
    pub(super) fn signature(&self, trip: &UsableRow) -> u64 {
        let ends = self.ends.map(|end| trip.row.text(end.first()));
        FxBuildHasher.hash_one((trip.timing.open.instant(), ends))
    }

    /// Whether the row sets no limit on the wait in so many words, as RidePy does.
    pub(super) fn waits_for_ever(&self, row: Row) -> bool {
        self.latest.is_some_and(|column| is_infinite(row.text(column)))
    }

    /// `None` if the file has counts, but this row's is unknown or 0.
    pub(super) fn seats(&self, row: Row) -> Result<Verdict<Option<u32>>> {
        let Some(column) = self.passengers else { return Ok(Ok(Some(1))) };
        Ok(match row.try_number(column)? {
            None if row.is_blank(column) => Ok(None),
            Some(0.0) => Ok(None),
            Some(count)
                if count.fract() == 0.0 && (1.0..=f64::from(MOST_SEATS)).contains(&count) =>
            {
                Ok(Some(count as u32))
            }
            _ => Err(Cause::BadPassengers),
        })
    }

    /// `None` if the file states none.
    pub(super) fn needs(
        &self,
        row: Row,
        times: &Times,
        timing: Timing,
        seats: u32,
    ) -> Result<Verdict<Option<Box<Needs>>>> {
        let Some(columns) = self.needs else { return Ok(Ok(None)) };
        let has_window =
            timing.close.is_some() || self.earliest.is_some_and(|it| !row.is_blank(it));
        let needs = columns.of(row, times, [timing.asked, timing.open], seats)?;
        Ok(needs.map(|needs| Some(Box::new(Needs { has_window, ..needs }))))
    }

    pub(super) fn count(&self, row: Row) -> Result<Verdict<f64>> {
        let Some(column) = self.count else { return Ok(Ok(1.0)) };
        let count = row.try_number(column)?.filter(|count| (0.0..=MOST_REQUESTS).contains(count));
        Ok(count.ok_or(Cause::BadWeight))
    }

    pub(super) fn has_mode(&self, row: Row, modes: &[String]) -> bool {
        modes.is_empty()
            || self
                .mode
                .is_some_and(|column| modes.iter().any(|mode| same_name(mode, row.text(column))))
    }
}

fn is_infinite(text: &str) -> bool {
    ["inf", "infinity", "∞"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text.trim_start_matches(['+', '-'])))
}
