//! `auction`: the auction-based insertion heuristic of the paper's section 4.

use odtsim::{
    Agent, BadSetting, Cost, Message, RequestId, StrategySettings, Time, Vehicle, VehicleId,
};
use serde::{Deserialize, Serialize};

use super::claims::Claims;
use super::priority::{Priority, first_in_queue};

/// An offer to serve a request at a marginal cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bid {
    request: RequestId,
    cost: Cost,
}

impl Message for Bid {
    fn kind(&self) -> &'static str {
        "bid"
    }

    /// The request, the pickup time and the cost. No rule reads the pickup time, but the paper's
    /// bid carries it.
    fn bytes(&self) -> u32 {
        12
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct AuctionSettings {
    pub priority: Priority,
    /// The paper's `t_expire`: how long a bid stays open.
    pub expire_ticks: u32,
}

impl StrategySettings for AuctionSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("expire_ticks", self.expire_ticks, 0..=1000)
    }
}

/// A vehicle's side of the auction. It has at most one bid open.
#[derive(Default)]
pub(crate) struct Auction {
    settings: AuctionSettings,
    /// Its bid, and when that expires.
    open: Option<(Bid, Time)>,
    /// A request for which it heard a lower bid, and when that one expires. Bidding again before
    /// then could undercut it and be undercut in turn for ever.
    lost: Option<(RequestId, Time)>,
}

impl Auction {
    pub(super) fn new(&settings: &AuctionSettings) -> Self {
        Self { settings, open: None, lost: None }
    }

    /// Takes the first request of the priority queue, and returns the bid to broadcast for it.
    pub(super) fn bid<M>(&mut self, vehicle: &mut Vehicle<'_, M>) -> Option<Bid> {
        if self.open.is_some() {
            return None;
        }
        let barred = self.lost.filter(|&(_, until)| vehicle.now() <= until).map(|(id, _)| id);
        let queue = vehicle.open_requests().filter(|request| Some(request.id) != barred);
        let (request, cost) = first_in_queue(vehicle, self.settings.priority, queue)?;
        let bid = Bid { request: request.id, cost };
        vehicle.record_bid(request, bid.cost);
        self.open = Some((bid, self.expiry(vehicle)));
        Some(bid)
    }

    /// If its bid expires and none of the `rivals` was lower, the vehicle considers itself the winner.
    pub(super) fn settle<'b, M>(
        &mut self,
        vehicle: &mut Vehicle<'_, M>,
        mut rivals: impl Iterator<Item = (VehicleId, &'b Bid)>,
    ) {
        let Some((own, expires)) = self.open.take() else { return };
        let me = vehicle.id();
        if rivals
            .any(|(rival, bid)| bid.request == own.request && (bid.cost, rival) < (own.cost, me))
        {
            self.lost = Some((own.request, self.expiry(vehicle)));
            return;
        }
        if vehicle.now() >= expires {
            if vehicle.insert_if_open(own.request) {
                vehicle.claim(own.request);
            }
        } else if vehicle.open_request(own.request).is_some() {
            self.open = Some((own, expires));
        }
    }

    fn expiry<M>(&self, vehicle: &Vehicle<'_, M>) -> Time {
        vehicle.now() + vehicle.tick_length().times(self.settings.expire_ticks)
    }
}

impl Agent for Auction {
    type Message = Bid;
    const ROUNDS: u32 = 2;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Bid>) {
        if round == 1 {
            self.settle(vehicle, vehicle.inbox());
        } else if let Some(bid) = self.bid(vehicle) {
            vehicle.broadcast(bid);
        }
    }
}
