//! The rows of a trip file that are held in memory: all of them or, of long Parquet, the columns
//! in use and the rows of the run's period.

use std::path::Path;

use super::period::{Period, Tally, default_start};
use super::times::{SAMPLE, Times};
use super::trip_columns::TripColumns;
use crate::demand::report::{Cause, Ledger};
use crate::demand::settings::DemandSettings;
use crate::error::Result;
use crate::input::{Moment, Parts, Table};
use crate::units::Time;

/// Parquet with more rows than this is long.
pub(crate) const MOST_READ_WHOLE: u32 = 1_000_000;
/// With no `demand.start`, the first usable trip is looked for this long after the first row.
const MARGIN: Time = Time(3_600_000);

pub(crate) struct Selection {
    pub table: Table,
    pub columns: TripColumns,
    pub times: Times,
    pub period: Period,
    /// Counts the rows that were left out.
    pub ledger: Ledger,
    /// The rows cover no run that starts after this instant.
    pub latest_start: Time,
}

impl Selection {
    pub(crate) fn read(
        path: &Path,
        settings: &DemandSettings,
        run_end: Option<Time>,
        most_read_whole: u32,
    ) -> Result<Self> {
        let table = match Parts::open(path)? {
            Some(parts) if parts.rows() > most_read_whole => {
                let top = parts.top()?;
                let columns = TripColumns::find(&top, settings)?;
                if columns.earliest.is_none() {
                    return Self::cut(&parts, &top, &columns, settings, run_end);
                }
                parts.select(&top.used_columns(), |_| true)?
            }
            Some(parts) => parts.whole()?,
            None => Table::read_sheet(path, settings.sheet.as_deref())?,
        };
        let columns = TripColumns::find(&table, settings)?;
        let times = Times::new(&table, columns.time, columns.date, settings)?;
        let mut tally = Tally::default();
        for row in table.rows() {
            if let Ok(timing) = columns.timing(row, &times)? {
                tally.add(timing.open);
            }
        }
        let (period, ledger) =
            (Period::new(tally, &times, settings, run_end)?, Ledger::new(&table));
        Ok(Self { table, columns, times, period, ledger, latest_start: Time::UNLIMITED })
    }

    /// Goes through the times once to place the period, and once to find its rows.
    fn cut(
        parts: &Parts,
        top: &Table,
        columns: &TripColumns,
        settings: &DemandSettings,
        run_end: Option<Time>,
    ) -> Result<Self> {
        let step = parts.rows() / SAMPLE as u32 + 1;
        let when: Vec<_> = [columns.time].into_iter().chain(columns.date).collect();
        let sample = parts.select(&when, |line| line % step == 0)?;
        let times = Times::new(&sample, columns.time, columns.date, settings)?;
        let (mut tally, mut timed) = (Tally::default(), 0);
        each_time(parts, &times, |_, time| {
            tally.add(time);
            timed += 1;
        })?;
        let period = Period::new(tally, &times, settings, run_end)?;

        let start =
            period.start.or(period.span.map(|(first, _)| default_start(first))).unwrap_or_default();
        let latest_start =
            start.instant() + if period.start.is_some() { Time::ZERO } else { MARGIN };
        let wanted = start.instant()..latest_start + period.limit().unwrap_or(Time::UNLIMITED);
        let (mut lines, mut left_out) = (Vec::new(), vec![0; Cause::ALL.len()]);
        left_out[Cause::BadTime as usize] = parts.rows() - timed;
        each_time(parts, &times, |line, time| match period.admits(time, Some(start)) {
            Err(cause) if !wanted.contains(&time.instant()) => left_out[cause as usize] += 1,
            _ => lines.push(line),
        })?;
        let mut lines = lines.into_iter().peekable();
        let table = parts.select(&top.used_columns(), |line| lines.next_if_eq(&line).is_some())?;
        let mut ledger = Ledger::new(&table);
        Cause::ALL.iter().zip(left_out).for_each(|(&cause, rows)| ledger.count_unread(cause, rows));
        let latest_start = if period.limit().is_some() { latest_start } else { Time::UNLIMITED };
        Ok(Self {
            columns: TripColumns::find(&table, settings)?,
            table,
            times,
            period,
            ledger,
            latest_start,
        })
    }
}

/// Gives each readable time with the number of its row.
fn each_time(parts: &Parts, times: &Times, mut each: impl FnMut(u32, Moment)) -> Result<()> {
    let columns = times.columns();
    let settled = |line, time| times.settle(time).into_iter().for_each(|time| each(line, time));
    if parts.scan_timestamps(columns[0], settled)? {
        return Ok(());
    }
    parts.scan(&columns, |table| {
        for row in table.rows() {
            times.of(row)?.into_iter().for_each(|time| each(row.line(), time));
        }
        Ok(())
    })
}
