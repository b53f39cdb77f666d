//! The graph that routes are found in.

use super::leg::FAR;
use super::{Adjacency, Leg};
use crate::store::sha256_bytes;
use crate::units::{Distance, EdgeId, NodeId, Time};

/// Arcs that keep their ends and lengths all day, and have a time for each period.
#[derive(Debug)]
pub(crate) struct Graph {
    pub(super) nodes: usize,
    /// The tail and the head of each arc.
    ends: Vec<(NodeId, NodeId)>,
    lengths: Vec<u32>,
    times: Vec<Vec<u32>>,
}

impl Graph {
    /// Each of the `periods` has a leg for each arc. There must be at least one.
    pub(crate) fn new(
        nodes: usize,
        ends: Vec<(NodeId, NodeId)>,
        periods: impl IntoIterator<Item = Vec<Leg>>,
    ) -> Self {
        let (mut lengths, mut times) = (Vec::new(), Vec::new());
        for legs in periods {
            lengths = legs.iter().map(|leg| leg.distance.0 as u32).collect();
            times.push(legs.iter().map(|leg| leg.time.0 as u32).collect());
        }
        Self { nodes, ends, lengths, times }
    }

    pub(super) fn period_count(&self) -> usize {
        self.times.len()
    }

    pub(super) fn arcs(&self, period: usize) -> impl Iterator<Item = (NodeId, NodeId, Leg)> {
        let legs = self.times[period].iter().zip(&self.lengths);
        self.ends.iter().zip(legs).map(|(&(tail, head), (&time, &length))| {
            (tail, head, Leg { time: Time(time.into()), distance: Distance(length.into()) })
        })
    }

    /// The leg between each two nodes, packed, row by row.
    pub(super) fn table(&self, period: usize) -> Box<[u64]> {
        let arcs = (0..).zip(self.arcs(period)).map(|(id, (a, b, leg))| (a, b, EdgeId(id), leg));
        let forward = Adjacency::from_arcs(self.nodes, arcs);
        let legs = (0..self.nodes as u32).flat_map(|from| forward.fastest_from(NodeId(from)));
        legs.map(|leg| leg.map_or(FAR, Leg::pack)).collect()
    }

    /// A hash of all that a period's routes depend on.
    pub(super) fn fingerprint(&self, period: usize) -> String {
        let ends = self.ends.iter().flat_map(|(tail, head)| [&tail.0, &head.0]);
        let mut bytes = (self.nodes as u32).to_le_bytes().to_vec();
        let numbers = ends.chain(&self.lengths).chain(&self.times[period]);
        numbers.for_each(|number| bytes.extend(number.to_le_bytes()));
        sha256_bytes(&bytes)
    }
}
