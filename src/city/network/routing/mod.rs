//! Fastest routes. A small network gets a table of all pairs, and a large one gets hub labels, with
//! landmarks for quick lower bounds. Both give exactly what Dijkstra's algorithm gives.
//!
//! A *period* is a part of the day with travel times of its own. Nothing is built for it until a
//! route in it is asked for.

mod adjacency;
mod bounds;
mod contraction;
mod core_labels;
mod crowd;
mod forest;
mod graph;
mod hierarchy;
mod hub_labels;
mod landmarks;
mod leg;
mod lists;
mod pruned_search;
mod recent;
mod saved;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::sync::OnceLock;

pub(crate) use adjacency::Adjacency;
pub use bounds::Bounds;
use bounds::Source;
pub(super) use bounds::scaled;
pub use crowd::Crowd;
pub(super) use crowd::z_order;
pub(super) use graph::Graph;
use hierarchy::{Hierarchy, Order};
use hub_labels::HubLabels;
use landmarks::Landmarks;
pub use leg::Leg;
use recent::Recent;
use saved::Folder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::units::NodeId;

#[derive(Clone, Copy, Debug)]
struct Limits {
    /// A table for more nodes than this takes longer to fill than it saves.
    table_nodes: usize,
    /// A core of this many nodes is labelled in a moment, and a smaller one makes longer labels.
    core_nodes: usize,
    /// For the labels of all periods together.
    bytes: usize,
}

const LIMITS: Limits = Limits { table_nodes: 600, core_nodes: 1500, bytes: 512 << 20 };

#[derive(Debug)]
pub(super) struct Routing {
    graph: Graph,
    plain: Option<Graph>,
    limits: Limits,
    /// By period. Empty for a large graph.
    tables: Vec<OnceLock<Box<[u64]>>>,
    labels: Recent,
    /// That of the first period, which all others follow.
    order: OnceLock<Order>,
    /// By period. Empty where the tables give the bounds.
    times: Vec<OnceLock<Landmarks>>,
    distances: OnceLock<Landmarks>,
    folder: OnceLock<Folder>,
}

impl Routing {
    /// Routes are found in `graph`. Lower bounds come from `plain`, or else from `graph` too, and
    /// that one must be strongly connected.
    pub(super) fn new(graph: Graph, plain: Option<Graph>) -> Self {
        Self::within(LIMITS, graph, plain)
    }

    fn within(limits: Limits, graph: Graph, plain: Option<Graph>) -> Self {
        let periods = graph.period_count();
        let is_small = graph.nodes <= limits.table_nodes;
        let bounded = if is_small && plain.is_none() { 0 } else { periods };
        Self {
            tables: vec![OnceLock::new(); if is_small { periods } else { 0 }],
            labels: Recent::new(periods, limits.bytes),
            order: OnceLock::new(),
            times: (0..bounded).map(|_| OnceLock::new()).collect(),
            distances: OnceLock::new(),
            folder: OnceLock::new(),
            graph,
            plain,
            limits,
        }
    }

    /// Builds the first period's index now. With a `folder`, each period's is loaded from there if
    /// it can be, and else saved there.
    pub(super) fn prepare(&self, folder: Option<&Path>) {
        if let Some(path) = folder {
            self.folder.get_or_init(|| Folder { path: path.to_owned(), writable: true });
        }
        let routes = || match self.tables.first() {
            Some(_) => _ = self.table(0),
            None => _ = self.labels.labels(0, || self.hub_labels(0)),
        };
        let bounds = || {
            if let Some(times) = self.times.first() {
                rayon::join(|| self.times(times, 0), || self.distances());
            }
        };
        rayon::join(routes, bounds);
    }

    /// Uses what [`prepare`](Self::prepare) saved in `folder`, and writes nothing there.
    pub(super) fn look_in(&self, folder: &Path) {
        self.folder.get_or_init(|| Folder { path: folder.to_owned(), writable: false });
    }

    /// Over 24 days where there is no route.
    #[inline]
    pub(super) fn leg(&self, period: usize, from: NodeId, to: NodeId) -> Leg {
        Leg::unpack(match self.tables.get(period) {
            Some(_) => self.table(period)[from.index() * self.graph.nodes + to.index()],
            None => self.labelled(period, from, to),
        })
    }

    /// With the times scaled by `percent`.
    #[inline(always)]
    pub(super) fn bounds(&self, period: usize, percent: i64) -> Bounds<'_> {
        let source = match self.times.get(period) {
            Some(times) => {
                Source::Landmarks(self.times(times, period).scale(), self.distances().scale())
            }
            None => Source::Table(self.table(period), self.graph.nodes),
        };
        Bounds { source, percent }
    }

    #[inline(always)]
    fn table(&self, period: usize) -> &[u64] {
        self.tables[period].get_or_init(|| self.graph.table(period))
    }

    #[inline(always)]
    fn times<'a>(&self, times: &'a OnceLock<Landmarks>, period: usize) -> &'a Landmarks {
        times.get_or_init(|| self.landmarks("times", period, |leg| leg.time.0))
    }

    #[inline(always)]
    fn distances(&self) -> &Landmarks {
        self.distances.get_or_init(|| self.landmarks("distances", 0, |leg| leg.distance.0))
    }

    #[inline(never)]
    fn labelled(&self, period: usize, from: NodeId, to: NodeId) -> u64 {
        if from == to {
            0
        } else {
            self.labels.between(period, from, to, || self.hub_labels(period))
        }
    }

    fn hub_labels(&self, period: usize) -> HubLabels {
        let first = || self.labels.labels(0, || self.hub_labels(0)).order.clone();
        HubLabels::new(self.part("routes", &self.graph, period, || match period {
            0 => Hierarchy::new(&self.graph, 0, self.limits.core_nodes),
            _ => Hierarchy::in_order(&self.graph, period, self.order.get_or_init(first)),
        }))
    }

    fn landmarks(&self, name: &str, period: usize, weight: fn(Leg) -> i64) -> Landmarks {
        let graph = self.plain.as_ref().unwrap_or(&self.graph);
        self.part(name, graph, period, || Landmarks::new(graph, period, weight))
    }

    fn part<T>(&self, name: &str, graph: &Graph, period: usize, build: impl FnOnce() -> T) -> T
    where
        T: Serialize + DeserializeOwned,
    {
        match self.folder.get().filter(|_| self.tables.is_empty()) {
            Some(folder) => folder.load_or_build(name, &graph.fingerprint(period), build),
            None => build(),
        }
    }
}
