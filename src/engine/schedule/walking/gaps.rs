//! The stops that a party can walk to, and the gaps of a schedule in which one could be made.

use crate::demand::Request;
use crate::network::{Bounds, Heading, Network, Walk};
use crate::schedule::stops::{Action, Schedule, Stop};
use crate::schedule::timing::Departure;
use crate::units::{Cost, Distance, NodeId, Time};

/// The drive to a stop, or the time after the last.
#[derive(Clone, Copy)]
pub(super) struct Gap<'a> {
    pub from: Departure,
    pub heading: Heading,
    /// The seats taken in it.
    pub load: u32,
    pub next: Option<&'a Stop>,
}

/// One end of a trip.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub walks: &'a [Walk],
    /// As it would be with no walk.
    pub stop: Stop,
}

impl Schedule {
    /// One of the request's stops, at `node`. `None` unless the party can walk there, and will.
    pub(in crate::schedule) fn stop_on_foot(
        &self,
        network: &Network,
        request: &Request,
        action: Action,
        node: NodeId,
    ) -> Option<Stop> {
        let end = self.ends(network, request)?[action as usize];
        end.walk_to(node).map(|walk| end.at(walk))
    }

    pub(super) fn ends<'a>(&self, network: &'a Network, request: &Request) -> Option<[End<'a>; 2]> {
        let ([pickup, dropoff], walking) = self.stops_for(request).zip(request.walking)?;
        let stop = Stop { earliest: pickup.earliest.max(walking.from), ..pickup };
        let mut start = End { walks: network.walks(request.origin), stop };
        if let Some(told) = walking.told {
            start.walks = std::slice::from_ref(start.walk_to(told)?);
        }
        Some([start, End { walks: network.walks(request.destination), stop: dropoff }])
    }

    pub(super) fn gap(&self, at: usize) -> Gap<'_> {
        let next = self.stops.get(at);
        match self.stops[..at].last() {
            Some(stop) => Gap {
                from: self.rules.after(stop, stop.time),
                heading: stop.heading,
                load: stop.load,
                next,
            },
            None => Gap { from: self.departure(), heading: self.heading, load: self.load, next },
        }
    }

    pub(super) fn walk_cost(&self, end: &End, walk: &Walk) -> Cost {
        Cost(self.rules.walk_rate * walk.time.0 * i64::from(end.stop.passengers))
    }

    /// Without routing: the least drive to a stop in a gap, and what the drive on from it adds at least.
    /// `None` if it cannot be in time.
    #[inline(always)]
    pub(super) fn at_least(
        &self,
        bounds: &Bounds,
        gap: &Gap,
        end: &End,
        walk: &Walk,
    ) -> Option<[Distance; 2]> {
        let (earliest, latest) = end.stop.window_with(walk.time);
        let time = gap.from.at_least(bounds, walk.stop).max(earliest);
        let from = self.rules.departure(walk.stop, time);
        let is_in_time = time <= latest
            && gap.next.is_none_or(|next| from.at_least(bounds, next.node) <= next.latest_arrival);
        let onward = |next: &Stop| bounds.distance(walk.stop, next.node) - next.leg.distance;
        is_in_time.then(|| {
            [bounds.distance(gap.from.node, walk.stop), gap.next.map_or(Distance::ZERO, onward)]
        })
    }
}

impl<'a> End<'a> {
    pub(super) fn at(&self, walk: &Walk) -> Stop {
        let (earliest, latest) = self.stop.window_with(walk.time);
        Stop {
            node: walk.stop,
            heading: Heading::open(walk.stop),
            walk_ms: walk.time.0 as u32,
            since: self.stop.since + walk.time,
            earliest,
            latest,
            longest_ride: self.stop.longest_ride - walk.time,
            ..self.stop
        }
    }

    pub(super) fn walk_to(&self, stop: NodeId) -> Option<&'a Walk> {
        self.walks.iter().find(|walk| walk.stop == stop)
    }
}

impl Stop {
    /// Its earliest and latest time, with a walk before a pickup or after a drop-off.
    #[inline(always)]
    fn window_with(&self, walk: Time) -> (Time, Time) {
        match self.action {
            Action::Pickup => (self.earliest + walk, self.latest),
            Action::Dropoff => (self.earliest - walk, self.latest - walk),
        }
    }
}
