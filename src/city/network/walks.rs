//! Where a passenger can walk: along the streets in either direction, but for motorways.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Layout;
use crate::units::{Distance, NodeId, Time};

/// The shortest way on foot between a source and a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Walk {
    pub stop: NodeId,
    pub distance: Distance,
    pub time: Time,
}

#[derive(Debug, Default)]
pub(super) struct Walks {
    reach: Distance,
    speed_m_per_s: f64,
    /// By node.
    streets: Vec<SmallVec<[(NodeId, Distance); 4]>>,
    /// By source: whether vehicles stop there, and the walks from it once they are asked for.
    is_stop: Vec<bool>,
    known: Vec<OnceLock<Box<[Walk]>>>,
}

impl Walks {
    /// With no `stops`, every source is one.
    pub(super) fn new(
        layout: &Layout,
        reach: Distance,
        speed_m_per_s: f64,
        stops: Option<&[NodeId]>,
    ) -> Self {
        let mut streets = vec![SmallVec::new(); layout.nodes.len()];
        for edge in layout.edges.iter().filter(|edge| edge.is_walkable) {
            streets[edge.from.index()].push((edge.to, edge.length));
            streets[edge.to.index()].push((edge.from, edge.length));
        }
        let mut is_stop = vec![stops.is_none(); layout.source_names.len()];
        stops.into_iter().flatten().for_each(|stop| is_stop[stop.index()] = true);
        Self { reach, speed_m_per_s, streets, known: vec![OnceLock::new(); is_stop.len()], is_stop }
    }

    /// The reach, speed and stops that it was made with. `None` if nobody walks.
    pub(super) fn terms(&self) -> Option<(Distance, f64, Vec<NodeId>)> {
        let stops = (0..).zip(&self.is_stop).filter(|it| *it.1).map(|it| NodeId(it.0));
        (!self.is_stop.is_empty()).then(|| (self.reach, self.speed_m_per_s, stops.collect()))
    }

    #[inline]
    pub(super) fn from(&self, source: NodeId) -> &[Walk] {
        self.known
            .get(source.index())
            .map_or(&[], |known| known.get_or_init(|| self.search(source)))
    }

    fn search(&self, source: NodeId) -> Box<[Walk]> {
        let (mut walks, mut passed) = (Vec::new(), FxHashSet::default());
        let mut ahead = BinaryHeap::from([Reverse((Distance::ZERO, source))]);
        while let Some(Reverse((distance, node))) =
            ahead.pop().filter(|next| next.0.0 <= self.reach)
        {
            if !passed.insert(node) {
                continue;
            }
            if self.is_stop.get(node.index()) == Some(&true) {
                let time = Time::from_seconds(distance.metres() / self.speed_m_per_s);
                walks.push(Walk { stop: node, distance, time });
            }
            let streets = self.streets[node.index()].iter();
            ahead.extend(streets.map(|&(next, length)| Reverse((distance + length, next))));
        }
        walks.into()
    }
}
