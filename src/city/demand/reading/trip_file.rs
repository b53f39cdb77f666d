//! From the rows of a trip file to records.

use super::ends::Ends;
use super::notes;
use super::period::default_start;
use super::records::{Record, millionths};
use super::ride_times::{Doubt, RideColumns};
use super::selection::Selection;
use super::snapping::Snapper;
use super::trip_columns::{Timing, UsableRow};
use crate::demand::areas::Areas;
use crate::demand::needs::Needs;
use crate::demand::report::{Cause, Ledger, Verdict};
use crate::demand::settings::{DemandSettings, LONGEST_S};
use crate::error::{Error, Result};
use crate::input::{Moment, Reading, Row};
use crate::units::Time;

/// The rows that are usable if the run covers their time.
pub(crate) struct Usable<'a> {
    pub rows: Vec<UsableRow<'a>>,
    pub areas: Areas,
    pub ledger: Ledger,
    /// About the recorded ride times, on which no run rests.
    pub doubt: Option<Doubt>,
}

pub(crate) struct TripFile {
    pub records: Vec<Record>,
    pub areas: Areas,
    pub start: Moment,
    /// The user's own id of each record, in the order of the lines.
    pub ids: Vec<(u32, Box<str>)>,
    /// Likewise, if the file states any.
    pub needs: Vec<(u32, Needs)>,
    /// The signatures of some of the trips.
    pub sample: Vec<u64>,
    pub ledger: Ledger,
}

pub(crate) fn read(
    file: &Selection,
    settings: &DemandSettings,
    snapper: &Snapper,
) -> Result<TripFile> {
    let Selection { table, columns, period, .. } = file;
    let Usable { mut rows, areas, mut ledger, doubt } = usable(file, settings, snapper)?;
    let first =
        rows.iter().map(|row| row.timing.asked).min_by_key(|time| (time.instant(), time.offset));
    let start = period.start.or(first.map(default_start)).unwrap_or_default();
    if start.instant() > file.latest_start {
        let cause = format!(
            "the first hour of {} has no usable trip; the first is at {start}",
            table.name()
        );
        return Err(Error::new(
            cause,
            "choose a range with `demand.start` and `demand.duration_s`",
        ));
    }
    rows.retain(|row| {
        ledger.admit(row.row.line(), period.admits(row.timing.open, Some(start))).is_some()
    });
    ledger.close().map_err(|error| {
        match period
            .span
            .filter(|_| period.start.is_some() || period.limit().is_some() && first.is_some())
        {
            Some((first, _)) => {
                error.within(format!("the run starts at {start} and the trips at {first}"))
            }
            None => error,
        }
    })?;
    let records: Vec<_> = rows.iter().map(|row| row.record(start)).collect::<Result<_>>()?;
    ledger.notes.extend(notes::on_trips(file, &rows, &ledger, settings));
    ledger.notes.extend(doubt.map(|doubt| doubt.note()));
    let id = |row: &UsableRow| Some((row.row.line(), row.row.text(columns.id?).into()));
    let ids = rows.iter().filter_map(id).collect();
    let sample =
        rows.iter().step_by(rows.len() / 100 + 1).map(|row| columns.signature(row)).collect();
    let needs =
        rows.iter().filter_map(|row| Some((row.row.line(), **row.needs.as_ref()?))).collect();
    Ok(TripFile { records, areas, start, ids, needs, sample, ledger })
}

pub(crate) fn usable<'a>(
    file: &'a Selection,
    settings: &DemandSettings,
    snapper: &Snapper,
) -> Result<Usable<'a>> {
    let Selection { table, columns, times, period, .. } = file;
    let ends = Ends::new(table, columns.ends, settings, snapper)?;
    let judge = |row: Row<'a>| -> Result<Verdict<UsableRow<'a>>> {
        // Snapping is the slow part, and an hour is often cut from a month.
        let timing = match columns
            .timing(row, times)?
            .and_then(|timing| period.admits(timing.open, period.start).map(|()| timing))
        {
            Ok(_) if !columns.has_mode(row, &settings.modes) => return Ok(Err(Cause::OtherMode)),
            Ok(timing) => timing,
            Err(cause) => return Ok(Err(cause)),
        };
        let (ends, seats, count) = (ends.of(row)?, columns.seats(row)?, columns.count(row)?);
        let needs = columns.needs(row, times, timing, seats.ok().flatten().unwrap_or(1))?;
        Ok(ends.and_then(|ends| {
            Ok(UsableRow { row, timing, ends, seats: seats?, count: count?, needs: needs? })
        }))
    };
    let (mut ledger, mut rows) = (file.ledger.clone(), Vec::new());
    for row in table.rows() {
        rows.extend(ledger.admit(row.line(), judge(row)?));
    }

    let mut reading = describe(file);
    ends.describe(&mut reading);
    let speed = |row: &UsableRow| {
        let (_, duration) = columns.ride?.of(row.row, times, row.timing.open)?;
        let [from, to] = row.ends.map(|place| ends.areas.centre(place, &snapper.built.network));
        (from != to).then(|| 3.6 * from.metres_to(to) / duration.seconds())
    };
    let speeds = rows.iter().step_by(rows.len() / 20_000 + 1).filter_map(speed);
    let doubt = columns.ride.and_then(|ride| ride.describe(table, speeds.collect(), &mut reading));
    if let (Some(doubt), Some(RideColumns::Between { .. }), true) =
        (&doubt, columns.ride, times.is_unit_assumed())
    {
        return Err(doubt.error());
    }
    ledger.readings = [reading].into_iter().chain(ends.zones_reading()).collect();
    ledger.notes.extend(notes::on_places(table, &ends, settings, snapper));
    Ok(Usable { rows, areas: ends.areas, ledger, doubt })
}

fn describe(file: &Selection) -> Reading {
    let Selection { table, columns, times, period, .. } = file;
    columns
        .date
        .filter(|date| !times.columns().contains(date))
        .into_iter()
        .for_each(|date| table.ignore(date));
    let mut reading = table.reading();
    times.describe(&mut reading, table);
    if let Some((first, last)) = period.span {
        reading.add("time span", format!("{first} to {last}"));
    }
    columns.needs.into_iter().for_each(|needs| needs.describe(&mut reading, table));
    let named = [
        ("earliest pickup", columns.earliest),
        ("latest pickup", columns.latest),
        ("trips in a row", columns.count),
    ];
    for (topic, column) in named {
        column
            .into_iter()
            .for_each(|column| reading.add(topic, format!("`{}`", table.heading(column))));
    }
    reading
}

impl UsableRow<'_> {
    fn record(&self, start: Moment) -> Result<Record> {
        let Timing { asked, open, close } = self.timing;
        // A trip that was booked before the run is known from its start.
        let released = (asked.instant() - start.instant()).max(Time::ZERO);
        let opens = open.instant() - start.instant();
        if opens.seconds() > LONGEST_S {
            return Err(self.row.error(
                format!("the file spans more than {} days: the run would start at {start}, and this trip is at {open}", LONGEST_S / 86_400.0),
                "choose a range with `demand.start` and `demand.duration_s`",
            ));
        }
        Ok(Record {
            released,
            ends: self.ends,
            seats: self.seats.unwrap_or(1),
            lead: opens - released,
            patience: close.map(|close| close.instant() - open.instant()),
            copies: millionths(self.count),
            line: self.row.line(),
        })
    }
}
