//! `pull-plus`: Pull-demand, changed where it loses most against `central-batch`. A setting
//! switches off each change.
//!
//! - A bid is the fare less the driving and the time tied up, not the driving alone.
//! - A vehicle bids for several requests at once, and they are shared out in order of regret.
//! - A holder asks more for a request if giving it away makes room for one that nobody can serve.
//!   A second auction, after the pulls, fills that room before the vehicle drives on.
//! - In that auction a vehicle may give up a request for a better one.
//! - Pulls are negotiated in every tick, as wandering vehicles come to suit other requests.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::agent::{Agent, Message, Vehicle};
use super::negotiation::{Negotiator, Protocol, bids_in};
use super::valuation::Valuation;
use crate::event::What;
use crate::units::{Cost, RequestId, VehicleId};

/// A vehicle's best open requests, best first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offers(SmallVec<[Offer; 4]>);

#[derive(Clone, Copy, Debug)]
struct Offer {
    request: RequestId,
    surplus: Cost,
    /// The marginal cost, and the request that the vehicle would give up. These two are not sent.
    cost: Cost,
    instead_of: Option<RequestId>,
}

impl Message for Offers {
    fn kind(&self) -> &'static str {
        "bid"
    }

    fn bytes(&self) -> u32 {
        8 * self.0.len() as u32
    }
}

#[derive(Default)]
pub(crate) struct PullPlus {
    offers: Offers,
    negotiator: Negotiator,
}

type Me<'a> = Vehicle<'a, Protocol<Offers>>;

impl Agent for PullPlus {
    type Message = Protocol<Offers>;
    const ROUNDS: u32 = 9;

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        let settings = vehicle.settings();
        let valuation = Valuation {
            time_weight_m_per_s: settings.time_weight_m_per_s,
            values_room: settings.make_room,
        };
        match round {
            0 => self.offer(vehicle, valuation, false),
            1 => self.settle(vehicle),
            2 => {
                if vehicle.take_context_change() || settings.pull_every_tick {
                    Negotiator::distribute_scheduled(vehicle, valuation);
                }
            }
            3 => Negotiator::place_pull_bids(vehicle, valuation),
            4 => self.negotiator.accept_best_pull_bid(vehicle, valuation),
            5 => self.negotiator.pull(vehicle, valuation),
            6 => self.negotiator.complete_swap(vehicle),
            7 => self.offer(vehicle, valuation, settings.trade_up),
            _ => {
                self.settle(vehicle);
                vehicle.clear_next_pickups();
            }
        }
    }
}

impl PullPlus {
    fn offer(&mut self, vehicle: &mut Me<'_>, valuation: Valuation, may_give_up: bool) {
        if vehicle.open_requests().next().is_none() {
            return;
        }
        let (schedule, most) = (vehicle.schedule(), vehicle.settings().offers as usize);
        let given_up = vehicle.held().filter(|_| may_give_up).map(|own| {
            let rest = schedule.without(vehicle.network(), own.id);
            let loss = vehicle.context.worth(own) - (valuation.of(schedule) - valuation.of(&rest));
            (Some(own.id), rest, loss)
        });
        let offers = &mut self.offers.0;
        for (instead_of, rest, loss) in
            std::iter::once((None, schedule.clone(), Cost::ZERO)).chain(given_up)
        {
            for request in vehicle.open_requests() {
                let floor = offers.get(most - 1).map_or(Cost::ZERO, |worst| worst.surplus);
                if !offers.iter().any(|offer| offer.request == request.id)
                    && let Some(surplus) =
                        valuation.surplus_above(vehicle, &rest, request, floor + loss)
                {
                    let cost = vehicle.context.worth(request) - surplus;
                    let offer =
                        Offer { request: request.id, surplus: surplus - loss, cost, instead_of };
                    offers.insert(
                        offers.partition_point(|other| other.surplus >= offer.surplus),
                        offer,
                    );
                    offers.truncate(most);
                }
            }
        }
        for offer in &self.offers.0 {
            vehicle.record(What::Bid(offer.request, offer.cost));
        }
        if !self.offers.0.is_empty() {
            vehicle.broadcast(Protocol::Bid(self.offers.clone()));
        }
    }

    fn settle(&mut self, vehicle: &mut Me<'_>) {
        if self.offers.0.is_empty() {
            return;
        }
        let own = std::mem::take(&mut self.offers);
        let Some(won) =
            match_by_regret(vehicle.id(), bids_in(vehicle).chain([(vehicle.id(), &own)]))
        else {
            return;
        };
        let Some(request) = vehicle.open_request(won.request) else { return };
        let rest = won.instead_of.map(|id| vehicle.schedule().without(vehicle.network(), id));
        if let Some(insertion) =
            rest.as_ref().unwrap_or(vehicle.schedule()).best_insertion(vehicle.network(), request)
            && vehicle.adopt(&insertion.schedule).is_ok()
        {
            vehicle.claim(request.id);
        }
    }
}

/// The offer that `me` wins. Requests are taken in order of regret, which is what would be lost if
/// their best offer were not to be had, and each goes to the best bidder that has won nothing yet.
/// Vehicles that have heard the same offers come to the same matching.
fn match_by_regret<'a>(
    me: VehicleId,
    bids: impl Iterator<Item = (VehicleId, &'a Offers)>,
) -> Option<Offer> {
    let mut offers: Vec<_> = bids
        .flat_map(|(bidder, offers)| offers.0.iter().map(move |offer| (bidder, offer)))
        .collect();
    offers.sort_unstable_by_key(|&(bidder, offer)| (offer.request, Reverse(offer.surplus), bidder));
    let mut by_request: Vec<_> = offers.chunk_by(|a, b| a.1.request == b.1.request).collect();
    by_request.sort_by_key(|offers| {
        offers.get(1).map_or(Cost::ZERO, |second| second.1.surplus) - offers[0].1.surplus
    });
    let mut winners = Vec::new();
    for offers in by_request {
        match offers.iter().find(|(bidder, _)| !winners.contains(bidder)) {
            Some(&(bidder, offer)) if bidder == me => return Some(*offer),
            Some(&(bidder, _)) => winners.push(bidder),
            None => {}
        }
    }
    None
}
