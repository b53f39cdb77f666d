//! The city that odtsim simulates: its network, its requests and its travel times.

pub mod calibration;
pub mod demand;
pub mod network;

use odtsim_base::{error, input, median, osm, random, spatial, store, units};
