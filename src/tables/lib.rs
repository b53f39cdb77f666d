//! odtsim's result tables, their independent checker, and the offline optimum.

pub mod bound;
pub mod check;
pub mod results;

#[cfg(test)]
use odtsim_base::random;
use odtsim_base::{error, store, units};
use odtsim_city::{demand, network};
use odtsim_engine::{event, interface, radio, sim};
