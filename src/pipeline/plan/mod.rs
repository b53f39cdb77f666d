//! Plans a sweep: its scenarios, its runs, and what identifies each.

mod identity;
mod runs;
mod shard;
mod sweep;

pub(super) use runs::{Plan, Planned, Run};
pub(crate) use shard::Shard;
pub(super) use sweep::Sweep;
