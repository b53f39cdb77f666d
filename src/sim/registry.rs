//! Strategies by name.

use super::{Scenario, Trace, central, decentral};
use crate::error::Result;
use crate::radio::Delivery;
use crate::strategy::{
    Agent, Auction, Central, CentralBatch, Dispatcher, Dsa, Greedy, PullDemand, PullPlus, Selfish,
};

/// A strategy under the name that `sweep.strategies` knows it by.
#[derive(Clone, Debug)]
pub struct Strategy {
    name: String,
    engine: Engine,
}

#[derive(Clone, Copy, Debug)]
enum Engine {
    Decentral(fn(&Scenario, Delivery) -> Result<Trace>),
    Central(fn(&Scenario) -> Result<Trace>),
}

impl Strategy {
    /// A decentralised strategy, with an `A` in each vehicle.
    pub fn agent<A: Agent>(name: &str) -> Self {
        Self { name: name.to_owned(), engine: Engine::Decentral(decentral::run::<A>) }
    }

    /// A central strategy.
    pub fn dispatcher<D: Dispatcher>(name: &str) -> Self {
        Self { name: name.to_owned(), engine: Engine::Central(central::run::<D>) }
    }

    pub(crate) fn built_in() -> Vec<Self> {
        vec![
            Self::agent::<Selfish>("selfish"),
            Self::agent::<Greedy>("greedy"),
            Self::agent::<Auction>("auction"),
            Self::agent::<PullDemand>("pull-demand"),
            Self::agent::<PullPlus>("pull-plus"),
            Self::agent::<Dsa>("dsa"),
            Self::dispatcher::<Central>("central"),
            Self::dispatcher::<CentralBatch>("central-batch"),
        ]
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn run(&self, scenario: &Scenario, delivery: Delivery) -> Result<Trace> {
        match self.engine {
            Engine::Decentral(run) => run(scenario, delivery),
            Engine::Central(run) => run(scenario),
        }
    }
}
