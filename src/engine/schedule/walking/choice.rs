//! Chooses the stops for a pair of gaps.
//!
//! Those in walking distance are ranked by the detour and the walk that each would add alone. The best few
//! are tried in pairs, and so is the pair with the shortest walks. So the result is never worse than from
//! door to door, but it need not be the best of all pairs.

use smallvec::SmallVec;

use super::gaps::{End, Gap};
use crate::demand::Request;
use crate::network::Network;
use crate::schedule::stops::{Schedule, Stop};
use crate::units::{Cost, Distance, NodeId, Time};

/// How many stops are kept at each end.
const KEPT: usize = 3;

/// Stops with what each would add, the cheapest first.
type Ranking = SmallVec<[(Cost, Stop); KEPT + 1]>;

impl Schedule {
    /// The cheapest feasible schedule among the pairs that are tried for these places.
    pub(in crate::schedule) fn inserted_on_foot(
        &self,
        network: &Network,
        request: &Request,
        places: [usize; 2],
    ) -> Option<Self> {
        let ([start, finish], [first, second]) =
            (self.ends(network, request)?, places.map(|at| self.gap(at)));
        let nearest = [start.walks.first()?, finish.walks.first()?];
        let (pickups, dropoffs) = if places[0] == places[1] {
            let pickups =
                self.rank(network, Gap { next: None, ..first }, start, Some(request.destination));
            let (_, best) = pickups.first()?;
            let onward =
                Gap { from: self.rules.after(best, best.time), heading: best.heading, ..second };
            let dropoffs = self.rank(network, onward, finish, None);
            (pickups, dropoffs)
        } else {
            let pickups =
                Some(self.rank(network, first, start, None)).filter(|it| !it.is_empty())?;
            (pickups, self.rank(network, second, finish, None))
        };
        // A ride is worth more than the walks to it and from it.
        let is_a_ride = |[pickup, dropoff]: [&Stop; 2]| {
            let walks = [start.walk_to(pickup.node), finish.walk_to(dropoff.node)];
            let on_foot: Distance = walks.into_iter().flatten().map(|walk| walk.distance).sum();
            pickup.node != dropoff.node
                && (on_foot < request.direct.distance || on_foot == Distance::ZERO)
        };
        let pairs =
            pickups.iter().flat_map(|a| dropoffs.iter().map(move |b| (a.0 + b.0, [&a.1, &b.1])));
        let mut pairs: SmallVec<[_; KEPT * KEPT]> =
            pairs.filter(|&(_, pair)| is_a_ride(pair)).collect();
        pairs.sort_by_key(|&(cost, _)| cost);
        let ranked = pairs
            .iter()
            .find_map(|&(_, pair)| self.inserted(network, request, pair.map(|it| *it), places));
        let [pickup, dropoff] = [start.at(nearest[0]), finish.at(nearest[1])];
        let shortest =
            headed(network, pickup).flat_map(|a| headed(network, dropoff).map(move |b| [a, b]));
        let shortest = shortest
            .filter(|pair| is_a_ride(pair.each_ref()))
            .filter_map(|pair| self.inserted(network, request, pair, places));
        shortest.chain(ranked).min_by_key(Self::cost)
    }

    /// The best stops in a gap. With `bound_for`, the vehicle drives on to that node from them.
    fn rank(&self, network: &Network, gap: Gap, end: End, bound_for: Option<NodeId>) -> Ranking {
        let bounds = &network.bounds();
        let hopefuls = end.walks.iter().filter_map(|walk| {
            let [there, onward] = self.at_least(bounds, &gap, &end, walk)?;
            let onward = bound_for.map_or(onward, |node| bounds.distance(walk.stop, node));
            Some((self.cost_of(there + onward) + self.walk_cost(&end, walk), walk))
        });
        let mut hopefuls: SmallVec<[_; 32]> = hopefuls.collect();
        hopefuls.sort_by_key(|&(cost, _)| cost);
        let mut ranking = Ranking::new();
        for (at_least, walk) in hopefuls {
            if ranking.get(KEPT - 1).is_some_and(|&(cost, _)| cost <= at_least) {
                break;
            }
            for (cost, stop) in headed(network, end.at(walk))
                .filter_map(|it| self.routed(network, gap, it, bound_for))
            {
                let cost = cost + self.walk_cost(&end, walk);
                ranking.insert(ranking.partition_point(|other| other.0 <= cost), (cost, stop));
                ranking.truncate(KEPT);
            }
        }
        ranking
    }

    /// What the stop adds to a gap but for the walk, and the stop with its time. `None` if that is too late.
    fn routed(
        &self,
        network: &Network,
        gap: Gap,
        stop: Stop,
        bound_for: Option<NodeId>,
    ) -> Option<(Cost, Stop)> {
        let there = network.leg_to(gap.heading, stop.heading)?;
        let time = Some(gap.from.after(there.time).max(stop.earliest))
            .filter(|&time| time <= stop.latest)?;
        let onward = match (gap.next, bound_for) {
            (Some(next), _) => {
                let leg = network.leg_to(stop.heading, next.heading)?;
                let is_in_time =
                    self.rules.after(&stop, time).after(leg.time) <= next.latest_arrival;
                is_in_time.then_some(leg.distance - next.leg.distance)?
            }
            (None, Some(node)) => network.fastest_stop(stop.heading, node).1.distance,
            (None, None) => Distance::ZERO,
        };
        let rate = [self.rules.wait_rate, self.rules.ride_rate][stop.action as usize];
        let waited = (time - gap.from.staying).max(Time::ZERO);
        let for_time = Cost(rate * waited.0 * i64::from(stop.passengers));
        Some((self.cost_of(there.distance + onward) + for_time, Stop { time, ..stop }))
    }
}

/// The stop in each heading that it can be made in.
fn headed(network: &Network, stop: Stop) -> impl Iterator<Item = Stop> + Clone {
    network.stops_at(stop.node).iter().map(move |&heading| Stop { heading, ..stop })
}
