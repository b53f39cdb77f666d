//! From a pipeline file to an output folder.
//!
//! A *pipeline* is a file of settings, which `settings` reads. Its *sweep* crosses *variants* and
//! *axes* into *scenarios*, each with a *run* for every strategy, fleet size and seed, which `plan`
//! lists. `run` simulates them, and keeps what happened in a *cache*, so that none is simulated
//! twice. A *shard* is a share of the runs. `stages` takes a pipeline through all three.

pub(crate) mod console;
mod fleet_search;
mod output;
mod plan;
mod run;
mod settings;
mod stages;
#[cfg(test)]
mod tests;

pub(crate) use fleet_search::Target;
pub(crate) use output::ensure_free;
pub(crate) use plan::Shard;
pub use run::Cancel;
pub(crate) use run::Episodes;
pub(crate) use run::isolation::fail;
pub(crate) use settings::{BuiltIn, Source, Strategies};
pub(crate) use stages::{Job, Stage};
