//! How the engine moves a vehicle along its schedule.

use super::stops::{Depot, Schedule, Stop};
use crate::network::{Heading, Leg, Move, Network};
use crate::units::{Distance, NodeId, Time};

impl Schedule {
    /// The vehicle's heading at its [`start`](Self::start).
    pub(crate) fn heading(&self) -> Heading {
        self.heading
    }

    /// When the vehicle can next do something: leave, or share the stop that it is making.
    pub(crate) fn due(&self) -> Time {
        self.due
    }

    /// The first stop, if the vehicle has no more to drive to it.
    pub(crate) fn stop_here(&self) -> Option<&Stop> {
        self.stops.first().filter(|stop| stop.leg.time == Time::ZERO)
    }

    /// The next stop or halt, and the leg to it.
    pub(crate) fn target(&self, network: &Network) -> Option<(Heading, Leg)> {
        let first = self.stops.first()?;
        match self.halts_before(first).next() {
            Some(halt) => Some((halt, network.leg_to(self.heading, halt)?)),
            None => Some((first.heading, first.leg)),
        }
    }

    /// When it sets off for its first stop. One whose route is limited starts that as late as it can.
    pub(crate) fn sets_off(&self) -> Time {
        let waits = self.rules.depot.is_some_and(|depot| depot.longest_route.is_some());
        let first = self.stops.first().filter(|_| waits && self.load + self.wheelchairs == 0);
        first.map_or(self.ready, |first| self.ready.max(first.time - first.leg.time))
    }

    /// The vehicle makes a move: toward its target if it has one.
    pub(crate) fn drive(&mut self, next: &Move) {
        if let Some(depot) = &mut self.rules.depot {
            depot.by =
                depot.longest_route.take().map_or(depot.by, |it| depot.by.min(self.ready + it));
        }
        (self.start, self.heading) = (next.node, next.to);
        self.ready += next.leg.time;
        self.due = self.ready;
        self.range = self.range.map(|range| range - next.leg.distance);
        if let Some(first) = self.stops.first_mut() {
            first.leg = first.leg - next.leg;
        }
    }

    /// The vehicle makes its next halt if it has come there, and says whether it did.
    pub(crate) fn halt_here(&mut self, network: &Network) -> bool {
        let next = self.stops.first().and_then(|first| self.halts_before(first).next());
        let is_here = next.is_some_and(|halt| halt == network.stopped(self.heading));
        if is_here {
            self.heading = self.halts.remove(0).heading;
        }
        is_here
    }

    /// The vehicle stands until `time`, which is not after its first stop.
    pub(crate) fn wait_until(&mut self, time: Time) {
        (self.ready, self.due) = (self.ready.max(time), self.due.max(time));
    }

    /// The vehicle, which has no stops, stands until this shift starts.
    pub(crate) fn take_shift(&mut self, shift: (Time, Time), depot: Option<Depot>) {
        (self.rules.shift, self.rules.depot) = (Some(shift), depot);
        self.wait_until(shift.0);
    }

    pub(crate) fn shift_end(&self) -> Time {
        self.rules.shift.map_or(Time::UNLIMITED, |(_, end)| end)
    }

    pub(crate) fn depot(&self) -> Option<NodeId> {
        self.rules.depot.map(|depot| depot.node)
    }

    pub(crate) fn range(&self) -> Option<Distance> {
        self.range
    }

    pub(crate) fn set_range(&mut self, range: Distance) {
        self.range = Some(range);
    }

    pub(crate) fn set_away(&mut self, is_away: bool) {
        self.rules.is_away = is_away;
    }

    /// The vehicle, which has no stops, pulls over where it is.
    pub(crate) fn pull_over(&mut self, network: &Network) {
        self.heading = network.stopped(self.heading);
    }

    /// The vehicle pulls over for its first stop, at which it stands, and finds nobody there.
    pub(crate) fn miss_first(&mut self) {
        self.heading = self.stops[0].heading;
        self.wait_until(self.stops[0].time);
    }

    /// The vehicle makes its first stop, at which it stands.
    pub(crate) fn serve_first(&mut self) -> Stop {
        let stop = self.stops.remove(0);
        let from = self.rules.after(&stop, stop.time);
        self.wheelchairs = stop.change(self.wheelchairs, stop.wheelchairs.into());
        (self.heading, self.ready, self.load) = (stop.heading, from.leaving, stop.load);
        self.due = if self.stop_here().is_some() { from.staying } else { from.leaving };
        self.halts.retain(|halt| halt.before != stop.key());
        if let Some(dropoff) = self.stops.iter_mut().find(|other| other.request == stop.request) {
            dropoff.since = self.ready;
            dropoff.latest = dropoff.latest.min(self.ready + dropoff.longest_ride);
            self.update_latest_arrivals();
        }
        stop
    }
}
