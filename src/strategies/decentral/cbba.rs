//! `cbba`: the consensus-based bundle algorithm (Choi, Brunet and How, 2009).
//!
//! In each tick a vehicle builds a *bundle* of open requests, adding the cheapest next while it can
//! outbid the others for it. Then it hears their bundles. Where it is outbid, it drops that request
//! and all that it added later, and builds on. In the last round it takes what is left.
//!
//! A bid is a marginal cost, but never below the bundle's bid before it. Without that, a shared ride
//! could make a later request cheaper, and the rounds need not converge.

use odtsim::{Agent, BadSetting, Cost, Message, Schedule, StrategySettings, Vehicle, VehicleId};
use serde::{Deserialize, Serialize};

use super::choices::{Choice, cheapest_choices};
use super::claims::Claims;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct CbbaSettings {
    /// The most requests that a vehicle takes in a tick.
    bundle_size: u32,
    /// Of bidding, in a tick.
    iterations: u32,
}

impl Default for CbbaSettings {
    fn default() -> Self {
        Self { bundle_size: 3, iterations: 9 }
    }
}

impl StrategySettings for CbbaSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("bundle_size", self.bundle_size, 1..=8)?;
        BadSetting::unless_within("iterations", self.iterations, 1..=100)
    }
}

/// All of the sender's bids, which replace its earlier ones.
#[derive(Clone)]
pub(super) struct Bids(Vec<Choice>);

impl Message for Bids {
    fn kind(&self) -> &'static str {
        "bid"
    }

    fn bytes(&self) -> u32 {
        self.0.iter().map(Choice::bytes).sum()
    }
}

#[derive(Default)]
pub(super) struct Cbba {
    settings: CbbaSettings,
    candidates: Vec<Choice>,
    /// Its bids in the order that it made them, each with the schedule up to there.
    bundle: Vec<(Choice, Schedule)>,
    /// The others' standing bids for its candidates.
    rivals: Vec<(VehicleId, Choice)>,
}

impl Agent for Cbba {
    type Message = Bids;
    const ROUNDS: u32 = 0;

    fn rounds(&self) -> u32 {
        self.settings.iterations + 1
    }

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Bids>) {
        if round == 0 {
            self.rivals.clear();
            cheapest_choices(vehicle, &mut self.candidates);
        }
        if self.candidates.is_empty()
            || (round > 0 && round < self.settings.iterations && vehicle.inbox().next().is_none())
        {
            return;
        }
        let before = self.bids();
        self.reach_consensus(vehicle);
        if round == self.settings.iterations {
            return self.commit(vehicle);
        }
        self.build_bundle(vehicle);
        if self.bids() != before {
            vehicle.broadcast(Bids(self.bids()));
        }
    }
}

impl Cbba {
    pub(super) fn new(&settings: &CbbaSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    fn bids(&self) -> Vec<Choice> {
        self.bundle.iter().map(|&(bid, _)| bid).collect()
    }

    fn would_win(&self, own: Choice, me: VehicleId) -> bool {
        let mut rivals = self.rivals.iter().filter(|(_, other)| other.request == own.request);
        rivals.all(|&(rival, other)| (own.cost, me) < (other.cost, rival))
    }

    fn reach_consensus(&mut self, vehicle: &Vehicle<'_, Bids>) {
        for (rival, Bids(bids)) in vehicle.inbox() {
            self.rivals.retain(|(other, _)| *other != rival);
            let is_candidate =
                |bid: &&Choice| self.candidates.iter().any(|own| own.request == bid.request);
            self.rivals.extend(bids.iter().filter(is_candidate).map(|&bid| (rival, bid)));
        }
        let won =
            self.bundle.iter().take_while(|&&(bid, _)| self.would_win(bid, vehicle.id())).count();
        self.bundle.truncate(won);
    }

    fn build_bundle(&mut self, vehicle: &mut Vehicle<'_, Bids>) {
        while self.bundle.len() < self.settings.bundle_size as usize {
            let (least, schedule) = match self.bundle.last() {
                Some((bid, schedule)) => (bid.cost, schedule),
                None => (-Cost::UNLIMITED, vehicle.schedule()),
            };
            let options = self.candidates.iter().filter_map(|candidate| {
                let request = vehicle.request(candidate.request)?;
                let insertion = schedule.best_insertion(vehicle.network(), request)?;
                let bid = Choice { request: request.id, cost: insertion.cost.max(least) };
                self.would_win(bid, vehicle.id()).then_some((request, bid, insertion))
            });
            let Some((request, bid, insertion)) = options.min_by_key(|option| option.2.cost) else {
                return;
            };
            vehicle.record_bid(request, bid.cost);
            self.bundle.push((bid, insertion.schedule));
        }
    }

    fn commit(&mut self, vehicle: &mut Vehicle<'_, Bids>) {
        for (bid, _) in self.bundle.drain(..) {
            if vehicle.insert_if_open(bid.request) {
                vehicle.claim(bid.request);
            }
        }
    }
}
