//! The built-in strategies. They use only what the library exports, so any of them can be copied out
//! and changed. `examples/pull_demand.rs` compiles this folder outside the library.

pub(crate) mod central;
pub(crate) mod decentral;
mod idle;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod valuation;

use odtsim::Strategy;

pub(crate) fn all() -> Vec<Strategy> {
    [decentral::all(), central::all(), idle::all()].concat()
}
