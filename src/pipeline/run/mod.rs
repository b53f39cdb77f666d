//! Runs a planned sweep: builds its inputs, and computes the runs and bounds that the cache lacks.

mod blocks;
pub(super) mod bounds;
pub(super) mod cache;
mod inputs;
pub(super) mod isolation;
mod memory;
mod parts;
mod progress;
mod recording;
mod runner;
mod shared;
pub(super) mod tables;
mod timings;

pub(super) use inputs::{Inputs, Networks};
pub(super) use memory::Memory;
pub use progress::Cancel;
pub(super) use recording::Kept;
pub(super) use runner::Runner;
pub(super) use timings::Timings;
