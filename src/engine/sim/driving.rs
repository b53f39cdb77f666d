//! Drives one vehicle along its schedule, move by move.

use super::roaming::Roamer;
use crate::event::What;
use crate::network::{Heading, Leg, Move, Network};
use crate::schedule::{Action, Schedule};
use crate::state::{Errand, Habit, Log, Plan};
use crate::units::{NodeId, Time, VehicleId};

const MOVES_AHEAD: usize = 24;

/// A vehicle about to pick someone up: when, and since when it has stood there.
pub(super) type Boarding = (Time, Time, VehicleId);

/// Where a route ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Stop(Heading),
    /// In any heading.
    Node(NodeId),
}

pub(super) struct Driver {
    /// Large and seldom used, so it is kept apart.
    roamer: Box<Roamer>,
    /// The next few moves of a route, the first last. Finding several at once is quicker.
    ahead: Vec<Move>,
    /// Where those start, and where the route ends.
    route: Option<(Heading, End)>,
}

impl Driver {
    pub(super) fn new(roamer: Roamer) -> Self {
        Self { roamer: Box::new(roamer), ahead: Vec::new(), route: None }
    }

    /// For when the travel times change.
    pub(super) fn forget_route(&mut self) {
        self.route = None;
    }

    /// Follows the schedule through a tick, or until it is about to pick someone up. A stop that falls on
    /// the tick's end is made, but the vehicle does not leave.
    pub(super) fn drive(
        &mut self,
        network: &Network,
        plan: &mut Plan,
        [now, end]: [Time; 2],
        log: &mut Log,
    ) -> Option<Boarding> {
        loop {
            let ready = plan.schedule.ready();
            let next = match plan.schedule.stop_here() {
                Some(stop) if stop.time > end => None,
                Some(stop) if stop.action == Action::Pickup => {
                    let since = plan.last_drive.map_or(Time::ZERO, |last| last.arrives);
                    return Some((stop.time, since, plan.vehicle));
                }
                Some(_) => {
                    let stop = plan.schedule.serve_first();
                    plan.record(stop.time, What::Dropoff(stop.request, stop.node), log);
                    self.roamer.end_spell();
                    continue;
                }
                None if ready >= end => None,
                None if plan.schedule.sets_off() > ready => {
                    plan.schedule.wait_until(plan.schedule.sets_off().min(end));
                    continue;
                }
                None if !plan.schedule.stops().is_empty() => {
                    while plan.schedule.halt_here(network) {
                        plan.record(ready, What::Halt(plan.schedule.start()), log);
                    }
                    self.move_on(network, &plan.schedule)
                }
                None if plan.schedule.is_tethered() => {
                    self.move_on_a_tether(network, plan, [now, end], log)
                }
                None if !plan.schedule.is_on_shift(ready) => None,
                None => self.move_when_empty(network, plan),
            };
            let Some(next) = next else {
                plan.schedule.wait_until(end);
                return None;
            };
            plan.drive(&next, log);
        }
    }

    /// Toward the schedule's next stop or halt.
    fn move_on(&mut self, network: &Network, schedule: &Schedule) -> Option<Move> {
        let (stop, leg) = schedule.target(network)?;
        self.follow(network, schedule.heading(), End::Stop(stop), || (stop, leg))
    }

    /// For an empty vehicle with a battery or a depot. Its errand comes first. With none, it makes only
    /// moves that leave both in reach, and returns to its depot as late as it can.
    fn move_on_a_tether(
        &mut self,
        network: &Network,
        plan: &mut Plan,
        [now, end]: [Time; 2],
        log: &mut Log,
    ) -> Option<Move> {
        let ready = plan.schedule.ready();
        if let Some(visit) = plan.visit() {
            if visit.arrived.is_some() {
                return None;
            } else if plan.way_to_charger(network, visit.charger, end - now).is_none() {
                plan.end_errand(ready, log);
            }
        }
        if plan.errand.is_none() {
            let next =
                plan.schedule.is_on_shift(ready).then(|| self.move_when_empty(network, plan));
            if let Some(next) =
                next.flatten().filter(|next| plan.schedule.can_finish_after(network, next))
            {
                return Some(next);
            }
            let leaves = plan.schedule.time_to_return(network).filter(|&time| time < end)?;
            plan.schedule.wait_until(leaves);
            plan.begin(Errand::Return(plan.schedule.depot()?), ready.max(leaves), log);
        }
        let (from, node) = (plan.schedule.heading(), plan.errand?.place());
        if node == plan.schedule.start() {
            plan.arrive(network, ready, log);
            return None;
        }
        let next = self.follow(network, from, End::Node(node), || network.fastest_stop(from, node));
        next.filter(|next| plan.has_charge_for(next))
    }

    /// Toward where it was sent, or else as is its habit. `None` is to stand.
    fn move_when_empty(&mut self, network: &Network, plan: &Plan) -> Option<Move> {
        let from = plan.schedule.heading();
        let node = match (plan.target, &plan.habit) {
            (Some(node), _) => node,
            (None, Habit::Park) => return None,
            (None, Habit::WaitAtOneOf(sources)) => self.roamer.waiting_place(sources),
            (None, Habit::Wander) => {
                return self.roamer.wander(network, from, plan.last_drive.map(|last| last.edge));
            }
        };
        if node == plan.schedule.start() {
            return None;
        }
        self.follow(network, from, End::Node(node), || network.fastest_stop(from, node))
    }

    /// `whole` gives the heading in which the route ends, and its leg.
    fn follow(
        &mut self,
        network: &Network,
        from: Heading,
        end: End,
        whole: impl FnOnce() -> (Heading, Leg),
    ) -> Option<Move> {
        if self.route != Some((from, end)) || self.ahead.is_empty() {
            let (stop, leg) = whole();
            self.ahead.clear();
            self.ahead.extend(network.route(from, stop, leg).take(MOVES_AHEAD));
            self.ahead.reverse();
        }
        let next = self.ahead.pop()?;
        self.route = Some((next.to, end));
        Some(next)
    }
}
