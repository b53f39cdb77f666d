//! From events to tables, and the folder that stores them.

mod folder;
mod rows;
mod scenario_columns;
mod tabulate;
#[cfg(test)]
pub(crate) mod testing;
mod writer;

pub(crate) use folder::{Folder, ROUTING_CACHE};
pub(crate) use rows::{
    BoundRow, EventRow, HourRow, MeasureRow, MessageRow, Outcome, RequestRow, RoadsideUnitRow,
    RunRow, Table, TickRow, VehicleRow,
};
pub(crate) use scenario_columns::scenario_columns;
pub(crate) use tabulate::{Essentials, Ledger, Tables, event_rows};
pub(crate) use writer::{Batch, SweepWriter, write_runs};
