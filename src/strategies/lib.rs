//! The built-in strategies. They use only what the library exports, so any of them can be copied out
//! and changed. `examples/pull_demand.rs` compiles this folder outside the library.

mod appraisal;
mod central;
mod company;
mod decentral;
mod foresight;
mod idle;
mod quote;
pub mod testing;
#[cfg(test)]
mod tests;
mod valuation;

use odtsim::Strategy;

pub fn all() -> Vec<Strategy> {
    [decentral::all(), central::all(), idle::all()].concat()
}
