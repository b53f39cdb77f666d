//! `fleet.file`: a table with a row for each vehicle, or for each of its shifts.

use std::collections::BTreeMap;
use std::path::Path;

use super::shifts::{Shift, ShiftColumns, Span, spans};
use super::{FleetSettings, ModelSettings, VehicleSpec};
use crate::demand::{Clock, DemandSettings, start_sources};
use crate::error::{Error, Result};
use crate::input::{Column, Reading, Row, Table};
use crate::network::Built;
use crate::units::{NodeId, Time};

const NAME: &[&str] = &["vehicle_id", "vehicle", "vid", "id"];
const TYPE: &[&str] = &["type", "vehicle_type", "veh_type"];
const SEATS: &[&str] = &[
    "seats",
    "seat_capacity",
    "passenger_capacity",
    "num_seats",
    "n_seats",
    "max_pax",
    "capacity",
];
/// Parts of the names of columns that a user may expect to count.
const TELLING: &str = "seat capac pax shift time break start until avail cost price range speed batter charg wheelchair";

#[derive(Debug)]
pub(super) struct FleetFile {
    file: String,
    rows: usize,
    vehicles: Vec<Listed>,
    pub reading: Reading,
    pub note: Option<String>,
}

#[derive(Debug)]
struct Listed {
    name: String,
    start: NodeId,
    /// Its place in `fleet.types`.
    kind: Option<usize>,
    seats: Option<u32>,
    shifts: Vec<Shift>,
}

impl FleetFile {
    pub(super) fn read(
        path: &Path,
        fleet: &FleetSettings,
        built: &Built,
        demand: &DemandSettings,
        clock: &Clock,
    ) -> Result<Self> {
        let table = Table::read(path)?;
        let (name, kind, seats) = (table.require(NAME)?, table.column(TYPE)?, table.column(SEATS)?);
        let shift = ShiftColumns::find(&table, clock)?;
        let (mut vehicles, mut first_rows, mut places) =
            (Vec::<Listed>::new(), Vec::new(), BTreeMap::new());
        for row in table.whole_rows("vehicle")? {
            if row.is_blank(name) {
                return Err(row.unfit(name, "an id"));
            }
            let given = |column: Option<Column>| column.filter(|&column| !row.is_blank(column));
            let listed = Listed {
                name: row.text(name).to_owned(),
                start: NodeId(0),
                kind: given(kind).map(|kind| type_of(row, kind, fleet)).transpose()?,
                seats: given(seats).map(|seats| seats_in(row, seats)).transpose()?,
                shifts: shift.of(row)?.into_iter().collect(),
            };
            let place = *places.entry(row.text(name)).or_insert(vehicles.len());
            if place == vehicles.len() {
                vehicles.push(listed);
                first_rows.push(row);
            } else if let Err(how) = vehicles[place].add_shift(listed) {
                let cause =
                    format!("{} repeats line {}, {how}", row.quote(name), first_rows[place].line());
                return Err(row.error(
                    cause,
                    "give each vehicle its own id, and one row for each of its shifts",
                ));
            }
        }
        let starts = start_sources(&table, &first_rows, built, demand)?;
        vehicles.iter_mut().zip(starts).for_each(|(vehicle, start)| vehicle.start = start);

        let (rows, count, mut reading) = (table.rows().len(), vehicles.len(), table.reading());
        let shifts = vehicles.iter().filter(|vehicle| !vehicle.shifts.is_empty()).count();
        reading.add(
            "vehicles",
            format!("{count}, {shifts} of them with a shift; a fleet of N is the first N"),
        );
        if rows > count {
            let taken = format!(
                "{rows} rows; a later shift starts where the vehicle stands, and a fleet of {rows} is all {count}"
            );
            reading.add("split shifts", taken);
        }
        let advice = "the columns that count are `seats`, `type`, `shift_start` and `shift_end`, and a type sets the costs, the battery and the range";
        let note = table.overlooked(TELLING, advice);
        Ok(Self { file: table.name().to_owned(), rows, vehicles, reading, note })
    }

    /// How many vehicles a fleet of this size has.
    pub(super) fn vehicles_in(&self, size: usize) -> Result<usize> {
        let listed = self.vehicles.len();
        if size > listed && size != self.rows {
            return Err(Error::new(
                format!(
                    "a fleet of {size} is asked for, and {} lists {listed} vehicles",
                    self.file
                ),
                format!("set `sweep.fleet_sizes` to {listed} or fewer"),
            ));
        }
        Ok(size.min(listed))
    }

    pub(super) fn goes_by_clock(&self) -> bool {
        self.vehicles.iter().flat_map(|vehicle| &vehicle.shifts).any(|shift| shift.goes_by_clock)
    }

    pub(super) fn most_seats(&self) -> Option<u32> {
        self.vehicles.iter().filter_map(|vehicle| vehicle.seats).max()
    }

    pub(super) fn all_have_shifts(&self) -> bool {
        self.vehicles.iter().all(|vehicle| !vehicle.shifts.is_empty())
    }

    /// When any shift runs, up to `end`.
    pub(super) fn hours(&self, fleet: &FleetSettings, clock: &Clock, end: Time) -> Vec<Span> {
        let all: Vec<_> =
            self.vehicles.iter().flat_map(|vehicle| &vehicle.shifts).copied().collect();
        spans(&all, fleet.repeat_shifts, clock, end)
    }

    /// A vehicle with no type in the file keeps the one that the shares deal it.
    pub(super) fn apply_to(
        &self,
        fleet: &mut Vec<VehicleSpec>,
        settings: &ModelSettings,
        clock: &Clock,
        end: Time,
    ) -> Result<()> {
        fleet.truncate(self.vehicles_in(fleet.len())?);
        for (spec, listed) in fleet.iter_mut().zip(&self.vehicles) {
            if let Some(kind) = listed.kind {
                *spec = spec.clone().of_type(Some(&settings.fleet.types[kind]), settings);
            }
            (spec.name, spec.start) = (Some(listed.name.clone()), listed.start);
            spec.traits.seats = listed.seats.unwrap_or(spec.traits.seats);
            spec.shifts = spans(&listed.shifts, settings.fleet.repeat_shifts, clock, end);
            spec.leaves = spec.shifts.first().map_or(Time::ZERO, |&(from, _)| from);
        }
        Ok(())
    }
}

impl Listed {
    /// From a later row of the same vehicle. Fails with what is wrong with that.
    fn add_shift(&mut self, row: Self) -> std::result::Result<(), &'static str> {
        let shift = row
            .shifts
            .first()
            .filter(|_| !self.shifts.is_empty())
            .ok_or("and one of the two has no shift")?;
        if row.kind.is_some_and(|_| row.kind != self.kind)
            || row.seats.is_some_and(|_| row.seats != self.seats)
        {
            return Err("with another type or other seats");
        }
        if self
            .shifts
            .iter()
            .any(|other| other.first.0 < shift.first.1 && shift.first.0 < other.first.1)
        {
            return Err("with a shift that overlaps another");
        }
        self.shifts.push(*shift);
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

fn seats_in(row: Row, column: Column) -> Result<u32> {
    let most = FleetSettings::MOST_SEATS;
    let seats = row
        .try_number(column)?
        .filter(|seats| seats.fract() == 0.0 && (1.0..=most.into()).contains(seats));
    seats.map(|seats| seats as u32).ok_or_else(|| {
        row.error(
            format!("{} is not a number of seats from 1 to {most}", row.quote(column)),
            "correct that cell, or rename the column if it holds something else",
        )
    })
}
