//! The pairs of gaps that lower bounds cannot rule out, whichever stops are chosen.

use smallvec::SmallVec;

use super::gaps::{End, Gap};
use crate::demand::{Request, Walking};
use crate::network::{Bounds, Network};
use crate::schedule::hopeful::Hopeful;
use crate::schedule::stops::Schedule;
use crate::units::{Cost, Distance, NodeId, Time};

/// The least that a stop at one end of the trip adds to a gap, each with the walk.
#[derive(Clone, Copy)]
struct Least {
    /// Alone in the gap.
    detour: Cost,
    /// For the way to a pickup, or on from a drop-off, where both are in one gap.
    part: Cost,
}

impl Schedule {
    /// In order.
    #[inline(never)]
    pub(in crate::schedule) fn hopefuls_on_foot(
        &self,
        network: &Network,
        request: &Request,
        walking: &Walking,
    ) -> SmallVec<[Hopeful; 4]> {
        let mut hopefuls = SmallVec::new();
        let Some([start, finish]) = self.ends(network, request) else { return hopefuls };
        let (bounds, free) = (&network.bounds(), self.rules.seats - start.stop.room);
        let mut dropoffs = SmallVec::<[_; 8]>::new();
        for (pickup_at, opening) in self.openings_by_place(request.window_close) {
            if !opening.might_take(bounds, request) {
                continue;
            }
            dropoffs.resize(self.stops.len() + 1, None);
            let (first, mut pickup) = (self.gap(pickup_at), None);
            let [boards, latest] = self.boarding_span(bounds, first, request);
            for (dropoff_at, known) in dropoffs.iter_mut().enumerate().skip(pickup_at) {
                let gap = self.gap(dropoff_at);
                if gap.load > free {
                    break;
                }
                let delivered = [boards + walking.ride.time, latest + request.longest_ride];
                if !gap.might_deliver(bounds, request.destination, walking.slacks[1], delivered) {
                    continue;
                }
                let Some(pickup) = *pickup.get_or_insert_with(|| self.least(bounds, first, start))
                else {
                    break;
                };
                let Some(dropoff) = *known.get_or_insert_with(|| self.least(bounds, gap, finish))
                else {
                    continue;
                };
                let (mut distance, mut cost) = (-gap.length(), pickup.detour + dropoff.detour);
                if dropoff_at == pickup_at {
                    distance += walking.ride.distance;
                    cost = pickup.part + self.cost_of(walking.ride.distance) + dropoff.part;
                    if bounds.hold_for_detours() {
                        cost = cost.max(pickup.detour).max(dropoff.detour);
                    }
                } else {
                    distance -= first.length();
                }
                hopefuls.push(Hopeful { places: [pickup_at, dropoff_at], distance, cost });
            }
        }
        hopefuls
    }

    /// A pickup in the gap is over within these times, wherever it is.
    fn boarding_span(&self, bounds: &Bounds, gap: Gap, request: &Request) -> [Time; 2] {
        let arrival =
            gap.from.staying + bounds.time(gap.from.node, request.origin) - request.slack();
        let latest = gap.next.map_or(Time::UNLIMITED, |next| next.latest_arrival);
        [arrival.max(gap.from.staying).max(request.window_open), latest.min(request.window_close)]
            .map(|time| time + self.rules.boarding_with(request.wheelchairs as u8))
    }

    fn least(&self, bounds: &Bounds, gap: Gap, end: End) -> Option<Least> {
        let [mut detour, mut part] = [Cost::UNLIMITED; 2];
        for walk in end.walks {
            if let Some(ways) = self.at_least(bounds, &gap, &end, walk) {
                let on_foot = self.walk_cost(&end, walk);
                detour = detour.min(self.cost_of(ways[0] + ways[1]) + on_foot);
                part = part.min(self.cost_of(ways[end.stop.action as usize]) + on_foot);
            }
        }
        (detour < Cost::UNLIMITED).then_some(Least { detour, part })
    }
}

impl Gap<'_> {
    /// False unless it has the time for a stop within `slack` of `near`, between these times.
    #[inline(always)]
    fn might_deliver(
        &self,
        bounds: &Bounds,
        near: NodeId,
        slack: Time,
        [from, by]: [Time; 2],
    ) -> bool {
        let time = from.max(self.from.staying + bounds.time(self.from.node, near) - slack);
        time <= by
            && self.next.is_none_or(|next| {
                time + bounds.time(near, next.node) - slack <= next.latest_arrival
            })
    }

    fn length(&self) -> Distance {
        self.next.map_or(Distance::ZERO, |next| next.leg.distance)
    }
}
