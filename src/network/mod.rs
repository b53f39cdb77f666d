//! From a road graph or tables to the network that vehicles drive on, and routes across it.

#[cfg(test)]
pub(crate) mod fixtures;
mod geometry;
mod graph;
mod routing;

pub(crate) use geometry::{LonLat, Plane, Position};
pub use graph::Network;
pub(crate) use graph::{Edge, Layout, Waypoint};
pub use routing::Leg;
