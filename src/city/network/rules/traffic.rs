//! The rules of the road, as plain data about a network's edges and nodes.

use serde::{Deserialize, Serialize};

use crate::units::{EdgeId, NodeId, Time};

/// What a vehicle may not do between edges, and what takes it time there.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct TrafficRules {
    /// Runs of two or more edges that may not be driven one after the other.
    pub forbidden: Vec<Vec<EdgeId>>,
    /// In the order of their edges. Any other turn takes no time.
    pub delays: Vec<TurnDelay>,
    /// The edges that may only begin or end the drive between two stops. In order.
    pub destination_only: Vec<EdgeId>,
    /// The nodes that a vehicle may stop at, but not drive through. In order.
    pub stop_only: Vec<NodeId>,
}

/// The time that it takes to go from one edge on to another, unless the vehicle stops between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TurnDelay {
    pub from: EdgeId,
    pub to: EdgeId,
    pub delay: Time,
}

impl TrafficRules {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether the rules are in order, and name only nodes and turns that the network has.
    pub(crate) fn fit(
        &self,
        nodes: usize,
        edges: usize,
        is_turn: impl Fn(EdgeId, EdgeId) -> bool,
    ) -> bool {
        let is_run = |run: &Vec<_>| run.len() >= 2 && run.is_sorted_by(|&a, &b| is_turn(a, b));
        self.forbidden.iter().all(is_run)
            && self.delays.iter().all(|turn| is_turn(turn.from, turn.to))
            && self.delays.iter().all(|turn| (Time::ZERO..=MOST_DELAY).contains(&turn.delay))
            && self.delays.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to))
            && self.destination_only.is_sorted()
            && self.destination_only.last().is_none_or(|edge| edge.index() < edges)
            && self.stop_only.is_sorted()
            && self.stop_only.last().is_none_or(|node| node.index() < nodes)
    }
}

/// Two hours, which is more than the settings can add up to.
const MOST_DELAY: Time = Time(7_200_000);
