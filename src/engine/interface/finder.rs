//! Finds the few vehicles of a fleet that a request may suit, in one tick.

use std::sync::OnceLock;

use crate::bits::ones;
use crate::demand::Request;
use crate::network::{Crowd, Network};
use crate::schedule::Opening;
use crate::state::Plan;
use crate::units::{NodeId, Time, VehicleId};

/// Each index is made when it is first asked.
#[derive(Default)]
pub(crate) struct Finder {
    /// Where and when each vehicle can set off, which no assignment changes.
    starts: OnceLock<Crowd<(VehicleId, NodeId, Time)>>,
    openings: OnceLock<Crowd<(VehicleId, Opening)>>,
    /// The vehicles whose openings have changed since they were indexed.
    changed: Vec<VehicleId>,
}

impl Finder {
    pub(super) fn in_reach(
        &self,
        network: &Network,
        plans: &[Plan],
        of: &Request,
    ) -> Vec<VehicleId> {
        let starts = self.starts.get_or_init(|| {
            let all = plans.iter().map(|it| (it.vehicle, it.schedule.start(), it.schedule.ready()));
            Crowd::new(network, all.collect(), |&(_, start, ready)| (start, ready))
        });
        let (bounds, mut found) = (network.bounds(), Found::among(plans));
        starts.visit_near(bounds, of.origin, of.window_close, |&(vehicle, start, ready)| {
            // A stop where the vehicle stands may share the boarding time that has begun.
            let arrival = ready + bounds.time(start, of.origin);
            found.add_if(vehicle, (arrival <= of.window_close) | (start == of.origin));
        });
        found.into_list()
    }

    /// No request that can be assigned has a window beyond the `horizon`.
    pub(super) fn with_room(
        &self,
        network: &Network,
        plans: &[Plan],
        request: &Request,
        horizon: impl FnOnce() -> Time,
    ) -> Vec<VehicleId> {
        let openings = self.openings.get_or_init(|| {
            let (horizon, mut all) = (horizon(), Vec::with_capacity(2 * plans.len()));
            for plan in plans {
                plan.schedule.openings(horizon).for_each(|it| all.push((plan.vehicle, it)));
            }
            Crowd::new(network, all, |(_, opening)| (opening.from, opening.earliest))
        });
        let (bounds, mut found) = (network.bounds(), Found::among(plans));
        openings.visit_near(bounds, request.origin, request.window_close, |(vehicle, opening)| {
            found.add_if(*vehicle, opening.might_take(&bounds, request));
        });
        for &vehicle in &self.changed {
            found.add_if(vehicle, plans[vehicle.index()].schedule.might_reach(network, request));
        }
        found.into_list()
    }

    pub(super) fn note_change(&mut self, vehicle: VehicleId) {
        self.changed.extend(self.openings.get().map(|_| vehicle));
    }
}

/// A bit for each vehicle.
struct Found(Vec<u64>);

impl Found {
    fn among(plans: &[Plan]) -> Self {
        Self(vec![0; plans.len().div_ceil(64)])
    }

    #[inline(always)]
    fn add_if(&mut self, vehicle: VehicleId, is_found: bool) {
        self.0[vehicle.index() / 64] |= u64::from(is_found) << (vehicle.0 % 64);
    }

    fn into_list(self) -> Vec<VehicleId> {
        let mut list = Vec::with_capacity(self.0.iter().map(|it| it.count_ones() as usize).sum());
        for (word, bits) in (0..).zip(self.0) {
            ones(bits).for_each(|place| list.push(VehicleId(64 * word + place)));
        }
        list
    }
}
