//! A vehicle's stops in order, and where a request fits among them. All strategies share this, and
//! it has no side effects.
//!
//! Each stop is made in a *heading*, which is chosen when the stop is inserted. The legs between
//! stops are then legal one after the other, and a change to one leaves the others as they are.

mod changes;
mod closing;
mod costs;
mod estimate;
mod hopeful;
mod insertion;
mod openings;
mod progress;
mod pruning;
mod refusal;
mod stops;
#[cfg(test)]
mod tests;
mod timing;
mod walking;

pub use estimate::Estimate;
pub use insertion::Insertion;
pub(crate) use openings::{Opening, Vacancy};
pub use refusal::{Limit, Refusal};
pub use stops::{Action, Schedule, Stop};
pub(crate) use stops::{Depot, PRICE_STEPS, Rules};
