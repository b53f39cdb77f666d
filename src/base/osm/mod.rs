//! From an OpenStreetMap file to the roads, and the turns, that a car or a taxi may drive.
//!
//! A *way* is a line of *nodes* with *tags*. A *road* is a way that is open to the vehicle. A
//! *relation* ties ways and nodes together, as a turn restriction does. The *window* is the box
//! outside which nothing is kept, so that memory follows the area and not the file.

mod access;
mod block;
mod collect;
mod download;
mod element;
mod extract;
mod filter;
mod format;
mod highway;
mod marks;
mod pbf;
mod place;
mod restriction;
mod road;
mod speed;
mod tags;
#[cfg(test)]
mod tests;
mod turns;
mod versions;
mod web;
mod xml;

pub use access::VehicleClass;
pub use collect::read;
pub use download::{Download, download};
pub use extract::{Barrier, Extract};
pub use filter::Filter;
pub use highway::usual_speed;
pub use marks::ControlKind;
pub use place::Bounds;

/// The credit that the licence of OpenStreetMap asks for.
pub const CREDIT: &str = "© OpenStreetMap contributors";

/// The paper's study area in Saint-Étienne.
pub const DISTRICT: Bounds = Bounds([4.3782, 45.4325, 4.387877, 45.4378]);

/// How far beyond an area its roads are read, unless the pipeline says otherwise.
pub const MARGIN_M: f64 = 1000.0;
