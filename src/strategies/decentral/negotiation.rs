//! Pulling a request from the vehicle that holds it, in five rounds: the holder lists what it has
//! scheduled, a puller bids, the holder accepts, the puller takes, and the holder completes a swap.

use std::ops::RangeInclusive;

use odtsim::{Cost, Message, Reach, RequestId, Schedule, Vehicle, VehicleId};
use smallvec::{SmallVec, smallvec};

use super::super::appraisal::Least;
use super::super::valuation::Valuation;
use super::claims::Claims;

type Bundle = SmallVec<[RequestId; 4]>;

/// `B` is a bid in the auction for unscheduled requests.
#[derive(Clone, Debug)]
pub(crate) enum Protocol<B> {
    Bid(B),
    /// Each request that the sender believes to be waiting, in order, and its holder. Only `pull-local`
    /// sends it.
    Summary(Vec<(RequestId, Option<VehicleId>)>),
    /// Each bundle of up to `k` requests that the sender has scheduled, and what it would save
    /// without them.
    Scheduled(Vec<(Bundle, Cost)>),
    PullBid(Deal),
    /// The holder agrees to a deal, by which the two gain this much.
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

type Me<'a, B> = Vehicle<'a, Protocol<B>>;

pub(super) fn bids_in<'a, B>(
    vehicle: &Me<'a, B>,
) -> impl Iterator<Item = (VehicleId, &'a B)> + Clone + use<'a, B> {
    vehicle.inbox().filter_map(|(from, message)| match message {
        Protocol::Bid(bid) => Some((from, bid)),
        _ => None,
    })
}

/// The paper's `k`: the most requests in one pull.
pub(super) const BUNDLE_SIZES: RangeInclusive<u32> = 1..=4;

/// How a vehicle holds back, where messages cost and neighbours come and go.
#[derive(Clone, Copy)]
pub(super) struct Restraint {
    pub reach: Reach,
    /// It places only its best bids.
    pub most_bids: usize,
    /// A pull must gain this percentage of what the direct ride costs.
    pub margin_percent: i64,
}

impl Default for Restraint {
    fn default() -> Self {
        Self { reach: Reach::EVERYONE, most_bids: usize::MAX, margin_percent: 0 }
    }
}

/// A vehicle's side of the negotiation, as holder and as puller.
#[derive(Default)]
pub(super) struct Negotiator {
    pub restraint: Restraint,
    pub valuation: Valuation,
    bundle_size: u32,
    swaps: bool,
    /// The deal that it accepted as a holder in this tick: with whom, and for what gain.
    accepted: Option<(VehicleId, Cost)>,
    /// A swap that it has accepted, and with whom, until the puller's half is done.
    swap: Option<(VehicleId, Deal)>,
}

impl Negotiator {
    pub(super) fn new(bundle_size: u32, swaps: bool, valuation: Valuation) -> Self {
        Self { valuation, bundle_size, swaps, ..Self::default() }
    }

    pub(super) fn distribute_scheduled<B>(&self, vehicle: &mut Me<'_, B>) {
        if vehicle.held().next().is_none() {
            return;
        }
        let mut bundles = vec![(Bundle::new(), vehicle.schedule().clone())];
        for request in vehicle.held() {
            for index in 0..bundles.len() {
                let (bundle, rest) = &bundles[index];
                if bundle.len() < self.bundle_size as usize {
                    let larger = bundle.iter().copied().chain([request.id]).collect();
                    bundles.push((larger, rest.without(vehicle.network(), request.id)));
                }
            }
        }
        let savings = bundles
            .into_iter()
            .skip(1)
            .map(|(bundle, rest)| (bundle, self.valuation.saving(vehicle, &rest)));
        let savings = savings.collect();
        vehicle.send_within(self.restraint.reach, None, Protocol::Scheduled(savings));
    }

    /// Bids for the listed requests and bundles, leaving out the bids that their holders would refuse.
    pub(super) fn place_pull_bids<B>(&self, vehicle: &mut Me<'_, B>) {
        let is_near = |(take, _): &(Bundle, Cost)| {
            let first = vehicle.request(take[0]);
            first.is_some_and(|first| vehicle.schedule().might_reach(vehicle.network(), first))
        };
        let lists = vehicle.inbox().filter_map(|(_, message)| match message {
            Protocol::Scheduled(bundles) => Some(bundles),
            _ => None,
        });
        if !lists.flatten().any(is_near) {
            return;
        }
        for (_, holder, deal) in self.promising_deals(vehicle).deals {
            for &request in &deal.take {
                vehicle.record_pull_bid(holder, request, deal.bid);
            }
            vehicle.send_within(self.restraint.reach, Some(holder), Protocol::PullBid(deal));
        }
    }

    fn promising_deals<B>(&self, vehicle: &Me<'_, B>) -> Shortlist {
        let (network, schedule, valuation) =
            (vehicle.network(), vehicle.schedule(), &self.valuation);
        let present = valuation.appraise(network, schedule);
        let (cost, mut deals) = (present.value(), Shortlist::of(self.restraint.most_bids));
        let to_swap = vehicle.held().filter(|_| self.swaps);
        let rests: Vec<_> = to_swap.map(|own| (own, schedule.without(network, own.id))).collect();
        let to_swap = rests.iter().map(|(own, rest)| {
            let rest = valuation.appraise(network, rest);
            (own, cost - rest.value(), rest)
        });
        let to_swap: Vec<_> = to_swap.collect();
        for (holder, message) in vehicle.inbox() {
            let Protocol::Scheduled(bundles) = message else { continue };
            // Bundles that begin with the same request share its bound.
            let mut bounds = SmallVec::<[(RequestId, Option<Cost>); 4]>::new();
            for (take, saving) in bundles {
                let Some(first) = vehicle.request(take[0]) else { continue };
                if !schedule.might_reach(network, first) {
                    continue;
                }
                let least = bounds.iter().find(|known| known.0 == first.id).map(|known| known.1);
                let least = least.unwrap_or_else(|| {
                    let least = schedule.insertion_at_least(network, first, Cost::UNLIMITED);
                    bounds.push((first.id, least));
                    least
                });
                let ride = schedule.cost_of(first.direct.distance).raw();
                let limit = *saving - Cost::from_raw(ride / 100 * self.restraint.margin_percent);
                let is_of_use = |it: Least| take.len() > 1 || deals.would_take(*saving - it.cost);
                if least.is_some_and(|least| least < limit)
                    && let Some(one) = present.insertion_if(first, limit, is_of_use)
                    && let Some(pulled) =
                        with_bundle(vehicle, valuation, one.schedule, &take[1..], limit - one.cost)
                {
                    let bid = valuation.of(network, &pulled) - cost;
                    deals.add(*saving - bid, holder, Deal { take: take.clone(), give: None, bid });
                }
                // A swap changes no ride, only what is spent between rides. If that falls in all, it
                // falls for one of the two vehicles, and it is enough that this one proposes it.
                for (own, saving, rest) in to_swap.iter().filter(|_| take.len() == 1) {
                    let limit = *saving + valuation.of_leg(schedule, first.direct - own.direct);
                    // The holder's side is not known, and is mostly a loss.
                    let gain = |cost: Cost| Cost::from_raw((limit - cost).raw() / 3);
                    let is_of_use = |it: Least| deals.would_take(gain(it.cost));
                    if let Some(insertion) = rest.insertion_if(first, limit, is_of_use) {
                        let (give, bid) = (Some(own.id), insertion.cost - *saving);
                        deals.add(
                            gain(insertion.cost),
                            holder,
                            Deal { take: smallvec![first.id], give, bid },
                        );
                    }
                }
            }
        }
        deals
    }

    /// The holder keeps the requests until it hears the puller's claim, so that a lost message
    /// cannot leave them with nobody.
    pub(super) fn accept_best_pull_bid<B>(&mut self, vehicle: &mut Me<'_, B>) {
        let deals = vehicle.inbox().filter_map(|(puller, message)| {
            let Protocol::PullBid(deal) = message else { return None };
            let after = traded(vehicle, &deal.take, deal.give.as_slice())?;
            Some((puller, deal, self.valuation.saving(vehicle, &after) - deal.bid))
        });
        let best =
            deals.filter(|&(_, _, gain)| gain > Cost::ZERO).min_by_key(|&(_, _, gain)| -gain);
        self.accepted = best.map(|(puller, _, gain)| (puller, gain));
        if let Some((puller, deal, gain)) = best {
            self.swap = deal.give.map(|_| (puller, deal.clone()));
            vehicle.agree_to_give(puller, &deal.take);
            vehicle.send_within(
                self.restraint.reach,
                Some(puller),
                Protocol::Accept(deal.clone(), gain),
            );
        }
    }

    /// Carries out the best of its accepted bids. A vehicle is in one deal at a time, so that each
    /// gain is real: having accepted a bid itself, it pulls only from that same bidder, and only if
    /// its own deal is the better of the two.
    pub(super) fn pull<B>(&mut self, vehicle: &mut Me<'_, B>) {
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
        let cost = |schedule: &Schedule| self.valuation.of(vehicle.network(), schedule);
        if deal.take.iter().all(|&id| vehicle.holder(id) == Some(holder))
            && let Some(after) = traded(vehicle, deal.give.as_slice(), &deal.take)
            && cost(&after) - cost(vehicle.schedule()) < deal.bid + gain
            && vehicle.adopt_giving(holder, &after).is_ok()
        {
            self.swap = None;
            deal.take.iter().for_each(|&id| vehicle.claim_from(holder, id));
        }
    }

    /// Once the puller has taken its half of a swap, the holder takes the other. If the holder never
    /// hears of it, that request is open again and goes back to the auction.
    pub(super) fn complete_swap<B>(&mut self, vehicle: &mut Me<'_, B>) {
        let Some((puller, deal)) = self.swap.take_if(|(_, deal)| !vehicle.holds(deal.take[0]))
        else {
            return;
        };
        if vehicle.holder(deal.take[0]) == Some(puller)
            && let Some(given) = deal.give
            && vehicle.insert_if_open(given)
        {
            vehicle.claim_from(puller, given);
        }
    }
}

/// Deals in the order found or, once there have been too many, the best in order of gain.
struct Shortlist {
    /// Each with the gain that it promises, and its holder.
    deals: Vec<(Cost, VehicleId, Deal)>,
    most: usize,
    /// What a further one must gain more than.
    floor: Option<Cost>,
}

impl Shortlist {
    fn of(most: usize) -> Self {
        Self { deals: Vec::new(), most, floor: None }
    }

    fn would_take(&self, gain: Cost) -> bool {
        self.floor.is_none_or(|floor| gain > floor)
    }

    fn add(&mut self, gain: Cost, holder: VehicleId, deal: Deal) {
        self.deals.push((gain, holder, deal));
        if self.deals.len() > self.most {
            self.deals.sort_by_key(|&(gain, ..)| -gain);
            self.deals.pop();
            self.floor = self.deals.last().map(|&(gain, ..)| gain);
        }
    }
}

/// The vehicle's schedule without the requests `out`, which it must hold, and with those of `into`.
fn traded<B>(vehicle: &Me<'_, B>, out: &[RequestId], into: &[RequestId]) -> Option<Schedule> {
    let mut rest = vehicle.schedule().clone();
    for &id in out {
        rest = vehicle.holds(id).then(|| rest.without(vehicle.network(), id))?;
    }
    with_bundle(vehicle, &Valuation::DISTANCE, rest, into, Cost::UNLIMITED)
}

/// Inserts the requests one by one, each at its cheapest, while what they add is under `limit`.
fn with_bundle<B>(
    vehicle: &Me<'_, B>,
    valuation: &Valuation,
    schedule: Schedule,
    bundle: &[RequestId],
    limit: Cost,
) -> Option<Schedule> {
    let Some((&first, others)) = bundle.split_first() else { return Some(schedule) };
    let before = valuation.appraise(vehicle.network(), &schedule);
    let insertion = before.insertion_below(vehicle.request(first)?, limit)?;
    with_bundle(vehicle, valuation, insertion.schedule, others, limit - insertion.cost)
}

impl<B: Message> Message for Protocol<B> {
    fn kind(&self) -> &'static str {
        match self {
            Self::Bid(bid) => bid.kind(),
            Self::Summary(_) => "summary",
            Self::Scheduled(_) => "scheduled",
            Self::PullBid(_) => "pull_bid",
            Self::Accept(..) => "accept",
        }
    }

    /// Four bytes for each id and each cost.
    fn bytes(&self) -> u32 {
        let fields = match self {
            Self::Bid(bid) => return bid.bytes(),
            Self::Summary(entries) => 2 * entries.len(),
            Self::Scheduled(bundles) => bundles.iter().map(|(bundle, _)| bundle.len() + 1).sum(),
            Self::PullBid(deal) => deal.take.len() + 3,
            Self::Accept(deal, _) => deal.take.len() + 4,
        };
        4 * fields as u32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Bundle, Cost, Deal, Shortlist, VehicleId};

    proptest! {
        #[test]
        fn leaving_out_what_a_shortlist_would_not_take_leaves_the_best(
            gains in prop::collection::vec(0..6_i64, 0..9),
            most in 1..4_usize,
        ) {
            let mut all: Vec<_> = gains.into_iter().map(Cost).zip((0..).map(VehicleId)).collect();
            let mut list = Shortlist::of(most);
            for &(gain, holder) in &all {
                if list.would_take(gain) {
                    list.add(gain, holder, Deal { take: Bundle::new(), give: None, bid: gain });
                }
            }
            if all.len() > most {
                all.sort_by_key(|&(gain, _)| -gain);
                all.truncate(most);
            }
            prop_assert_eq!(list.deals.iter().map(|it| (it.0, it.1)).collect::<Vec<_>>(), all);
        }
    }
}
