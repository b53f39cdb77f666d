//! Dijkstra's algorithm that stops wherever the hub labels so far already give the route.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Adjacency;
use crate::units::NodeId;

/// More than any packed leg, yet safe to add one to.
pub(super) const FAR: u64 = u64::MAX / 2;

/// The leg between a node and one of its hubs.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    /// The hub's rank, 0 being the most important.
    pub hub: u32,
    pub packed: u64,
}

/// A node whose route from the root passes no hub.
pub(super) struct Visit {
    pub node: NodeId,
    pub packed: u64,
    /// The visit before it on that route.
    pub parent: Option<u32>,
}

/// State that is reset, not reallocated, between searches.
pub(super) struct PrunedSearch {
    /// By node: the best leg so far, and the visit that it came through.
    reached: Vec<(u64, Option<u32>)>,
    touched: Vec<NodeId>,
    /// The legs between the root and each hub, by rank.
    by_rank: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
    visits: Vec<Visit>,
}

impl PrunedSearch {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            reached: vec![(FAR, None); nodes],
            touched: Vec::new(),
            by_rank: vec![FAR; nodes],
            queue: BinaryHeap::new(),
            visits: Vec::new(),
        }
    }

    /// `own` is the root's label, and `others` are all nodes' labels in the other direction.
    pub(super) fn from(
        &mut self,
        root: NodeId,
        adjacency: &Adjacency,
        own: &[Entry],
        others: &[Vec<Entry>],
    ) -> &[Visit] {
        for entry in own {
            self.by_rank[entry.hub as usize] = entry.packed;
        }
        self.visits.clear();
        self.reach(root, 0, None);
        while let Some(Reverse((packed, node))) = self.queue.pop() {
            let (best, parent) = self.reached[node.index()];
            let covers = |entry: &Entry| self.by_rank[entry.hub as usize] + entry.packed <= packed;
            if packed > best || others[node.index()].iter().rev().any(covers) {
                continue;
            }
            for arc in adjacency.of(node) {
                self.reach(arc.head, packed + arc.packed, Some(self.visits.len() as u32));
            }
            self.visits.push(Visit { node, packed, parent });
        }
        for node in self.touched.drain(..) {
            self.reached[node.index()].0 = FAR;
        }
        for entry in own {
            self.by_rank[entry.hub as usize] = FAR;
        }
        &self.visits
    }

    fn reach(&mut self, node: NodeId, packed: u64, parent: Option<u32>) {
        if packed < self.reached[node.index()].0 {
            self.reached[node.index()] = (packed, parent);
            self.touched.push(node);
            self.queue.push(Reverse((packed, node)));
        }
    }
}
