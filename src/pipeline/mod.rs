//! From a pipeline file to an output folder: settings, sweep, cache and stages.
//!
//! A *pipeline* is a file of settings. Its *sweep* crosses *variants* and *axes* into *scenarios*,
//! and each scenario has a *run* for every strategy, fleet size and seed. A *shard* is a share of the
//! runs. The *cache* keeps what happened in each run, so that none is simulated twice.

mod bounds;
mod cache;
pub(crate) mod console;
mod entries;
mod isolation;
mod output;
mod packed;
mod plan;
mod runs;
mod settings;
mod source;
mod spelling;
mod stages;
mod strategies;
mod sweep;
#[cfg(test)]
mod tests;
mod timings;
mod worlds;

pub(crate) use plan::Shard;
pub(crate) use source::{BuiltIn, Source};
pub(crate) use stages::{Job, Stage};
pub(crate) use strategies::Strategies;
