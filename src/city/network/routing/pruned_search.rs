//! Dijkstra's algorithm that stops wherever the hub labels so far already give the route.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::leg::{Entry, FAR};
use super::lists::Lists;

/// A node whose route from the root passes no hub.
pub(super) struct Visit {
    pub node: u32,
    pub packed: u64,
    /// The visit before it on that route.
    pub parent: Option<u32>,
}

/// State that is reset, not reallocated, between searches.
pub(super) struct PrunedSearch {
    /// By node: the best leg so far, and the visit that it came through.
    reached: Vec<(u64, Option<u32>)>,
    touched: Vec<u32>,
    /// The legs between the root and each hub.
    by_hub: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    visits: Vec<Visit>,
}

impl PrunedSearch {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            reached: vec![(FAR, None); nodes],
            touched: Vec::new(),
            by_hub: vec![FAR; nodes],
            queue: BinaryHeap::new(),
            visits: Vec::new(),
        }
    }

    /// `own` is the root's label, and `others` are all nodes' labels in the other direction.
    pub(super) fn from(
        &mut self,
        root: u32,
        arcs: &Lists<Entry>,
        own: &[Entry],
        others: &[Vec<Entry>],
    ) -> &[Visit] {
        for entry in own {
            self.by_hub[entry.node as usize] = entry.packed;
        }
        self.visits.clear();
        self.reach(root, 0, None);
        while let Some(Reverse((packed, node))) = self.queue.pop() {
            let (best, parent) = self.reached[node as usize];
            let covers = |entry: &Entry| self.by_hub[entry.node as usize] + entry.packed <= packed;
            if packed > best || others[node as usize].iter().rev().any(covers) {
                continue;
            }
            for arc in &arcs[node] {
                self.reach(arc.node, packed + arc.packed, Some(self.visits.len() as u32));
            }
            self.visits.push(Visit { node, packed, parent });
        }
        for node in self.touched.drain(..) {
            self.reached[node as usize].0 = FAR;
        }
        for entry in own {
            self.by_hub[entry.node as usize] = FAR;
        }
        &self.visits
    }

    fn reach(&mut self, node: u32, packed: u64, parent: Option<u32>) {
        if packed < self.reached[node as usize].0 {
            self.reached[node as usize] = (packed, parent);
            self.touched.push(node);
            self.queue.push(Reverse((packed, node)));
        }
    }
}
