//! The headings in which a vehicle can stand at each node, and how a route is made to end in one.
//!
//! Several headings often become the same one when the vehicle stops. The routing graph then gets a
//! *goal*: a node with no way out, and with a copy of each arc into any of them.

use smallvec::SmallVec;

use super::headings::{Heading, Headings};
use crate::network::routing::Adjacency;
use crate::network::{Leg, TrafficRules};
use crate::units::{Distance, EdgeId, NodeId, Time};

/// An arc of the routing graph, with the edge that it drives and the time of the turn onto it.
pub(crate) type RoutingArc = (NodeId, NodeId, EdgeId, Time);

#[derive(Debug)]
pub(crate) struct Stopping {
    /// By node, the open heading first.
    headings: Vec<SmallVec<[Heading; 2]>>,
    /// By heading: the node of the routing graph at which a route to a stop in it ends.
    goals: Vec<NodeId>,
    /// The headings and the goals.
    pub routing_nodes: usize,
}

impl Stopping {
    pub(crate) fn new(nodes: usize, headings: &Headings) -> Self {
        let count = headings.traits.len();
        let mut stopping = Self {
            headings: vec![SmallVec::new(); nodes],
            goals: (0..count as u32).map(NodeId).collect(),
            routing_nodes: count,
        };
        let mut is_entered = vec![false; count];
        headings.arcs().for_each(|(_, exit)| is_entered[exit.to.index()] = true);
        let mut ways_in = vec![0_u32; count];
        for (heading, traits) in headings.all().zip(&headings.traits) {
            if traits.stopped == heading {
                stopping.headings[traits.node.index()].push(heading);
            }
            if is_entered[heading.index()] {
                let stopped = traits.stopped.index();
                ways_in[stopped] += 1;
                if ways_in[stopped] == 1 {
                    stopping.goals[stopped] = NodeId(heading.0);
                } else if ways_in[stopped] == 2 {
                    stopping.goals[stopped] = NodeId(stopping.routing_nodes as u32);
                    stopping.routing_nodes += 1;
                }
            }
        }
        stopping
    }

    #[inline]
    pub(crate) fn at(&self, node: NodeId) -> &[Heading] {
        &self.headings[node.index()]
    }

    #[inline]
    pub(crate) fn goal(&self, stopped: Heading) -> NodeId {
        self.goals[stopped.index()]
    }

    pub(crate) fn arcs(&self, headings: &Headings) -> Vec<RoutingArc> {
        let arcs = headings.arcs().flat_map(|(from, exit)| {
            let goal = self.goal(headings.traits[exit.to.index()].stopped);
            let heads = [Some(NodeId(exit.to.0)), (goal.0 != exit.to.0).then_some(goal)];
            heads.into_iter().flatten().map(move |to| (NodeId(from.0), to, exit.edge, exit.delay()))
        });
        arcs.collect()
    }

    /// Whether a vehicle can get from wherever it is, or stops, to a stop at any node.
    pub(crate) fn connects_all(&self, headings: &Headings, rules: &TrafficRules) -> bool {
        let Some(hub) = headings.core(rules).iter().position(|&inside| inside) else {
            return false;
        };
        let arcs = self.arcs(headings);
        let reached = |ends: fn(&RoutingArc) -> (NodeId, NodeId)| {
            let step = Leg { time: Time(1), distance: Distance::ZERO };
            let arcs = arcs.iter().map(|arc| (ends(arc).0, ends(arc).1, arc.2, step));
            Adjacency::from_arcs(self.routing_nodes, arcs).fastest_from(NodeId(hub as u32))
        };
        let (from_hub, to_hub) = (reached(|arc| (arc.0, arc.1)), reached(|arc| (arc.1, arc.0)));
        let can_stop = |&stopped: &Heading| from_hub[self.goal(stopped).index()].is_some();
        self.headings.iter().all(|at_node| at_node.iter().any(can_stop))
            && headings.traits.iter().all(|traits| to_hub[traits.diverted.index()].is_some())
    }
}
