//! `fleet.file`: a table with a row for each vehicle.

use std::collections::BTreeMap;
use std::path::Path;

use super::{FleetSettings, ModelSettings, VehicleSpec};
use crate::demand::start_sources;
use crate::error::{Error, Result};
use crate::input::{Column, Moment, Reading, Row, Table};
use crate::network::Built;
use crate::units::{NodeId, Time};

const NAME: &[&str] = &["vehicle_id", "vehicle", "vid", "id"];
const TYPE: &[&str] = &["type", "vehicle_type", "veh_type"];
const SHIFT_START: &[&str] = &["shift_start_s", "shift_start"];
const SHIFT_END: &[&str] = &["shift_end_s", "shift_end"];
const DAY: Time = Time(86_400_000);
const LATEST_S: f64 = 1e8;

#[derive(Debug)]
pub(super) struct FleetFile {
    file: String,
    vehicles: Vec<Listed>,
}

#[derive(Debug)]
struct Listed {
    name: String,
    start: NodeId,
    /// Its place in `fleet.types`.
    kind: Option<usize>,
    shift: Option<(Time, Time)>,
}

/// One end of a shift.
#[derive(Clone, Copy)]
enum Limit {
    SinceStart(Time),
    OfDay(Time),
}

impl FleetFile {
    /// `clock` is the time of day at which the runs start.
    pub(super) fn read(
        path: &Path,
        fleet: &FleetSettings,
        built: &Built,
        snap_m: f64,
        clock: Time,
    ) -> Result<(Self, Reading)> {
        let table = Table::read(path)?;
        let (name, kind) = (table.require(NAME)?, table.column(TYPE)?);
        let shift = [table.column(SHIFT_START)?, table.column(SHIFT_END)?];
        let mut lines = BTreeMap::new();
        let read = |(row, start): (Row, NodeId)| {
            if row.is_blank(name) {
                return Err(row.unfit(name, "an id"));
            }
            if let Some(line) = lines.insert(row.text(name).to_owned(), row.line()) {
                let cause = format!("{} repeats line {line}", row.quote(name));
                return Err(row.error(cause, "give each vehicle one row and its own id"));
            }
            let limit = |column: Option<Column>| {
                let given = column.filter(|&column| !row.is_blank(column));
                given.map(|column| limit(&table, row, column)).transpose()
            };
            Ok(Listed {
                name: row.text(name).to_owned(),
                start,
                kind: kind
                    .filter(|&kind| !row.is_blank(kind))
                    .map(|kind| type_of(row, kind, fleet))
                    .transpose()?,
                shift: shift_between(row, limit(shift[0])?, limit(shift[1])?, clock)?,
            })
        };
        let vehicles = table.rows().zip(start_sources(&table, built, snap_m)?).map(read);
        let file =
            Self { file: table.name().to_owned(), vehicles: vehicles.collect::<Result<_>>()? };
        let mut reading = table.reading();
        let shifts = file.vehicles.iter().filter(|vehicle| vehicle.shift.is_some()).count();
        let count = file.vehicles.len();
        reading.add(
            "vehicles",
            format!("{count}, {shifts} of them with a shift; a fleet of N is the first N"),
        );
        Ok((file, reading))
    }

    /// A vehicle with no type in the file keeps the one that the shares deal it.
    pub(super) fn apply_to(
        &self,
        fleet: &mut [VehicleSpec],
        settings: &ModelSettings,
    ) -> Result<()> {
        let listed = self.vehicles.len();
        if fleet.len() > listed {
            return Err(Error::new(
                format!(
                    "a fleet of {} is asked for, and {} lists {listed} vehicles",
                    fleet.len(),
                    self.file
                ),
                format!("set `sweep.fleet_sizes` to {listed} or fewer"),
            ));
        }
        for (spec, &Listed { ref name, start, kind, shift }) in fleet.iter_mut().zip(&self.vehicles)
        {
            let leaves = shift.map_or(Time::ZERO, |(from, _)| from);
            *spec = VehicleSpec { name: Some(name.clone()), start, leaves, shift, ..spec.clone() };
            if let Some(kind) = kind {
                *spec = spec.clone().of_type(Some(&settings.fleet.types[kind]), settings);
            }
        }
        Ok(())
    }
}

fn type_of(row: Row, column: Column, fleet: &FleetSettings) -> Result<usize> {
    fleet.types.iter().position(|kind| kind.name == row.text(column)).ok_or_else(|| {
        row.error(
            format!("{} is not a type of `fleet.types`", row.quote(column)),
            "add a [[fleet.types]] with that `name`, a `share` and its `seats`",
        )
    })
}

/// A bare number is seconds only under a heading that says so: 7 could be an hour of the day.
fn limit(table: &Table, row: Row, column: Column) -> Result<Limit> {
    if table.heading(column).to_lowercase().trim_end_matches([')', ']']).ends_with('s') {
        let seconds =
            Some(row.number(column)?).filter(|seconds| (0.0..=LATEST_S).contains(seconds));
        let since = seconds.map(|seconds| Limit::SinceStart(Time::from_seconds(seconds)));
        return since.ok_or_else(|| row.unfit(column, "a number of seconds since the run's start"));
    }
    let moment = Moment::parse(row.text(column), table.date_order(column, "fleet.file")?);
    let of_day = moment.filter(|moment| moment.date.is_none() && row.text(column).contains(':'));
    of_day.map(|moment| Limit::OfDay(moment.time_of_day())).ok_or_else(|| {
        row.error(
            format!("{} is not a time of day", row.quote(column)),
            "write it as 07:30, or give seconds since the run's start in `shift_start_s` and `shift_end_s`",
        )
    })
}

/// Times of day mean the first such shift that ends after the run has started.
fn shift_between(
    row: Row,
    start: Option<Limit>,
    end: Option<Limit>,
    clock: Time,
) -> Result<Option<(Time, Time)>> {
    let within_a_day = |time: Time| Time((time.0 - 1).rem_euclid(DAY.0) + 1);
    let end_time = match end {
        None if start.is_none() => return Ok(None),
        None => Time::UNLIMITED,
        Some(Limit::SinceStart(time)) => time,
        Some(Limit::OfDay(time)) => within_a_day(time - clock),
    };
    let start_time = match (start, end) {
        (None, _) => Time::ZERO,
        (Some(Limit::SinceStart(time)), _) => time,
        (Some(Limit::OfDay(from)), Some(Limit::OfDay(to))) => end_time - within_a_day(to - from),
        (Some(Limit::OfDay(from)), _) => from - clock,
    };
    if end_time <= start_time {
        return Err(
            row.error("the shift does not end after it starts", "correct one of the two cells")
        );
    }
    Ok(Some((start_time.max(Time::ZERO), end_time)))
}
