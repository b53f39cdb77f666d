//! The schedule itself, and its stops.

use serde::{Deserialize, Serialize};

use crate::demand::Request;
use crate::network::{Heading, Leg};
use crate::units::{Distance, NodeId, RequestId, Time};

/// Plans weigh prices to this many parts. The results use the prices as given.
pub(crate) const PRICE_STEPS: i64 = 1000;

/// What a vehicle does at a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Action {
    /// A party gets in.
    Pickup,
    /// A party gets out.
    Dropoff,
}

/// One stop of a [`Schedule`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stop {
    /// Whom it is for.
    pub request: RequestId,
    /// Whether they get in or out.
    pub action: Action,
    /// Where. If passengers walk, that need not be the request's origin or destination.
    pub node: NodeId,
    /// When they start to.
    pub time: Time,
    /// The drive from the stop before, or from the schedule's start.
    pub(crate) leg: Leg,
    pub(super) heading: Heading,
    pub(super) passengers: u32,
    pub(super) wheelchairs: u8,
    /// How long the party walks to a pickup, or from a drop-off.
    pub(super) walk_ms: u32,
    /// The seats that the party takes. Without pooling, that is all of them.
    pub(super) room: u32,
    /// When the party's wait begins or, once it is on board, when its ride began.
    pub(super) since: Time,
    pub(super) earliest: Time,
    pub(super) latest: Time,
    pub(super) longest_ride: Time,
    /// Arriving any later would make this stop or a later one miss its `latest`.
    pub(super) latest_arrival: Time,
    /// The seats taken on leaving.
    pub(super) load: u32,
}

/// A cancelled stop at which the vehicle still pulls over, for no time.
///
/// A stop lets a vehicle turn back at no cost, or drive on from a destination-only road. The way
/// past a stop can therefore be the only one that keeps the promises to the other passengers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Halt {
    /// The stop whose leg it is part of.
    pub before: (RequestId, Action),
    pub heading: Heading,
}

/// Where a vehicle must be when its shift ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Depot {
    pub node: NodeId,
    /// The end of its last break, or else the start of its shift. It drives there after that.
    pub not_before: Time,
    pub by: Time,
    /// Until it first leaves in the shift: how long it may then be out.
    pub longest_route: Option<Time>,
}

/// What a vehicle can do, and what it costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rules {
    pub seats: u32,
    pub wheelchair_places: u32,
    pub pooling: bool,
    /// How long each stop takes.
    pub boarding: Time,
    /// What each wheelchair adds to that.
    pub wheelchair_boarding: Time,
    /// Whether stops in one place are made at the same time.
    pub shared_stops: bool,
    /// Its present shift, or else the next or the last. No stop is planned to begin after that.
    pub shift: Option<(Time, Time)>,
    pub depot: Option<Depot>,
    /// Whether it is on an errand, and so takes no further request.
    pub is_away: bool,
    /// The [`Cost`](crate::units::Cost) of one unit of [`Distance`], at least 1.
    pub rate: i64,
    /// The cost of one unit of [`Time`] for which one passenger waits, rides and walks.
    pub wait_rate: i64,
    pub ride_rate: i64,
    pub walk_rate: i64,
}

/// The stops that one vehicle has yet to make. Every operation keeps them feasible: windows, ride
/// limits and seats hold, and each passenger is dropped off.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Schedule {
    pub(super) start: NodeId,
    pub(super) heading: Heading,
    pub(super) ready: Time,
    /// When a stop at the start can begin. Before `ready` only during a shared stop.
    pub(super) due: Time,
    /// The seats and the places for wheelchairs that are taken at the start.
    pub(super) load: u32,
    pub(super) wheelchairs: u32,
    /// With a battery: how far it can drive from the start before it is down to its reserve.
    pub(super) range: Option<Distance>,
    pub(super) rules: Rules,
    pub(super) stops: Vec<Stop>,
    /// In driving order.
    pub(super) halts: Vec<Halt>,
}

impl Schedule {
    pub(crate) fn new(start: NodeId, ready: Time, rules: Rules) -> Self {
        let (heading, stops, halts) = (Heading::open(start), Vec::new(), Vec::new());
        Self {
            start,
            heading,
            ready,
            due: ready,
            load: 0,
            wheelchairs: 0,
            range: None,
            rules,
            stops,
            halts,
        }
    }

    /// For a test: that of a vehicle which stands at `start` when the run begins. It shares rides, takes no
    /// time to board, and costs what a vehicle does by default.
    pub fn empty(start: NodeId, seats: u32) -> Self {
        let rules = Rules { seats, pooling: true, rate: PRICE_STEPS, ..Rules::default() };
        Self::new(start, Time::ZERO, rules)
    }

