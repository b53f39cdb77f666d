//! Schedules made from another: without a request, in a new order, or with new travel times.

use super::closing::Shortfall;
use super::refusal::{Limit, Refusal};
use super::stops::{Action, Halt, Schedule, Stop};
use crate::demand::Request;
use crate::network::{Heading, Leg, Network};
use crate::units::{RequestId, VehicleId};

impl Schedule {
    /// This schedule less a request that is not yet on board. Any other id changes nothing.
    #[must_use]
    pub fn without(&self, network: &Network, request: RequestId) -> Self {
        if self.pickup_of(request).is_none() {
            return self.clone();
        }
        if let Some(mut rest) = self.skipping(network, request, false)
            && (rest.retime() || rest.retime_no_sooner(self))
        {
            return rest;
        }
        let mut rest = self.skipping(network, request, true).expect("the old way is still open");
        let feasible = rest.retime_no_sooner(self);
        debug_assert!(feasible);
        rest
    }

    /// The other stops with their legs, not yet timed. If it `may_halt`, no leg takes longer than
    /// the old way.
    fn skipping(&self, network: &Network, request: RequestId, may_halt: bool) -> Option<Self> {
        let mut rest = self.emptied(self.stops.len().saturating_sub(2));
        let mut old_way = Vec::new();
        let mut skipped = false;
        for stop in &self.stops {
            if may_halt {
                old_way.extend(self.halts_before(stop));
            }
            if stop.request == request {
                old_way.extend(may_halt.then_some(stop.heading));
            } else if skipped {
                let from = rest.last_heading();
                let time = |halts| leg_by(network, from, halts, stop.heading).map(|leg| leg.time);
                let gains = may_halt && time(&[]).is_none_or(|new| Some(new) > time(&old_way));
                rest.push_routed(network, *stop, if gains { &old_way } else { &[] })?;
                old_way.clear();
            } else {
                rest.push_unchanged(self, stop);
                old_way.clear();
            }
            skipped = stop.request == request;
        }
        Some(rest)
    }

    /// An earlier pickup, followed by a wait for someone else, can make a ride too long. With the
    /// pickups held to their times in `old`, no ride is longer for that reason.
    fn retime_no_sooner(&mut self, old: &Self) -> bool {
        for stop in self.stops.iter_mut().filter(|stop| stop.action == Action::Pickup) {
            stop.earliest = old.pickup_of(stop.request).map_or(stop.earliest, |old| old.time);
        }
        self.retime()
    }

    /// The same stops in another order, given as places in [`stops`](Self::stops). `None` if that is
    /// infeasible, does not have each stop once, or has a drop-off before its pickup.
    pub fn reordered(&self, network: &Network, order: &[usize]) -> Option<Self> {
        let mut new = self.emptied(self.stops.len());
        let mut following = 0;
        for (count, &place) in order.iter().enumerate() {
            let stop = self.stops.get(place).filter(|_| !order[..count].contains(&place))?;
            let is_due = |schedule: &Self| schedule.pickup_of(stop.request).is_some();
            if stop.action == Action::Dropoff && is_due(self) && !is_due(&new) {
                return None;
            }
            if place == following {
                new.push_unchanged(self, stop);
            } else {
                new.push_routed(network, *stop, &[])?;
            }
            following = place + 1;
        }
        (order.len() == self.stops.len() && new.retime() && new.can_finish(network)).then_some(new)
    }

