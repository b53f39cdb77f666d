//! `pull-demand`: the five steps of the paper's Protocol 1.
//!
//! The engine does what every strategy needs of these steps, and sends a vehicle with nothing to
//! serve marauding. [`Auction`] has the bidding for unscheduled requests, and [`Negotiator`] the
//! messages of a pull.

use odtsim::{Agent, BadSetting, StrategySettings, Vehicle};
use serde::{Deserialize, Serialize};

use super::super::valuation::Valuation;
use super::auction::{Auction, AuctionSettings, Bid};
use super::negotiation::{BUNDLE_SIZES, Negotiator, Protocol, bids_in};
use super::priority::Priority;

#[derive(Clone, Copy)]
enum Round {
    Bid,
    Settle,
    DistributeScheduled,
    PlacePullBids,
    Accept,
    Pull,
    Clear,
}

const ROUNDS: [Round; 7] = {
    use Round::{Accept, Bid, Clear, DistributeScheduled, PlacePullBids, Pull, Settle};
    [Bid, Settle, DistributeScheduled, PlacePullBids, Accept, Pull, Clear]
};

#[derive(Default)]
pub(crate) struct PullDemand {
    auction: Auction,
    negotiator: Negotiator,
}

impl PullDemand {
    pub(crate) fn new(settings: &PullDemandSettings) -> Self {
        let negotiator = Negotiator::new(settings.bundle_size, settings.swaps, Valuation::DISTANCE);
        Self { auction: Auction::new(&settings.auction()), negotiator }
    }
}

impl Agent for PullDemand {
    type Message = Protocol<Bid>;
    const ROUNDS: u32 = ROUNDS.len() as u32;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Protocol<Bid>>) {
        match ROUNDS[round as usize] {
            // Step 1. New requests have entered at their sources, in order of announcement.
            // Step 2. Each has been distributed to the connected set of its source.
            // Step 3. The vehicles bid for their potential requests. First, the unscheduled ones.
            Round::Bid => {
                if let Some(bid) = self.auction.bid(vehicle) {
                    vehicle.broadcast(Protocol::Bid(bid));
                }
            }
            Round::Settle => self.auction.settle(vehicle, bids_in(vehicle)),
            // Then the scheduled ones, if the connected set has changed or learnt of one. A vehicle
            // bids for one, for a bundle or for a swap, and pulls it if the holder saves more.
            Round::DistributeScheduled => {
                if vehicle.take_change() {
                    self.negotiator.distribute_scheduled(vehicle);
                }
            }
            Round::PlacePullBids => self.negotiator.place_pull_bids(vehicle),
            Round::Accept => self.negotiator.accept_best_pull_bid(vehicle),
            Round::Pull => self.negotiator.pull(vehicle),
            Round::Clear => {
                self.negotiator.complete_swap(vehicle);
                // Step 4. It broadcasts `clear_demand` for the request that it picks up in the next
                // tick. Everyone drops the cleared requests, and those whose windows close.
                vehicle.clear_next_pickups();
                // Step 5. The requests that still have time stay announced by their sources.
            }
        }
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct PullDemandSettings {
    priority: Priority,
    expire_ticks: u32,
    bundle_size: u32,
    /// Whether two vehicles may swap one request for one.
    swaps: bool,
}

impl PullDemandSettings {
    fn auction(&self) -> AuctionSettings {
        AuctionSettings { priority: self.priority, expire_ticks: self.expire_ticks }
    }
}

impl Default for PullDemandSettings {
    fn default() -> Self {
        let AuctionSettings { priority, expire_ticks } = AuctionSettings::default();
        Self { priority, expire_ticks, bundle_size: 2, swaps: true }
    }
}

impl StrategySettings for PullDemandSettings {
    fn check(&self) -> Result<(), BadSetting> {
        self.auction().check()?;
        BadSetting::unless_within("bundle_size", self.bundle_size, BUNDLE_SIZES)
    }
}
