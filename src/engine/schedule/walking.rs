//! Insertion for a passenger who may walk, where the two stops are chosen with their places in the schedule.
//!
//! A *gap* is the drive to a stop, or the time after the last. For a pair of gaps, the stops in walking
//! distance are ranked by the detour and the walk that each would add alone. The best few are tried in
//! pairs, and so is the pair with the shortest walks. So the result is never worse than from door to door,
//! but it need not be the best of all pairs.

use smallvec::SmallVec;

use super::hopeful::Hopeful;
use super::stops::{Action, Schedule, Stop};
use super::timing::Departure;
use crate::demand::{Request, Walking};
use crate::network::{Bounds, Heading, Network, Walk};
use crate::units::{Cost, Distance, NodeId, Time};

/// How many stops are kept at each end.
const KEPT: usize = 3;

/// Stops with what each would add, the cheapest first.
type Ranking = SmallVec<[(Cost, Stop); KEPT + 1]>;

#[derive(Clone, Copy)]
struct Gap<'a> {
    from: Departure,
    heading: Heading,
    /// The seats taken in it.
    load: u32,
    next: Option<&'a Stop>,
}

/// The least that a stop at one end of the trip adds to a gap, each with the walk.
#[derive(Clone, Copy)]
struct Least {
    /// Alone in the gap.
    detour: Cost,
    /// For the way to a pickup, or on from a drop-off, where both are in one gap.
    part: Cost,
}

/// One end of a trip.
#[derive(Clone, Copy)]
struct End<'a> {
    walks: &'a [Walk],
    /// As it would be with no walk.
    stop: Stop,
}

impl Schedule {
    /// In order.
    #[inline(never)]
    pub(super) fn hopefuls_on_foot(
        &self,
        network: &Network,
        request: &Request,
        walking: &Walking,
    ) -> SmallVec<[Hopeful; 4]> {
        let mut hopefuls = SmallVec::new();
        let Some([start, finish]) = self.ends(network, request) else { return hopefuls };
        let (bounds, free) = (&network.bounds(), self.rules.seats - start.stop.room);
        let mut dropoffs = SmallVec::<[_; 8]>::new();
        for (pickup_at, opening) in self.openings_by_place(request.window_close) {
            if !opening.might_take(bounds, request) {
                continue;
            }
            dropoffs.resize(self.stops.len() + 1, None);
            let (first, mut pickup) = (self.gap(pickup_at), None);
            let [boards, latest] = self.boarding_span(bounds, first, request);
            for (dropoff_at, known) in dropoffs.iter_mut().enumerate().skip(pickup_at) {
                let gap = self.gap(dropoff_at);
                if gap.load > free {
                    break;
                }
                let delivered = [boards + walking.ride.time, latest + request.longest_ride];
                if !gap.might_deliver(bounds, request.destination, walking.slacks[1], delivered) {
                    continue;
                }
                let Some(pickup) = *pickup.get_or_insert_with(|| self.least(bounds, first, start))
                else {
                    break;
                };
                let Some(dropoff) = *known.get_or_insert_with(|| self.least(bounds, gap, finish))
                else {
                    continue;
                };
                let (mut distance, mut cost) = (-gap.length(), pickup.detour + dropoff.detour);
                if dropoff_at == pickup_at {
                    distance += walking.ride.distance;
                    cost = pickup.part + self.cost_of(walking.ride.distance) + dropoff.part;
                    if bounds.hold_for_detours() {
                        cost = cost.max(pickup.detour).max(dropoff.detour);
                    }
                } else {
                    distance -= first.length();
                }
                hopefuls.push(Hopeful { places: [pickup_at, dropoff_at], distance, cost });
            }
        }
        hopefuls
    }

    /// The cheapest feasible schedule among the pairs that are tried for these places.
    pub(super) fn inserted_on_foot(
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
            let on_foot = start.walk_to(pickup.node) + finish.walk_to(dropoff.node);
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

    /// One of the request's stops, at `node`. `None` unless the party can walk there, and will.
    pub(super) fn stop_on_foot(
        &self,
        network: &Network,
        request: &Request,
        action: Action,
        node: NodeId,
    ) -> Option<Stop> {
        let end = self.ends(network, request)?[action as usize];
        end.walks.iter().find(|walk| walk.stop == node).map(|walk| end.at(walk))
    }

    fn ends<'a>(&self, network: &'a Network, request: &Request) -> Option<[End<'a>; 2]> {
        let ([pickup, dropoff], walking) = self.stops_for(request).zip(request.walking)?;
        let mut walks = network.walks(request.origin);
        if let Some(told) = walking.told {
            walks = std::slice::from_ref(walks.iter().find(|walk| walk.stop == told)?);
        }
        let start =
            End { walks, stop: Stop { earliest: pickup.earliest.max(walking.from), ..pickup } };
        Some([start, End { walks: network.walks(request.destination), stop: dropoff }])
    }

