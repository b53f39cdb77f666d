//! What a schedule is charged for the sake of the requests to come.
//!
//! The cheapest plan for the known requests is seldom best for those. So beside the time until the
//! vehicle is free, two more times count:
//!
//! - until each passenger is delivered, since a late plan has no slack left to fit others in;
//! - to drive back from its last stop to where requests come from.

use odtsim::{Action, Distance, Leg, Network, NodeId, Position, Request, Schedule, Time};

pub(super) trait Foresight {
    /// How many times the time until a delivery counts.
    const DELIVERY_WEIGHT: u32;

    fn now(&self) -> Time;

    /// Already weighted.
    fn drive_back(&self, network: &Network, from: NodeId) -> Time;
}

/// The times until each passenger is delivered, all together.
pub(super) fn deliveries(schedule: &Schedule, now: Time) -> Time {
    let dropoffs = schedule.stops().iter().filter(|stop| stop.action == Action::Dropoff);
    dropoffs.map(|stop| stop.time - now).sum()
}

/// A time before which the vehicle cannot set off with the passenger.
#[inline]
pub(super) fn soonest_pickup(network: &Network, schedule: &Schedule, request: &Request) -> Time {
    let drive = |stop| network.time_at_least(schedule.start(), stop);
    let arrival = schedule.ready() + least_near(network, request, request.origin, drive);
    arrival.max(request.window_open)
}

/// The least that `time` is for a stop at one end of a request.
#[inline(always)]
pub(super) fn least_near(
    network: &Network,
    request: &Request,
    end: NodeId,
    time: impl Fn(NodeId) -> Time,
) -> Time {
    match request.may_walk() {
        true => network.stops_near(end).map(time).min().unwrap_or_default(),
        false => time(end),
    }
}

/// Since its window opened.
pub(super) fn waited(request: &Request, now: Time) -> Time {
    (now - request.window_open).max(Time::ZERO)
}

/// Whether it has waited for more than this share of its window.
fn has_waited(request: &Request, now: Time, share: f64) -> bool {
    waited(request, now).seconds() > (request.window_close - request.window_open).seconds() * share
}

pub(super) fn last_node(schedule: &Schedule) -> NodeId {
    schedule.stops().last().map_or(schedule.start(), |stop| stop.node)
}

/// A weight where no request is left waiting, and where many are.
pub(super) type ByPressure = [f64; 2];

/// One vehicle's foresight. It has no time to route to many origins, so it goes by their middle and
/// their spread in a straight line.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hearsay {
    pub now: Time,
    /// How many open requests it knows of.
    open: usize,
    /// From 0 to 1: how large a backlog it knows of. With one, a vehicle that is free has work at once.
    pressure: f64,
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
    /// The backlog is the open requests that have waited this share of their window. The pressure rises
    /// between these counts of them.
    const BACKLOG_AFTER: f64 = 0.1;
    const BACKLOGS: [f64; 2] = [15.0, 50.0];
    /// Beside its own ride, a request may take up so many mean rides, so many more for each ride's time
    /// that it has waited, and so many shared among the other open requests.
    const SPARE_RIDES: ByPressure = [0.4, 0.2];
    const SPARE_BY_AGE: f64 = 0.35;
    const SPARE_SHARED: f64 = 1.0;
    /// From this share of its window on, a request is unlikely to find a vehicle that it suits better.
    const LAST_CALL: f64 = 0.75;
    const DRIVE_BACK_WEIGHT: ByPressure = [1.0, 1.8];

    pub(super) fn take_stock<'a>(&mut self, now: Time, open: impl Iterator<Item = &'a Request>) {
        let mut backlog = 0.0;
        (self.now, self.open) = (now, 0);
        for request in open {
            backlog += f64::from(has_waited(request, now, Self::BACKLOG_AFTER));
            self.open += 1;
        }
        let [least, most] = Self::BACKLOGS;
        self.pressure = ((backlog - least) / (most - least)).clamp(0.0, 1.0);
    }

    pub(super) fn pick(&self, [calm, pressed]: ByPressure) -> f64 {
        calm + (pressed - calm) * self.pressure
    }

    /// The most that a vehicle gives to one request while others wait, as if it were a longer ride. `None`
    /// if there is no limit.
    pub(super) fn allowance(&self, request: &Request) -> Option<Leg> {
        let is_last_call = has_waited(request, self.now, Self::LAST_CALL);
        if self.open <= 1 || self.count < Self::LEAST || is_last_call {
            return None;
        }
        let age = waited(request, self.now).seconds() / self.ride_s.max(1.0);
        let rides = self.pick(Self::SPARE_RIDES)
            + Self::SPARE_BY_AGE * age
            + Self::SPARE_SHARED / (self.open - 1) as f64;
        let time = request.direct.time + Time::from_seconds(rides * self.ride_s);
        Some(Leg {
            time: time.times(1 + Self::DELIVERY_WEIGHT),
            distance: request.direct.distance + Distance::from_metres(rides * self.ride_m),
        })
    }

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
    const DELIVERY_WEIGHT: u32 = 2;

    fn now(&self) -> Time {
        self.now
    }

    #[inline]
    fn drive_back(&self, network: &Network, from: NodeId) -> Time {
        if self.count < Self::LEAST {
            return Time::ZERO;
        }
        let to_middle = network.position(from).metres_to(self.middle);
        let metres = (to_middle * to_middle + self.spread_m2).sqrt();
        let weight = self.pick(Self::DRIVE_BACK_WEIGHT);
        Time::from_seconds(weight * metres * self.ride_s / self.ride_m.max(1.0))
    }
}

