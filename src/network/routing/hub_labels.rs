//! Exact routes from hub labels, built by pruned landmark labelling.
//!
//! Each node lists the legs to, and from, a few dozen *hubs*, such that any fastest route passes a
//! hub that both of its ends list. A query spreads one list out by hub and scans the other. Hubs are taken in the order of a
//! contraction hierarchy, which keeps the lists short.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Adjacency;
use crate::units::NodeId;

/// More than any packed leg, yet safe to add one to.
const FAR: u64 = u64::MAX / 2;

#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
struct Entry {
    /// The hub's rank, 0 being the most important.
    hub: u32,
    packed: u64,
}

#[derive(Debug)]
pub(crate) struct HubLabels {
    /// Tells these labels from those of other networks.
    serial: u64,
    to_hubs: Vec<Box<[Entry]>>,
    from_hubs: Vec<Box<[Entry]>>,
}

static SERIALS: AtomicU64 = AtomicU64::new(0);

/// The legs from each hub to the node last asked about, which is often asked about next.
#[derive(Default)]
struct Spread {
    of: Option<(u64, NodeId)>,
    by_rank: Vec<u64>,
}

thread_local!(static SPREAD: RefCell<Spread> = RefCell::default());

impl HubLabels {
    pub(super) fn new(forward: &Adjacency, backward: &Adjacency) -> Self {
        let nodes = forward.node_count();
        let (mut to_hubs, mut from_hubs) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        let mut search = Search::new(nodes);
        for (rank, hub) in (0..).zip(by_importance(forward)) {
            search.label(forward, hub, rank, &to_hubs[hub.index()], &mut from_hubs);
            search.label(backward, hub, rank, &from_hubs[hub.index()], &mut to_hubs);
        }
        let shrink = |lists: Vec<Vec<Entry>>| lists.iter().map(|list| list[..].into()).collect();
        Self {
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            to_hubs: shrink(to_hubs),
            from_hubs: shrink(from_hubs),
        }
    }

    pub(super) fn between(&self, from: NodeId, to: NodeId) -> u64 {
        if from == to {
            return 0;
        }
        SPREAD.with_borrow_mut(|spread| {
            if spread.of != Some((self.serial, to)) {
                self.spread(to, spread);
            }
            let through = |entry: &Entry| entry.packed + spread.by_rank[entry.hub as usize];
            self.to_hubs[from.index()].iter().map(through).fold(FAR, u64::min)
        })
    }

    fn spread(&self, to: NodeId, spread: &mut Spread) {
        match spread.of.replace((self.serial, to)) {
            Some((serial, last)) if serial == self.serial => {
                for entry in &self.from_hubs[last.index()] {
                    spread.by_rank[entry.hub as usize] = FAR;
                }
            }
            _ => spread.by_rank = vec![FAR; self.from_hubs.len()],
        }
        let by_rank = &mut spread.by_rank[..];
        for entry in &self.from_hubs[to.index()] {
            by_rank[entry.hub as usize] = entry.packed;
        }
    }
}

fn by_importance(forward: &Adjacency) -> impl Iterator<Item = NodeId> {
    let mut graph = fast_paths::InputGraph::new();
    for tail in 0..forward.node_count() {
        for arc in forward.of(NodeId(tail as u32)).iter().filter(|arc| arc.head.index() != tail) {
            graph.add_edge(tail, arc.head.index(), arc.leg().time.0 as usize);
        }
    }
    graph.freeze();
    // Only the order is used, and short witness searches give nearly as good a one much sooner.
    let short_searches = fast_paths::Params::new(0.1, 30, 5, 100);
    let order =
        fast_paths::get_node_ordering(&fast_paths::prepare_with_params(&graph, &short_searches));
    order.into_iter().rev().map(|node| NodeId(node as u32))
}

/// Search state that is reset, not reallocated, between hubs.
struct Search {
    reached: Vec<u64>,
    touched: Vec<NodeId>,
    /// The legs between the current hub and each more important one, by rank.
    by_rank: Vec<u64>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl Search {
    fn new(nodes: usize) -> Self {
        Self {
            reached: vec![FAR; nodes],
            touched: Vec::new(),
            by_rank: vec![FAR; nodes],
            queue: BinaryHeap::new(),
        }
    }

    /// Adds `hub` to the list of each node whose route from it no more important hub covers.
    fn label(
        &mut self,
        adjacency: &Adjacency,
        hub: NodeId,
        rank: u32,
        own: &[Entry],
        lists: &mut [Vec<Entry>],
    ) {
        for entry in own {
            self.by_rank[entry.hub as usize] = entry.packed;
        }
        self.reach(hub, 0);
        while let Some(Reverse((packed, node))) = self.queue.pop() {
            let list = &mut lists[node.index()];
            let covers = |entry: &Entry| self.by_rank[entry.hub as usize] + entry.packed <= packed;
            if packed > self.reached[node.index()] || list.iter().rev().any(covers) {
                continue;
            }
            list.push(Entry { hub: rank, packed });
            for arc in adjacency.of(node) {
                self.reach(arc.head, packed + arc.packed);
            }
        }
        for node in self.touched.drain(..) {
            self.reached[node.index()] = FAR;
        }
        for entry in own {
            self.by_rank[entry.hub as usize] = FAR;
        }
    }

    fn reach(&mut self, node: NodeId, packed: u64) {
        if packed < self.reached[node.index()] {
            self.reached[node.index()] = packed;
            self.touched.push(node);
            self.queue.push(Reverse((packed, node)));
        }
    }
}
