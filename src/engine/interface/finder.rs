//! Finds the few vehicles of a fleet that a request may suit, in one tick.

use std::sync::OnceLock;

use crate::bits::ones;
use crate::demand::Request;
use crate::network::{Crowd, Network};
use crate::schedule::{Opening, Vacancy};
use crate::state::Plan;
use crate::units::{Cost, NodeId, Time, VehicleId};

/// Each index is made when it is first asked.
#[derive(Default)]
pub(crate) struct Finder {
    /// Where and when each vehicle can set off, which no assignment changes.
    starts: OnceLock<Crowd<(VehicleId, NodeId, Time)>>,
    room: OnceLock<Room>,
}

/// Where the vehicles' schedules could take a pickup.
pub(super) struct Room {
    busy: Crowd<(VehicleId, Opening)>,
    empty: Crowd<(VehicleId, Vacancy)>,
    /// Of the empty ones.
    least_rate: Option<i64>,
    /// The vehicles whose schedules have changed since. They count as busy too.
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
        starts.visit_near(
            bounds,
            of.origin,
            of.window_close + of.slack(),
            |&(vehicle, start, ready)| {
                // A stop where the vehicle stands may share the boarding time that has begun.
                let arrival = ready + bounds.time(start, of.origin);
                found.add_if(
                    vehicle,
                    (arrival <= of.window_close + of.slack()) | (start == of.origin),
                );
            },
        );
        found.into_list()
    }

    /// No request that can be assigned has a window beyond the `horizon`.
    pub(super) fn room(
        &self,
        network: &Network,
        plans: &[Plan],
        horizon: impl FnOnce() -> Time,
    ) -> &Room {
        self.room.get_or_init(|| Room::new(network, plans, horizon()))
    }

    pub(super) fn note_change(&mut self, vehicle: VehicleId) {
        self.room.get_mut().into_iter().for_each(|room| room.changed.push(vehicle));
    }
}

impl Room {
    fn new(network: &Network, plans: &[Plan], horizon: Time) -> Self {
        let (mut busy, mut empty) = (Vec::with_capacity(2 * plans.len()), Vec::new());
        for Plan { vehicle, schedule, .. } in plans {
            match schedule.vacancy() {
                Some(vacancy) => empty.push((*vehicle, vacancy)),
                None => schedule.openings(horizon).for_each(|it| busy.push((*vehicle, it))),
            }
        }
        Self {
            least_rate: empty.iter().map(|(_, vacancy)| vacancy.rate).min(),
            busy: Crowd::new(network, busy, |(_, it)| (it.from, it.earliest)),
            empty: Crowd::new(network, empty, |(_, it)| (it.from, it.earliest)),
            changed: Vec::new(),
        }
    }

    /// In order of id.
    pub(super) fn all(&self, network: &Network, plans: &[Plan], of: &Request) -> Vec<VehicleId> {
        let (bounds, mut found) = (network.bounds(), self.find_busy(network, plans, of));
        self.empty.visit_near(
            bounds,
            of.origin,
            of.window_close + of.slack(),
            |(vehicle, vacancy)| {
                found.add_if(*vehicle, vacancy.might_take(&bounds, of));
            },
        );
        found.into_list()
    }

    pub(super) fn busy(&self, network: &Network, plans: &[Plan], of: &Request) -> Vec<VehicleId> {
        self.find_busy(network, plans, of).into_list()
    }

    /// What a request costs any empty vehicle at least.
    pub(super) fn least_if_empty(&self, network: &Network, request: &Request) -> Cost {
        let cost = |rate| Cost(Vacancy::ride(network, request).0 * rate);
        self.least_rate.map_or(Cost::UNLIMITED, cost)
    }

    /// Those that might be in time, each with what the request would cost it at least.
    pub(super) fn empty(&self, network: &Network, of: &Request) -> Vec<(Cost, VehicleId)> {
        let (bounds, ride, mut all) = (network.bounds(), Vacancy::ride(network, of), Vec::new());
        self.empty.visit_near(
            bounds,
            of.origin,
            of.window_close + of.slack(),
            |(vehicle, vacancy)| {
                if vacancy.might_take(&bounds, of) {
                    all.push((vacancy.cost_at_least(&bounds, of, ride), *vehicle));
                }
            },
        );
        all
    }

    fn find_busy(&self, network: &Network, plans: &[Plan], request: &Request) -> Found {
        let (bounds, mut found) = (network.bounds(), Found::among(plans));
        self.busy.visit_near(
            bounds,
            request.origin,
            request.window_close + request.slack(),
            |(vehicle, opening)| {
                found.add_if(*vehicle, opening.might_take(&bounds, request));
            },
        );
        for &vehicle in &self.changed {
            found.add_if(vehicle, plans[vehicle.index()].schedule.might_reach(network, request));
        }
        found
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
