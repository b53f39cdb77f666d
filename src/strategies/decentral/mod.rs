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

use odtsim::Strategy;

pub(super) fn all() -> Vec<Strategy> {
    vec![
        Strategy::agent_with("selfish", Default::default(), selfish::Selfish::new),
        Strategy::agent_with("greedy", Default::default(), greedy::Greedy::new),
        Strategy::agent_with("auction", Default::default(), auction::Auction::new),
        Strategy::agent_with("pull-demand", Default::default(), pull_demand::PullDemand::new),
        Strategy::agent_with("pull-plus", Default::default(), pull_plus::PullPlus::new),
        Strategy::agent_with("pull-local", Default::default(), pull_local::PullLocal::new),
        Strategy::agent_with("dsa", Default::default(), dsa::Dsa::new),
        Strategy::agent_with("mgm2", Default::default(), mgm2::Mgm2::new),
        Strategy::agent_with("cbba", Default::default(), cbba::Cbba::new),
    ]
}
