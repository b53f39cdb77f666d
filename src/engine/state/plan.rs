//! A vehicle's plan, which a strategy can change only in checked ways.

use super::{BatterySpec, Context, Errand, Habit, Log};
use crate::event::{Event, What};
use crate::network::{Move, Network, Position};
use crate::schedule::{Action, Refusal, Schedule};
use crate::units::{EdgeId, NodeId, RequestId, Time, VehicleId};

/// The engine refused a schedule. It is infeasible from where the vehicle is now, leaves out a
/// passenger on board or one that it must serve, or has a request that the vehicle may not take.
/// [`Vehicle::refusal`](crate::Vehicle::refusal) and [`Fleet::refusal`](crate::Fleet::refusal) say which.
/// Or it refused to send a vehicle to a place: that is no source, or the vehicle has stops to make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the vehicle cannot follow this schedule")]
pub struct Rejected;

/// A vehicle's schedule, with a record of every change to it.
#[derive(Debug)]
pub(crate) struct Plan {
    pub vehicle: VehicleId,
    pub schedule: Schedule,
    /// Whether it has changed since its stops were last recorded.
    pub changed: bool,
    /// Where it was sent in this spell with no stops. It drives there, and stands.
    pub target: Option<NodeId>,
    pub habit: Habit,
    /// The drive that it is making or last made.
    pub last_drive: Option<Drive>,
    pub errand: Option<Errand>,
    pub battery: Option<BatterySpec>,
}

/// A vehicle on an edge.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    pub edge: EdgeId,
    pub enters: Time,
    pub arrives: Time,
}

impl Plan {
    pub(crate) fn new(vehicle: VehicleId, schedule: Schedule) -> Self {
        Self {
            vehicle,
            schedule,
            changed: false,
            target: None,
            habit: Habit::Park,
            last_drive: None,
            errand: None,
            battery: None,
        }
    }

    pub(crate) fn position(&self, context: &Context) -> Position {
        let Context { network, now, .. } = *context;
        match self.last_drive {
            Some(Drive { edge, enters, arrives }) if now < arrives => {
                network.position_during(edge, now - enters, arrives - enters)
            }
            _ => network.position(self.schedule.start()),
        }
    }

    /// Sets off on a move, as soon as the vehicle can leave.
    pub(crate) fn drive(&mut self, next: &Move, log: &mut Log) {
        let enters = self.schedule.ready();
        let arrives = enters + next.leg.time;
        self.record(enters, What::Drive(next.edge, arrives), log);
        self.schedule.drive(next);
        self.last_drive = Some(Drive { edge: next.edge, enters, arrives });
    }

    /// Sends it to a source, or has it stand at the start of its schedule.
    pub(crate) fn move_to(
        &mut self,
        context: &Context,
        node: NodeId,
        log: &mut Log,
    ) -> Result<(), Rejected> {
        let is_source = node.index() < context.network.source_count();
        if !self.schedule.stops().is_empty() || !(is_source || node == self.schedule.start()) {
            return Err(Rejected);
        }
        if self.target.replace(node) != Some(node) && is_source {
            self.record(context.now, What::Reposition(node), log);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn record(&self, time: Time, what: What, log: &mut Log) {
        log.events.push(Event { time, vehicle: self.vehicle, what });
    }

    /// Lists its whole schedule.
    pub(crate) fn record_stops(&mut self, time: Time, log: &mut Log) {
        self.changed = false;
        for stop in self.schedule.stops() {
            let what = match stop.action {
                Action::Pickup => What::PlanPickup(stop.request, stop.time),
                Action::Dropoff => What::PlanDropoff(stop.request, stop.time),
            };
            self.record(time, what, log);
        }
    }

    /// Checks `wanted` and follows it, and returns the schedule before. `may_add` says which new
    /// requests it may have, and `farewell` how the loss of an old one is recorded.
    pub(crate) fn adopt(
        &mut self,
        context: &Context,
        wanted: &Schedule,
        may_add: impl Fn(RequestId) -> bool,
        farewell: impl Fn(RequestId) -> What,
        log: &mut Log,
    ) -> Result<Schedule, Rejected> {
        let allowed = |id| self.schedule.pickup_of(id).is_some() || may_add(id);
        let find = |id: RequestId| context.requests.get(id.index()).filter(|_| allowed(id));
        let new = self.schedule.replanned(self.vehicle, context.network, wanted, find);
        let new = new.map_err(|refusal| reject(refusal, log))?;
        let old = std::mem::replace(&mut self.schedule, new);
        self.changed |= old != self.schedule;
        self.target = self.target.filter(|_| self.schedule.stops().is_empty());
        for request in only_in(&old, &self.schedule) {
            self.record(context.now, farewell(request), log);
        }
        for request in only_in(&self.schedule, &old) {
            self.record(context.now, What::Assign(request), log);
        }
        Ok(old)
    }

    pub(crate) fn drop_request(&mut self, network: &Network, request: RequestId) {
        self.schedule = self.schedule.without(network, request);
        self.changed = true;
    }
}

#[cold]
pub(crate) fn reject(refusal: Refusal, log: &mut Log) -> Rejected {
    log.refusals.push(refusal);
    Rejected
}

/// The requests waiting for `schedule` and not for `other`.
pub(crate) fn only_in<'a>(
    schedule: &'a Schedule,
    other: &'a Schedule,
) -> impl Iterator<Item = RequestId> + 'a {
    schedule.pickups().map(|stop| stop.request).filter(|&id| other.pickup_of(id).is_none())
}
