//! What a schedule is charged for the sake of the requests to come.
//!
//! The cheapest plan for the known requests is seldom best for those. So beside the time until the
//! vehicle is free, two more times count:
//!
//! - until each passenger is delivered, since a late plan has no slack left to fit others in;
//! - to drive back from its last stop to where requests come from.

use odtsim::{Action, Network, NodeId, Position, Request, Schedule, Time};

/// How much the drive back counts, in percent.
pub(super) const DRIVE_BACK_WEIGHT: i64 = 150;

pub(super) trait Foresight {
    fn now(&self) -> Time;

    /// Already weighted.
    fn drive_back(&self, network: &Network, from: NodeId) -> Time;

    fn charge(&self, network: &Network, schedule: &Schedule) -> Time {
        let dropoffs = schedule.stops().iter().filter(|stop| stop.action == Action::Dropoff);
        let deliveries: Time = dropoffs.map(|stop| stop.time - self.now()).sum();
        deliveries + self.drive_back(network, last_node(schedule))
    }

    /// What a request must add to the charge. Taking that off a limit spares much of the routing.
    fn rise_at_least(&self, network: &Network, schedule: &Schedule, request: &Request) -> Time {
        let delivered = soonest_pickup(network, schedule, request)
            + network.time_at_least(request.origin, request.destination);
        let back = |node| self.drive_back(network, node);
        let nearer = (back(last_node(schedule)) - back(request.destination)).max(Time::ZERO);
        delivered - self.now() - nearer
    }
}

/// A time before which the vehicle cannot set off with the passenger.
pub(super) fn soonest_pickup(network: &Network, schedule: &Schedule, request: &Request) -> Time {
    let arrival = schedule.ready() + network.time_at_least(schedule.start(), request.origin);
    arrival.max(request.window_open)
}

fn last_node(schedule: &Schedule) -> NodeId {
    schedule.stops().last().map_or(schedule.start(), |stop| stop.node)
}

/// One vehicle's foresight. It has no time to route to many origins, so it goes by their middle and
/// their spread in a straight line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hearsay {
    pub now: Time,
    count: f64,
    middle: Position,
    /// The mean square of the distance from the middle.
    spread_m2: f64,
    /// Means over the rides: their direct time, and their length in a straight line.
    ride_s: f64,
    ride_m: f64,
}

impl Hearsay {
    /// The means are of about this many pieces of news, and are left out until there are the least.
    const MOST: f64 = 1500.0;
    const LEAST: f64 = 16.0;

    pub(super) fn hear_of(&mut self, network: &Network, request: &Request) {
        self.count = (self.count + 1.0).min(Self::MOST);
        let shift = |mean: &mut f64, value: f64| *mean += (value - *mean) / self.count;
        let (origin, before) = (network.position(request.origin), self.middle);
        shift(&mut self.middle.x, origin.x);
        shift(&mut self.middle.y, origin.y);
        shift(&mut self.spread_m2, origin.metres_to(before) * origin.metres_to(self.middle));
        shift(&mut self.ride_s, request.direct.time.seconds());
        shift(&mut self.ride_m, origin.metres_to(network.position(request.destination)));
    }
}

impl Foresight for Hearsay {
    fn now(&self) -> Time {
        self.now
    }

    fn drive_back(&self, network: &Network, from: NodeId) -> Time {
        if self.count < Self::LEAST {
            return Time::ZERO;
        }
        let to_middle = network.position(from).metres_to(self.middle);
        let metres = (to_middle * to_middle + self.spread_m2).sqrt();
        let milliseconds = (1000.0 * metres * self.ride_s / self.ride_m.max(1.0)) as i64;
        Time::from_raw(milliseconds * DRIVE_BACK_WEIGHT / 100)
    }
}
