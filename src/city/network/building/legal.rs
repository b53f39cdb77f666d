//! From what a map or a table forbids to the traffic rules of its streets.

use rustc_hash::FxHashMap;

use super::chains::{Streets, Topology};
use super::roads::{Roads, Segment};
use super::{connected, delays};
use crate::network::report::Notes;
use crate::network::rules::headings::Headings;
use crate::network::rules::stopping::Stopping;
use crate::network::{NetworkSettings, TrafficRules};
use crate::units::{EdgeId, NodeId};

/// Drops the streets that no legal route leads into, or out of.
///
/// Each round changes which nodes are junctions, so it goes on until one finds nothing.
pub(super) fn drop_traps(roads: &mut Roads, inside: &[bool], notes: &mut Notes) {
    let before = roads.segments.len();
    while !roads.forbidden.is_empty() {
        let streets = Streets::new(&Topology::new(roads), &[]);
        let pins = middles_of_restricted_loops(&streets, roads);
        let traps = Traps::find(&streets, roads);
        if !pins.is_empty() {
            pins.into_iter().for_each(|node| roads.pinned[node] = true);
        } else if !traps.segments.is_empty() {
            roads.segments.retain(|segment| traps.segments.binary_search(&segment.ends()).is_err());
            connected::keep(roads, inside);
        } else if !traps.runs.is_empty() {
            traps.runs.into_iter().for_each(|run| roads.forbid(run));
        } else {
            break;
        }
    }
    notes
        .dropped("road segments that the turn restrictions cut off", before - roads.segments.len());
}

/// A street that loops back to its start is no edge. One from a restricted junction must be two.
fn middles_of_restricted_loops(streets: &Streets, roads: &Roads) -> Vec<usize> {
    let restricted = streets.loops.iter().filter(|chain| roads.pinned[chain.segments[0].from]);
    let middle = |segments: &[&Segment]| {
        segments[segments.len() / 2].from.min(segments[(segments.len() - 1) / 2].to)
    };
    restricted.map(|chain| middle(&chain.segments)).collect()
}

/// What lies outside the core of the headings.
struct Traps {
    /// The ends of the segments that no drive within the core uses, in order.
    segments: Vec<(usize, usize)>,
    /// Runs of nodes after which every way on is forbidden, though each of their streets is of use.
    runs: Vec<Vec<usize>>,
}

impl Traps {
    fn find(streets: &Streets, roads: &Roads) -> Self {
        let rules = TrafficRules { forbidden: forbidden(streets, roads), ..Default::default() };
        let headings = Headings::new(streets.nodes.len(), &streets.ends(), &rules);
        let core = headings.core(&rules);
        let used = used_in(&core, &headings, streets.chains.len());
        let unused = streets.chains.iter().zip(used).filter(|(_, used)| !used);
        let mut segments: Vec<_> =
            unused.flat_map(|(chain, _)| &chain.segments).map(|segment| segment.ends()).collect();
        segments.sort_unstable();
        let escapes = headings.leading_to(&core);
        let is_trap = |run: &&[EdgeId]| {
            let start = streets.chains[run[0].index()].from;
            headings.after(start, run).is_some_and(|heading| !escapes[heading.index()])
        };
        let beginnings = rules.forbidden.iter().flat_map(|run| (2..run.len()).map(|n| &run[..n]));
        Self {
            segments,
            runs: beginnings.filter(is_trap).map(|run| nodes_of(run, streets)).collect(),
        }
    }
}

/// For each edge, whether a drive that stays within the core can use it.
fn used_in(core: &[bool], headings: &Headings, edges: usize) -> Vec<bool> {
    let mut used = vec![false; edges];
    for (from, exit) in headings.arcs() {
        used[exit.edge.index()] |= core[from.index()] && core[exit.to.index()];
    }
    used
}

/// From the last segment of the first edge to the first segment of the last.
fn nodes_of(run: &[EdgeId], streets: &Streets) -> Vec<usize> {
    let segments = |edge: &EdgeId| &streets.chains[edge.index()].segments;
    let all: Vec<_> = run.iter().flat_map(segments).collect();
    let driven =
        &all[segments(&run[0]).len() - 1..=all.len() - segments(&run[run.len() - 1]).len()];
    std::iter::once(driven[0].from).chain(driven.iter().map(|segment| segment.to)).collect()
}

pub(super) fn rules(
    streets: &Streets,
    topology: &Topology,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> TrafficRules {
    let (roads, nodes, ends) = (topology.roads, streets.nodes.len(), streets.ends());
    let chains = (0..).map(EdgeId).zip(&streets.chains);
    let closed = chains.filter(|(_, chain)| chain.segments.iter().any(|s| s.destination_only));
    let stop_only = (0..).map(NodeId).zip(&streets.nodes).filter(|&(_, &n)| roads.stop_only[n]);
    let mut rules = TrafficRules {
        forbidden: forbidden(streets, roads),
        delays: Vec::new(),
        destination_only: closed.map(|(edge, _)| edge).collect(),
        stop_only: stop_only.map(|(node, _)| node).collect(),
    };
    if !rules.destination_only.is_empty() {
        // An open street that lies behind destination-only ones counts as one of them.
        let headings = Headings::new(nodes, &ends, &rules);
        let used = used_in(&headings.core(&rules), &headings, ends.len());
        let is_closed = |edge: &EdgeId| rules.destination_only.binary_search(edge).is_ok();
        let edges = (0..ends.len() as u32).map(EdgeId);
        rules.destination_only = edges.filter(|e| !used[e.index()] || is_closed(e)).collect();
        let headings = Headings::new(nodes, &ends, &rules);
        if !Stopping::new(nodes, &headings).connects_all(&headings, &rules) {
            rules.destination_only.clear();
            let warning = "destination-only roads are open to all here: with the turn restrictions, \
                           they would cut off a street";
            notes.warn(warning.to_owned());
        }
    }
    TrafficRules { delays: delays::at_turns(streets, topology, settings), ..rules }
}

/// The forbidden runs of nodes as runs of edges, but for those that cannot be driven anyway.
fn forbidden(streets: &Streets, roads: &Roads) -> Vec<Vec<EdgeId>> {
    let steps = |run: &Vec<usize>| -> Vec<_> { run.windows(2).map(|n| (n[0], n[1])).collect() };
    let mut edges: FxHashMap<_, _> =
        roads.forbidden.iter().flat_map(steps).map(|step| (step, None)).collect();
    for (edge, chain) in (0..).map(EdgeId).zip(&streets.chains) {
        for segment in &chain.segments {
            edges.entry(segment.ends()).and_modify(|found| *found = Some(edge));
        }
    }
    let as_edges = |run| {
        let mut run: Vec<_> = steps(run).iter().map(|step| edges[step]).collect::<Option<_>>()?;
        run.dedup();
        let joins =
            |a: &EdgeId, b: &EdgeId| streets.chains[a.index()].to == streets.chains[b.index()].from;
        run.is_sorted_by(joins).then_some(run)
    };
    let mut runs: Vec<_> = roads.forbidden.iter().filter_map(as_edges).collect();
    runs.sort_unstable();
    runs.dedup();
    runs
}
