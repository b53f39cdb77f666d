//! What the traffic rules let a vehicle do next, given how it came to a node.

use rustc_hash::FxHashSet;

use crate::network::TrafficRules;
use crate::units::{EdgeId, NodeId, Time};

/// What tells one heading from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct State<'a> {
    pub node: NodeId,
    /// The longest run of edges just driven that begins a forbidden one.
    pub history: &'a [EdgeId],
    /// The edge just driven, if any turn from it takes time.
    pub last: Option<EdgeId>,
    pub access: Access,
}

/// How far the rules on through traffic bind a vehicle.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Access {
    /// It may take any edge.
    Free,
    /// It came by an open road, so a destination-only one must lead to its stop.
    Passing,
    /// It has left the open roads, and keeps off them until its stop.
    Arriving,
    /// It is at a stop-only node.
    MustStop,
}

impl State<'_> {
    pub(super) fn open(node: NodeId) -> Self {
        Self { node, history: &[], last: None, access: Access::Free }
    }

    pub(super) fn freed(self) -> Self {
        Self { access: Access::Free, ..self }
    }
}

/// The rules, arranged for following a vehicle from edge to edge.
pub(super) struct Rulebook<'a> {
    rules: &'a TrafficRules,
    ends: &'a [(NodeId, NodeId)],
    pub leaving: Vec<Vec<EdgeId>>,
    forbidden: FxHashSet<&'a [EdgeId]>,
    beginnings: FxHashSet<&'a [EdgeId]>,
}

impl<'a> Rulebook<'a> {
    pub(super) fn new(nodes: usize, ends: &'a [(NodeId, NodeId)], rules: &'a TrafficRules) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        (0..).zip(ends).for_each(|(edge, (from, _))| leaving[from.index()].push(EdgeId(edge)));
        let runs = rules.forbidden.iter().map(Vec::as_slice);
        let beginnings = runs.clone().flat_map(|run| (1..run.len()).map(|length| &run[..length]));
        Self { rules, ends, leaving, forbidden: runs.collect(), beginnings: beginnings.collect() }
    }

    /// `None` if the rules forbid the edge.
    pub(super) fn after(&self, state: State<'a>, edge: EdgeId) -> Option<State<'a>> {
        let driven = [state.history, &[edge]].concat();
        let mut endings = (0..driven.len()).map(|skipped| &driven[skipped..]);
        if endings.clone().any(|run| self.forbidden.contains(run)) {
            return None;
        }
        let node = self.ends[edge.index()].1;
        let is_closed = |edge: &EdgeId| self.rules.destination_only.binary_search(edge).is_ok();
        let access = match (state.access, is_closed(&edge)) {
            (Access::MustStop, _) | (Access::Arriving, false) => return None,
            _ if self.rules.stop_only.binary_search(&node).is_ok() => Access::MustStop,
            (Access::Passing | Access::Arriving, true) => Access::Arriving,
            (_, false) if self.leaving[node.index()].iter().any(is_closed) => Access::Passing,
            _ => Access::Free,
        };
        let takes_time = self.rules.delays.binary_search_by_key(&edge, |turn| turn.from).is_ok();
        let history = endings.find_map(|run| self.beginnings.get(run).copied()).unwrap_or_default();
        Some(State { node, history, last: takes_time.then_some(edge), access })
    }

    pub(super) fn delay(&self, from: EdgeId, to: EdgeId) -> Time {
        let delays = &self.rules.delays;
        let found = delays.binary_search_by_key(&(from, to), |turn| (turn.from, turn.to));
        found.map_or(Time::ZERO, |index| delays[index].delay)
    }
}
