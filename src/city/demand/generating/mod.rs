//! Trips drawn from a model: when they appear, and where they go.

pub(super) mod arrivals;
pub(super) mod places;
pub(super) mod rate;
