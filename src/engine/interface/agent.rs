//! The interface of a decentralised strategy.

use std::convert::Infallible;

use super::Vehicle;
use crate::radio::Reach;

/// The decision-maker of one vehicle. Each vehicle starts with the [`Default`] value, or with
/// one made from the strategy's settings.
///
/// The engine does what all strategies share. It spreads news of requests and claims, drops a
/// request from the schedule when a stronger claim on it is heard, and drives the vehicle.
pub trait Agent: Default {
    /// What the agents say to each other. [`Infallible`] if they say nothing.
    type Message: Message;

    /// How often [`act`](Self::act) is called in each tick, before the vehicles move. What is sent in
    /// one round is in the inbox of the next, or that round of a later tick if the radio delays it.
    /// After the last round comes round 0 of the next tick.
    const ROUNDS: u32;

    /// Takes this vehicle's turn in a round, counted from 0.
    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Self::Message>);

    /// In place of [`ROUNDS`](Self::ROUNDS), where the settings decide it. It is asked once.
    fn rounds(&self) -> u32 {
        Self::ROUNDS
    }

    /// How the engine spreads news of requests and claims. It is asked once.
    fn spreading(&self) -> Spreading {
        Spreading::FLOODED
    }
}

/// What the engine sends for the agents. They can pass on more with [`Vehicle::tell`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spreading {
    /// How far a source's announcement of a waiting request goes, in each tick.
    pub announcements: Reach,
    /// How far a vehicle's own claims, releases and pickups go.
    pub claims: Reach,
    /// How far a vehicle with a new neighbour sends all that it knows, if it does.
    pub digests: Option<Reach>,
}

impl Spreading {
    /// The paper's: everything goes to everyone.
    pub const FLOODED: Self = Self {
        announcements: Reach::EVERYONE,
        claims: Reach::EVERYONE,
        digests: Some(Reach::EVERYONE),
    };
}

/// Something that agents send over the radio.
pub trait Message: Clone {
    /// The name that it is counted under in `messages.parquet`.
    fn kind(&self) -> &'static str;
    /// Its size on the air, without the header.
    fn bytes(&self) -> u32;
}

impl Message for Infallible {
    fn kind(&self) -> &'static str {
        match *self {}
    }

    fn bytes(&self) -> u32 {
        match *self {}
    }
}
