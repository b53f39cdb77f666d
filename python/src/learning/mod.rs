//! The learning environments. Each is a *game* on a simulation, which stands still in the middle of a tick
//! while Python chooses.

mod episodes;
mod fleet_game;
mod learner;
mod reposition_game;
mod senses;
mod zones;

pub(crate) use fleet_game::FleetGame;
pub(crate) use learner::{Bid, Chooser, Design};
pub(crate) use reposition_game::RepositionGame;
pub(crate) use senses::Senses;
