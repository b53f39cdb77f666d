//! `dsa`: the distributed stochastic algorithm, a local search for distributed constraint
//! optimisation.
//!
//! In each tick a vehicle's variable is the open request that it will add to its schedule. A request
//! counts once, for its cheapest taker, and serving it outweighs any cost. In each round a vehicle
//! works out its best reply to the choices that it has heard, switches to it with a set probability,
//! and broadcasts the change. In the last round it takes its request unless a rival is cheaper.

use odtsim::{Agent, BadSetting, Cost, StrategySettings, Vehicle, VehicleId};
use serde::{Deserialize, Serialize};

use super::choices::{Choice, cheapest_choices};
use super::claims::Claims;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct DsaSettings {
    /// The chance that a vehicle switches to a better choice in a round.
    probability: f64,
}

impl Default for DsaSettings {
    fn default() -> Self {
        Self { probability: 0.5 }
    }
}

impl StrategySettings for DsaSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("probability", self.probability, 0.0..=1.0)
    }
}

#[derive(Default)]
pub(crate) struct Dsa {
    settings: DsaSettings,
    /// Cheapest first.
    domain: Vec<Choice>,
    chosen: usize,
    /// The latest choice of each rival that is after a request in the domain.
    rivals: Vec<(VehicleId, Choice)>,
}

impl Agent for Dsa {
    type Message = Choice;
    const ROUNDS: u32 = 10;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Choice>) {
        if round == 0 {
            return self.start(vehicle);
        }
        if self.domain.is_empty() {
            return;
        }
        for (rival, choice) in vehicle.inbox() {
            self.rivals.retain(|(other, _)| *other != rival);
            if self.domain.iter().any(|own| own.request == choice.request) {
                self.rivals.push((rival, *choice));
            }
        }
        if round + 1 == Self::ROUNDS {
            return self.commit(vehicle);
        }
        let worth = |index: usize| self.contribution(self.domain[index], vehicle.id());
        let best =
            (0..self.domain.len()).rev().max_by_key(|&index| worth(index)).unwrap_or(self.chosen);
        if worth(best) > worth(self.chosen) && vehicle.random() < self.settings.probability {
            self.choose(best, vehicle);
        }
    }
}

impl Dsa {
    pub(super) fn new(&settings: &DsaSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    fn start(&mut self, vehicle: &mut Vehicle<'_, Choice>) {
        self.rivals.clear();
        cheapest_choices(vehicle, &mut self.domain);
        if !self.domain.is_empty() {
            self.choose(0, vehicle);
        }
    }

    fn choose(&mut self, index: usize, vehicle: &mut Vehicle<'_, Choice>) {
        self.chosen = index;
        let choice = self.domain[index];
        if let Some(request) = vehicle.request(choice.request) {
            vehicle.record_bid(request, choice.cost);
        }
        vehicle.broadcast(choice);
    }

    /// What the choice would add to the common objective, or `None` if a rival would beat it.
    fn contribution(&self, choice: Choice, me: VehicleId) -> Option<Cost> {
        let rivals = self.rivals.iter().filter(|(_, other)| other.request == choice.request);
        let cheapest = rivals
            .map(|&(rival, other)| (other.cost, rival))
            .min()
            .unwrap_or((Cost::UNLIMITED, me));
        ((choice.cost, me) < cheapest).then(|| cheapest.0 - choice.cost)
    }

    fn commit(&self, vehicle: &mut Vehicle<'_, Choice>) {
        let choice = self.domain[self.chosen];
        if self.contribution(choice, vehicle.id()).is_some()
            && vehicle.insert_if_open(choice.request)
        {
            vehicle.claim(choice.request);
        }
    }
}
