//! From the rows of a trip file to trips.

use super::columns::Field;
use super::ends::{Ends, Snapper};
use super::report::{Cause, Ledger, Verdict};
use super::service::Trip;
use super::settings::{DemandSettings, LONGEST_S, MOST_SEATS};
use super::times;
use crate::error::{Error, Result};
use crate::input::{Column, Moment, Row, Table};
use crate::units::{NodeId, Time};

pub(super) struct TripFile {
    /// In order, and never empty.
    pub trips: Vec<Trip>,
    pub start: Moment,
    pub ledger: Ledger,
}

/// A row that is usable if the run covers its time.
struct Candidate {
    line: u32,
    time: Moment,
    ends: (NodeId, NodeId),
    seats: u32,
}

pub(super) fn read(
    table: &Table,
    settings: &DemandSettings,
    snapper: &Snapper,
    run_end: Option<Time>,
) -> Result<TripFile> {
    let times = times::read(table, settings)?;
    let ends = Ends::find(table, &settings.columns)?;
    let passengers = if settings.passenger_counts {
        Field::Passengers.find(table, &settings.columns)?
    } else {
        None
    };
    let first = earliest(times.iter().flatten().copied());
    let given_start = settings.start.as_deref().zip(first);
    let given_start =
        given_start.map(|(text, first)| times::given_start(text, settings, first)).transpose()?;
    let release =
        |time: Moment, start: Moment| release(time.instant() - start.instant(), settings, run_end);

    let judge = |row: Row, time: Option<Moment>| -> Result<Verdict<Candidate>> {
        let Some(time) = time else {
            return Ok(Err(if row.overflows() { Cause::ExtraCells } else { Cause::BadTime }));
        };
        // Snapping is the slow part, and an hour is often cut from a month.
        if let Some(Err(cause)) = given_start.map(|start| release(time, start)) {
            return Ok(Err(cause));
        }
        let (ends, seats) = (ends.of(row, snapper)?, seats(row, passengers)?);
        Ok(ends.and_then(|ends| Ok(Candidate { line: row.line(), time, ends, seats: seats? })))
    };
    let mut ledger = Ledger::new(table);
    let mut candidates = Vec::new();
    for (row, &time) in table.rows().zip(&times) {
        candidates.extend(ledger.admit(row.line(), judge(row, time)?));
    }

    let first_usable = earliest(candidates.iter().map(|candidate| candidate.time));
    let start = given_start.or(first_usable.map(times::default_start)).unwrap_or_default();
    let mut trips = Vec::with_capacity(candidates.len());
    for Candidate { line, time, ends: (origin, destination), seats } in candidates {
        let Some(released) = ledger.admit(line, release(time, start)) else { continue };
        if released.seconds() > LONGEST_S {
            return Err(too_long(table, start, line, time));
        }
        trips.push(Trip { released, origin, destination, seats, window: None });
    }
    ledger.close().map_err(|error| match first.filter(|_| given_start.is_some()) {
        Some(first) => error.within(format!("the run starts at {start} and the trips at {first}")),
        None => error,
    })?;
    trips.sort_unstable();
    Ok(TripFile { trips, start, ledger })
}

fn earliest(times: impl Iterator<Item = Moment>) -> Option<Moment> {
    times.min_by_key(|time| (time.instant(), time.offset))
}

fn release(since_start: Time, settings: &DemandSettings, run_end: Option<Time>) -> Verdict<Time> {
    let duration = settings.duration_s.map_or(Time::UNLIMITED, Time::from_seconds);
    if !(Time::ZERO..duration).contains(&since_start) {
        Err(Cause::OutsideRange)
    } else if run_end.is_some_and(|end| since_start >= end) {
        Err(Cause::AfterRun)
    } else {
        Ok(since_start)
    }
}

fn seats(row: Row, passengers: Option<Column>) -> Result<Verdict<u32>> {
    let Some(column) = passengers else { return Ok(Ok(1)) };
    let is_party =
        |count: &f64| count.fract() == 0.0 && (1.0..=f64::from(MOST_SEATS)).contains(count);
    Ok(row
        .try_number(column)?
        .filter(is_party)
        .map(|count| count as u32)
        .ok_or(Cause::BadPassengers))
}

fn too_long(table: &Table, start: Moment, line: u32, time: Moment) -> Error {
    Error::new(
        format!(
            "{} spans more than {} days: the run would start at {start}, and line {line} is at {time}",
            table.name(),
            LONGEST_S / 86_400.0
        ),
        "choose a range with `demand.start` and `demand.duration_s`",
    )
}
