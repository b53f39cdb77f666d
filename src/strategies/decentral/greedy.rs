//! `greedy`: one request at a time, with the auction to settle conflicts.

use odtsim::{Agent, Vehicle};

use super::auction::{Auction, AuctionSettings, Bid};

#[derive(Default)]
pub(super) struct Greedy(Auction);

impl Greedy {
    pub(super) fn new(settings: &AuctionSettings) -> Self {
        Self(Auction::new(settings))
    }
}

impl Agent for Greedy {
    type Message = Bid;
    const ROUNDS: u32 = Auction::ROUNDS;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Bid>) {
        if vehicle.schedule().stops().is_empty() {
            self.0.act(round, vehicle);
        }
    }
}
