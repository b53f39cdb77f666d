//! Has the engine drive a plan, so that what counts as found never rests on the bound's own model.

use super::problem::{Problem, Route, appears, first_pickup};
use crate::demand::Request;
use crate::error::Result;
use crate::event::{Event, What};
use crate::interface::{Dispatcher, Fleet};
use crate::sim::{self, Scenario, Served, Strategy, VehicleSpec};
use crate::units::{Distance, RequestId, Time, VehicleId};

/// What the engine makes of a plan. It takes the fastest way to each pickup.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Achieved {
    pub served: u32,
    pub profit: f64,
}

pub(super) fn execute(scenario: &Scenario, problem: &Problem, plan: &[Route]) -> Result<Achieved> {
    let mut unused: Vec<_> = problem.depots.iter().map(|depot| depot.vehicles.iter()).collect();
    let mut total = Achieved::default();
    for route in plan {
        let vehicle = unused[route.depot].next().expect("a plan has a vehicle for each route");
        let requests = route.jobs.iter().map(|&job| scenario.requests[problem.jobs[job].request]);
        let achieved = drive(scenario, &scenario.fleet[*vehicle], requests)?;
        total.served += achieved.served;
        total.profit += achieved.profit;
    }
    Ok(total)
}

/// Simulates one vehicle that knows its requests from the start, and serves them in this order.
pub(super) fn drive(
    scenario: &Scenario,
    vehicle: &VehicleSpec,
    requests: impl Iterator<Item = Request>,
) -> Result<Achieved> {
    let known_early = |(id, request): (u32, Request)| {
        request.with(|it| {
            it.id = RequestId(id);
            it.released = Time::ZERO;
            it.window_open = first_pickup(scenario, &request);
        })
    };
    let requests = requests.filter(|request| appears(scenario, request));
    let requests: Vec<_> = (0..).zip(requests).map(known_early).collect();
    let settings = scenario.settings;
    let fleet = vec![vehicle.clone()];
    let alone = Scenario { requests: &requests, fleet, ..*scenario };

    let at_pickup = settings.measures.served == Served::PickedUp;
    let (mut served, mut distance) = (Vec::new(), Distance::ZERO);
    for event in events_of(&alone)? {
        match event.what {
            What::Drive(edge, until) => {
                let (within, whole) = (until.min(alone.end()) - event.time, until - event.time);
                distance += Distance(alone.network.edge(edge).length.0 * within.0 / whole.0);
            }
            What::Pickup(id, _) if at_pickup => served.push(id),
            What::Dropoff(id, _) if !at_pickup => served.push(id),
            _ => {}
        }
    }
    let income: f64 = served.iter().map(|id| settings.money.fare(&requests[id.index()])).sum();
    let profit = income - settings.money.price(distance, vehicle.traits.cost_per_unit);
    Ok(Achieved { served: served.len() as u32, profit })
}

fn events_of(scenario: &Scenario) -> Result<Vec<Event>> {
    sim::run(scenario, &Strategy::dispatcher::<InOrder>("plan"), |engine| {
        let mut events = Vec::new();
        while let Some(new) = engine.step()? {
            events.extend_from_slice(new);
        }
        Ok(events)
    })
}

/// Gives the only vehicle each request that it can still serve after those before it.
#[derive(Default)]
struct InOrder;

impl Dispatcher for InOrder {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        for request in fleet.new_requests() {
            let longer = fleet.schedule(VehicleId(0)).followed_by(fleet.network(), request);
            // What the engine refuses goes unserved, which the result shows.
            let _ = longer.map(|schedule| fleet.assign(VehicleId(0), &schedule));
        }
    }
}
