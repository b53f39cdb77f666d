//! What the engine asks of whatever decides for the fleet.

use super::world::World;
use crate::demand::Request;
use crate::error::Result;
use crate::interface::{Repositioner, Situation};
use crate::radio::{Airtime, Topology, Traffic};
use crate::random::{Generator, Stream};
use crate::state::{Context, Duty, Knowledge};
use crate::units::VehicleId;

/// Steps a run under the control that it is given.
pub(super) type Drive<'a> = &'a mut dyn FnMut(&mut dyn Control);
/// For each duty that has one, in the order in which they act: what makes a repositioner for the fleet,
/// or for one vehicle.
pub(super) type Repositioning<'a> = &'a [(Duty, &'a dyn Fn() -> Made)];

pub(super) fn random_for(duty: Duty, vehicle: u32, seed: u64) -> Generator {
    match duty {
        Duty::Charging => Stream::Charging(vehicle).generator(seed),
        Duty::Idle => Stream::Repositioner(vehicle).generator(seed),
    }
}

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
    /// Releases the tick's requests. A dispatcher assigns them, and agents hear the news.
    fn open(&mut self, world: &mut World, context: &Context) -> Result<()>;

    /// The tick's other decisions: the agents' rounds, and where empty vehicles go.
    fn decide(&mut self, world: &mut World, context: &Context);

    /// What each vehicle knows, and who is near whom. `None` if there is no radio.
    fn on_the_air(&mut self) -> Option<(&mut [Knowledge], &Topology)> {
        None
    }

    /// Gives `work` what the whole fleet's repositioner gets, if there can be one.
    fn situate(&mut self, _: &mut World, _: &Context, _work: &mut dyn FnMut(&mut Situation)) {}

    /// A vehicle has come for a passenger, who may not be there any more.
    fn came_for(&mut self, _vehicle: VehicleId, _request: &Request, _context: &Context) {}

    /// What was sent, or `None` if there is no radio.
    fn traffic(&self) -> Option<(Vec<Traffic>, Airtime)> {
        None
    }
}
