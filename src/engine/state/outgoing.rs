//! What agents hand to the radio.

use super::News;
use crate::units::VehicleId;

#[derive(Clone, Debug)]
pub(crate) struct Packet<M> {
    pub from: VehicleId,
    /// `None` is everyone who hears it.
    pub to: Option<VehicleId>,
    pub message: M,
}

/// What an agent sends in a round.
pub(crate) enum Outgoing<M> {
    Packet(Packet<M>),
    News(Vec<News>),
}
