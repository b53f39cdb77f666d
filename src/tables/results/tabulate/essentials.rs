//! Picks the events that the ledger needs, which are a small part of all.

use crate::event::{Event, What};
use crate::sim::Scenario;

pub struct Essentials {
    heard: Vec<bool>,
    /// By vehicle: the requests in its schedule or on board.
    jobs: Vec<u32>,
}

impl Essentials {
    pub fn new(scenario: &Scenario) -> Self {
        Self { heard: vec![false; scenario.requests.len()], jobs: vec![0; scenario.fleet.len()] }
    }

    /// Must be asked about each event in turn.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn include(&mut self, event: &Event) -> bool {
        let jobs = &mut self.jobs[event.vehicle.index()];
        match event.what {
            What::Heard(id) => !std::mem::replace(&mut self.heard[id.index()], true),
            What::Bid(..) | What::PullBid(..) | What::Clear(_) | What::Airtime(..) => false,
            What::Start(_) | What::Halt(_) | What::Reposition(_) => false,
            // The order of stops tells for which request a vehicle drives.
            What::PlanPickup(..) | What::PlanDropoff(..) => *jobs > 1,
            What::Assign(_) => {
                *jobs += 1;
                true
            }
            What::HandOver(..)
            | What::Release(_)
            | What::Yield(..)
            | What::NoShow(_, _)
            | What::Dropoff(_, _) => {
                *jobs -= 1;
                true
            }
            What::Drive(..)
            | What::Meet(..)
            | What::Promise(_)
            | What::Pull(..)
            | What::Pickup(_, _)
            | What::RadioFailure
            | What::ToCharger(_)
            | What::Queue(_)
            | What::PlugIn(_)
            | What::Unplug(_)
            | What::SkipCharger(_)
            | What::ToDepot(_)
            | What::AtDepot(_) => true,
        }
    }
}
