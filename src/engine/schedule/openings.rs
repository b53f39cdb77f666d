//! The places in a schedule at which a pickup could come, in a form that is quick to test.

use super::pruning::direct_at_least;
use super::stops::Schedule;
use crate::demand::Request;
use crate::network::{Bounds, Network};
use crate::units::{Cost, Distance, NodeId, Time};

/// The drive to a stop, or the time after the last, with a seat free.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub from: NodeId,
    /// No further stop can begin before this.
    pub earliest: Time,
    to: NodeId,
    latest: Time,
}

/// All that bounds an insertion into a schedule with no stops.
#[derive(Clone, Copy)]
pub(crate) struct Vacancy {
    pub from: NodeId,
    pub earliest: Time,
    pub rate: i64,
}

impl Schedule {
    pub(crate) fn vacancy(&self) -> Option<Vacancy> {
        let vacancy = Vacancy { from: self.start, earliest: self.due, rate: self.rules.rate };
        self.stops.is_empty().then_some(vacancy)
    }

    /// Those that begin `by` then.
    pub(crate) fn openings(&self, by: Time) -> impl Iterator<Item = Opening> {
        self.openings_by_place(by).map(|(_, opening)| opening)
    }

    /// Each with the number of the stop before which it is.
    #[inline]
    pub(super) fn openings_by_place(&self, by: Time) -> impl Iterator<Item = (usize, Opening)> {
        let after_stops = self.stops.iter().map(|stop| (stop.node, stop.time, stop.load));
        let starts = std::iter::once((self.start, self.due, self.load)).chain(after_stops);
        let starts = starts.take_while(move |&(_, earliest, _)| earliest <= by).enumerate();
        starts
            .filter(|&(_, (.., load))| load < self.rules.seats + self.rules.wheelchair_places)
            .map(|(at, (from, earliest, _))| {
                let next = self.stops.get(at).map(|next| (next.node, next.latest_arrival));
                let (to, latest) = next.unwrap_or((from, Time::UNLIMITED));
                (at, Opening { from, earliest, to, latest })
            })
    }
}

impl Opening {
    /// True wherever an insertion has its pickup. It has no branch, since none could be predicted.
    #[inline(always)]
    pub(crate) fn might_take(&self, bounds: &Bounds, request: &Request) -> bool {
        let arrival = self.earliest + bounds.time(self.from, request.origin) - request.slack();
        let onward = arrival.max(request.window_open) + bounds.time(request.origin, self.to);
        (arrival <= request.window_close) & (onward <= self.latest + request.slack())
    }
}

impl Vacancy {
    /// What an empty vehicle drives at least with the passenger on board.
    pub(crate) fn ride(network: &Network, request: &Request) -> Distance {
        request
            .walking
            .map_or_else(|| direct_at_least(network, &network.bounds(), request), |it| it.ride)
            .distance
    }

    #[inline(always)]
    pub(crate) fn might_take(&self, bounds: &Bounds, request: &Request) -> bool {
        self.earliest + bounds.time(self.from, request.origin)
            <= request.window_close + request.slack()
    }

    #[inline(always)]
    pub(crate) fn cost_at_least(&self, bounds: &Bounds, request: &Request, ride: Distance) -> Cost {
        Cost((bounds.distance(self.from, request.origin) + ride).0 * self.rate)
    }
}
