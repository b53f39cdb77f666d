//! `pull-demand`: the auction, and the five steps of the paper's Protocol 1.
//!
//! 1. New requests enter at their sources, in order of announcement.
//! 2. Each is distributed to the source's connected set. A vehicle's potential requests are the new
//!    ones, and the scheduled and unscheduled ones that have not yet been picked up.
//! 3. The vehicles bid for their potential requests. For a request that another has scheduled, that
//!    is a pull bid, which the holder accepts if it saves more than the bid.
//! 4. A vehicle broadcasts `clear_demand` for the request that it picks up in the next tick.
//!    Everyone drops cleared and expired requests.
//! 5. The requests that still have time stay announced by their sources.
//!
//! The engine does steps 1 and 5, and the spreading and dropping in steps 2 and 4, for every
//! strategy. It also sends a vehicle with nothing to serve marauding.

use smallvec::{SmallVec, smallvec};

use super::agent::{Agent, Message, Vehicle};
use super::auction::{Auction, Bid};
use crate::event::What;
use crate::schedule::Schedule;
use crate::units::{Cost, RequestId, VehicleId};

type Bundle = SmallVec<[RequestId; 4]>;

#[derive(Clone, Debug)]
pub(crate) enum Protocol {
    Bid(Bid),
    /// Each bundle of up to `k` requests that the sender has scheduled, and what it would save
    /// without them.
    Scheduled(Vec<(Bundle, Cost)>),
    PullBid(Deal),
    /// The holder agrees to a deal, by which the fleet gains this much.
    Accept(Deal, Cost),
}

/// The three moves: the puller takes one request, or a bundle, or swaps one for one.
#[derive(Clone, Debug)]
pub(crate) struct Deal {
    take: Bundle,
    give: Option<RequestId>,
    /// By how much the puller's cost would rise.
    bid: Cost,
}

#[derive(Default)]
pub(crate) struct PullDemand {
    auction: Auction,
    /// The deal that it accepted as a holder in this tick: with whom, and for what gain.
    accepted: Option<(VehicleId, Cost)>,
    /// A swap that it has accepted, and with whom, until the puller's half is done.
    swap: Option<(VehicleId, Deal)>,
}

type Me<'a> = Vehicle<'a, Protocol>;

impl Agent for PullDemand {
    type Message = Protocol;
    const ROUNDS: u32 = 7;

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        match round {
            // Steps 2 and 3, for new and unscheduled requests.
            0 => self.bid(vehicle),
            1 => self.settle(vehicle),
            // Step 2, for scheduled requests.
            2 => distribute_scheduled(vehicle),
            // Step 3, for scheduled requests.
            3 => place_pull_bids(vehicle),
            4 => self.accept_best_pull_bid(vehicle),
            5 => self.pull(vehicle),
            _ => {
                self.complete_swap(vehicle);
                // Step 4.
                vehicle.clear_next_pickups();
            }
        }
    }
}

/// The protocol runs when the connected set changes, or its members learn of a scheduled request.
fn distribute_scheduled(vehicle: &mut Me<'_>) {
    if !vehicle.take_context_change() || vehicle.held().next().is_none() {
        return;
    }
    let mut bundles = vec![(Bundle::new(), vehicle.schedule().clone())];
    for request in vehicle.held() {
        for index in 0..bundles.len() {
            let (bundle, rest) = &bundles[index];
            if bundle.len() < vehicle.settings().bundle_size as usize {
                let larger = bundle.iter().copied().chain([request.id]).collect();
                bundles.push((larger, rest.without(vehicle.network(), request.id)));
            }
        }
    }
    let cost = vehicle.schedule().cost();
    let savings = bundles.into_iter().skip(1).map(|(bundle, rest)| (bundle, cost - rest.cost()));
    vehicle.broadcast(Protocol::Scheduled(savings.collect()));
}

/// Bids for each potential request and bundle, leaving out the bids that its holder would refuse.
fn place_pull_bids(vehicle: &mut Me<'_>) {
    if vehicle.inbox().next().is_none() {
        return;
    }
    let (network, schedule) = (vehicle.network(), vehicle.schedule().clone());
    let to_swap = vehicle.held().filter(|_| vehicle.settings().swaps);
    let to_swap: SmallVec<[_; 2]> = to_swap
        .map(|own| {
            let rest = schedule.without(network, own.id);
            (own, schedule.cost() - rest.cost(), rest)
        })
        .collect();
    for (holder, message) in vehicle.inbox() {
        let Protocol::Scheduled(bundles) = message else { continue };
        for (take, saving) in bundles {
            let Some(first) = vehicle.request(take[0]) else { continue };
            if schedule.ready() + network.time_at_least(schedule.start(), first.origin)
                > first.window_close
            {
                continue;
            }
            if let Some(pulled) = with_bundle(vehicle, &schedule, take, *saving) {
                let bid = pulled.cost() - schedule.cost();
                place(vehicle, holder, Deal { take: take.clone(), give: None, bid });
            }
            // A swap moves no ride, only the driving between rides. If that falls in all, it falls
            // for one of the two vehicles, and it is enough that this one proposes the swap.
            for (own, saving, rest) in to_swap.iter().filter(|_| take.len() == 1) {
                let limit = *saving + schedule.cost_of(first.direct.distance - own.direct.distance);
                if let Some(insertion) = rest.insertion_below(network, first, limit) {
                    let bid = insertion.cost - *saving;
                    place(
                        vehicle,
                        holder,
                        Deal { take: smallvec![first.id], give: Some(own.id), bid },
                    );
                }
            }
        }
    }
}

