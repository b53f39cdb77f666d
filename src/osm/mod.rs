//! From an OpenStreetMap file to the roads that a car may drive.
//!
//! A *way* is a line of *nodes* with *tags*. A *road* is a way that is open to cars. The *window* is
//! the box outside which nothing is kept, so that memory follows the area and not the file.

mod collect;
mod download;
mod element;
mod format;
mod messages;
mod pbf;
mod speed;
mod tags;
#[cfg(test)]
mod tests;
mod xml;

pub(crate) use collect::{Extract, read};
pub(crate) use download::{Download, download};
pub(crate) use element::{Bounds, Filter};

/// The credit that the licence of OpenStreetMap asks for.
pub(crate) const CREDIT: &str = "© OpenStreetMap contributors";

/// The paper's study area in Saint-Étienne.
pub(crate) const DISTRICT: Bounds = Bounds([4.3782, 45.4325, 4.387877, 45.4378]);

/// How far beyond an area its roads are read, unless the pipeline says otherwise.
pub(crate) const MARGIN_M: f64 = 1000.0;
