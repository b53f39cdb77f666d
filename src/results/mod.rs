//! From events to tables, the folder that stores them, and the checker that replays them.

pub(crate) mod check;
mod folder;
mod rows;
mod tabulate;
mod writer;

pub(crate) use folder::Folder;
pub(crate) use rows::{
    BoundRow, EventKind, EventRow, MessageRow, Outcome, RequestRow, RunRow, RunTables, Table,
    TickRow, VehicleRow,
};
pub(crate) use tabulate::{RunLabel, tabulate};
pub(crate) use writer::{RunBatches, SweepWriter};
