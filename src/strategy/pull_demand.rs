//! `pull-demand`: the five steps of the paper's Protocol 1.
//!
//! The engine does what every strategy needs of these steps, and sends a vehicle with nothing to
//! serve marauding. [`Auction`] has the bidding for unscheduled requests, and [`Negotiator`] the
//! messages of a pull.

use super::agent::{Agent, Vehicle};
use super::auction::{Auction, Bid};
use super::negotiation::{Negotiator, Protocol, bids_in};
use super::valuation::Valuation;

#[derive(Default)]
pub(crate) struct PullDemand {
    auction: Auction,
    negotiator: Negotiator,
}

impl Agent for PullDemand {
    type Message = Protocol<Bid>;
    const ROUNDS: u32 = 7;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Protocol<Bid>>) {
        let valuation = Valuation::DISTANCE;
        match round {
            // Step 1. New requests have entered at their sources, in order of announcement.
            // Step 2. Each has been distributed to the connected set of its source.
            // Step 3. The vehicles bid for their potential requests. First, the unscheduled ones.
            0 => {
                if let Some(bid) = self.auction.bid(vehicle) {
                    vehicle.broadcast(Protocol::Bid(bid));
                }
            }
            1 => self.auction.settle(vehicle, bids_in(vehicle)),
            // Then the scheduled ones, if the connected set has changed or learnt of one. A vehicle
            // bids for one, for a bundle or for a swap, and pulls it if the holder saves more.
            2 => {
                if vehicle.take_context_change() {
                    Negotiator::distribute_scheduled(vehicle, valuation);
                }
            }
            3 => Negotiator::place_pull_bids(vehicle, valuation),
            4 => self.negotiator.accept_best_pull_bid(vehicle, valuation),
            5 => self.negotiator.pull(vehicle, valuation),
            _ => {
                self.negotiator.complete_swap(vehicle);
                // Step 4. It broadcasts `clear_demand` for the request that it picks up in the next
                // tick. Everyone drops the cleared requests, and those whose windows close.
                vehicle.clear_next_pickups();
                // Step 5. The requests that still have time stay announced by their sources.
            }
        }
    }
}
