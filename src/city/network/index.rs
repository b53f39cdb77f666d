//! The routing index of a network. Routes are found among the headings, where every path is legal.
//! Lower bounds come from the edges alone, since they must also hold for a drive that stops on its way.

use super::Layout;
use super::routing::{Graph, Leg, Routing};
use super::rules::headings::Headings;
use super::rules::stopping::{RoutingArc, Stopping};
use crate::units::{EdgeId, Time};

/// Its periods are the layout's sets of times.
pub(super) fn routing(layout: &Layout, headings: &Headings, stopping: &Stopping) -> Routing {
    let graph = |nodes, arcs: Vec<RoutingArc>| {
        let legs = |durations| {
            let leg = |&(_, _, edge, delay): &RoutingArc| {
                layout.leg_of(edge, durations) + Leg { time: delay, ..Leg::default() }
            };
            arcs.iter().map(leg).collect()
        };
        let ends = arcs.iter().map(|&(from, to, ..)| (from, to)).collect();
        Graph::new(nodes, ends, layout.sets_of_times().map(legs))
    };
    let edges = (0..).zip(&layout.edges).map(|(id, e)| (e.from, e.to, EdgeId(id), Time::ZERO));
    let plain = graph(layout.nodes.len(), edges.collect());
    if layout.traffic.is_empty() {
        return Routing::new(plain, None);
    }
    Routing::new(graph(stopping.routing_nodes, stopping.arcs(headings)), Some(plain))
}
