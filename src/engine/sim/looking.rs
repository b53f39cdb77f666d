//! What can be read of a run while it stands still.

use std::convert::Infallible;

use super::engine::Engine;
use crate::demand::Request;
use crate::interface::{Situation, Vehicle};
use crate::network::Position;
use crate::schedule::{Refusal, Schedule};
use crate::state::Log;
use crate::units::{NodeId, VehicleId};

/// A vehicle between two ticks.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VehicleState {
    /// Its number in the fleet.
    pub id: VehicleId,
    /// Where it is.
    pub position: Position,
    /// The stops that it has yet to make.
    pub schedule: Schedule,
    /// Where it was sent, whether or not it has arrived.
    pub target: Option<NodeId>,
    /// The share of its battery that is left, if it has one.
    pub charge: Option<f64>,
}

/// How far a request has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// No tick has released it yet.
    ToCome,
    /// It waits, and is in no schedule.
    Waiting,
    /// It waits, and is in the schedule of this vehicle. Of several, it is the one that would come first.
    Assigned(VehicleId),
    /// It rides in this vehicle.
    OnBoard(VehicleId),
    /// It has been dropped off.
    Delivered,
    /// Its window has closed, it was told no, or it was called off.
    Missed,
}

impl Engine<'_, '_> {
    /// By id.
    pub fn vehicles(&self) -> Vec<VehicleState> {
        let context = self.world.context(self.tick, &self.requests, self.shown.as_deref());
        let states = self.world.plans.iter().map(|plan| VehicleState {
            id: plan.vehicle,
            position: plan.position(&context),
            schedule: plan.schedule.clone(),
            target: plan.target,
            charge: plan.charge(),
        });
        states.collect()
    }

    /// By id, as strategies see them.
    pub fn shown_requests(&self) -> &[Request] {
        self.shown.as_deref().unwrap_or(&self.requests)
    }

    /// By request.
    pub fn statuses(&self) -> Vec<Status> {
        let world = &self.world;
        let over = |&is_picked_up| if is_picked_up { Status::Delivered } else { Status::Missed };
        let mut all: Vec<_> = world.picked_up.iter().map(over).collect();
        all.resize(self.requests.len(), Status::ToCome);
        for id in world.waiting.iter().map(|id| id.index()) {
            if self.requests[id].window_close >= self.now() {
                all[id] = Status::Waiting;
            }
        }
        let mut pickups = Vec::new();
        for plan in &world.plans {
            for stop in plan.schedule.stops() {
                let id = stop.request.index();
                match plan.schedule.pickup_of(stop.request) {
                    None => all[id] = Status::OnBoard(plan.vehicle),
                    Some(_) if world.picked_up[id] => {}
                    Some(pickup) => pickups.push((pickup.time, plan.vehicle, id)),
                }
            }
        }
        pickups.sort_unstable();
        pickups.into_iter().rev().for_each(|(_, by, id)| all[id] = Status::Assigned(by));
        all
    }

    /// Those of the last tick, in order.
    pub fn refusals(&self) -> &[Refusal] {
        &self.world.log.refusals
    }

    /// Shows a vehicle as its agent would see it, with an empty inbox. `None` under a dispatcher.
    pub fn look<T>(
        &mut self,
        at: VehicleId,
        read: impl FnOnce(&Vehicle<Infallible>) -> T,
    ) -> Option<T> {
        let context = &self.world.context(self.tick, &self.requests, self.shown.as_deref());
        let (knowledge, topology) = self.control.on_the_air()?;
        Some(read(&Vehicle {
            context,
            plan: self.world.plans.get_mut(at.index())?,
            knowledge: &mut knowledge[at.index()],
            packets: &[],
            inbox: &[],
            outbox: &mut Vec::new(),
            log: &mut Log::default(),
            topology,
        }))
    }

    /// In a tick that is open, lets `work` act as the repositioner. `None` unless a dispatcher assigns.
    pub fn reposition<T>(&mut self, mut work: impl FnMut(&mut Situation) -> T) -> Option<T> {
        let (context, mut result) =
            (self.world.context(self.tick, &self.requests, self.shown.as_deref()), None);
        self.control.situate(&mut self.world, &context, &mut |it| result = Some(work(it)));
        result
    }
}
