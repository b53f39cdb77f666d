//! The labels of the core, by pruned landmark labelling.
//!
//! Labels are short if the first hubs cover many routes, so hubs are chosen in rounds, each from a
//! sample of the routes that are still uncovered. Contracting the core would order it about as well
//! on most maps, but takes minutes on a large grid of like streets.

use rand::seq::SliceRandom;

use super::forest::Forest;
use super::leg::{Entry, INWARD, OUTWARD};
use super::lists::Lists;
use super::pruned_search::PrunedSearch;
use crate::random::Stream;

/// The routes in a round's sample, for each node of the core.
const SAMPLED_ROUTES: usize = 12;

/// The nodes of the core are numbered from 0.
pub(super) struct CoreLabels<'a> {
    arcs: &'a [Lists<Entry>; 2],
    /// By side and node. An entry names its hub by its place among the hubs.
    pub labels: [Vec<Vec<Entry>>; 2],
    /// From the most important.
    pub hubs: Vec<u32>,
    search: PrunedSearch,
}

impl<'a> CoreLabels<'a> {
    pub(super) fn new(arcs: &'a [Lists<Entry>; 2]) -> Self {
        let nodes = arcs[OUTWARD].len();
        let labels = [vec![Vec::new(); nodes], vec![Vec::new(); nodes]];
        Self { arcs, labels, hubs: Vec::new(), search: PrunedSearch::new(nodes) }
    }

    pub(super) fn choose_hubs(&mut self) {
        let nodes = self.arcs[OUTWARD].len();
        let mut unranked: Vec<_> = (0..nodes as u32).collect();
        let mut is_hub = vec![false; nodes];
        // The sample changes only the speed: routes are exact for any order of hubs.
        let mut random = Stream::Sources.generator(0);
        while !unranked.is_empty() {
            unranked.shuffle(&mut random);
            let mut forest = Forest::new(nodes);
            let [outward, inward] = &self.labels;
            for &root in &unranked {
                if forest.len() < SAMPLED_ROUTES * nodes {
                    forest.plant(self.search.from(
                        root,
                        &self.arcs[OUTWARD],
                        &outward[root as usize],
                        inward,
                    ));
                }
            }
            let hubs = Some(forest.choose_hubs()).filter(|hubs| !hubs.is_empty());
            for hub in hubs.unwrap_or_else(|| unranked.clone()) {
                is_hub[hub as usize] = true;
                self.add(hub);
            }
            unranked.retain(|&node| !is_hub[node as usize]);
        }
    }

    /// Lists the next hub wherever no earlier one covers the route.
    pub(super) fn add(&mut self, hub: u32) {
        let rank = self.hubs.len() as u32;
        self.hubs.push(hub);
        let [outward, inward] = &mut self.labels;
        let mut label = |side: usize, own: &[Vec<Entry>], others: &mut [Vec<Entry>]| {
            for visit in self.search.from(hub, &self.arcs[side], &own[hub as usize], others) {
                others[visit.node as usize].push(Entry { node: rank, packed: visit.packed });
            }
        };
        label(OUTWARD, outward, inward);
        label(INWARD, inward, outward);
    }
}
