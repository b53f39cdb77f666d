//! From a seed or a trip file to requests.

mod request;

pub use request::Request;
