//! What a period's hub labels are made from: the labels of the core, and the arcs that lead up to it.

use serde::{Deserialize, Serialize};

use super::Graph;
use super::contraction::Contraction;
use super::core_labels::CoreLabels;
use super::leg::{Entry, INWARD, OUTWARD};
use super::lists::Lists;

/// The nodes from the most important to the least. A node's place is its *rank*.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Order {
    pub nodes: Vec<u32>,
    /// The core is the ranks below this.
    pub core: usize,
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Hierarchy {
    pub order: Order,
    /// By side and rank. An entry names its hub by rank.
    pub core_labels: [Lists<Entry>; 2],
    /// By side and node: a contracted node's arcs to and from more important nodes.
    pub above: [Lists<Entry>; 2],
}

impl Hierarchy {
    /// Finds an order that suits the period. A graph of `core_nodes` is small enough to be a core.
    pub(super) fn new(graph: &Graph, period: usize, core_nodes: usize) -> Self {
        let mut contraction = Contraction::new(graph, period);
        contraction.shrink(core_nodes);
        let mut in_core = vec![true; graph.nodes];
        contraction.contracted.iter().for_each(|&node| in_core[node as usize] = false);
        let core: Vec<_> = (0..graph.nodes as u32).filter(|&node| in_core[node as usize]).collect();
        Self::labelled(&contraction, &core, |labels| labels.choose_hubs())
    }

    /// Routes are exact in any order, and that of another period spares the search for one.
    pub(super) fn in_order(graph: &Graph, period: usize, order: &Order) -> Self {
        let (core, others) = order.nodes.split_at(order.core);
        let mut contraction = Contraction::new(graph, period);
        contraction.follow(others.iter().rev().copied());
        Self::labelled(&contraction, core, |labels| {
            (0..core.len() as u32).for_each(|hub| labels.add(hub))
        })
    }

    fn labelled(
        contraction: &Contraction,
        core: &[u32],
        add_hubs: impl Fn(&mut CoreLabels),
    ) -> Self {
        let Contraction { arcs, contracted, .. } = contraction;
        let mut numbers = vec![0; arcs.len()];
        (0..).zip(core).for_each(|(number, &node)| numbers[node as usize] = number);
        let renumbered = |arc: &Entry| Entry { node: numbers[arc.node as usize], ..*arc };
        let core_arcs = [OUTWARD, INWARD].map(|side| {
            Lists::new(core.iter().map(|&node| arcs[node as usize][side].iter().map(renumbered)))
        });
        let mut labels = CoreLabels::new(&core_arcs);
        add_hubs(&mut labels);
        let hubs = || labels.hubs.iter().map(|&hub| hub as usize);
        let nodes = hubs().map(|hub| core[hub]).chain(contracted.iter().rev().copied()).collect();
        Self {
            order: Order { nodes, core: core.len() },
            core_labels: [OUTWARD, INWARD]
                .map(|side| Lists::new(hubs().map(|hub| labels.labels[side][hub].iter().copied()))),
            above: [OUTWARD, INWARD]
                .map(|side| Lists::new(arcs.iter().map(|arcs| arcs[side].iter().copied()))),
        }
    }
}
