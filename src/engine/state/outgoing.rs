//! What agents and repositioners hand to the radio.

use std::sync::Arc;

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
    /// Its claim, release or pickup, with the kind of message to count it as.
    OwnNews(&'static str, News),
}

/// What a repositioner is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Duty {
    Charging,
    Idle,
}

impl Duty {
    /// What a message calls the repositioner that has it.
    pub(crate) fn holder(self) -> &'static str {
        match self {
            Self::Charging => "charging rule",
            Self::Idle => "repositioner",
        }
    }
}

/// What a vehicle's repositioner tells those of its neighbours that have the same duty.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub from: VehicleId,
    pub duty: Duty,
    pub bytes: Arc<[u8]>,
}
