//! Adds the strategy `urgent`: each vehicle goes for the request whose window closes first, and the
//! one that can pick it up soonest takes it.
//!
//!     cargo run --release --example own_strategy -- run paper --out notebooks-out/urgent \
//!         --set 'sweep.strategies=["greedy", "pull-demand", "urgent"]'

use std::process::ExitCode;

use odtsim::{Agent, Message, RequestId, Schedule, Strategy, Time, Vehicle};

/// "I can pick this request up at this time."
#[derive(Clone, Copy)]
struct Offer {
    request: RequestId,
    pickup: Time,
}

impl Message for Offer {
    fn kind(&self) -> &'static str {
        "offer"
    }

    fn bytes(&self) -> u32 {
        8
    }
}

#[derive(Default)]
struct Urgent {
    /// Its offer in this tick, and the schedule that would keep it.
    offered: Option<(Offer, Schedule)>,
}

impl Urgent {
    fn offer(&mut self, vehicle: &mut Vehicle<'_, Offer>) {
        let feasible = vehicle.open_requests().filter_map(|request| {
            Some((request, vehicle.schedule().best_insertion(vehicle.network(), request)?))
        });
        let most_urgent = feasible.min_by_key(|(request, _)| request.window_close);
        let Some((request, insertion)) = most_urgent else { return };
        let offer = Offer { request: request.id, pickup: insertion.pickup };
        vehicle.record_bid(request, insertion.cost);
        vehicle.broadcast(offer);
        self.offered = Some((offer, insertion.schedule));
    }

    fn settle(&mut self, vehicle: &mut Vehicle<'_, Offer>) {
        let Some((own, schedule)) = self.offered.take() else { return };
        let beaten = vehicle.inbox().any(|(rival, offer)| {
            offer.request == own.request && (offer.pickup, rival) < (own.pickup, vehicle.id())
        });
        if !beaten && vehicle.adopt(&schedule).is_ok() {
            vehicle.claim(own.request);
        }
    }
}

impl Agent for Urgent {
    type Message = Offer;
    const ROUNDS: u32 = 2;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Offer>) {
        match round {
            0 => self.offer(vehicle),
            _ => self.settle(vehicle),
        }
    }
}

fn main() -> ExitCode {
    odtsim::main_with([Strategy::agent::<Urgent>("urgent")])
}

#[cfg(test)]
mod tests {
    use odtsim::{Network, NodeId, Request, Setup, Simulation, Status, VehicleId};

    use super::*;

    #[test]
    fn the_vehicle_that_can_come_sooner_takes_the_request() -> Result<(), odtsim::Error> {
        // Five sources in a row, 80 m apart, at 10 m/s. The two vehicles are just in radio range.
        let street = Network::grid(5, 1, 80.0, 10.0)?;
        let [far, origin, near, end] = [0, 2, 3, 4].map(NodeId::from_index);
        let request = Request::new(&street, RequestId::from_index(0), origin, end);
        let setup = Setup::on(&street).vehicles([far, near]).requests([request]);
        let mut run = Simulation::new(setup.own(Strategy::agent::<Urgent>("urgent")))?;
        run.step()?;
        assert_eq!(run.statuses(), [Status::Assigned(VehicleId::from_index(1))]);
        assert!(run.vehicles()[0].schedule.stops().is_empty());
        Ok(())
    }
}
