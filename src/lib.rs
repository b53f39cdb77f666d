//! Simulates on-demand transport fleets that coordinate over short-range radio.

mod analysis;
mod bound;
mod cli;
mod demand;
mod error;
mod figures;
mod input;
mod network;
mod osm;
mod pipeline;
mod radio;
mod random;
mod replay;
mod results;
mod schedule;
mod sim;
mod store;
mod strategy;
mod units;
