//! From a seed or a trip file to requests.
//!
//! A *trip* is a release time, two sources and a party size, read from a file or drawn by a model.
//! The service's limits turn it into a [`Request`].

mod arrivals;
mod columns;
mod ends;
mod places;
mod prepared;
mod report;
mod request;
mod service;
mod settings;
mod tables;
#[cfg(test)]
mod tests;
mod times;
mod trip_file;

pub(crate) use prepared::Demand;
pub use request::Request;
pub(crate) use service::ServiceSettings;
pub(crate) use settings::{DemandSettings, input_files};
pub(crate) use tables::write;
