//! From events to tables, the folder that stores them, and the checker that replays them.

mod check;
mod folder;
mod rows;
mod tabulate;

pub(crate) use folder::Folder;
pub(crate) use rows::{
    BoundRow, EventKind, EventRow, MessageRow, Outcome, RequestRow, RunRow, RunTables, Table,
    TickRow, VehicleRow,
};
pub(crate) use tabulate::{RunLabel, tabulate};
