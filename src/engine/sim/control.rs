//! What the engine asks of whatever decides for the fleet.

use super::world::World;
use crate::demand::Request;
use crate::error::Result;
use crate::interface::Repositioner;
use crate::radio::{Airtime, Traffic};
use crate::state::Context;
use crate::units::VehicleId;

/// Steps a run under the control that it is given.
pub(super) type Drive<'a> = &'a mut dyn FnMut(&mut dyn Control);
/// Makes a repositioner for the fleet, or for one vehicle.
pub(super) type Repositioning<'a> = &'a dyn Fn() -> Made;

pub(super) enum Made {
    ForOneThread(Box<dyn Repositioner>),
    ForAnyThread(Box<dyn Repositioner + Send>),
}

impl Made {
    pub(super) fn into_inner(self) -> Box<dyn Repositioner> {
        match self {
            Self::ForOneThread(repositioner) => repositioner,
            Self::ForAnyThread(repositioner) => repositioner,
        }
    }
}

/// A dispatcher, or the agents and their radio.
pub(super) trait Control {
    /// Releases the tick's requests, and lets the strategy change the plans.
    fn decide(&mut self, world: &mut World, context: &Context) -> Result<()>;

    /// A vehicle has come for a passenger, who may not be there any more.
    fn came_for(&mut self, _vehicle: VehicleId, _request: &Request, _context: &Context) {}

    /// What was sent, or `None` if there is no radio.
    fn traffic(&self) -> Option<(Vec<Traffic>, Airtime)> {
        None
    }
}
