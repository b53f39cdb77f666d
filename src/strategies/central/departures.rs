//! Which vehicles might come to a request in time.

use odtsim::{Fleet, Network, NodeId, Request, Time, VehicleId};

/// Where and when each vehicle can set off in this tick. No assignment changes that, and these are
/// much quicker to scan than the schedules.
pub(super) struct Departures<'a> {
    network: &'a Network,
    starts: Vec<(NodeId, Time)>,
}

impl<'a> Departures<'a> {
    pub(super) fn of(fleet: &Fleet<'a>) -> Self {
        let starts = fleet.schedules().map(|(_, schedule)| (schedule.start(), schedule.ready()));
        Self { network: fleet.network(), starts: starts.collect() }
    }

    /// In order of id. No other vehicle can serve the request.
    pub(super) fn vehicles(&self, request: &Request) -> Vec<VehicleId> {
        // Writing every vehicle and keeping those in reach avoids a branch that cannot be predicted.
        let mut found = vec![VehicleId::from_index(0); self.starts.len()];
        let mut count = 0;
        for (index, &(start, ready)) in (0..).zip(&self.starts) {
            found[count] = VehicleId::from_index(index);
            let arrival = ready + self.network.time_at_least(start, request.origin);
            // A stop where the vehicle stands may share the boarding time that has begun.
            count += usize::from((arrival <= request.window_close) | (start == request.origin));
        }
        found.truncate(count);
        found
    }
}
