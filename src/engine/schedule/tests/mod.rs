//! Schedules beside a plain reading of the model's rules, on random networks and by hand.

mod examples;
mod oracle;
mod properties;
mod refusals;
mod walking;

use crate::demand::Request;
use crate::network::Network;
use crate::units::{NodeId, RequestId};

/// One passenger who is ready now, and promised nothing.
fn request(network: &Network, id: u32, origin: NodeId, destination: NodeId) -> Request {
    Request::plain(network, RequestId(id), origin, destination)
}
