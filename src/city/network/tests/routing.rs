//! Routes under traffic rules and in periods, beside a search that reads the rules as they are worded.

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use crate::network::{Heading, Layout, Leg, Network, fixtures};
use crate::units::{EdgeId, NodeId, Time};

/// The leg of a drive from one stop to the next. `None` if it breaks a rule.
fn leg_if_legal(layout: &Layout, clock: Time, route: &[EdgeId]) -> Option<Leg> {
    let (rules, edge) = (&layout.traffic, |id: &EdgeId| &layout.edges[id.index()]);
    let has = |run: &Vec<EdgeId>| route.windows(run.len()).any(|driven| driven == run);
    let mut open = route.iter().map(|id| !rules.destination_only.contains(id)).collect::<Vec<_>>();
    open.dedup();
    if rules.forbidden.iter().any(has)
        || open.iter().filter(|&&open| open).count() > 1
        || route.iter().skip(1).any(|id| rules.stop_only.contains(&edge(id).from))
    {
        return None;
    }
    let period = layout.periods.list.iter().rfind(|period| period.start <= clock);
    let own = |id: &EdgeId| period.and_then(|period| period.durations.get(id.index()).copied());
    let driving: Time = route.iter().map(|id| own(id).unwrap_or(edge(id).duration)).sum();
    let turns = route.windows(2).filter_map(|pair| {
        rules.delays.iter().find(|turn| [turn.from, turn.to] == pair).map(|turn| turn.delay)
    });
    let percent = period.map_or(100, |period| period.percent);
    let time = Time((driving + turns.sum()).times(percent).0 / 100);
    Some(Leg { time, distance: route.iter().map(|id| edge(id).length).sum() })
}

/// Extends whole routes, best first. Two count as alike if their last two edges are, and if both or
/// neither have been on an open road.
fn fastest_from(layout: &Layout, clock: Time, start: NodeId) -> BTreeMap<NodeId, Leg> {
    let (mut best, mut seen) = (BTreeMap::new(), BTreeSet::new());
    let mut queue = BTreeSet::from([(Leg::default(), Vec::<EdgeId>::new())]);
    while let Some((leg, route)) = queue.pop_first() {
        let was_open = route.iter().any(|id| !layout.traffic.destination_only.contains(id));
        if !seen.insert((route[route.len().saturating_sub(2)..].to_vec(), was_open)) {
            continue;
        }
        let node = route.last().map_or(start, |id| layout.edges[id.index()].to);
        best.entry(node).or_insert(leg);
        for (id, _) in (0..).zip(&layout.edges).filter(|(_, edge)| edge.from == node) {
            let longer = [&route[..], &[EdgeId(id)]].concat();
            queue.extend(leg_if_legal(layout, clock, &longer).map(|leg| (leg, longer)));
        }
    }
    best
}

fn assert_routes_from(whole: &Network, clock: Time, from: NodeId) {
    let (layout, network) = (whole.layout(), whole.at(clock));
    let expected = fastest_from(layout, clock, from);
    assert_eq!(expected.len(), network.node_count());
    for (to, leg) in expected {
        assert_eq!(network.leg(from, to), leg);
        assert!(network.time_at_least(from, to) <= leg.time);
        assert!(network.distance_at_least(from, to) <= leg.distance);
        assert_eq!(leg_if_legal(layout, clock, &network.fastest_route(from, to)), Some(leg));
        let (stop, _) = network.fastest_stop(Heading::open(from), to);
        let moves = network.route(Heading::open(from), stop, leg);
        let driven = moves.fold((from, Leg::default()), |(at, so_far), next| {
            assert_eq!(network.edge(next.edge).from, at);
            (next.node, so_far + next.leg)
        });
        assert_eq!(driven, (to, leg));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_route_is_the_fastest_legal_one(seed in 1000..9000_u64, nodes in 2..20_u32, clock in 0..1_200_000_i64) {
        assert_routes_from(&fixtures::random_with_turns(seed, nodes), Time(clock), NodeId(1));
        assert_routes_from(&fixtures::random_with_periods(seed, nodes), Time(clock), NodeId(0));
    }
}

#[test]
fn so_is_a_route_on_a_network_too_large_for_a_table() {
    assert_routes_from(&fixtures::random(1000, 700), Time::ZERO, NodeId(3));
    assert_routes_from(&fixtures::random_with_periods(1000, 300), Time(250_000), NodeId(3));
}

#[test]
fn the_fixture_has_every_kind_of_rule() {
    let rules = fixtures::random_with_turns(1003, 16).layout().traffic.clone();
    assert!([2, 3].iter().all(|&length| rules.forbidden.iter().any(|run| run.len() == length)));
    assert!(!rules.delays.is_empty() && !rules.destination_only.is_empty());
    assert!(!rules.stop_only.is_empty());
}
