//! The network that vehicles drive on: a layout, made ready for finding routes and positions.

use std::path::Path;
use std::sync::Arc;

use super::chargers::Chargers;
use super::graph::unfit;
use super::routing::{Routing, z_order};
use super::rules::headings::{Heading, Headings};
use super::rules::stopping::Stopping;
use super::walks::Walks;
use super::{Edge, Layout, Leg, Plane, Position, Waypoint, index};
use crate::error::Result;
use crate::units::{Distance, EdgeId, NodeId, Time};

/// A road network in which any node can be reached from any other, with the fastest legal routes.
///
/// Where travel times vary over the day, a strategy is given the network as it is now.
#[derive(Clone, Debug)]
pub struct Network {
    pub(super) shared: Arc<Shared>,
    /// Which of the layout's sets of times holds, and what scales it.
    pub(super) times: usize,
    pub(super) percent: i64,
    /// The same network in each period. Empty in those themselves.
    in_periods: Vec<Network>,
    pub(super) chargers: Arc<Chargers>,
    pub(super) walks: Arc<Walks>,
}

/// What is the same in all periods.
#[derive(Debug)]
pub(super) struct Shared {
    pub layout: Layout,
    pub headings: Headings,
    pub stopping: Stopping,
    pub index: Routing,
    /// By set of times and edge, packed. A large fleet drives so many that they should fit the CPU's cache.
    legs: Vec<Vec<u64>>,
    plane: Plane,
    positions: Vec<Position>,
    z_orders: Vec<u32>,
}

impl PartialEq for Network {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.shared, &other.shared) || self.layout() == other.layout()
    }
}

impl Network {
    /// Refuses a layout that a vehicle could get stuck in.
    #[doc(hidden)]
    pub fn new(layout: Layout) -> Result<Self> {
        layout.validate()?;
        let ends: Vec<_> = layout.edges.iter().map(|edge| (edge.from, edge.to)).collect();
        let headings = Headings::new(layout.nodes.len(), &ends, &layout.traffic);
        let stopping = Stopping::new(layout.nodes.len(), &headings);
        if !layout.traffic.is_empty() && !stopping.connects_all(&headings, &layout.traffic) {
            return Err(unfit("is not strongly connected under its traffic rules"));
        }
        let index = index::routing(&layout, &headings, &stopping);
        let plane = Plane::around(layout.nodes.iter().copied());
        let positions: Vec<_> = layout.nodes.iter().map(|&place| plane.project(place)).collect();
        let z_orders = positions.iter().copied().map(z_order).collect();
        let edges = || (0..layout.edges.len() as u32).map(EdgeId);
        let legs = |durations| edges().map(|edge| layout.leg_of(edge, durations).pack()).collect();
        let legs = layout.sets_of_times().map(legs).collect();
        let shared = Arc::new(Shared {
            layout,
            headings,
            stopping,
            index,
            legs,
            plane,
            positions,
            z_orders,
        });
        let view = |times, percent| Self {
            shared: Arc::clone(&shared),
            times,
            percent,
            in_periods: Vec::new(),
            chargers: Arc::default(),
            walks: Arc::default(),
        };
        let mut own_times = 1..;
        let in_periods = shared.layout.periods.list.iter().map(|period| {
            let times = period.durations.first().and_then(|_| own_times.next());
            view(times.unwrap_or(0), period.percent.into())
        });
        Ok(Self { in_periods: in_periods.collect(), ..view(0, 100) })
    }

