//! The few vehicles among which the search moves a request.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use odtsim::{Cost, Fleet, Request, Schedule, VehicleId};
use smallvec::SmallVec;

use super::super::super::foresight::soonest_pickup;
use super::super::without_pickups;
use super::objective::Objective;

/// How many a request has, beside the vehicle that holds it.
const CANDIDATES: usize = 16;
/// In a fleet larger than that, they are chosen anew after this many ticks.
const TICKS_KEPT: u32 = 6;

pub(super) type Candidates = SmallVec<[VehicleId; CANDIDATES + 4]>;

pub(super) struct Chooser<'a> {
    fleet: &'a Fleet<'a>,
    objective: &'a Objective,
    /// By vehicle, once it is asked for.
    without_pickups: Vec<OnceLock<Box<Schedule>>>,
}

impl<'a> Chooser<'a> {
    pub(super) fn new(fleet: &'a Fleet<'a>, objective: &'a Objective) -> Self {
        let without_pickups = fleet.schedules().map(|_| OnceLock::new()).collect();
        Self { fleet, objective, without_pickups }
    }

    /// Whether candidates are chosen anew on this turn.
    pub(super) fn is_due(&self, turn: u32) -> bool {
        self.fleet.schedules().len() <= CANDIDATES || turn.is_multiple_of(TICKS_KEPT)
    }

    /// Half are the vehicles that can add the request most cheaply as things stand, and half those
    /// that could if they gave up their pickups. In a crowded area the second kind are all full, so
    /// it takes the first kind for a request to find an empty vehicle.
    pub(super) fn choose(&self, request: &Request) -> Candidates {
        let schedule = |id| self.fleet.schedule(id);
        let with_room = self.fleet.vehicles_with_room(request);
        let mut chosen = self.cheapest(CANDIDATES / 2, request, &with_room, schedule);
        let mut vehicles = self.fleet.vehicles_in_reach(request);
        let is_crowded = vehicles.len() > CANDIDATES;
        vehicles.retain(|&id| {
            (!is_crowded || schedule(id).pickups().next().is_some()) && !chosen.contains(&id)
        });
        let emptied = |id: VehicleId| {
            let make = || Box::new(without_pickups(self.fleet, id));
            &**self.without_pickups[id.index()].get_or_init(make)
        };
        chosen.extend(self.cheapest(CANDIDATES - chosen.len(), request, &vehicles, emptied));
        chosen
    }

    /// By the cost of the insertion and the time until the pickup. Vehicles are routed in order of
    /// their lower bounds, until `count` are known to beat the rest.
    fn cheapest<'s>(
        &self,
        count: usize,
        request: &Request,
        vehicles: &[VehicleId],
        schedule: impl Fn(VehicleId) -> &'s Schedule,
    ) -> Candidates {
        let network = self.fleet.network();
        let wait = |id, pickup| self.objective.of_time(schedule(id), pickup - request.window_open);
        let at_least = |&id: &VehicleId| {
            let cost = schedule(id).insertion_at_least(network, request, Cost::UNLIMITED)?;
            let pickup = soonest_pickup(network, schedule(id), request);
            Some(Reverse((cost + wait(id, pickup), id, false)))
        };
        let mut queue: BinaryHeap<_> = vehicles.iter().filter_map(at_least).collect();
        let mut chosen = Candidates::new();
        while chosen.len() < count
            && let Some(Reverse((_, id, is_routed))) = queue.pop()
        {
            if is_routed {
                chosen.push(id);
            } else if let Some(insertion) = schedule(id).best_insertion(network, request) {
                queue.push(Reverse((insertion.cost + wait(id, insertion.pickup), id, true)));
            }
        }
        chosen
    }
}
