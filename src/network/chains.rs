//! Joins segments into chains that run from one junction or source to the next.

use smallvec::SmallVec;

use super::roads::{Roads, Segment};
use super::{Edge, Waypoint};
use crate::units::{Distance, NodeId, Time};

/// What meets at each node of the roads.
pub(super) struct Topology<'a> {
    pub roads: &'a Roads,
    starts: Vec<usize>,
    arriving: Vec<SmallVec<[u32; 2]>>,
}

impl<'a> Topology<'a> {
    /// The segments must be sorted by their ends.
    pub(super) fn new(roads: &'a Roads) -> Self {
        let count = roads.places.len();
        let mut arriving = vec![SmallVec::new(); count];
        let mut starts = vec![0; count + 1];
        for (index, segment) in (0..).zip(&roads.segments) {
            arriving[segment.to].push(index);
            starts[segment.from + 1] += 1;
        }
        (0..count).for_each(|node| starts[node + 1] += starts[node]);
        Self { roads, starts, arriving }
    }

    /// The nodes that were not dropped.
    pub(super) fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.arriving.len()).filter(|&node| !self.arriving[node].is_empty())
    }

    pub(super) fn touching(&self, node: usize) -> impl Iterator<Item = &Segment> {
        let arriving = self.arriving[node].iter().map(|&i| &self.roads.segments[i as usize]);
        self.leaving(node).iter().chain(arriving)
    }

    pub(super) fn neighbour_count(&self, node: usize) -> usize {
        let other = |s: &Segment| if s.from == node { s.to } else { s.from };
        let mut neighbours: SmallVec<[usize; 8]> = self.touching(node).map(other).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours.len()
    }

    /// Whether it only shapes a road. A table's nodes never do, since demand may name any of them.
    pub(super) fn is_bend(&self, node: usize) -> bool {
        self.roads.is_map()
            && self.leaving(node).len() == self.arriving[node].len()
            && self.neighbour_count(node) == 2
    }

    fn leaving(&self, node: usize) -> &'a [Segment] {
        &self.roads.segments[self.starts[node]..self.starts[node + 1]]
    }
}

/// The network of all streets.
pub(super) struct Streets<'a> {
    /// The node of the roads that each node of the network stands for. The sources come first.
    pub nodes: Vec<usize>,
    /// In the order of their ends.
    pub chains: Vec<Chain<'a>>,
    /// How many chains came back to where they began, and so lead nowhere.
    pub loops: usize,
}

pub(super) struct Chain<'a> {
    pub from: NodeId,
    pub to: NodeId,
    pub segments: Vec<&'a Segment>,
}

impl<'a> Streets<'a> {
    pub(super) fn new(topology: &Topology<'a>, sources: &[usize]) -> Self {
        let mut numbers = vec![None; topology.roads.places.len()];
        let mut nodes = Vec::new();
        let junctions = topology.nodes().filter(|&node| !topology.is_bend(node));
        for node in sources.iter().copied().chain(junctions) {
            if numbers[node].is_none() {
                numbers[node] = Some(NodeId(nodes.len() as u32));
                nodes.push(node);
            }
        }
        let follow = |from: NodeId, mut last: &'a Segment| {
            let mut segments = vec![last];
            loop {
                if let Some(to) = numbers[last.to] {
                    return Chain { from, to, segments };
                }
                let onward = topology.leaving(last.to).iter().find(|next| next.to != last.from);
                last = onward.expect("a bend has a way on");
                segments.push(last);
            }
        };
        let starts = (0..).map(NodeId).zip(&nodes);
        let mut chains: Vec<_> = starts
            .flat_map(|(id, &node)| topology.leaving(node).iter().map(move |s| follow(id, s)))
            .collect();
        let with_loops = chains.len();
        chains.retain(|chain| chain.from != chain.to);
        chains.sort_by_key(|chain| (chain.from, chain.to));
        Self { nodes, loops: with_loops - chains.len(), chains }
    }
}

impl Chain<'_> {
    pub(super) fn length(&self) -> Distance {
        Distance::from_metres(self.segments.iter().map(|segment| segment.metres).sum())
    }

    /// The edge with its true travel time, and its bends as waypoints.
    pub(super) fn street(&self, roads: &Roads) -> Edge {
        let mut seconds = 0.0;
        let reach = |segment: &&Segment| {
            seconds += segment.seconds;
            Waypoint { place: roads.places[segment.to], after: Time::from_seconds(seconds) }
        };
        let mut waypoints: Vec<_> = self.segments.iter().map(reach).collect();
        waypoints.pop();
        let duration = Time::from_seconds(seconds).max(Time(1));
        Edge { from: self.from, to: self.to, length: self.length(), duration, waypoints }
    }
}
