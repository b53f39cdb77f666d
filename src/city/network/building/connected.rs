//! Drops the roads that a vehicle could not reach, or could not leave.
//!
//! The *core* is the strongly connected part of the nodes that may be driven through. A *connector*
//! leads from a stop-only node to the core or back, over nodes that serve only that purpose. A trip
//! could not both start and end at those, so the connector becomes one edge with them as its bends.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::roads::{Roads, Segment};
use crate::units::Time;

/// Keeps the core with the most nodes `inside` the area, and the stop-only nodes that have a way to
/// it and from it. Returns how many nodes that drops.
pub(super) fn keep(roads: &mut Roads, inside: &[bool]) -> usize {
    let mut is_lost = vec![false; roads.places.len()];
    roads.segments.iter().for_each(|s| (is_lost[s.from], is_lost[s.to]) = (true, true));
    let core = core(roads, inside, &is_lost);
    let mut connectors = connectors(roads, &core);
    let ends = |way: &[Segment]| (way[0].from, way[way.len() - 1].to);
    let (mut way_in, mut way_out) = (core.clone(), core.clone());
    let direct = roads.segments.iter().map(Segment::ends);
    for (from, to) in direct.chain(connectors.iter().map(|way| ends(way))) {
        way_in[to] |= core[from] && roads.stop_only[to];
        way_out[from] |= core[to] && roads.stop_only[from];
    }
    let is_kept = |(from, to): (usize, usize)| [from, to].iter().all(|&n| way_in[n] && way_out[n]);
    roads.segments.retain(|segment| is_kept(segment.ends()));
    connectors.retain(|way| is_kept(ends(way)));
    for segment in roads.segments.iter().chain(connectors.iter().flatten()) {
        (is_lost[segment.from], is_lost[segment.to]) = (false, false);
    }
    for mut way in connectors {
        for bend in 1..way.len() {
            let copy = roads.add_copy(way[bend].from);
            (way[bend - 1].to, way[bend].from) = (copy, copy);
        }
        roads.segments.extend(way);
    }
    roads.sort();
    is_lost.into_iter().filter(|&lost| lost).count()
}

/// By node. A single node can be the core only of stop-only nodes around it.
fn core(roads: &Roads, inside: &[bool], on_roads: &[bool]) -> Vec<bool> {
    let through =
        roads.segments.iter().filter(|s| !roads.stop_only[s.from] && !roads.stop_only[s.to]);
    let mut graph = DiGraph::<(), ()>::new();
    roads.places.iter().for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(through.map(|s| (s.from as u32, s.to as u32)));
    let has_stops = roads.stop_only.contains(&true);
    let is_hub = |node: usize| has_stops && on_roads[node] && !roads.stop_only[node];
    let parts = kosaraju_scc(&graph).into_iter().filter(|p| p.len() > 1 || is_hub(p[0].index()));
    let largest = parts.max_by_key(|part| {
        let within = part.iter().filter(|node| inside[node.index()]).count();
        (within, part.len(), Reverse(part.iter().min().copied()))
    });
    let mut core = vec![false; roads.places.len()];
    largest.iter().flatten().for_each(|node| core[node.index()] = true);
    core
}

/// Each in driving order. One between two stop-only nodes is found from its start.
fn connectors(roads: &Roads, core: &[bool]) -> Vec<Vec<Segment>> {
    if !roads.stop_only.contains(&true) {
        return Vec::new();
    }
    let reverse = |segment: &Segment| Segment { from: segment.to, to: segment.from, ..*segment };
    let mut reversed: Vec<_> = roads.segments.iter().map(reverse).collect();
    reversed.sort_by_key(Segment::ends);
    let is_end = |node: usize| core[node] || roads.stop_only[node];
    let mut all = Vec::new();
    for stop in (0..core.len()).filter(|&node| roads.stop_only[node]) {
        all.extend(fastest_ways(&roads.segments, stop, is_end));
        let back = fastest_ways(&reversed, stop, is_end).into_iter();
        let from_core = back.filter(|way| core[way[way.len() - 1].to]);
        all.extend(from_core.map(|way| way.iter().rev().map(reverse).collect()));
    }
    all
}

/// The fastest way from `start` to each end that it reaches without passing another, unless that
/// is one segment. The segments must be sorted by their ends.
fn fastest_ways(
    segments: &[Segment],
    start: usize,
    is_end: impl Fn(usize) -> bool,
) -> Vec<Vec<Segment>> {
    let (mut ways, mut seen) = (Vec::new(), BTreeSet::new());
    let mut queue = BTreeSet::from([(Time::ZERO, start, Vec::<usize>::new())]);
    while let Some((time, node, way)) = queue.pop_first() {
        if !seen.insert(node) {
            continue;
        }
        if node != start && is_end(node) {
            ways.extend(
                (way.len() > 1).then(|| way.iter().map(|&index| segments[index]).collect()),
            );
            continue;
        }
        let first = segments.partition_point(|segment| segment.from < node);
        for (index, next) in (first..).zip(&segments[first..]).take_while(|(_, s)| s.from == node) {
            let longer = [&way[..], &[index]].concat();
            queue.insert((time + Time::from_seconds(next.seconds), next.to, longer));
        }
    }
    ways
}
