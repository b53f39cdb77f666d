//! Picks the events that the ledger needs, which are a small part of all.

use crate::event::{Event, What};
use crate::sim::Scenario;

pub struct Essentials {
    heard: Vec<bool>,
}

impl Essentials {
    pub fn new(scenario: &Scenario) -> Self {
        Self { heard: vec![false; scenario.requests.len()] }
    }

    /// Must be asked about each event in turn.
    #[deny(clippy::wildcard_enum_match_arm)]
    pub fn include(&mut self, event: &Event) -> bool {
        match event.what {
            What::Heard(id) => !std::mem::replace(&mut self.heard[id.index()], true),
            What::Bid(..) | What::PullBid(..) | What::Clear(_) => false,
            What::Start(_) | What::PlanPickup(..) | What::PlanDropoff(..) => false,
            What::Drive(..)
            | What::Halt(_)
            | What::Reposition(_)
            | What::Assign(_)
            | What::Promise(_)
            | What::Pull(..)
            | What::HandOver(..)
            | What::Release(_)
            | What::Yield(..)
            | What::NoShow(_)
            | What::Pickup(_)
            | What::Dropoff(_)
            | What::RadioFailure
            | What::Airtime(..) => true,
        }
    }
}
