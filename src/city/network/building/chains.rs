//! Joins segments into chains that run from one junction or source to the next.

use smallvec::SmallVec;

use super::roads::{Roads, Segment};
use crate::network::{Edge, Waypoint};
use crate::units::{Distance, EdgeId, NodeId, Time};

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

    /// Whether it only shapes a road. A table's own nodes never do, since demand may name any of them.
    pub(super) fn is_bend(&self, node: usize) -> bool {
        (self.roads.is_map() || self.roads.is_copy[node])
            && !self.roads.pinned[node]
            && self.leaving(node).len() == self.arriving[node].len()
            && self.neighbour_count(node) == 2
    }

    /// Whether passengers may get in and out there.
    pub(super) fn allows_boarding(&self, node: usize) -> bool {
        !self.roads.is_copy[node] && self.touching(node).any(|segment| !segment.no_boarding)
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
    /// The chains that came back to where they began, and so lead nowhere.
    pub loops: Vec<Chain<'a>>,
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
        let (mut chains, loops): (Vec<_>, _) = starts
            .flat_map(|(id, &node)| topology.leaving(node).iter().map(move |s| follow(id, s)))
            .partition(|chain| chain.from != chain.to);
        chains.sort_by_key(|chain| (chain.from, chain.to));
        Self { nodes, chains, loops }
    }

    /// Each node of the network, with the node of the roads that it stands for.
    pub(super) fn numbered(&self) -> impl Iterator<Item = (NodeId, usize)> {
        (0..).map(NodeId).zip(self.nodes.iter().copied())
    }

    pub(super) fn ends(&self) -> Vec<(NodeId, NodeId)> {
        self.chains.iter().map(|chain| (chain.from, chain.to)).collect()
    }

    pub(super) fn leaving(&self, node: NodeId) -> impl Iterator<Item = (EdgeId, &Chain<'a>)> {
        let first = self.chains.partition_point(|chain| chain.from < node);
        let chains = self.chains[first..].iter().take_while(move |chain| chain.from == node);
        (first as u32..).map(EdgeId).zip(chains)
    }
}

impl Chain<'_> {
    pub(super) fn length(&self) -> Distance {
        Distance::from_metres(self.segments.iter().map(|segment| segment.metres).sum())
    }

    pub(super) fn duration(&self) -> Time {
        Time::from_seconds(self.segments.iter().map(|segment| segment.seconds).sum()).max(Time(1))
    }

    pub(super) fn is_walkable(&self) -> bool {
        self.segments.iter().all(|segment| !segment.no_walking)
    }

    /// Whether it goes back along the street that `other` came by.
    pub(super) fn is_reverse_of(&self, other: &Self) -> bool {
        other.segments.last().is_some_and(|last| self.segments[0].ends() == (last.to, last.from))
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
        let (length, duration) = (self.length(), self.duration());
        Edge {
            from: self.from,
            to: self.to,
            length,
            duration,
            waypoints,
            is_walkable: self.is_walkable(),
        }
    }
}