    /// A copy with the same change in every period. It shares the routing index.
    pub(super) fn changed(&self, change: &dyn Fn(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy.in_periods.iter_mut().for_each(change);
        copy
    }

    /// This network with the travel times that hold at `clock`, the time since the midnight that
    /// begins the run's first day. Ask the network that was built, not one that this gave.
    #[doc(hidden)]
    pub fn at(&self, clock: Time) -> &Self {
        let number = self.layout().periods.number_at(clock);
        number.and_then(|number| self.in_periods.get(number)).unwrap_or(self)
    }

    /// Whether travel times vary over the day.
    #[doc(hidden)]
    pub fn varies(&self) -> bool {
        !self.layout().periods.list.is_empty()
    }

    /// How many times as long all edges together take in the slowest period as in the fastest.
    #[doc(hidden)]
    pub fn slowdown(&self) -> f64 {
        let total = |period: &Self| {
            let edges = (0..self.layout().edges.len() as u32).map(EdgeId);
            let times = edges.map(|edge| period.unscaled_leg(edge).time);
            times.sum::<Time>().0 * period.percent
        };
        let totals = self.in_periods.iter().map(total);
        totals
            .clone()
            .max()
            .zip(totals.min())
            .map_or(1.0, |(most, least)| most as f64 / least as f64)
    }

    /// With the edge's own time in this period, or else its usual one.
    #[inline]
    pub(super) fn unscaled_leg(&self, edge: EdgeId) -> Leg {
        Leg::unpack(self.shared.legs[self.times][edge.index()])
    }

    #[inline]
    #[doc(hidden)]
    pub fn length(&self, edge: EdgeId) -> Distance {
        self.unscaled_leg(edge).distance
    }

    /// All the edges that leave a node, whether or not a vehicle may turn onto them.
    #[doc(hidden)]
    pub fn edges_from(&self, node: NodeId) -> impl Iterator<Item = EdgeId> + Clone {
        self.shared.headings.exits(Heading::open(node)).iter().map(|exit| exit.edge)
    }

    #[doc(hidden)]
    pub fn edge(&self, id: EdgeId) -> &Edge {
        &self.layout().edges[id.index()]
    }

    #[doc(hidden)]
    pub fn layout(&self) -> &Layout {
        &self.shared.layout
    }

    /// Nodes are numbered below this.
    pub fn node_count(&self) -> usize {
        self.layout().nodes.len()
    }

    /// The sources are the nodes numbered below this.
    pub fn source_count(&self) -> usize {
        self.layout().source_names.len()
    }

    /// The nodes at which trips start and end.
    pub fn sources(&self) -> impl ExactSizeIterator<Item = NodeId> + Clone + use<> {
        (0..self.source_count() as u32).map(NodeId)
    }

    #[doc(hidden)]
    pub fn plane(&self) -> &Plane {
        &self.shared.plane
    }

    /// Where a node is.
    pub fn position(&self, node: NodeId) -> Position {
        self.shared.positions[node.index()]
    }

    #[inline]
    pub(super) fn z_order(&self, node: NodeId) -> u32 {
        self.shared.z_orders[node.index()]
    }

    /// Where a vehicle is, `elapsed` into the edge's usual time.
    pub(crate) fn position_on(&self, id: EdgeId, elapsed: Time) -> Position {
        let edge = self.edge(id);
        let passed = edge.waypoints_passed(elapsed);
        let at = |waypoint: &Waypoint| (self.plane().project(waypoint.place), waypoint.after);
        let (behind, left) =
            edge.waypoints[..passed].last().map_or((self.position(edge.from), Time::ZERO), at);
        if left == elapsed {
            return behind;
        }
        let (ahead, due) =
            edge.waypoints.get(passed).map_or((self.position(edge.to), edge.duration), at);
        behind.toward(ahead, (elapsed - left).0 as f64 / (due - left).0 as f64)
    }

    /// Where a vehicle is, `elapsed` into a drive along the edge that takes `whole`. A turn's delay
    /// and a period's speed are spread evenly over the edge.
    #[doc(hidden)]
    pub fn position_during(&self, id: EdgeId, elapsed: Time, whole: Time) -> Position {
        let usual = self.edge(id).duration;
        self.position_on(
            id,
            if whole == usual { elapsed } else { Time(elapsed.0 * usual.0 / whole.0) },
        )
    }

    /// Builds the routing index now, where the first route asked for would otherwise do it.
    #[doc(hidden)]
    pub fn prepare_routing(&self) {
        self.shared.index.prepare(None);
    }

    /// The same, with the index loaded from `folder`, or else saved there.
    #[doc(hidden)]
    pub fn prepare_routing_in(&self, folder: &Path) {
        self.shared.index.prepare(Some(folder));
    }

    /// Lets the first route asked for load the index from `folder`.
    #[doc(hidden)]
    pub fn look_for_routing_in(&self, folder: &Path) {
        self.shared.index.look_in(folder);
    }
}
