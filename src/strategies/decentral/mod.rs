//! The strategies in which each vehicle decides for itself, from what the radio brings.

mod auction;
mod cbba;
mod choices;
mod claims;
mod dsa;
mod greedy;
mod mgm2;
mod negotiation;
mod priority;
pub(crate) mod pull_demand;
mod pull_local;
mod pull_plus;
mod selfish;

use odtsim::{Agent, Strategy, StrategySettings};

pub(super) fn all() -> Vec<Strategy> {
    vec![
        agent("selfish", selfish::Selfish::new),
        agent("greedy", greedy::Greedy::new),
        agent("auction", auction::Auction::new),
        agent("pull-demand", pull_demand::PullDemand::new),
        agent("pull-plus", pull_plus::PullPlus::new),
        agent("pull-local", pull_local::PullLocal::new),
        agent("dsa", dsa::Dsa::new),
        agent("mgm2", mgm2::Mgm2::new),
        agent("cbba", cbba::Cbba::new),
    ]
}

fn agent<A, S>(name: &str, make: fn(&S) -> A) -> Strategy
where
    A: Agent<Message: Send + Sync> + Send + 'static,
    S: StrategySettings + Default + 'static,
{
    Strategy::threaded_agent_with(name, S::default(), make)
}
