//! The tick loop. In each tick, requests are released, the strategy decides, and the vehicles move.

mod answers;
mod central;
mod charging_settings;
mod control;
mod decentral;
mod driving;
mod engine;
mod failure;
mod fleet;
mod fleet_file;
mod fleet_settings;
mod footprint;
mod inputs;
mod looking;
mod passengers;
mod plugs;
mod registry;
mod roaming;
mod roster;
mod settings;
mod shifts;
mod teams;
mod world;

pub use engine::{Engine, Totals, run};
pub use failure::{contain, fail};
pub use fleet::VehicleSpec;
pub use fleet_settings::{FleetSettings, VehicleType};
pub use footprint::Footprint;
pub use inputs::Inputs;
pub use looking::{Status, VehicleState};
pub use registry::Strategy;
pub use roster::Roster;
pub use settings::{ModelSettings, Served};
pub use shifts::Span;
pub use teams::LEAST_SHARED;

use crate::demand::{Clock, Request};
use crate::error::Result;
use crate::network::{LonLat, Network};
use crate::radio::Delivery;
use crate::units::{NodeId, Time};

/// Goes up with each release that alters a result. It is part of every `run_id`.
pub const MODEL_VERSION: u32 = 9;

/// Everything that decides a run, apart from the strategy.
#[derive(Clone)]
pub struct Scenario<'a> {
    pub network: &'a Network,
    pub settings: &'a ModelSettings,
    /// By id.
    pub requests: &'a [Request],
    /// By id.
    pub fleet: Vec<VehicleSpec>,
    /// When and where the trips of another day began, in order of time.
    pub history: &'a [(Time, NodeId)],
    pub roadside_units: &'a [LonLat],
    pub clock: &'a Clock,
    pub ticks: u32,
    pub seed: u64,
    pub delivery: Delivery,
}

impl<'a> Scenario<'a> {
    pub fn new(
        network: &'a Network,
        settings: &'a ModelSettings,
        requests: &'a [Request],
        fleet_size: u32,
        seed: u64,
    ) -> Result<Self> {
        let ticks = settings.ticks_for(requests, network, settings.fleet.seats)?;
        let fleet = fleet::place(settings, network, requests, fleet_size, ticks, seed);
        Ok(Self {
            network,
            settings,
            requests,
            fleet,
            history: &[],
            roadside_units: &[],
            clock: Clock::MIDNIGHT,
            ticks,
            seed,
            delivery: Delivery::Fastest,
        })
    }

    /// With what the settings name in files, and all that they place on the map.
    pub fn with(mut self, inputs: &'a Inputs) -> Result<Self> {
        if let Some(file) = &inputs.fleet {
            if let Some(seats) = file.most_seats() {
                self.ticks =
                    self.ticks.max(self.settings.ticks_for(self.requests, self.network, seats)?);
            }
            let end = self.end();
            file.apply_to(&mut self.fleet, self.settings, &inputs.clock, end)?;
        }
        let Inputs { history, roadside_units, clock, roster, network, .. } = inputs;
        let end = self.end();
        roster.apply_to(&mut self.fleet, &self.settings.fleet, clock, end);
        Ok(Self { network, history, roadside_units, clock, ..self })
    }

    /// The end of the last tick. A request is served if it is delivered by then.
    pub fn end(&self) -> Time {
        self.settings.time.tick().times(self.ticks)
    }
}