    /// Where the vehicle stands, or the end of the link that it is driving along.
    pub fn start(&self) -> NodeId {
        self.start
    }

    /// When the vehicle can leave [`start`](Self::start).
    pub fn ready(&self) -> Time {
        self.ready
    }

    /// The stops in order. A passenger on board has only a drop-off.
    #[inline]
    pub fn stops(&self) -> &[Stop] {
        &self.stops
    }

    /// The stops of the passengers who have yet to be picked up.
    #[inline]
    pub fn pickups(&self) -> impl Iterator<Item = &Stop> + Clone {
        self.stops.iter().filter(|stop| stop.action == Action::Pickup)
    }

    /// The length of the drive from the start through all the stops.
    pub fn distance(&self) -> Distance {
        self.stops.iter().map(|stop| stop.leg.distance).sum()
    }

    /// When the last stop is over.
    pub fn end(&self) -> Time {
        self.stops.last().map_or(self.ready, |stop| self.rules.after(stop, stop.time).leaving)
    }

    /// The pickup of a request that is not yet on board.
    #[inline]
    pub fn pickup_of(&self, request: RequestId) -> Option<&Stop> {
        self.pickups().find(|stop| stop.request == request)
    }

    /// Whether the vehicle's shift has begun and not ended at this time. True if it has no shift.
    /// Of several shifts, a schedule knows the present one, or between two, the next.
    ///
    /// It is also false while the vehicle takes no requests because it was sent to charge, or is on its
    /// way to its depot.
    pub fn is_on_shift(&self, time: Time) -> bool {
        !self.rules.is_away
            && self.rules.shift.is_none_or(|(start, end)| (start..end).contains(&time))
    }

    /// The same vehicle in the same state, with no stops yet but `room` for so many.
    #[inline]
    pub(super) fn emptied(&self, room: usize) -> Self {
        Self { stops: Vec::with_capacity(room), halts: Vec::new(), ..*self }
    }

    /// The heading in which the vehicle leaves its last stop.
    pub(super) fn last_heading(&self) -> Heading {
        self.stops.last().map_or(self.heading, |last| last.heading)
    }

    /// The halts on the leg to a stop.
    pub(super) fn halts_before(&self, stop: &Stop) -> impl Iterator<Item = Heading> + Clone {
        let key = stop.key();
        self.halts.iter().filter(move |halt| halt.before == key).map(|halt| halt.heading)
    }

    /// The pickup and the drop-off of a request, not yet routed. `None` if the party is too large.
    pub(super) fn stops_for(&self, request: &Request) -> Option<[Stop; 2]> {
        let pickup = Stop {
            request: request.id,
            action: Action::Pickup,
            node: request.origin,
            time: Time::ZERO,
            leg: Leg::default(),
            heading: Heading::open(request.origin),
            passengers: request.seats,
            wheelchairs: request.wheelchairs as u8,
            walk_ms: 0,
            room: self.room_for(request)?,
            since: request.window_open,
            earliest: request.window_open,
            latest: request.window_close,
            longest_ride: request.longest_ride,
            latest_arrival: Time::ZERO,
            load: 0,
        };
        let dropoff = Stop {
            action: Action::Dropoff,
            node: request.destination,
            heading: Heading::open(request.destination),
            earliest: request.earliest_dropoff,
            latest: self.rules.shift.map_or(request.deadline, |(_, end)| end.min(request.deadline)),
            ..pickup
        };
        Some([pickup, dropoff])
    }

    pub(super) fn room_for(&self, request: &Request) -> Option<u32> {
        let Rules { seats, wheelchair_places, pooling, .. } = self.rules;
        let seated = request.seats.saturating_sub(request.wheelchairs);
        (seated <= seats && request.wheelchairs <= wheelchair_places).then_some(if pooling {
            seated
        } else {
            seats
        })
    }

    /// How many wheelchairs are on board on leaving each stop.
    pub(super) fn wheelchair_loads(&self) -> impl Iterator<Item = u32> {
        self.stops.iter().scan(self.wheelchairs, |load, stop| {
            *load = stop.change(*load, stop.wheelchairs.into());
            Some(*load)
        })
    }
}

impl Stop {
    /// A load after this stop, at which so many get in or out.
    #[inline(always)]
    pub(super) fn change(&self, load: u32, by: u32) -> u32 {
        match self.action {
            Action::Pickup => load + by,
            Action::Dropoff => load - by,
        }
    }

    pub(super) fn key(&self) -> (RequestId, Action) {
        (self.request, self.action)
    }
}
