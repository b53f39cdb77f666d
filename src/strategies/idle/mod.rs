//! The repositioners, which decide where empty vehicles go. `fleet.idle` names one, and `charging.rule`
//! another.

mod charge;
mod habits;
mod rebalance;
mod sightings;

use odtsim::Strategy;

pub(super) fn all() -> Vec<Strategy> {
    vec![
        Strategy::repositioner::<habits::Maraud>("maraud"),
        Strategy::repositioner::<habits::Park>("park"),
        Strategy::repositioner::<habits::FollowDemand>("demand"),
        rebalance::strategy(),
        charge::strategy(),
    ]
}
