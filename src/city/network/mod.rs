//! From a road graph or tables to the network that vehicles drive on, and routes across it.
//!
//! A map or a pair of tables becomes *roads*: straight *segments* between nodes. Some nodes become
//! *sources*. Segments are joined into *chains* from junction to junction, and the network's edges
//! are either those chains (*streets*) or chosen drives between sources (*links*).
//!
//! The *traffic rules* say which turns are forbidden, which take time, and where through traffic may
//! not go. *Periods* make the travel times vary over the day.

mod amenities;
mod building;
mod by_hand;
mod chargers;
pub mod fixtures;
mod geometry;
mod graph;
mod index;
mod names;
mod periods;
mod prepared;
mod report;
mod routes;
mod routing;
mod rules;
mod settings;
mod storing;
mod tables;
#[cfg(test)]
mod tests;
mod walks;

pub use crate::spatial::LonLat;
pub use building::build::{Built, build};
pub use chargers::Charger;
pub(crate) use geometry::Plane;
pub use geometry::Position;
pub(crate) use graph::Waypoint;
pub use graph::{Edge, Layout};
pub(crate) use names::{NodeNames, plain_id};
pub(crate) use periods::{Period, Periods};
pub use prepared::Network;
pub use report::{Calibration, Score};
pub(crate) use report::{FittedPeriod, HeldBack, Report};
pub use routes::Move;
pub use routing::{Bounds, Crowd, Leg};
pub use rules::headings::Heading;
pub use rules::traffic::{TrafficRules, TurnDelay};
pub(crate) use settings::Sources;
pub use settings::{Kind, MapSettings, NetworkSettings};
pub use storing::stored::{read, write};
pub use walks::Walk;
