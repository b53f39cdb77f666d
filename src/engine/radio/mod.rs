//! Who hears whom, what the channel carries, and the counting of messages.
//!
//! A *station* is a vehicle, a source or a roadside unit. Two stations are *neighbours* when each is
//! within the other's range. A message floods: every *relay* that hears it repeats it once, as far as
//! its [`Reach`] allows. Vehicles and roadside units are relays, and sources only if the settings say
//! so. Relays joined through neighbours form a *connected set*. Roadside units and cellular vehicles
//! also hear each other over the *backbone*.

mod agenda;
mod channel;
mod flood;
mod frames;
mod lists;
mod load;
mod masks;
mod pacing;
mod pairs;
mod propagation;
mod reach;
mod relaying;
mod risk;
mod roadside;
mod sets;
mod settings;
mod station;
#[cfg(test)]
mod tests;
mod topology;
mod traffic;
mod usage;
mod wave;

pub use channel::Airtime;
pub(crate) use channel::Channel;
pub(crate) use flood::Flood;
pub(crate) use pacing::Slot;
pub use propagation::Delivery;
pub(crate) use propagation::Propagation;
pub use reach::Reach;
pub(crate) use roadside::place_roadside_units;
pub(crate) use settings::RadioSettings;
pub use settings::RoadsideUnits;
pub(crate) use station::{Antenna, Role, Station};
pub(crate) use topology::Topology;
pub use traffic::Traffic;
pub(crate) use traffic::TrafficLog;
