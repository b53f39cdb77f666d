//! A vehicle's stops in order, and where a request fits among them. All strategies share this, and
//! it has no side effects.

mod insertion;
mod stops;
#[cfg(test)]
mod tests;

pub use insertion::Insertion;
pub(crate) use stops::Rules;
pub use stops::{Action, Schedule, Stop};
