//! From events to tables, the folder that stores them, and the checker that replays them.

pub(crate) mod check;
mod folder;
mod rows;
mod tabulate;
#[cfg(test)]
pub(crate) mod testing;
mod writer;

pub(crate) use folder::Folder;
pub(crate) use rows::{
    BoundRow, EventKind, EventRow, MessageRow, Outcome, RequestRow, RunRow, Table, TickRow,
    VehicleRow,
};
pub(crate) use tabulate::RunLabel;
pub(crate) use writer::{RunBatches, SweepWriter, scenario_columns};
