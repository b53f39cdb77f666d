//! The ways for an empty vehicle to reach a pickup. A slower way may be shorter, and so cheaper.
//! The rules of the road are left out, which only adds ways and shortens them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::too_large;
use crate::error::Result;
use crate::network::{Leg, Network};
use crate::units::{Distance, NodeId, Time};

const MOST_STEPS: usize = 20_000_000;

/// Where a vehicle is free to take the next party.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub node: NodeId,
    /// How long it must stand there before it drives away.
    pub stands: Time,
}

impl Place {
    pub(super) fn at(node: NodeId) -> Self {
        Self { node, stands: Time::ZERO }
    }
}

/// For each pair of places, the drives that no other beats in both time and distance.
pub(super) struct Drives {
    targets: usize,
    legs: Vec<Vec<Leg>>,
}

impl Drives {
    pub(super) fn new(
        network: &Network,
        from: &[Place],
        to: &[NodeId],
        longest: Time,
    ) -> Result<Self> {
        let mut legs = Vec::new();
        let mut steps = 0;
        for &start in from {
            let mut best = unbeaten_from(network, start, longest, &mut steps)?;
            legs.extend(to.iter().map(|node| std::mem::take(&mut best[node.index()])));
        }
        Ok(Self { targets: to.len(), legs })
    }

    /// Fastest first, and so shortest last. The places are indices into the lists given.
    pub(super) fn between(&self, from: usize, to: usize) -> &[Leg] {
        &self.legs[from * self.targets + to]
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Leg> {
        self.legs.iter().flatten()
    }
}

/// Dijkstra's algorithm in order of time, which visits a node again whenever it comes by a shorter way.
fn unbeaten_from(
    network: &Network,
    start: Place,
    longest: Time,
    steps: &mut usize,
) -> Result<Vec<Vec<Leg>>> {
    let mut best = vec![Vec::new(); network.node_count()];
    let shortest = |legs: &[Leg]| legs.last().map_or(Distance::UNLIMITED, |leg| leg.distance);
    let mut queue = BinaryHeap::from([Reverse((Leg::default(), start.node))]);
    *steps += network.node_count();
    while let Some(Reverse((leg, node))) = queue.pop() {
        *steps += 1;
        if *steps > MOST_STEPS {
            return Err(too_large("its network has too many ways between the requests"));
        }
        if leg.distance >= shortest(&best[node.index()]) {
            continue;
        }
        best[node.index()].push(leg);
        for edge in network.edges_from(node).map(|id| network.edge(id)) {
            let next = Leg { time: leg.time.max(start.stands), ..leg } + edge.leg();
            if next.time <= longest && next.distance < shortest(&best[edge.to.index()]) {
                queue.push(Reverse((next, edge.to)));
            }
        }
    }
    Ok(best)
}
