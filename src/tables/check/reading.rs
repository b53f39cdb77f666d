//! Reads a folder's tables a run at a time.

use std::iter::Peekable;

use crate::error::Result;
use crate::results::{
    ChargeRow, EventRow, Folder, HourRow, MessageRow, RequestRow, RunRow, ShiftRow, StationRow,
    Table, TickRow, VehicleRow,
};
use crate::store::parquet::Rows;

/// A file, and the run of a row that is out of place in it.
pub(super) type Stray = (&'static str, u64);

/// A failure to read ends the table, and is kept for [`Self::stray`].
pub(super) struct ByRun<T: Table> {
    rows: Peekable<Rows<T>>,
    run_of: fn(&T) -> u64,
}

impl<T: Table> ByRun<T> {
    fn open(folder: &Folder, run_of: fn(&T) -> u64) -> Result<Self> {
        Ok(Self { rows: folder.rows()?.peekable(), run_of })
    }

    fn of(&mut self, run: &RunRow) -> impl Iterator<Item = T> {
        let (run_of, id) = (self.run_of, run.run_id);
        let belongs = move |row: &Result<T>| row.as_ref().is_ok_and(|row| run_of(row) == id);
        std::iter::from_fn(move || self.rows.next_if(belongs)?.ok())
    }

    fn stray(mut self) -> Result<Option<Stray>> {
        Ok(self.rows.next().transpose()?.map(|row| (T::FILE, (self.run_of)(&row))))
    }
}

/// The rows that are `held`, and then the `rest` of the run's.
pub(super) fn whole<T: Table>(
    held: Vec<T>,
    rest: Option<&mut ByRun<T>>,
    run: &RunRow,
) -> impl Iterator<Item = T> {
    held.into_iter().chain(rest.into_iter().flat_map(|rest| rest.of(run)))
}

pub(super) struct Tables {
    pub requests: ByRun<RequestRow>,
    pub ticks: ByRun<TickRow>,
    pub events: ByRun<EventRow>,
    vehicles: ByRun<VehicleRow>,
    messages: ByRun<MessageRow>,
    /// The first release had none.
    hours: Option<ByRun<HourRow>>,
    shifts: Option<ByRun<ShiftRow>>,
    stations: Option<ByRun<StationRow>>,
    charges: Option<ByRun<ChargeRow>>,
}

/// A run's rows in memory. Its requests, ticks and events may be only the first.
pub(super) struct Held {
    pub requests: Vec<RequestRow>,
    pub ticks: Vec<TickRow>,
    pub events: Vec<EventRow>,
    pub vehicles: Vec<VehicleRow>,
    pub messages: Vec<MessageRow>,
    pub hours: Option<Vec<HourRow>>,
    pub shifts: Vec<ShiftRow>,
    pub stations: Vec<StationRow>,
    pub charges: Vec<ChargeRow>,
}

impl Held {
    pub(super) fn longest_stream(&self) -> usize {
        self.requests.len().max(self.ticks.len()).max(self.events.len())
    }
}

impl Tables {
    pub(super) fn open(folder: &Folder) -> Result<Self> {
        let hours = || ByRun::open(folder, |row: &HourRow| row.run_id);
        let shifts = || ByRun::open(folder, |row: &ShiftRow| row.run_id);
        let stations = || ByRun::open(folder, |row: &StationRow| row.run_id);
        let charges = || ByRun::open(folder, |row: &ChargeRow| row.run_id);
        Ok(Self {
            stations: folder.lists_upkeep().then(stations).transpose()?,
            charges: folder.lists_upkeep().then(charges).transpose()?,
            shifts: folder.lists_shifts().then(shifts).transpose()?,
            hours: (folder.metadata.model_version >= 2).then(hours).transpose()?,
            requests: ByRun::open(folder, |row: &RequestRow| row.run_id)?,
            ticks: ByRun::open(folder, |row: &TickRow| row.run_id)?,
            vehicles: ByRun::open(folder, |row: &VehicleRow| row.run_id)?,
            messages: ByRun::open(folder, |row: &MessageRow| row.run_id)?,
            events: ByRun::open(folder, |row: &EventRow| row.run_id)?,
        })
    }

    /// Reads the next run, with at `most` so many of its requests, ticks and events.
    pub(super) fn hold(&mut self, run: &RunRow, most: usize) -> Held {
        Held {
            requests: self.requests.of(run).take(most).collect(),
            ticks: self.ticks.of(run).take(most).collect(),
            events: self.events.of(run).take(most).collect(),
            vehicles: self.vehicles.of(run).collect(),
            messages: self.messages.of(run).collect(),
            hours: self.hours.as_mut().map(|rows| rows.of(run).collect()),
            shifts: self.shifts.iter_mut().flat_map(|rows| rows.of(run)).collect(),
            stations: self.stations.iter_mut().flat_map(|rows| rows.of(run)).collect(),
            charges: self.charges.iter_mut().flat_map(|rows| rows.of(run)).collect(),
        }
    }

    /// What is left when every run has been read.
    pub(super) fn strays(self) -> Result<Vec<Stray>> {
        let strays = [
            self.requests.stray(),
            self.ticks.stray(),
            self.vehicles.stray(),
            self.messages.stray(),
            self.hours.map_or(Ok(None), ByRun::stray),
            self.shifts.map_or(Ok(None), ByRun::stray),
            self.stations.map_or(Ok(None), ByRun::stray),
            self.charges.map_or(Ok(None), ByRun::stray),
            self.events.stray(),
        ];
        strays.into_iter().filter_map(Result::transpose).collect()
    }
}
