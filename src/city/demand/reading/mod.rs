//! Trips read from files: recorded ones, or a table of origins and destinations.

pub(super) mod columns;
mod end_columns;
mod ends;
pub(super) mod history;
mod need_columns;
mod notes;
pub(super) mod od_table;
mod period;
pub(super) mod records;
mod ride_times;
pub(super) mod selection;
pub(super) mod snapping;
pub(super) mod starts;
pub(super) mod time_units;
mod times;
mod trip_columns;
pub(super) mod trip_file;
mod zones;
