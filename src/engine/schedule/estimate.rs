//! The best that an insertion can turn out, for strategies that weigh more than its cost.

use super::hopeful::Hopeful;
use super::pruning::direct_at_least;
use super::stops::{Action, Schedule, Stop};
use super::timing::Departure;
use crate::demand::Request;
use crate::network::Network;
use crate::units::{Cost, Distance, Time};

/// Lower bounds for one way to add a request to a schedule, found without routing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Estimate {
    /// On its marginal cost.
    pub cost: Cost,
    /// On how much longer the drive gets.
    pub distance: Distance,
    /// On when the passenger is dropped off.
    pub dropoff: Time,
    /// On how much later the other drop-offs come, all together.
    pub delays: Time,
    /// On when the last stop is over.
    pub end: Time,
    /// Whether that stop is this passenger's.
    pub is_last: bool,
}

impl Schedule {
    /// Whether `is_good` holds for the estimate of any insertion that might cost less than `limit`.
    /// Asking this first spares routing those that would be turned down.
    #[inline]
    pub fn might_insert(
        &self,
        network: &Network,
        request: &Request,
        limit: Cost,
        mut is_good: impl FnMut(Estimate) -> bool,
    ) -> bool {
        let mut found = false;
        self.for_each_hopeful(network, request, limit, |hopeful| {
            found = found || is_good(self.estimate(network, request, hopeful));
            limit
        });
        found
    }

    fn estimate(&self, network: &Network, request: &Request, hopeful: Hopeful) -> Estimate {
        let Hopeful { places: [pickup_at, dropoff_at], distance, cost } = hopeful;
        let (rules, bounds) = (&self.rules, &network.bounds());
        let mut delays = Time::ZERO;
        // Only the first of the stops has a new leg.
        let mut pass = |mut from: Departure, stops: &[Stop]| {
            for (index, stop) in stops.iter().enumerate() {
                let arrival = match index {
                    0 => from.at_least(bounds, stop.node),
                    _ => from.after(stop.leg.time),
                };
                let time = arrival.max(stop.earliest);
                if stop.action == Action::Dropoff {
                    delays += time - stop.time;
                }
                from = rules.departure(stop.node, time);
            }
            from
        };
        let before = self.stops[..pickup_at].last();
        let from = before.map_or(self.departure(), |stop| rules.departure(stop.node, stop.time));
        let (between, after) = self.stops[pickup_at..].split_at(dropoff_at - pickup_at);
        if let Some(walking) = &request.walking {
            let soonest = |from: Departure, end| {
                let times = network.stops_near(end).map(|stop| from.at_least(bounds, stop));
                times.min().unwrap_or(from.staying)
            };
            let pickup = soonest(from, request.origin).max(request.window_open);
            let passed = pass(from, between);
            let ridden = pickup + rules.boarding + walking.ride.time;
            let dropoff = ridden.max(soonest(passed, request.destination));
            let end = after.first().map_or(dropoff + rules.boarding, |next| {
                let stops = network.stops_near(request.destination);
                let onward = stops.map(|stop| bounds.time(stop, next.node)).min();
                let arrival = dropoff + onward.unwrap_or_default();
                pass(Departure { node: next.node, staying: arrival, leaving: arrival }, after)
                    .leaving
            });
            return Estimate { cost, distance, dropoff, delays, end, is_last: after.is_empty() };
        }
        let pickup = from.at_least(bounds, request.origin).max(request.window_open);
        let boarded = rules.departure(request.origin, pickup);
        let dropoff = match between {
            [] => boarded.after(direct_at_least(network, bounds, request).time),
            between => pass(boarded, between).at_least(bounds, request.destination),
        };
        let end = pass(rules.departure(request.destination, dropoff), after).leaving;
        Estimate { cost, distance, dropoff, delays, end, is_last: after.is_empty() }
    }
}
