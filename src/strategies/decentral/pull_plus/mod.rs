//! `pull-plus`: Pull-demand, changed where it loses most against `central-batch`. A setting
//! switches off each change.
//!
//! - A bid is the fare less the driving and the time tied up, not the driving alone.
//! - A vehicle bids for several requests at once, and they are shared out in order of regret.
//! - A holder asks more for a request if giving it away makes room for one that nobody can serve.
//!   A second auction, after the pulls, fills that room before the vehicle drives on.
//! - In that auction a vehicle may give up a request for a better one.
//! - Pulls are negotiated in every tick, as wandering vehicles come to suit other requests.
//! - A vehicle intercepts a request whose holder is out of reach, if it will be there first and the
//!   ride fits its route much better.

mod offers;
mod settings;

use odtsim::{Agent, Cost, Distance, Vehicle, VehicleId};

use super::super::foresight::soonest_pickup;
use super::super::quote::Quote;
use super::super::valuation::Valuation;
use super::claims::Claims;
use super::negotiation::{Negotiator, Protocol, bids_in};
pub(super) use offers::Offers;
use offers::{Offer, match_by_regret};
pub(super) use settings::PullPlusSettings;

#[derive(Clone, Copy)]
enum Round {
    Bid,
    Settle,
    DistributeScheduled,
    PlacePullBids,
    Accept,
    Pull,
    CompleteSwap,
    BidAgain,
    SettleAndClear,
}

const ROUNDS: [Round; 9] = [
    Round::Bid,
    Round::Settle,
    Round::DistributeScheduled,
    Round::PlacePullBids,
    Round::Accept,
    Round::Pull,
    Round::CompleteSwap,
    Round::BidAgain,
    Round::SettleAndClear,
];

#[derive(Default)]
pub(super) struct PullPlus {
    settings: PullPlusSettings,
    offers: Offers,
    pub negotiator: Negotiator,
    /// The holders that it heard from in this tick, in order of id.
    in_reach: Vec<VehicleId>,
}

pub(super) type Me<'a> = Vehicle<'a, Protocol<Offers>>;

impl Agent for PullPlus {
    type Message = Protocol<Offers>;
    const ROUNDS: u32 = ROUNDS.len() as u32;

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        match ROUNDS[round as usize] {
            Round::Bid => {
                self.weigh_open_requests(vehicle, false);
                self.send_offers(vehicle);
            }
            Round::Settle => self.settle(vehicle),
            Round::DistributeScheduled => {
                if vehicle.take_change() || self.settings.pull_every_tick {
                    self.negotiator.distribute_scheduled(vehicle);
                }
            }
            Round::PlacePullBids => {
                self.in_reach.clear();
                self.in_reach.extend(vehicle.inbox().map(|(holder, _)| holder));
                self.negotiator.place_pull_bids(vehicle);
            }
            Round::Accept => self.negotiator.accept_best_pull_bid(vehicle),
            Round::Pull => self.negotiator.pull(vehicle),
            Round::CompleteSwap => self.negotiator.complete_swap(vehicle),
            Round::BidAgain => {
                self.weigh_open_requests(vehicle, self.settings.trade_up);
                self.weigh_interceptions(vehicle);
                self.send_offers(vehicle);
            }
            Round::SettleAndClear => {
                self.settle(vehicle);
                vehicle.clear_next_pickups();
            }
        }
    }
}

impl PullPlus {
    pub(super) fn new(&settings: &PullPlusSettings) -> Self {
        let valuation = Valuation {
            time_weight_m_per_s: settings.time_weight_m_per_s,
            values_room: settings.make_room,
            foresight: None,
        };
        let negotiator = Negotiator::new(settings.bundle_size, settings.swaps, valuation);
        Self { settings, negotiator, ..Self::default() }
    }