#[cfg(test)]
mod tests {
    use odtsim::network::fixtures::{node, worked_examples};
    use odtsim::{Request, RequestId, Time};

    use super::Hearsay;

    #[test]
    fn the_allowance_shrinks_as_more_requests_wait_and_grows_as_one_does() {
        let network = worked_examples();
        let request = Request::plain(&network, RequestId(0), node('A'), node('B'));
        let mut hearsay = Hearsay::default();
        let mut allowed = |heard, open, now| {
            (0..heard).for_each(|_| hearsay.hear_of(&network, &request));
            Hearsay { open, now, ..hearsay }.allowance(&request).map(|leg| leg.time)
        };
        assert_eq!(allowed(3, 3, Time::ZERO), None, "too little is known of the usual ride");
        assert_eq!(allowed(20, 1, Time::ZERO), None, "nobody else waits");
        let [few, many] = [2, 1000].map(|open| allowed(0, open, Time::ZERO).unwrap());
        // A ride that starts at once and at the door is charged for its time thrice.
        assert!(request.direct.time.times(3) < many && many < few);
        assert!(allowed(0, 1000, request.direct.time) > Some(many));
    }

    #[test]
    fn in_the_last_quarter_of_its_window_a_request_may_take_up_any_time() {
        let network = worked_examples();
        let mut request = Request::plain(&network, RequestId(0), node('A'), node('B'));
        [request.window_open, request.window_close] = [100.0, 500.0].map(Time::from_seconds);
        let mut hearsay = Hearsay::default();
        (0..20).for_each(|_| hearsay.hear_of(&network, &request));
        let is_limited = |now_s| {
            hearsay.take_stock(Time::from_seconds(now_s), std::iter::repeat_n(&request, 100));
            hearsay.allowance(&request).is_some()
        };
        assert_eq!([0.0, 400.0, 401.0].map(is_limited), [true, true, false]);
    }

    #[test]
    fn only_many_requests_that_have_been_left_waiting_make_a_backlog() {
        let mut request = Request::plain(&worked_examples(), RequestId(0), node('A'), node('B'));
        (request.window_open, request.window_close) = (Time::ZERO, Time::from_seconds(600.0));
        let mut hearsay = Hearsay::default();
        let mut weight = |open, now_s| {
            hearsay.take_stock(Time::from_seconds(now_s), std::iter::repeat_n(&request, open));
            hearsay.pick([10.0, 80.0]).round()
        };
        assert_eq!(weight(500, 60.0), 10.0, "a burst may yet be taken at once");
        assert_eq!([500, 50, 20, 15].map(|open| weight(open, 61.0)), [80.0, 80.0, 20.0, 10.0]);
    }
}
