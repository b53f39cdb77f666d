//! When each stop is made, and the rules that make a schedule feasible.

use super::stops::{Rules, Schedule, Stop};
use crate::network::Bounds;
use crate::units::{NodeId, Time};

/// When a vehicle can go on from its start or from a stop.
#[derive(Clone, Copy)]
pub(super) struct Departure {
    pub node: NodeId,
    /// To another stop in the same place.
    pub staying: Time,
    pub leaving: Time,
}

impl Departure {
    /// When the next stop can begin, after a drive that takes `time`.
    #[inline(always)]
    pub(super) fn after(self, time: Time) -> Time {
        if time == Time::ZERO { self.staying } else { self.leaving + time }
    }

    /// A time before which no stop at `node` can begin, found without routing.
    #[inline(always)]
    pub(super) fn at_least(self, bounds: &Bounds, node: NodeId) -> Time {
        let driven = self.leaving + bounds.time(self.node, node);
        if node == self.node { self.staying } else { driven }
    }
}

impl Rules {
    /// From a stop that begins at `time`, at the soonest: a wheelchair makes it later.
    #[inline(always)]
    pub(super) fn departure(&self, node: NodeId, time: Time) -> Departure {
        let leaving = time + self.boarding;
        Departure { node, staying: if self.shared_stops { time } else { leaving }, leaving }
    }

    /// Exactly. No other stop shares the time of one with a wheelchair.
    #[inline(always)]
    pub(super) fn after(&self, stop: &Stop, time: Time) -> Departure {
        if stop.wheelchairs == 0 {
            return self.departure(stop.node, time);
        }
        let leaving = time + self.boarding_with(stop.wheelchairs);
        Departure { node: stop.node, staying: leaving, leaving }
    }

    #[inline(always)]
    pub(super) fn boarding_with(&self, wheelchairs: u8) -> Time {
        self.boarding + self.wheelchair_boarding.times(wheelchairs.into())
    }
}

impl Schedule {
    #[inline(always)]
    pub(super) fn departure(&self) -> Departure {
        Departure { node: self.start, staying: self.due, leaving: self.ready }
    }

    /// Works out each stop's time and load from the legs, and says whether all rules hold.
    pub(super) fn retime(&mut self) -> bool {
        self.retime_while(|stop, ride| stop.time <= stop.latest && ride <= stop.longest_ride)
            && (self.rules.wheelchair_places == 0
                || self.wheelchair_loads().all(|load| load <= self.rules.wheelchair_places))
    }

    /// As [`retime`](Self::retime), but a promise that cannot be kept becomes what can be.
    pub(super) fn retime_late(&mut self) {
        self.retime_while(|stop, ride| {
            stop.latest = stop.latest.max(stop.time);
            stop.longest_ride = stop.longest_ride.max(ride);
            true
        });
    }

    /// `is_kept` gets each timed stop, and the length of its ride if the pickup is still to come.
    #[inline(always)]
    fn retime_while(&mut self, is_kept: impl Fn(&mut Stop, Time) -> bool) -> bool {
        let (rules, mut from, mut load) = (self.rules, self.departure(), self.load);
        for index in 0..self.stops.len() {
            let (before, [stop, ..]) = self.stops.split_at_mut(index) else { unreachable!() };
            stop.time = from.after(stop.leg.time).max(stop.earliest);
            load = stop.change(load, stop.room);
            stop.load = load;
            let pickup = before.iter().find(|pickup| pickup.request == stop.request);
            let ride = pickup
                .map_or(Time::ZERO, |pickup| stop.time - rules.after(pickup, pickup.time).leaving);
            if load > rules.seats || !is_kept(stop, ride) {
                return false;
            }
            from = rules.after(stop, stop.time);
        }
        self.update_latest_arrivals();
        true
    }

    pub(super) fn update_latest_arrivals(&mut self) {
        // The latest arrival at the next stop, and the drive to it.
        let (mut latest, mut drive) = (Time::UNLIMITED, Time::ZERO);
        for stop in self.stops.iter_mut().rev() {
            stop.latest_arrival =
                stop.latest.min(latest - self.rules.after(stop, Time::ZERO).after(drive));
            (latest, drive) = (stop.latest_arrival, stop.leg.time);
        }
    }
}
