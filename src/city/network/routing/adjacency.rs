//! The edges at each node, and Dijkstra's algorithm over them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Leg;
use crate::units::{EdgeId, NodeId};

/// An edge as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Arc {
    pub edge: EdgeId,
    pub head: NodeId,
    packed: u64,
}

impl Arc {
    pub(crate) fn leg(&self) -> Leg {
        Leg::unpack(self.packed)
    }
}

#[derive(Debug)]
pub(crate) struct Adjacency {
    starts: Vec<u32>,
    arcs: Vec<Arc>,
}

impl Adjacency {
    /// Each arc has a tail, a head, the edge that it stands for, and a leg.
    pub(crate) fn from_arcs(
        nodes: usize,
        arcs: impl IntoIterator<Item = (NodeId, NodeId, EdgeId, Leg)>,
    ) -> Self {
        let arc = |(tail, head, edge, leg): (_, _, _, Leg)| {
            (tail, Arc { edge, head, packed: leg.pack() })
        };
        let mut listed: Vec<(NodeId, Arc)> = arcs.into_iter().map(arc).collect();
        listed.sort_by_key(|&(tail, _)| tail);
        let start = |node| listed.partition_point(|(tail, _)| tail.index() < node) as u32;
        Self {
            starts: (0..=nodes).map(start).collect(),
            arcs: listed.iter().map(|&(_, arc)| arc).collect(),
        }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// In the order in which they were given.
    #[inline]
    pub(crate) fn of(&self, node: NodeId) -> &[Arc] {
        &self.arcs[self.starts[node.index()] as usize..self.starts[node.index() + 1] as usize]
    }

    /// The fastest leg to each node that can be reached.
    pub(crate) fn fastest_from(&self, start: NodeId) -> Vec<Option<Leg>> {
        let mut least = vec![None; self.node_count()];
        least[start.index()] = Some(Leg::default());
        let mut queue = BinaryHeap::from([Reverse((Leg::default(), start))]);
        while let Some(Reverse((so_far, node))) = queue.pop() {
            if least[node.index()] != Some(so_far) {
                continue;
            }
            for arc in self.of(node) {
                let through = so_far + arc.leg();
                if least[arc.head.index()].is_none_or(|known| through < known) {
                    least[arc.head.index()] = Some(through);
                    queue.push(Reverse((through, arc.head)));
                }
            }
        }
        least
    }
}
