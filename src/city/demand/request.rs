//! One wish to travel.

use serde::{Deserialize, Serialize};

use crate::network::{Leg, Network};
use crate::units::{NodeId, RequestId, Time};

/// A party that wants to ride from one source to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// Its place in the order of release.
    pub id: RequestId,
    /// The source where it waits, and which announces it.
    pub origin: NodeId,
    /// Another source.
    pub destination: NodeId,
    /// Its passengers. Each needs a seat, or a place for a wheelchair.
    pub seats: u32,
    /// How many of them are in a wheelchair.
    pub wheelchairs: u32,
    /// When it is made. Its source announces it from the first tick at or after this.
    pub released: Time,
    /// The earliest pickup, never before `released`.
    pub window_open: Time,
    /// The latest pickup.
    pub window_close: Time,
    /// The earliest drop-off, or zero.
    pub earliest_dropoff: Time,
    /// The latest drop-off, or [`Time::UNLIMITED`].
    pub deadline: Time,
    /// The longest time from the end of boarding to the drop-off, or [`Time::UNLIMITED`].
    pub longest_ride: Time,
    /// The fastest route from origin to destination. The fare is for its distance.
    pub direct: Leg,
    /// When it is called off, or never, and whether the party fails to come. No strategy is shown these.
    #[doc(hidden)]
    pub cancels: Time,
    #[doc(hidden)]
    pub is_absent: bool,
    /// Set by the engine, from its release on, if passengers walk.
    #[doc(hidden)]
    pub walking: Option<Walking>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Walking {
    /// When the party is told where to go, at the earliest.
    pub from: Time,
    /// Its stop, once it has been told.
    pub told: Option<NodeId>,
    /// For its origin and its destination: no drive between that and a stop in walking distance takes longer.
    pub slacks: [Time; 2],
    /// No ride between two such stops is quicker, or shorter.
    pub ride: Leg,
}

impl Walking {
    /// For a party that has just asked.
    pub fn of(request: &Request, network: &Network) -> Self {
        let (ends, bounds) = ([request.origin, request.destination], network.bounds());
        let slacks = ends.map(|end| {
            let apart = |stop| network.leg(stop, end).time.max(network.leg(end, stop).time);
            network.stops_near(end).map(apart).max().unwrap_or_default()
        });
        let [pickups, dropoffs] = ends.map(|end| network.walks(end));
        let pairs = pickups.iter().flat_map(|from| dropoffs.iter().map(|to| (from.stop, to.stop)));
        let ride = pairs
            .map(|(from, to)| Leg {
                time: bounds.time(from, to),
                distance: bounds.distance(from, to),
            })
            .reduce(|a, b| Leg { time: a.time.min(b.time), distance: a.distance.min(b.distance) });
        Self { from: request.released, told: None, slacks, ride: ride.unwrap_or_default() }
    }
}

impl Request {
    /// One passenger who asks when the run begins, and waits for five minutes. Change its fields as you need.
    ///
    /// # Panics
    /// If the network lacks either node.
    pub fn new(network: &Network, id: RequestId, origin: NodeId, destination: NodeId) -> Self {
        Self { window_close: Time(300_000), ..Self::plain(network, id, origin, destination) }
    }

    /// The same request made at another time. Its window and its deadline move with it.
    #[must_use]
    pub fn made_at(self, released: Time) -> Self {
        let moved =
            |time| if time < Time::UNLIMITED { time + released - self.released } else { time };
        let [window_open, window_close, deadline] =
            [self.window_open, self.window_close, self.deadline].map(moved);
        let has_earliest = self.earliest_dropoff > Time::ZERO;
        let earliest_dropoff = if has_earliest { moved(self.earliest_dropoff) } else { Time::ZERO };
        Self {
            released,
            window_open,
            window_close,
            earliest_dropoff,
            deadline,
            cancels: moved(self.cancels),
            ..self
        }
    }

    /// One passenger who is ready at the start, waits for a day, and is promised nothing else.
    #[doc(hidden)]
    pub fn plain(network: &Network, id: RequestId, origin: NodeId, destination: NodeId) -> Self {
        Self { direct: network.leg(origin, destination), ..Self::unrouted(id, origin, destination) }
    }

    /// The same, with no direct leg yet.
    #[doc(hidden)]
    pub fn unrouted(id: RequestId, origin: NodeId, destination: NodeId) -> Self {
        Self {
            id,
            origin,
            destination,
            seats: 1,
            wheelchairs: 0,
            earliest_dropoff: Time::ZERO,
            released: Time::ZERO,
            window_open: Time::ZERO,
            window_close: Time(86_400_000),
            deadline: Time::UNLIMITED,
            longest_ride: Time::UNLIMITED,
            direct: Leg::default(),
            cancels: Time::UNLIMITED,
            is_absent: false,
            walking: None,
        }
    }

    /// Whether its stops are chosen with its insertion, and so need not be its origin and destination.
    #[inline(always)]
    pub fn may_walk(&self) -> bool {
        self.walking.is_some()
    }

    /// By how much a vehicle may be later at its origin than at the stop where it is fetched.
    #[doc(hidden)]
    #[inline(always)]
    pub fn slack(&self) -> Time {
        self.walking.map_or(Time::ZERO, |walking| walking.slacks[0])
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }
}
