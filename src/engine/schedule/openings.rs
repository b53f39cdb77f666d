//! The places in a schedule at which a pickup could come, in a form that is quick to test.

use super::stops::Schedule;
use crate::demand::Request;
use crate::network::Bounds;
use crate::units::{NodeId, Time};

/// The drive to a stop, or the time after the last, with a seat free.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub from: NodeId,
    /// No further stop can begin before this.
    pub earliest: Time,
    to: NodeId,
    latest: Time,
}

impl Schedule {
    /// Those that begin `by` then.
    pub(crate) fn openings(&self, by: Time) -> impl Iterator<Item = Opening> {
        let after_stops = self.stops.iter().map(|stop| (stop.node, stop.time, stop.load));
        let starts = std::iter::once((self.start, self.due, self.load)).chain(after_stops);
        let starts = starts.take_while(move |&(_, earliest, _)| earliest <= by).enumerate();
        starts.filter(|&(_, (.., load))| load < self.rules.seats).map(
            |(at, (from, earliest, _))| {
                let next = self.stops.get(at).map(|next| (next.node, next.latest_arrival));
                let (to, latest) = next.unwrap_or((from, Time::UNLIMITED));
                Opening { from, earliest, to, latest }
            },
        )
    }
}

impl Opening {
    /// True wherever an insertion has its pickup. It has no branch, since none could be predicted.
    #[inline(always)]
    pub(crate) fn might_take(&self, bounds: &Bounds, request: &Request) -> bool {
        let arrival = self.earliest + bounds.time(self.from, request.origin);
        let onward = arrival.max(request.window_open) + bounds.time(request.origin, self.to);
        (arrival <= request.window_close) & (onward <= self.latest)
    }
}
