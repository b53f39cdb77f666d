//! From a pipeline file to an output folder.
//!
//! A *pipeline* is a file of settings, which `source` finds. Its *sweep* crosses *variants* and
//! *axes* into *scenarios*, each with a *run* for every strategy, fleet size and seed, which `plan`
//! lists. `run` simulates them, and keeps what happened in a *cache*, so that none is simulated
//! twice. A *shard* is a share of the runs. `stages` takes a pipeline through all three, and
//! `single` prepares one of its runs to be stepped.

pub(crate) mod console;
mod fleet_search;
mod metadata;
mod output;
mod plan;
mod run;
mod single;
mod source;
mod stages;
#[cfg(test)]
mod tests;
mod threads;

pub(crate) use fleet_search::Target;
pub(crate) use output::ensure_free;
pub(crate) use plan::{Recipe, Shard};
pub use run::Cancel;
pub(crate) use single::{Choice, Single};
pub(crate) use source::{BuiltIn, Source};
pub(crate) use stages::{Job, Stage};
pub use threads::AROUND_THREAD;
pub(crate) use threads::on_threads;

use crate::error::Result;
use crate::settings::Strategies;
use crate::sim::Strategy;

/// The built-in strategies, and a program's own.
pub(crate) fn strategies_with(own: Vec<Strategy>) -> Result<Strategies> {
    Strategies::new(odtsim_strategies::all(), own)
}