fn place(vehicle: &mut Me<'_>, holder: VehicleId, deal: Deal) {
    for &request in &deal.take {
        vehicle.record(What::PullBid(request, holder, deal.bid));
    }
    vehicle.send(holder, Protocol::PullBid(deal));
}

impl PullDemand {
    fn bid(&mut self, vehicle: &mut Me<'_>) {
        if let Some(bid) = self.auction.bid(vehicle) {
            vehicle.broadcast(Protocol::Bid(bid));
        }
    }

    fn settle(&mut self, vehicle: &mut Me<'_>) {
        let rivals = vehicle.inbox().filter_map(|(from, message)| match message {
            Protocol::Bid(bid) => Some((from, bid)),
            _ => None,
        });
        self.auction.settle(vehicle, rivals);
    }

    /// The holder keeps the requests until it hears the puller's claim, so that a lost message
    /// cannot leave them with nobody.
    fn accept_best_pull_bid(&mut self, vehicle: &mut Me<'_>) {
        let deals = vehicle.inbox().filter_map(|(puller, message)| {
            let Protocol::PullBid(deal) = message else { return None };
            let after = traded(vehicle, &deal.take, deal.give.as_slice())?;
            Some((puller, deal, vehicle.schedule().cost() - after.cost() - deal.bid))
        });
        let best =
            deals.filter(|&(_, _, gain)| gain > Cost::ZERO).min_by_key(|&(_, _, gain)| -gain);
        self.accepted = best.map(|(puller, _, gain)| (puller, gain));
        if let Some((puller, deal, gain)) = best {
            self.swap = deal.give.map(|_| (puller, deal.clone()));
            vehicle.promise(&deal.take, puller);
            vehicle.send(puller, Protocol::Accept(deal.clone(), gain));
        }
    }

    /// Carries out the best of its accepted bids. A vehicle is in one deal at a time, so that each
    /// gain is real: having accepted a bid itself, it pulls only in place of that same bidder.
    fn pull(&mut self, vehicle: &mut Me<'_>) {
        let me = vehicle.id();
        let free = |holder, gain| {
            self.accepted
                .is_none_or(|(puller, theirs)| puller == holder && (gain, holder) > (theirs, me))
        };
        let accepted = vehicle.inbox().filter_map(|(holder, message)| match message {
            Protocol::Accept(deal, gain) if free(holder, *gain) => Some((holder, deal, *gain)),
            _ => None,
        });
        let Some((holder, deal, gain)) = accepted.min_by_key(|&(_, _, gain)| -gain) else { return };
        if deal.take.iter().all(|&id| vehicle.holder(id) == Some(holder))
            && let Some(after) = traded(vehicle, deal.give.as_slice(), &deal.take)
            && after.cost() - vehicle.schedule().cost() < deal.bid + gain
            && vehicle.adopt_giving(&after, Some(holder)).is_ok()
        {
            self.swap = None;
            claim_pulled(vehicle, &deal.take, holder);
        }
    }

    /// Once the puller has taken its half of a swap, the holder takes the other.
    fn complete_swap(&mut self, vehicle: &mut Me<'_>) {
        let Some((puller, deal)) = self.swap.take_if(|(_, deal)| !vehicle.holds(deal.take[0]))
        else {
            return;
        };
        if vehicle.holder(deal.take[0]) == Some(puller)
            && deal.give.is_some_and(|id| vehicle.holder(id).is_none())
            && let Some(after) = traded(vehicle, &[], deal.give.as_slice())
            && vehicle.adopt(&after).is_ok()
        {
            claim_pulled(vehicle, deal.give.as_slice(), puller);
        }
    }
}

fn claim_pulled(vehicle: &mut Me<'_>, requests: &[RequestId], from: VehicleId) {
    for &request in requests {
        vehicle.record(What::Pull(request, from));
        vehicle.claim(request);
    }
}

/// The vehicle's schedule without the requests `out`, which it must hold, and with those of `into`.
fn traded(vehicle: &Me<'_>, out: &[RequestId], into: &[RequestId]) -> Option<Schedule> {
    let mut rest = vehicle.schedule().clone();
    for &id in out {
        rest = vehicle.holds(id).then(|| rest.without(vehicle.network(), id))?;
    }
    with_bundle(vehicle, &rest, into, Cost::UNLIMITED)
}

/// Inserts the requests one by one, each at its cheapest, while the added cost is under `limit`.
fn with_bundle(
    vehicle: &Me<'_>,
    schedule: &Schedule,
    bundle: &[RequestId],
    limit: Cost,
) -> Option<Schedule> {
    let Some((&first, others)) = bundle.split_first() else { return Some(schedule.clone()) };
    let insertion = schedule.insertion_below(vehicle.network(), vehicle.request(first)?, limit)?;
    with_bundle(vehicle, &insertion.schedule, others, limit - insertion.cost)
}

impl Message for Protocol {
    fn kind(&self) -> &'static str {
        match self {
            Self::Bid(bid) => bid.kind(),
            Self::Scheduled(_) => "scheduled",
            Self::PullBid(_) => "pull_bid",
            Self::Accept(..) => "accept",
        }
    }

    /// Four bytes for each id and each cost.
    fn bytes(&self) -> u32 {
        let fields = match self {
            Self::Bid(bid) => return bid.bytes(),
            Self::Scheduled(bundles) => bundles.iter().map(|(bundle, _)| bundle.len() + 1).sum(),
            Self::PullBid(deal) => deal.take.len() + 3,
            Self::Accept(deal, _) => deal.take.len() + 4,
        };
        4 * fields as u32
    }
}
