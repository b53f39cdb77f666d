//! `alonso-mora`: the request-trip-vehicle assignment of Alonso-Mora, Samaranayake, Wallar, Frazzoli
//! and Rus (PNAS 114(3), 2017).
//!
//! A *trip* is a set of waiting requests that one vehicle can serve along with those on board. In
//! every tick, the method has three steps:
//!
//! 1. Link each request to the vehicles that could serve it alone: the RV graph.
//! 2. Grow each vehicle's trips from its links, one request at a time: the RTV graph.
//! 3. Choose at most one trip for each vehicle, by an integer program.

mod assignment;
mod trips;

use odtsim::{BadSetting, Cost, Dispatcher, Fleet, Request, Schedule, StrategySettings};
use serde::{Deserialize, Serialize};

use super::{assign_all, without_pickups};
use assignment::Choice;

/// `[strategy.alonso-mora]`. Each limit counts work, so a run repeats on any machine.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Limits {
    /// A request is linked to this many of its cheapest vehicles.
    vehicles_per_request: u32,
    /// How many trips of two or more requests are tried for a vehicle in a tick.
    trips_per_vehicle: u32,
    /// How many of a trip's cheapest orders of stops are kept to grow larger trips from.
    orders_per_trip: u32,
    /// The nodes of branch and bound for each integer program.
    solver_nodes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            vehicles_per_request: 30,
            trips_per_vehicle: 200,
            orders_per_trip: 24,
            solver_nodes: 200,
        }
    }
}

impl StrategySettings for Limits {
    fn check(&self) -> Result<(), BadSetting> {
        const MOST: u32 = 1_000_000;
        BadSetting::unless_within("vehicles_per_request", self.vehicles_per_request, 1..=MOST)?;
        BadSetting::unless_within("trips_per_vehicle", self.trips_per_vehicle, 0..=MOST)?;
        BadSetting::unless_within("orders_per_trip", self.orders_per_trip, 1..=MOST)?;
        BadSetting::unless_within("solver_nodes", self.solver_nodes, 0..=MOST)
    }
}

#[derive(Default)]
pub(crate) struct AlonsoMora {
    limits: Limits,
}

impl Dispatcher for AlonsoMora {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let requests: Vec<_> = fleet.waiting_requests().collect();
        if requests.is_empty() {
            return;
        }
        let network = fleet.network();
        let orders = |(vehicle, _)| {
            trips::orders_on_board(network, without_pickups(fleet, vehicle), &self.limits)
        };
        let on_board: Vec<_> = fleet.schedules().map(orders).collect();
        let links = self.link(fleet, &requests, &on_board);

        let (mut choices, mut cut) = (Vec::new(), 0_u32);
        for (((vehicle, present), on_board), links) in fleet.schedules().zip(on_board).zip(links) {
            if !links.is_empty() || present.pickups().next().is_some() {
                // Its present schedule keeps the program feasible, whatever the limits cut off.
                let (mut schedules, is_cut) = trips::grow(network, on_board, &links, &self.limits);
                trips::include(&mut schedules, present);
                if is_cut && self.limits.trips_per_vehicle > 0 {
                    cut += 1;
                    for larger in trips::extensions(network, present, &links) {
                        trips::include(&mut schedules, &larger);
                    }
                }
                choices.push(Choice::new(vehicle, schedules, &requests));
            }
        }
        let is_held: Vec<_> = requests.iter().map(|it| fleet.holder(it.id).is_some()).collect();
        let trips: usize = choices.iter().map(Choice::trip_count).sum();
        let (schedules, is_optimal) = assignment::solve(choices, &is_held, fleet, &self.limits);
        assign_all(fleet, &schedules);
        fleet.measure("trips", trips as f64);
        fleet.measure("vehicles_out_of_tries", cut.into());
        fleet.measure("proved_optimal", f64::from(is_optimal));
    }
}

impl AlonsoMora {
    pub(super) fn new(&limits: &Limits) -> Self {
        Self { limits }
    }

    /// By vehicle: the requests linked to it, the cheapest first. A request keeps its link to the
    /// vehicle that has it.
    fn link<'a>(
        &self,
        fleet: &Fleet<'a>,
        requests: &[&'a Request],
        on_board: &[Vec<Schedule>],
    ) -> Vec<Vec<&'a Request>> {
        let mut links = vec![Vec::new(); on_board.len()];
        for &request in requests {
            let added = |orders: &[Schedule]| -> Option<Cost> {
                let all =
                    orders.iter().filter_map(|it| it.best_insertion(fleet.network(), request));
                Some(all.map(|insertion| insertion.schedule.cost()).min()? - orders[0].cost())
            };
            let vehicles = fleet.vehicles_in_reach(request).into_iter();
            let mut costs: Vec<_> =
                vehicles.filter_map(|id| Some((added(&on_board[id.index()])?, id))).collect();
            costs.sort_unstable();
            for (rank, (cost, id)) in (0..).zip(costs) {
                if rank < self.limits.vehicles_per_request || fleet.holder(request.id) == Some(id) {
                    links[id.index()].push((cost, request));
                }
            }
        }
        let in_order = |mut links: Vec<(Cost, &'a Request)>| {
            links.sort_by_key(|&(cost, _)| cost);
            links.into_iter().map(|(_, request)| request).collect()
        };
        links.into_iter().map(in_order).collect()
    }
}
