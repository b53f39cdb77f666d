//! A network as plain data.
//!
//! A vehicle decides where to go only at a *node*, and drives an *edge* from end to end. The paper's
//! link is an edge whose *waypoints* are its 40 m points, one tick apart. A street is an edge whose
//! waypoints are its bends.

use serde::{Deserialize, Serialize};

use super::periods::SCALABLE;
use super::routing::{Adjacency, Leg};
use super::{LonLat, Periods, TrafficRules};
use crate::error::{Error, Result};
use crate::units::{Distance, EdgeId, NodeId, Time};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub length: Distance,
    /// Its usual time, which a period may replace or scale.
    pub duration: Time,
    /// The points between its ends, in driving order.
    pub waypoints: Vec<Waypoint>,
    pub is_walkable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Waypoint {
    pub place: LonLat,
    /// When a vehicle passes it, from the start of the edge.
    pub after: Time,
}

/// What a [`Network`](super::Network) is made from.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Layout {
    /// The sources come first.
    pub nodes: Vec<LonLat>,
    /// One for each source.
    pub source_names: Vec<String>,
    pub edges: Vec<Edge>,
    pub traffic: TrafficRules,
    pub periods: Periods,
    /// Who the figures must credit for the map. Empty if nobody.
    pub credit: String,
    /// What a reader of the results must be told about this network. Empty if nothing.
    pub caveat: String,
}

impl Layout {
    /// If a period scales the times, they are rounded so that a scaled route is exactly the sum of
    /// its scaled edges. One routing index then serves all such periods.
    pub(super) fn with_periods(mut self, periods: Periods) -> Self {
        self.periods = periods;
        if self.periods.are_scaled() {
            let round = |time: Time| Time((time.0 + SCALABLE.0 / 2) / SCALABLE.0 * SCALABLE.0);
            self.edges.iter_mut().for_each(|edge| edge.retime(round(edge.duration).max(SCALABLE)));
            self.traffic.delays.iter_mut().for_each(|turn| turn.delay = round(turn.delay));
            for time in self.periods.list.iter_mut().flat_map(|period| &mut period.durations) {
                *time = round(*time).max(SCALABLE);
            }
        }
        self
    }

    /// The edge's time and length, where `durations` are those of a period.
    #[inline]
    pub(super) fn leg_of(&self, edge: EdgeId, durations: &[Time]) -> Leg {
        let usual = self.edges[edge.index()].leg();
        Leg { time: durations.get(edge.index()).copied().unwrap_or(usual.time), ..usual }
    }

    /// The usual times, and then those of each period that has its own.
    pub(super) fn sets_of_times(&self) -> impl Iterator<Item = &[Time]> {
        let own = self.periods.list.iter().map(|period| &period.durations[..]);
        std::iter::once(&[][..]).chain(own.filter(|durations| !durations.is_empty()))
    }

    /// Refuses a layout that is not whole, or whose edges alone leave a node out of reach.
    pub(super) fn validate(&self) -> Result<()> {
        let count = self.nodes.len();
        if !(2..=count).contains(&self.source_names.len()) {
            return Err(unfit("needs at least two sources"));
        }
        if self.edges.iter().any(|e| e.from.index() >= count || e.to.index() >= count) {
            return Err(unfit("has a link to a node that it lacks"));
        }
        if self.edges.iter().any(|e| e.duration <= Time::ZERO || e.length < Distance::ZERO) {
            return Err(unfit("has a link with no travel time or a negative length"));
        }
        if self.edges.iter().any(|edge| !edge.leg().is_routable()) {
            return Err(unfit("has a link of more than 5,000 km or 5 days"));
        }
        let is_turn = |from: EdgeId, to: EdgeId| {
            let ends = self.edges.get(from.index()).zip(self.edges.get(to.index()));
            ends.is_some_and(|(from, to)| from.to == to.from)
        };
        if !self.traffic.fit(count, self.edges.len(), is_turn) {
            return Err(unfit("has a traffic rule that does not fit its links"));
        }
        if !self.periods.fit(self.edges.len()) || !self.scales_exactly() {
            return Err(unfit("has a period whose times do not fit its links"));
        }
        self.sets_of_times().try_for_each(|durations| self.ensure_routable(durations))
    }

    fn scales_exactly(&self) -> bool {
        let usual = self.edges.iter().map(|edge| &edge.duration);
        let turns = self.traffic.delays.iter().map(|turn| &turn.delay);
        let mut times = usual.chain(turns).chain(self.sets_of_times().flatten());
        !self.periods.are_scaled() || times.all(|time| time.0 % SCALABLE.0 == 0)
    }

    fn ensure_routable(&self, durations: &[Time]) -> Result<()> {
        for backward in [false, true] {
            let arcs = (0..).map(EdgeId).zip(&self.edges).map(|(id, edge)| {
                let (tail, head) =
                    if backward { (edge.to, edge.from) } else { (edge.from, edge.to) };
                (tail, head, id, self.leg_of(id, durations))
            });
            for leg in Adjacency::from_arcs(self.nodes.len(), arcs).fastest_from(NodeId(0)) {
                if !leg.ok_or_else(|| unfit("is not strongly connected"))?.is_routable() {
                    return Err(unfit("spans more than 5,000 km or 5 days of driving"));
                }
            }
        }
        Ok(())
    }
}

pub(super) fn unfit(cause: &str) -> Error {
    Error::new(format!("the network {cause}"), "check the map and its area, or the network tables")
}

impl Edge {
    pub fn leg(&self) -> Leg {
        Leg { time: self.duration, distance: self.length }
    }

    /// Gives it another usual time. Its waypoints keep their shares of it.
    pub(super) fn retime(&mut self, duration: Time) {
        for waypoint in &mut self.waypoints {
            waypoint.after = Time(waypoint.after.0 * duration.0 / self.duration.0);
        }
        self.duration = duration;
    }

    /// A link's waypoints are evenly spaced, so a guess spares the search.
    #[inline]
    pub(super) fn waypoints_passed(&self, elapsed: Time) -> usize {
        let is_passed = |waypoint: &Waypoint| waypoint.after <= elapsed;
        let guess = (elapsed.0 * (self.waypoints.len() as i64 + 1) / self.duration.0) as usize;
        match self.waypoints.split_at_checked(guess) {
            Some((behind, ahead))
                if behind.last().is_none_or(is_passed) && !ahead.first().is_some_and(is_passed) =>
            {
                guess
            }
            _ => self.waypoints.partition_point(is_passed),
        }
    }
}