    /// The order of stops in `plan`, as this vehicle would drive it from where it is now. It fails if
    /// that is infeasible, leaves out a passenger on board, or has a request that `find` refuses.
    /// Nothing of `plan` is trusted but its order, and the headings in which it stops.
    pub(crate) fn replanned<'a>(
        &self,
        vehicle: VehicleId,
        network: &Network,
        plan: &Self,
        find: impl Fn(RequestId) -> Option<&'a Request>,
    ) -> Result<Self, Refusal> {
        let at = |index: usize, limit| Refusal {
            vehicle,
            stop: Some(index),
            request: plan.stops[index].request,
            limit,
        };
        let mut new = self.emptied(plan.stops.len());
        for (index, wanted) in plan.stops.iter().enumerate() {
            let stop =
                self.true_stop(network, &new, wanted, &find).map_err(|limit| at(index, limit))?;
            let halts: Vec<_> = plan.halts_before(wanted).collect();
            let heading = network.stops_at(stop.node).iter().find(|&&it| it == wanted.heading);
            heading
                .and_then(|&heading| new.push_routed(network, Stop { heading, ..stop }, &halts))
                .ok_or_else(|| at(index, Limit::Route))?;
        }
        if new.retime()
            && new.stops.last().map_or(new.load, |last| last.load) == 0
            && new.wheelchair_loads().last().unwrap_or(new.wheelchairs) == 0
        {
            return match self.is_tethered() {
                true => self
                    .breach_at_the_end(network, &new)
                    .map_or(Ok(new), |(stop, limit)| Err(at(stop, limit))),
                false => Ok(new),
            };
        }
        let has_no_dropoff =
            |stop: &&Stop| new.stops.iter().all(|it| it.key() != (stop.request, Action::Dropoff));
        let on_board = self.stops.iter().filter(|stop| self.pickup_of(stop.request).is_none());
        if let Some(&Stop { request, .. }) = on_board.chain(new.pickups()).find(has_no_dropoff) {
            return Err(Refusal { vehicle, stop: None, request, limit: Limit::NoDropoff });
        }
        let (index, limit) = new.first_breach();
        Err(at(index, limit))
    }

    /// The stop of `new` at which it fails an errand, a battery or a depot. Giving requests up is always
    /// allowed, and so is any order where the present one fails too.
    fn breach_at_the_end(&self, network: &Network, new: &Self) -> Option<(usize, Limit)> {
        let is_added = |stop: &Stop| self.stops.iter().all(|own| own.request != stop.request);
        let added = new.stops.iter().position(is_added);
        if let Some(stop) = added.filter(|_| self.rules.is_away) {
            return Some((stop, Limit::Away));
        }
        let is_held_to_it =
            added.is_some() || new.stops.len() == self.stops.len() && self.can_finish(network);
        let limit = match new.shortfall(network).filter(|_| is_held_to_it)? {
            Shortfall::Time(by) => Limit::Depot(by),
            Shortfall::Range(by) => Limit::Battery(by),
        };
        Some((new.stops.len().checked_sub(1)?, limit))
    }

    /// A wanted stop with the limits that truly hold for it, as the next stop of `new`.
    fn true_stop<'a>(
        &self,
        network: &Network,
        new: &Self,
        wanted: &Stop,
        find: impl Fn(RequestId) -> Option<&'a Request>,
    ) -> Result<Stop, Limit> {
        let (id, own) = (wanted.request, |key| self.stops.iter().find(|stop| stop.key() == key));
        let on_board = own((id, Action::Dropoff)).filter(|_| self.pickup_of(id).is_none());
        let waiting = || {
            let request = find(id).ok_or(Limit::Unavailable)?;
            let both = self.stops_for(request).ok_or_else(|| self.lack_of_room(request))?;
            match request.walking {
                None => Ok(both[wanted.action as usize]),
                Some(_) => self
                    .stop_on_foot(network, request, wanted.action, wanted.node)
                    .ok_or(Limit::Walk),
            }
        };
        let mut stop = match (on_board, wanted.action) {
            (Some(dropoff), Action::Dropoff) => *dropoff,
            (Some(_), Action::Pickup) => return Err(Limit::OnBoard),
            (None, Action::Pickup) => {
                let pickup = waiting()?;
                Stop { earliest: pickup.earliest.max(wanted.earliest), ..pickup }
            }
            (None, Action::Dropoff) => new.pickup_of(id).ok_or(Limit::NoPickup).and(waiting())?,
        };
        // A promise that new travel times have moved stays where they moved it.
        if let Some(own) = own(wanted.key()).filter(|own| own.node == stop.node) {
            (stop.latest, stop.longest_ride) = (own.latest, own.longest_ride);
        }
        Ok(stop)
    }

    /// The same stops in the same order, under the travel times of another period. A promise that
    /// can no longer be kept is moved to the time at which the vehicle will now come.
    pub(crate) fn rerouted(&self, network: &Network) -> Self {
        let mut new = self.emptied(self.stops.len());
        for stop in &self.stops {
            let halts: Vec<_> = self.halts_before(stop).collect();
            new.push_routed(network, *stop, &halts).expect("all periods have the same ways");
        }
        if !new.retime() && !new.retime_no_sooner(self) {
            new.retime_late();
        }
        new
    }

    /// Adds a stop, with the fastest leg to it by way of the halts. `None` if there is none.
    #[inline]
    pub(super) fn push_routed(
        &mut self,
        network: &Network,
        stop: Stop,
        halts: &[Heading],
    ) -> Option<()> {
        let from = self.last_heading();
        let leg = leg_by(network, from, halts, stop.heading)?;
        let ahead = halts.iter().skip_while(|&&halt| halt == from);
        self.halts.extend(ahead.map(|&heading| Halt { before: stop.key(), heading }));
        self.stops.push(Stop { leg, ..stop });
        Some(())
    }

    /// Adds a stop of `old`, which follows the same stop as it did there.
    #[inline]
    pub(super) fn push_unchanged(&mut self, old: &Self, stop: &Stop) {
        self.halts.extend(old.halts.iter().filter(|halt| halt.before == stop.key()));
        self.stops.push(*stop);
    }
}

#[inline(always)]
fn leg_by(network: &Network, mut from: Heading, halts: &[Heading], to: Heading) -> Option<Leg> {
    let mut so_far = Leg::default();
    for &halt in halts {
        so_far = so_far + network.leg_to(std::mem::replace(&mut from, halt), halt)?;
    }
    Some(so_far + network.leg_to(from, to)?)
}
