//! Drives an order of stops straight from the model's rules, and tries every insertion.

use crate::demand::Request;
use crate::network::{Heading, Network};
use crate::schedule::{Action, Schedule};
use crate::units::{Cost, RequestId, Time};

pub(super) type Call = (RequestId, Action, Heading);

pub(super) fn order(schedule: &Schedule) -> Vec<Call> {
    schedule.stops().iter().map(|stop| (stop.request, stop.action, stop.heading)).collect()
}

/// A vehicle with nobody on board.
pub(super) struct Oracle<'a> {
    pub network: &'a Network,
    pub schedule: &'a Schedule,
    pub requests: &'a [Request],
}

impl Oracle<'_> {
    /// Every feasible order with the request in it and its cost, by the places of its two stops.
    pub(super) fn all_with(&self, request: &Request) -> Vec<(Cost, Vec<Call>)> {
        let before = order(self.schedule);
        let mut feasible = Vec::new();
        for (i, j) in (0..=before.len()).flat_map(|i| (i..=before.len()).map(move |j| (i, j))) {
            for &origin in self.network.stops_at(request.origin) {
                for &destination in self.network.stops_at(request.destination) {
                    let mut order = before.clone();
                    order.insert(j, (request.id, Action::Dropoff, destination));
                    order.insert(i, (request.id, Action::Pickup, origin));
                    feasible.extend(self.drive(&order).map(|cost| (cost, order)));
                }
            }
        }
        feasible
    }

    /// Whether the stop after this request's drop-off is reached sooner by way of it than without.
    pub(super) fn dropoff_saves_time(&self, order: &[Call], request: RequestId) -> bool {
        let time = |from: Call, to: Call| self.network.leg_to(from.2, to.2).map(|leg| leg.time);
        let gains = |a, b, c| Some(time(a, b)? + time(b, c)? < time(a, c)?);
        let is_it = |(id, action, _): Call| (id, action) == (request, Action::Dropoff);
        order.array_windows().any(|&[a, b, c]| is_it(b) && gains(a, b, c) == Some(true))
    }

    /// The cost, if every rule holds.
    pub(super) fn drive(&self, order: &[Call]) -> Option<Cost> {
        let rules = self.schedule.rules;
        let (mut at, mut free, mut cost) = (self.schedule.heading, self.schedule.ready, 0);
        let (mut on_board, mut began): (Vec<(&Request, Time)>, _) = (Vec::new(), free);
        for &(id, action, heading) in order {
            let (request, leg) = (&self.requests[id.index()], self.network.leg_to(at, heading)?);
            let mut now = if rules.shared_stops && at == heading { began } else { free + leg.time };
            cost += rules.rate * leg.distance.0;
            let passengers = i64::from(request.seats);
            if action == Action::Pickup {
                now = now.max(request.window_open);
                cost += rules.wait_rate * passengers * (now - request.window_open).0;
                on_board.push((request, now + rules.boarding));
                let seats: u32 = on_board.iter().map(|(request, _)| request.seats).sum();
                let is_full = seats > rules.seats || (!rules.pooling && on_board.len() > 1);
                if now > request.window_close || is_full {
                    return None;
                }
            } else {
                let (_, boarded) = on_board.remove(on_board.iter().position(|(r, _)| r.id == id)?);
                cost += rules.ride_rate * passengers * (now - boarded).0;
                if now > request.deadline || now - boarded > request.longest_ride {
                    return None;
                }
            }
            if rules.shift.is_some_and(|(start, end)| now < start || now > end) {
                return None;
            }
            (at, began, free) = (heading, now, now + rules.boarding);
        }
        Some(Cost(cost))
    }
}
