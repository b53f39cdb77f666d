//! The cheapest place for a request in a schedule.
//!
//! Each pair of places for the pickup and the drop-off is first tried with lower bounds. Only a pair
//! that might be feasible and might beat the best so far is routed and checked in full.

use super::stops::{Schedule, Stop};
use crate::demand::Request;
use crate::network::Network;
use crate::units::{Cost, Time};

/// A feasible way to serve one more request.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Insertion {
    /// The schedule with the request in it.
    pub schedule: Schedule,
    /// The marginal cost: how much more that schedule costs.
    pub cost: Cost,
    /// When the passenger would be picked up.
    pub pickup: Time,
}

impl Schedule {
    /// The feasible insertion of least marginal cost. Of equally cheap ones, it is the one whose
    /// pickup, then drop-off, comes last, which delays the others least. They keep their order.
    ///
    /// If passengers walk, it chooses their stops too, among the most promising.
    #[inline]
    pub fn best_insertion(&self, network: &Network, request: &Request) -> Option<Insertion> {
        self.insertion_below(network, request, Cost::UNLIMITED)
    }

    /// As [`best_insertion`](Self::best_insertion), if that costs less than `limit`.
    #[inline]
    pub fn insertion_below(
        &self,
        network: &Network,
        request: &Request,
        limit: Cost,
    ) -> Option<Insertion> {
        let (mut best, mut limit) = (None, limit);
        self.for_each_hopeful(network, request, limit, |hopeful| {
            self.for_each_insertion(network, request, hopeful.places, |insertion| {
                if insertion.cost < limit {
                    limit = insertion.cost + Cost(1);
                    best = Some(insertion);
                }
            });
            limit
        });
        best
    }

    /// Every feasible way to add the request, with the other stops in their order.
    pub fn insertions(&self, network: &Network, request: &Request) -> Vec<Insertion> {
        let mut all = Vec::new();
        self.for_each_hopeful(network, request, Cost::UNLIMITED, |hopeful| {
            self.for_each_insertion(network, request, hopeful.places, |way| all.push(way));
            Cost::UNLIMITED
        });
        all
    }

    /// A cost that no insertion of the request is under, found without routing. `None` if none can
    /// be feasible and under `limit`.
    #[inline]
    pub fn insertion_at_least(
        &self,
        network: &Network,
        request: &Request,
        limit: Cost,
    ) -> Option<Cost> {
        let mut least = None;
        self.for_each_hopeful(network, request, limit, |hopeful| *least.insert(hopeful.cost));
        least
    }

    /// Whether the vehicle might fetch the request's passenger in time, with no other stop to make.
    #[inline(always)]
    pub fn might_reach(&self, network: &Network, request: &Request) -> bool {
        self.due + network.time_at_least(self.start, request.origin)
            <= request.window_close + request.slack()
    }

    /// This schedule with the request served after all its stops, as soon as can be.
    #[doc(hidden)]
    pub fn followed_by(&self, network: &Network, request: &Request) -> Option<Self> {
        let mut ways = Vec::new();
        let last = [self.stops.len(); 2];
        self.for_each_insertion(network, request, last, |insertion| ways.push(insertion.schedule));
        ways.into_iter().min_by_key(Self::end)
    }

    /// Calls `found` for each pair of headings in which the two stops are feasible at these places.
    #[inline]
    fn for_each_insertion(
        &self,
        network: &Network,
        request: &Request,
        places: [usize; 2],
        mut found: impl FnMut(Insertion),
    ) {
        let is_new = self.stops.iter().all(|stop| stop.request != request.id);
        let Some([mut pickup, mut dropoff]) = self.stops_for(request).filter(|_| is_new) else {
            return;
        };
        let mut offer = |schedule: Self| {
            let (cost, pickup) = (schedule.cost() - self.cost(), schedule.stops[places[0]].time);
            found(Insertion { schedule, cost, pickup });
        };
        if request.walking.is_some() {
            return self.inserted_on_foot(network, request, places).into_iter().for_each(offer);
        }
        for &at_origin in network.stops_at(request.origin) {
            for &at_destination in network.stops_at(request.destination) {
                (pickup.heading, dropoff.heading) = (at_origin, at_destination);
                if let Some(schedule) = self.inserted(network, request, [pickup, dropoff], places) {
                    offer(schedule);
                }
            }
        }
    }

    /// The pickup before the stop numbered `pickup_at` and the drop-off before `dropoff_at`.
    pub(super) fn inserted(
        &self,
        network: &Network,
        request: &Request,
        [pickup, dropoff]: [Stop; 2],
        [pickup_at, dropoff_at]: [usize; 2],
    ) -> Option<Self> {
        let (before, after) = self.stops.split_at(pickup_at);
        let (between, after) = after.split_at(dropoff_at - pickup_at);
        let mut new = self.emptied(self.stops.len() + 2);
        before.iter().for_each(|stop| new.push_unchanged(self, stop));
        let departure = |stop: &Stop| self.rules.after(stop, stop.time);
        let mut from = before.last().map_or(self.departure(), departure);
        let is_new = |stop: &Stop| stop.request == request.id;
        for stop in [&[pickup], between, &[dropoff], after].into_iter().flatten() {
            match (new.stops.last().is_some_and(is_new), is_new(stop)) {
                (false, false) => new.push_unchanged(self, stop),
                (true, true)
                    if request.walking.is_none()
                        && network.has_one_leg(pickup.node, dropoff.node) =>
                {
                    new.stops.push(Stop { leg: request.direct, ..*stop });
                }
                _ => new.push_routed(network, *stop, &[])?,
            }
            // Most places that fail do so at once, which spares routing the other legs.
            let arrival = from.after(new.stops.last()?.leg.time);
            if arrival > if is_new(stop) { stop.latest } else { stop.latest_arrival } {
                return None;
            }
            from = self.rules.after(stop, arrival.max(stop.earliest));
        }
        (new.retime() && new.can_finish(network)).then_some(new)
    }
}
