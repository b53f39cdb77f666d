//! Exact routes from hub labels, built by pruned landmark labelling.
//!
//! Each node lists the legs to, and from, a few dozen *hubs*, such that any fastest route passes a
//! hub that both of its ends list. A query spreads one list out by hub and scans the other.
//!
//! The lists are short if the first hubs cover many routes, so hubs are chosen in rounds, each from a
//! sample of the routes that are still uncovered. The order of a contraction hierarchy serves as
//! well on most maps, but takes minutes to find on a large grid of like streets.

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering};

use rand::seq::SliceRandom;

use super::Adjacency;
use super::forest::Forest;
use super::pruned_search::{Entry, FAR, PrunedSearch};
use crate::random::Stream;
use crate::units::NodeId;

/// The routes in a round's sample, for each node of the network.
const SAMPLED_ROUTES: usize = 12;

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
        let mut search = PrunedSearch::new(nodes);
        // The sample changes only the speed: routes are exact for any order of hubs.
        let mut random = Stream::Sources.generator(0);
        let mut unranked: Vec<_> = (0..nodes as u32).map(NodeId).collect();
        while !unranked.is_empty() {
            unranked.shuffle(&mut random);
            let mut forest = Forest::new(nodes);
            for &root in &unranked {
                if forest.len() < SAMPLED_ROUTES * nodes {
                    forest.plant(search.from(root, forward, &to_hubs[root.index()], &from_hubs));
                }
            }
            let hubs = Some(forest.choose_hubs())
                .filter(|hubs| !hubs.is_empty())
                .unwrap_or_else(|| unranked.clone());
            for (rank, &hub) in ((nodes - unranked.len()) as u32..).zip(&hubs) {
                let mut label = |adjacency, own: &[Vec<Entry>], others: &mut [Vec<Entry>]| {
                    for visit in search.from(hub, adjacency, &own[hub.index()], others) {
                        others[visit.node.index()].push(Entry { hub: rank, packed: visit.packed });
                    }
                };
                label(forward, &to_hubs, &mut from_hubs);
                label(backward, &from_hubs, &mut to_hubs);
            }
            // Only a hub is no distance from one of its own hubs.
            unranked
                .retain(|node| from_hubs[node.index()].last().is_none_or(|entry| entry.packed > 0));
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
