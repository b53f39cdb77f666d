//! From events to tables, and the folder that stores them.

mod folder;
mod rows;
mod scenario_columns;
mod tabulate;
mod tabulator;
pub mod testing;
mod writer;

pub use folder::{Folder, ROUTING_CACHE};
pub use rows::{
    BoundRow, ChargeRow, EventRow, HourRow, MeasureRow, MessageRow, Outcome, RequestRow,
    RoadsideUnitRow, RunRow, ShiftRow, StationRow, StopRow, Table, TickRow, VehicleRow,
};
pub use scenario_columns::scenario_columns;
pub use tabulate::{Essentials, Ledger, Tables, event_rows};
pub use tabulator::Tabulator;
pub use writer::{Batch, SweepWriter, write_runs};
