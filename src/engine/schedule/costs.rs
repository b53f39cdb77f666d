//! What a schedule costs: the driving, and the passengers' time if that is given a price.

use super::stops::{Action, Rules, Schedule, Stop};
use crate::network::Bounds;
use crate::units::{Cost, Distance, Time};

impl Rules {
    #[inline(always)]
    pub(super) fn prices_time(&self) -> bool {
        self.wait_rate > 0 || self.ride_rate > 0 || self.walk_rate > 0
    }
}

impl Schedule {
    /// What driving from the start through all the stops costs, with the passengers' waiting,
    /// riding and walking if the pipeline gives those a price.
    #[inline]
    pub fn cost(&self) -> Cost {
        self.cost_of(self.distance()) + self.time_cost()
    }

    /// What driving this far costs this vehicle.
    pub fn cost_of(&self, distance: Distance) -> Cost {
        Cost(distance.0 * self.rules.rate)
    }

    /// The part of [`cost`](Self::cost) that is for the passengers' time.
    #[inline]
    pub(super) fn time_cost(&self) -> Cost {
        if !self.rules.prices_time() {
            return Cost::ZERO;
        }
        self.price(&self.stops, |index| (self.stops[index].time, self.stops[index].time))
    }

    /// A time cost that this order of stops is never under, found without routing.
    pub(super) fn time_cost_at_least(&self, bounds: &Bounds, stops: &[Stop]) -> Cost {
        // An early pickup can mean a longer ride, so rides are measured as if nobody were waited for.
        let (mut from, mut unhindered) = (self.departure(), Time::ZERO);
        let mut last = Time::ZERO;
        self.price(stops, |index| {
            let stop = &stops[index];
            let arrival = from.at_least(bounds, stop.node);
            unhindered += arrival - last;
            last = arrival.max(stop.earliest);
            from = self.rules.after(stop, last);
            (last, unhindered)
        })
    }

    /// `times` gives, for each stop in turn, when it is made, and that moment on the clock by which
    /// a ride between two of the stops is measured.
    fn price(&self, stops: &[Stop], mut times: impl FnMut(usize) -> (Time, Time)) -> Cost {
        let Rules { wait_rate, ride_rate, walk_rate, .. } = self.rules;
        let cost = |(index, stop): (usize, &Stop)| {
            let (time, clock) = times(index);
            let is_on_board = || stops[..index].iter().all(|other| other.request != stop.request);
            let boarding = self.rules.boarding_with(stop.wheelchairs);
            let each = match stop.action {
                Action::Pickup => {
                    wait_rate * (time - stop.since).0 - ride_rate * (clock + boarding).0
                }
                Action::Dropoff if is_on_board() => ride_rate * (time - stop.since).0,
                Action::Dropoff => ride_rate * clock.0,
            };
            Cost((each + walk_rate * i64::from(stop.walk_ms)) * i64::from(stop.passengers))
        };
        stops.iter().enumerate().map(cost).sum()
    }
}
