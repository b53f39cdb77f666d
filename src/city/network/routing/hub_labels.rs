//! Exact routes from hub labels, each made when it is first needed.
//!
//! A node's two *labels* list the legs to, and from, a few dozen *hubs*, such that any fastest route
//! passes a hub that both of its ends list. A query spreads one list out by hub and scans the other.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use super::hierarchy::{Hierarchy, Order};
use super::leg::{Entry, FAR, INWARD, OUTWARD};
use super::lists::Lists;
use crate::units::NodeId;

/// Names each hub by its rank, and lists the nearest first.
type Label = Box<[Entry]>;

/// The labels of one period.
#[derive(Debug)]
pub(super) struct HubLabels {
    pub order: Order,
    /// By node.
    ranks: Vec<u32>,
    /// By side and node, as are the labels.
    above: [Lists<Entry>; 2],
    labels: [Vec<OnceLock<Label>>; 2],
    bytes: AtomicUsize,
}

impl HubLabels {
    pub(super) fn new(Hierarchy { order, core_labels, above }: Hierarchy) -> Self {
        let mut ranks = vec![0; order.nodes.len()];
        (0..).zip(&order.nodes).for_each(|(rank, &node)| ranks[node as usize] = rank);
        let labels = core_labels.each_ref().map(|core| {
            let of = |&rank: &u32| match (rank as usize) < order.core {
                true => OnceLock::from(nearest_first(core[rank].to_vec())),
                false => OnceLock::new(),
            };
            ranks.iter().map(of).collect::<Vec<_>>()
        });
        let lists: usize = core_labels.iter().chain(&above).map(Lists::bytes).sum();
        let bytes = AtomicUsize::new(lists + 2 * size_of_val(&labels[OUTWARD][..]));
        Self { order, ranks, above, labels, bytes }
    }

    /// The memory that they take so far.
    pub(super) fn bytes(&self) -> usize {
        self.bytes.load(Ordering::Relaxed)
    }

    /// `scratch` is [`FAR`] for each rank, before and after.
    #[inline]
    fn label(&self, node: u32, side: usize, scratch: &mut [u64]) -> &[Entry] {
        self.labels[side][node as usize].get_or_init(|| self.merge(node, side, scratch))
    }

    /// The hubs of the nodes just above it, less those of the core that another hub makes needless.
    #[cold]
    fn merge(&self, node: u32, side: usize, best: &mut [u64]) -> Label {
        let above = &self.above[side][node];
        let labels: SmallVec<[_; 8]> =
            above.iter().map(|arc| self.label(arc.node, side, best)).collect();
        let mut hubs = Vec::with_capacity(128);
        for (arc, label) in above.iter().zip(labels) {
            for &Entry { node: hub, packed } in label {
                let known = &mut best[hub as usize];
                if *known == FAR {
                    hubs.push(hub);
                }
                *known = (arc.packed + packed).min(*known);
            }
        }
        let mut entries = Vec::with_capacity(hubs.len() + 1);
        entries.push(Entry { node: self.ranks[node as usize], packed: 0 });
        let found = hubs.iter().map(|&hub| Entry { node: hub, packed: best[hub as usize] });
        entries
            .extend(found.filter(|&entry| above.len() == 1 || !self.is_covered(entry, side, best)));
        hubs.iter().for_each(|&hub| best[hub as usize] = FAR);
        self.bytes.fetch_add(size_of_val(&entries[..]), Ordering::Relaxed);
        nearest_first(entries)
    }

    /// Whether a route through a more important hub is as fast. `best` has the leg to each hub.
    fn is_covered(&self, Entry { node: hub, packed }: Entry, side: usize, best: &[u64]) -> bool {
        // Only the core is sure to have its labels, and no label may depend on which others exist.
        let in_core = self.order.nodes[..self.order.core].get(hub as usize);
        let label = in_core.and_then(|&node| self.labels[1 - side][node as usize].get());
        let covers =
            |other: &Entry| other.node != hub && best[other.node as usize] + other.packed <= packed;
        label.is_some_and(|label| {
            label.iter().take_while(|other| other.packed <= packed).any(covers)
        })
    }
}

fn nearest_first(mut entries: Vec<Entry>) -> Label {
    entries.sort_unstable_by_key(|entry| entry.packed);
    entries[..].into()
}

/// A thread remembers two to the power of this many legs. Planning asks for the same ones again and again.
const REMEMBERED_BITS: u32 = 14;

/// One thread's queries of one period's labels.
pub(super) struct Query {
    labels: Arc<HubLabels>,
    /// The last destination, which is often asked about next.
    to: Option<NodeId>,
    /// The legs from each hub to it, by rank.
    spread: Vec<u64>,
    scratch: Vec<u64>,
    /// By the hash of its ends: the last leg asked for, after those ends.
    remembered: Box<[[u64; 2]; 1 << REMEMBERED_BITS]>,
}

impl Query {
    /// Takes over the memory of an `earlier` one, which is much quicker than filling it anew.
    pub(super) fn new(labels: Arc<HubLabels>, earlier: Option<Self>) -> Self {
        let (mut spread, mut scratch) = earlier.map_or_else(Default::default, |mut earlier| {
            earlier.clear();
            (earlier.spread, earlier.scratch)
        });
        spread.resize(labels.ranks.len(), FAR);
        scratch.resize(labels.ranks.len(), FAR);
        // Zeros are right: they say that the leg from the first node to itself is nothing.
        let remembered = vec![[0; 2]; 1 << REMEMBERED_BITS].try_into().expect("the size fits");
        Self { labels, to: None, spread, scratch, remembered }
    }

    #[inline]
    pub(super) fn between(&mut self, from: NodeId, to: NodeId) -> u64 {
        let ends = u64::from(from.0) << 32 | u64::from(to.0);
        let slot = (ends.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - REMEMBERED_BITS)) as usize;
        if self.remembered[slot][0] != ends {
            self.remembered[slot] = [ends, self.through_hubs(from, to)];
        }
        self.remembered[slot][1]
    }

    #[inline(never)]
    fn through_hubs(&mut self, from: NodeId, to: NodeId) -> u64 {
        if self.to != Some(to) {
            self.clear();
            self.to = Some(to);
            let spread = &mut self.spread[..];
            for entry in self.labels.label(to.0, INWARD, &mut self.scratch) {
                spread[entry.node as usize] = entry.packed;
            }
        }
        let (spread, mut best) = (&self.spread[..], FAR);
        // A hub that is farther than the best route so far cannot be on a better one.
        for hubs in self.labels.label(from.0, OUTWARD, &mut self.scratch).chunks(8) {
            if hubs[0].packed >= best {
                break;
            }
            best =
                hubs.iter().map(|hub| hub.packed + spread[hub.node as usize]).fold(best, u64::min);
        }
        best
    }

    fn clear(&mut self) {
        let (last, spread) = (self.to.take(), &mut self.spread[..]);
        for entry in last.map_or(&[][..], |to| self.labels.label(to.0, INWARD, &mut self.scratch)) {
            spread[entry.node as usize] = FAR;
        }
    }
}
