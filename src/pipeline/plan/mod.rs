//! Plans a sweep: its scenarios, its runs, and what identifies each.

mod identity;
mod recipe;
mod runs;
mod shard;
mod sweep;

pub(crate) use recipe::Recipe;
pub(super) use runs::{Plan, Planned, Run, id_of};
pub(crate) use shard::Shard;
pub(super) use sweep::Sweep;
