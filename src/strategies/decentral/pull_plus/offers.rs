//! The bids of `pull-plus`, and who wins which.

use std::cmp::Reverse;

use odtsim::{Cost, Message, RequestId, VehicleId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The requests that a vehicle would gain most from, best first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Offers(pub(super) SmallVec<[Offer; 4]>);

/// Only the request and the surplus are sent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Offer {
    pub request: RequestId,
    pub surplus: Cost,
    pub cost: Cost,
    /// The request that the vehicle would give up for it.
    pub instead_of: Option<RequestId>,
    /// The vehicle that it would be intercepted from.
    pub holder: Option<VehicleId>,
}

impl Offers {
    /// What a further offer must beat, where at most `most` are kept.
    pub(super) fn floor(&self, most: usize) -> Cost {
        self.0.get(most - 1).map_or(Cost::ZERO, |worst| worst.surplus)
    }

    pub(super) fn add(&mut self, offer: Offer, most: usize) {
        if self.0.iter().all(|other| other.request != offer.request) {
            self.0.insert(self.0.partition_point(|other| other.surplus >= offer.surplus), offer);
            self.0.truncate(most);
        }
    }
}

impl Message for Offers {
    fn kind(&self) -> &'static str {
        "bid"
    }

    fn bytes(&self) -> u32 {
        8 * self.0.len() as u32
    }
}

/// The offers for one request.
struct Lot {
    request: RequestId,
    /// The two greatest surpluses.
    best: Cost,
    second: Option<Cost>,
    /// The place of its last offer, from which the others are linked.
    last: Option<u32>,
}

/// The offer that `me` wins. Requests are taken in order of regret, which is what would be lost if
/// their best offer were not to be had, and each goes to the best bidder that has won nothing yet.
/// Vehicles that have heard the same offers come to the same matching.
pub(super) fn match_by_regret<'a>(
    (me, own): (VehicleId, &'a Offers),
    others: impl Iterator<Item = (VehicleId, &'a Offers)> + Clone,
) -> Option<Offer> {
    // A late bid can make one bidder count twice.
    let is_each_once = || others.clone().is_sorted_by(|a, b| a.0 < b.0);
    if own.0.iter().all(|offer| is_hopeless(me, offer, others.clone())) && is_each_once() {
        return None;
    }
    let bids = others.chain([(me, own)]);
    let (mut lots, mut lot_of, mut heard) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut vehicles = 0;
    for (bidder, Offers(offers)) in bids {
        vehicles = vehicles.max(bidder.index() + 1);
        for &Offer { request, surplus, .. } in offers {
            let lot = *lot_of.entry(request).or_insert(lots.len());
            match lots.get_mut(lot) {
                Some(Lot { best, second, .. }) => {
                    (*best, *second) = (surplus.max(*best), Some(surplus.min(*best)).max(*second));
                }
                None => lots.push(Lot { request, best: surplus, second: None, last: None }),
            }
            heard.push((Reverse(surplus), bidder, lots[lot].last.replace(heard.len() as u32)));
        }
    }
    lots.sort_unstable_by_key(|lot| (lot.second.unwrap_or(Cost::ZERO) - lot.best, lot.request));
    let own_for = |lot: &Lot| own.0.iter().find(|offer| offer.request == lot.request);
    let mut has_won = vec![false; vehicles];
    for lot in &lots[..=lots.iter().rposition(|lot| own_for(lot).is_some())?] {
        let at = |place: Option<u32>| place.map(|place| heard[place as usize]);
        let offers = std::iter::successors(at(lot.last), |offer| at(offer.2));
        match offers.filter(|offer| !has_won[offer.1.index()]).map(|it| (it.0, it.1)).min() {
            Some((_, bidder)) if bidder == me => return own_for(lot).copied(),
            Some((_, bidder)) => has_won[bidder.index()] = true,
            None => {}
        }
    }
    None
}

/// Whether those who offer more outnumber the other requests that they could win instead. In a dense fleet,
/// the first few bids show that.
fn is_hopeless<'a>(
    me: VehicleId,
    own: &Offer,
    others: impl Iterator<Item = (VehicleId, &'a Offers)>,
) -> bool {
    let (mut rivals, mut requests) = (0, SmallVec::<[_; 32]>::from_slice(&[own.request]));
    for (bidder, Offers(offers)) in others {
        let beats =
            |it: &Offer| it.request == own.request && (it.surplus, me) > (own.surplus, bidder);
        if offers.iter().any(beats) {
            rivals += 1;
            for offer in offers {
                if !requests.contains(&offer.request) {
                    requests.push(offer.request);
                }
            }
            if rivals >= requests.len() {
                return true;
            }
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{Cost, Offer, Offers, RequestId, Reverse, VehicleId, match_by_regret};

    /// By bidder: the request that it wins.
    fn by_sorting(bids: &[Offers]) -> Vec<Option<RequestId>> {
        let numbered = bids.iter().enumerate();
        let mut all: Vec<_> = numbered
            .flat_map(|(id, bid)| bid.0.iter().map(move |it| (it.request, Reverse(it.surplus), id)))
            .collect();
        all.sort();
        let mut lots: Vec<_> = all.chunk_by(|a, b| a.0 == b.0).collect();
        lots.sort_by_key(|lot| lot.get(1).map_or(Cost::ZERO, |second| second.1.0) - lot[0].1.0);
        let mut won = vec![None; bids.len()];
        for lot in lots {
            if let Some(&(request, _, id)) = lot.iter().find(|offer| won[offer.2].is_none()) {
                won[id] = Some(request);
            }
        }
        won
    }

    #[test]
    fn a_rival_that_wins_by_a_late_bid_leaves_the_request_to_the_next() {
        let bid = |request, surplus| {
            let (request, surplus, cost) = (RequestId(request), Cost(surplus), Cost::ZERO);
            Offers([Offer { request, surplus, cost, instead_of: None, holder: None }][..].into())
        };
        let (own, better, late) = (bid(0, 1), bid(0, 2), bid(1, 9));
        let heard = [&better, &late].map(|bid| (VehicleId(1), bid));
        let won = |count| match_by_regret((VehicleId(0), &own), heard.into_iter().take(count));
        assert_eq!([1, 2].map(|count| won(count).map(|it| it.request)), [None, Some(RequestId(0))]);
    }

    proptest! {
        #[test]
        fn the_matching_is_that_of_sorting_every_offer(
            drawn in prop::collection::vec(prop::collection::vec((0..9_u32, 1..6_i64), 0..5), 1..14),
        ) {
            let mut bids = vec![Offers::default(); drawn.len()];
            for (bid, offers) in bids.iter_mut().zip(drawn) {
                for (request, surplus) in offers {
                    let (request, surplus, cost) = (RequestId(request), Cost(surplus), Cost::ZERO);
                    bid.add(Offer { request, surplus, cost, instead_of: None, holder: None }, 3);
                }
            }
            let heard = || (0..).map(VehicleId).zip(&bids);
            let others = |me| heard().filter(move |&(bidder, _)| bidder != me);
            let won = heard().map(|own| match_by_regret(own, others(own.0)).map(|it| it.request));
            prop_assert_eq!(won.collect::<Vec<_>>(), by_sorting(&bids));
        }
    }
}
