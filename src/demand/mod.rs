//! From a seed or a trip file to requests.

mod request;
mod service;
mod settings;

pub use request::Request;
pub(crate) use service::ServiceSettings;
pub(crate) use settings::{DemandSettings, input_files};
