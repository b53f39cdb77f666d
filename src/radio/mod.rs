//! Who hears whom, and the delivery and counting of messages.
//!
//! A *station* is a vehicle or a source. Two stations are *neighbours* when each is within the
//! other's range. A message floods: every *relay* that hears it repeats it once. Vehicles are
//! relays, and sources only if the settings say so. Relays joined through neighbours form a
//! *connected set*.

mod air;
mod pairs;
mod sets;
mod settings;
#[cfg(test)]
mod tests;
mod topology;
mod traffic;

pub(crate) use air::{Air, Delivery};
pub(crate) use settings::RadioSettings;
pub(crate) use topology::{Antenna, Station, Topology};
pub(crate) use traffic::{Traffic, TrafficLog};
