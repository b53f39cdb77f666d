//! From a seed or a trip file to requests.
//!
//! A *record* is a usable row of a trip file. A *trip* is a release time, two sources and a party
//! size, which a seed draws from the records or from a model. The service's limits turn it into a
//! [`Request`].

mod areas;
mod clock;
mod generating;
mod needs;
mod prepared;
mod reading;
mod report;
mod request;
mod service;
mod settings;
mod sites;
mod start;
mod tables;
#[cfg(test)]
mod tests;

pub use clock::{Clock, DAY};
pub use prepared::Demand;
pub use reading::history::history;
pub(crate) use reading::history::{Ride, recorded_rides};
pub use reading::starts::start_sources;
pub use request::{Request, Walking};
pub use service::ServiceSettings;
pub use settings::DemandSettings;
pub use sites::Sites;
pub use tables::write_listed;
