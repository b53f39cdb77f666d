//! What every step of odtsim rests on: errors, units, random streams, and reading and writing files.

pub mod error;
pub mod input;
pub mod median;
pub mod osm;
pub mod random;
pub mod spatial;
pub mod store;
pub mod units;