    fn weigh_open_requests(&mut self, vehicle: &Me<'_>, may_give_up: bool) {
        if vehicle.open_requests().next().is_none() {
            return;
        }
        let (schedule, valuation) = (vehicle.schedule(), &self.negotiator.valuation);
        let most = self.settings.offers as usize;
        let given_up = vehicle.held().filter(|_| may_give_up).map(|own| {
            let rest = schedule.without(vehicle.network(), own.id);
            let loss = valuation.worth(vehicle, own)
                - (valuation.of(vehicle.network(), schedule)
                    - valuation.of(vehicle.network(), &rest));
            (Some(own.id), rest, loss)
        });
        for (instead_of, rest, loss) in
            std::iter::once((None, schedule.clone(), Cost::ZERO)).chain(given_up)
        {
            let rest = valuation.appraise(vehicle.network(), &rest);
            for request in vehicle.open_requests() {
                let floor = self.offers.floor(most) + loss;
                if let Some(Quote { surplus, cost, .. }) =
                    valuation.quote_above(vehicle, &rest, request, floor)
                {
                    self.offers.add(
                        Offer {
                            request: request.id,
                            surplus: surplus - loss,
                            cost,
                            instead_of,
                            holder: None,
                        },
                        most,
                    );
                }
            }
        }
    }

    /// The holder may learn of an interception only at the source, so just the ride counts as saved.
    fn weigh_interceptions(&mut self, vehicle: &Me<'_>) {
        let (network, schedule, settings) = (vehicle.network(), vehicle.schedule(), self.settings);
        // Only a shared ride can cost less than its direct distance.
        if schedule.stops().is_empty() || settings.intercept_below == 0.0 {
            return;
        }
        let before = |tick: u32| vehicle.tick_length().times(tick) - vehicle.tick_length();
        for (request, claim) in vehicle.claims().filter(|(_, claim)| claim.vehicle != vehicle.id())
        {
            // A stop where the vehicle stands may share the boarding time that has begun.
            let is_too_late =
                soonest_pickup(network, schedule, request) > before(claim.pickup_tick);
            if is_too_late && schedule.start() != request.origin {
                continue;
            }
            let saved_m = request.direct.distance.metres() * claim.ride_share;
            let limit = schedule.cost_of(Distance::from_metres(saved_m * settings.intercept_below));
            if schedule.might_reach(network, request)
                && self.in_reach.binary_search(&claim.vehicle).is_err()
                && let Some(insertion) = schedule.insertion_below(network, request, limit)
                && insertion.pickup <= before(claim.pickup_tick)
            {
                let (cost, holder) = (insertion.cost, Some(claim.vehicle));
                let offer = Offer {
                    request: request.id,
                    surplus: limit - cost,
                    cost,
                    instead_of: None,
                    holder,
                };
                self.offers.add(offer, settings.offers as usize);
            }
        }
    }

    fn send_offers(&self, vehicle: &mut Me<'_>) {
        for offer in &self.offers.0 {
            if let Some(request) = vehicle.request(offer.request) {
                vehicle.record_bid(request, offer.cost);
            }
        }
        if !self.offers.0.is_empty() {
            vehicle.send_within(
                self.negotiator.restraint.reach,
                None,
                Protocol::Bid(self.offers.clone()),
            );
        }
    }

    fn settle(&mut self, vehicle: &mut Me<'_>) {
        if self.offers.0.is_empty() {
            return;
        }
        let own = std::mem::take(&mut self.offers);
        let Some(won) = match_by_regret((vehicle.id(), &own), bids_in(vehicle)) else { return };
        let rest = won.instead_of.map(|id| vehicle.schedule().without(vehicle.network(), id));
        if vehicle.holder(won.request) == won.holder
            && let Some(request) = vehicle.request(won.request)
            && let Some(insertion) = rest
                .as_ref()
                .unwrap_or(vehicle.schedule())
                .best_insertion(vehicle.network(), request)
            && vehicle.adopt(&insertion.schedule).is_ok()
        {
            vehicle.claim(request.id);
        }
    }
}
