//! Rules out places for a request without routing, from lower bounds on the new legs and the slack of
//! the later stops.
//!
//! That slack is with their present legs. So a pickup may not make a later stop late, even where the
//! drop-off would win the time back by letting the vehicle turn round or take a closed road.

use smallvec::SmallVec;

use super::hopeful::Hopeful;
use super::stops::{Schedule, Stop};
use super::timing::Departure;
use crate::demand::Request;
use crate::network::{Bounds, Leg, Network};
use crate::units::{Cost, Distance, NodeId, Time};

impl Schedule {
    /// Calls `visit` with each in order. It returns the limit for the remaining ones.
    #[inline]
    pub(super) fn for_each_hopeful(
        &self,
        network: &Network,
        request: &Request,
        mut limit: Cost,
        mut visit: impl FnMut(Hopeful) -> Cost,
    ) {
        let Some(room) = self.room_for(request).filter(|_| !self.rules.is_away) else { return };
        if let Some(walking) = &request.walking {
            for hopeful in self.hopefuls_on_foot(network, request, walking) {
                if hopeful.cost < limit {
                    limit = visit(hopeful);
                }
            }
            return;
        }
        let bounds = &network.bounds();
        let (rules, free) = (&self.rules, self.rules.seats - room);
        let (origin, destination) = (request.origin, request.destination);
        let deadline = request.deadline.min(
            request.window_close
                + rules.boarding_with(request.wheelchairs as u8)
                + request.longest_ride,
        );
        let mut offer = |pickup_at, dropoff_at, distance| {
            let mut cost = self.cost_of(distance);
            if rules.prices_time() {
                cost += self.added_time_cost_at_least(bounds, request, pickup_at, dropoff_at);
            }
            if cost < limit {
                limit = visit(Hopeful { places: [pickup_at, dropoff_at], distance, cost });
            }
        };
        let (mut from, mut load) = (self.departure(), self.load);
        for pickup_at in 0..=self.stops.len() {
            if pickup_at > 0 {
                let stop = &self.stops[pickup_at - 1];
                (from, load) = (rules.departure(stop.node, stop.time), stop.load);
            }
            let arrival = from.at_least(bounds, origin);
            if arrival > request.window_close {
                return; // No route is faster than the direct one, so later places are too late too.
            }
            let boarded = rules.departure(origin, arrival.max(request.window_open));
            let next = self.stops.get(pickup_at);
            let Some(mut arrival) = arrival_at(bounds, next, boarded).filter(|_| load <= free)
            else {
                continue;
            };
            let approach = bounds.distance(from.node, origin);

            // The drop-off straight after the pickup.
            let direct = direct_at_least(network, bounds, request);
            let delivered = boarded.leaving + direct.time;
            if delivered <= deadline
                && arrival_at(bounds, next, rules.departure(destination, delivered)).is_some()
            {
                offer(
                    pickup_at,
                    pickup_at,
                    approach + direct.distance + rejoin(bounds, next, destination),
                );
            }

            // The drop-off after each later stop.
            for (index, stop) in self.stops.iter().enumerate().skip(pickup_at) {
                let served = rules.departure(stop.node, arrival.max(stop.earliest));
                let delivered = served.at_least(bounds, destination);
                if stop.load > free || delivered > deadline {
                    break;
                }
                let after = self.stops.get(index + 1);
                if arrival_at(bounds, after, rules.departure(destination, delivered)).is_some() {
                    let for_pickup = approach + rejoin(bounds, next, origin);
                    let for_dropoff = bounds.distance(stop.node, destination)
                        + rejoin(bounds, after, destination);
                    offer(pickup_at, index + 1, for_pickup + for_dropoff);
                }
                arrival = served.after(after.map_or(Time::ZERO, |after| after.leg.time));
            }
        }
    }

    #[inline(never)]
    fn added_time_cost_at_least(
        &self,
        bounds: &Bounds,
        request: &Request,
        pickup_at: usize,
        dropoff_at: usize,
    ) -> Cost {
        let [pickup, dropoff] = self.stops_for(request).expect("the party fits");
        let mut stops = SmallVec::<[Stop; 12]>::from_slice(&self.stops);
        stops.insert(dropoff_at, dropoff);
        stops.insert(pickup_at, pickup);
        self.time_cost_at_least(bounds, &stops) - self.time_cost()
    }
}

/// A request's own direct leg is for the best headings at its ends, and for the period of its window.
#[inline(always)]
pub(super) fn direct_at_least(network: &Network, bounds: &Bounds, request: &Request) -> Leg {
    let (from, to) = (request.origin, request.destination);
    if network.has_one_leg(from, to) {
        return request.direct;
    }
    Leg { time: bounds.time(from, to), distance: bounds.distance(from, to) }
}

/// The earliest arrival at the stop `next`, or `None` if that is too late.
#[inline(always)]
fn arrival_at(bounds: &Bounds, next: Option<&Stop>, from: Departure) -> Option<Time> {
    let Some(next) = next else { return Some(from.leaving) };
    let arrival = from.at_least(bounds, next.node);
    (arrival <= next.latest_arrival).then_some(arrival)
}

/// The least that coming to the stop `next` from `node` adds, in place of its present leg.
#[inline(always)]
fn rejoin(bounds: &Bounds, next: Option<&Stop>, node: NodeId) -> Distance {
    let Some(next) = next else { return Distance::ZERO };
    bounds.distance(node, next.node) - next.leg.distance
}