    fn gap(&self, at: usize) -> Gap<'_> {
        let next = self.stops.get(at);
        match self.stops[..at].last() {
            Some(stop) => Gap {
                from: self.rules.after(stop, stop.time),
                heading: stop.heading,
                load: stop.load,
                next,
            },
            None => Gap { from: self.departure(), heading: self.heading, load: self.load, next },
        }
    }

    /// A pickup in the gap is over within these times, wherever it is.
    fn boarding_span(&self, bounds: &Bounds, gap: Gap, request: &Request) -> [Time; 2] {
        let arrival =
            gap.from.staying + bounds.time(gap.from.node, request.origin) - request.slack();
        let latest = gap.next.map_or(Time::UNLIMITED, |next| next.latest_arrival);
        [arrival.max(gap.from.staying).max(request.window_open), latest.min(request.window_close)]
            .map(|time| time + self.rules.boarding_with(request.wheelchairs as u8))
    }

    fn walk_cost(&self, end: &End, walk: &Walk) -> Cost {
        Cost(self.rules.walk_rate * walk.time.0 * i64::from(end.stop.passengers))
    }

    /// Without routing: the least drive to a stop in a gap, and what the drive on from it adds at least.
    /// `None` if it cannot be in time.
    #[inline(always)]
    fn at_least(
        &self,
        bounds: &Bounds,
        gap: &Gap,
        end: &End,
        walk: &Walk,
    ) -> Option<[Distance; 2]> {
        let (earliest, latest) = end.stop.window_with(walk.time);
        let time = gap.from.at_least(bounds, walk.stop).max(earliest);
        let from = self.rules.departure(walk.stop, time);
        let is_in_time = time <= latest
            && gap.next.is_none_or(|next| from.at_least(bounds, next.node) <= next.latest_arrival);
        let onward = |next: &Stop| bounds.distance(walk.stop, next.node) - next.leg.distance;
        is_in_time.then(|| {
            [bounds.distance(gap.from.node, walk.stop), gap.next.map_or(Distance::ZERO, onward)]
        })
    }

    fn least(&self, bounds: &Bounds, gap: Gap, end: End) -> Option<Least> {
        let [mut detour, mut part] = [Cost::UNLIMITED; 2];
        for walk in end.walks {
            if let Some(ways) = self.at_least(bounds, &gap, &end, walk) {
                let on_foot = self.walk_cost(&end, walk);
                detour = detour.min(self.cost_of(ways[0] + ways[1]) + on_foot);
                part = part.min(self.cost_of(ways[end.stop.action as usize]) + on_foot);
            }
        }
        (detour < Cost::UNLIMITED).then_some(Least { detour, part })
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

impl Gap<'_> {
    /// False unless it has the time for a stop within `slack` of `near`, between these times.
    #[inline(always)]
    fn might_deliver(
        &self,
        bounds: &Bounds,
        near: NodeId,
        slack: Time,
        [from, by]: [Time; 2],
    ) -> bool {
        let time = from.max(self.from.staying + bounds.time(self.from.node, near) - slack);
        time <= by
            && self.next.is_none_or(|next| {
                time + bounds.time(near, next.node) - slack <= next.latest_arrival
            })
    }

    fn length(&self) -> Distance {
        self.next.map_or(Distance::ZERO, |next| next.leg.distance)
    }
}

impl End<'_> {
    fn at(&self, walk: &Walk) -> Stop {
        let (earliest, latest) = self.stop.window_with(walk.time);
        Stop {
            node: walk.stop,
            heading: Heading::open(walk.stop),
            walk_ms: walk.time.0 as u32,
            since: self.stop.since + walk.time,
            earliest,
            latest,
            longest_ride: self.stop.longest_ride - walk.time,
            ..self.stop
        }
    }

    fn walk_to(&self, stop: NodeId) -> Distance {
        self.walks
            .iter()
            .find(|walk| walk.stop == stop)
            .map_or(Distance::ZERO, |walk| walk.distance)
    }
}

impl Stop {
    /// Its earliest and latest time, with a walk before a pickup or after a drop-off.
    #[inline(always)]
    fn window_with(&self, walk: Time) -> (Time, Time) {
        match self.action {
            Action::Pickup => (self.earliest + walk, self.latest),
            Action::Dropoff => (self.earliest - walk, self.latest - walk),
        }
    }
}

/// The stop in each heading that it can be made in.
fn headed(network: &Network, stop: Stop) -> impl Iterator<Item = Stop> + Clone {
    network.stops_at(stop.node).iter().map(move |&heading| Stop { heading, ..stop })
}
