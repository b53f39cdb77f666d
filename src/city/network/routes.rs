//! The fastest legal routes: between nodes, and from a vehicle's heading to a stop.

use super::routing::{Bounds, scaled};
use super::rules::headings::{Exit, Heading, Traits};
use super::{Leg, Network};
use crate::units::{Distance, EdgeId, NodeId, Time};

/// The index gives at least this, 12 days, where there is no route.
const NO_ROUTE: Time = Time(12 * 86_400_000);

/// A turn onto an edge, and the drive to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Move {
    pub edge: EdgeId,
    pub to: Heading,
    /// The node of that heading.
    pub node: NodeId,
    pub leg: Leg,
}

impl Network {
    /// The fastest route's time and distance. Of equally fast routes, it is the shortest.
    ///
    /// It obeys the traffic rules on its way, and may set off in any direction. A vehicle that has
    /// just come from a street with a turn restriction may need longer: a
    /// schedule accounts for that.
    #[inline]
    pub fn leg(&self, from: NodeId, to: NodeId) -> Leg {
        self.fastest_stop(Heading::open(from), to).1
    }

    /// A time that [`leg`](Self::leg) is never under, and that is much quicker to find.
    #[inline(always)]
    pub fn time_at_least(&self, from: NodeId, to: NodeId) -> Time {
        self.bounds().time(from, to)
    }

    /// A distance that [`leg`](Self::leg) is never under, and that is much quicker to find.
    #[inline(always)]
    pub fn distance_at_least(&self, from: NodeId, to: NodeId) -> Distance {
        self.bounds().distance(from, to)
    }

    #[inline(always)]
    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds<'_> {
        self.shared.index.bounds(self.times, self.percent)
    }

    /// The edges of the route that [`leg`](Self::leg) measures.
    pub(crate) fn fastest_route(&self, from: NodeId, to: NodeId) -> Vec<EdgeId> {
        let (stop, whole) = self.fastest_stop(Heading::open(from), to);
        self.route(Heading::open(from), stop, whole).map(|next| next.edge).collect()
    }

    /// The headings in which a vehicle can make a stop at a node. Most nodes have one.
    #[inline]
    #[doc(hidden)]
    pub fn stops_at(&self, node: NodeId) -> &[Heading] {
        self.shared.stopping.at(node)
    }

    /// Of those, the one that is reached first, and the leg to it.
    #[inline]
    #[doc(hidden)]
    pub fn fastest_stop(&self, from: Heading, node: NodeId) -> (Heading, Leg) {
        let legs = self.stops_at(node).iter().filter_map(|&to| Some((to, self.leg_to(from, to)?)));
        legs.min_by_key(|&(_, leg)| leg).expect("every node can be reached")
    }

    /// The fastest route to a stop in the heading `stop`. `None` if no way leads into that heading.
    ///
    /// A vehicle that has left the open roads may return to them only if nothing else leads there.
    #[inline]
    #[doc(hidden)]
    pub fn leg_to(&self, from: Heading, stop: Heading) -> Option<Leg> {
        self.onward(from, stop).or_else(|| self.onward(self.traits(from).diverted, stop))
    }

    /// The moves of that route, whose leg is `whole`, found as they are asked for. Of equally good
    /// moves, each is the one with the lowest edge.
    #[doc(hidden)]
    pub fn route(
        &self,
        mut from: Heading,
        stop: Heading,
        mut whole: Leg,
    ) -> impl Iterator<Item = Move> {
        let (diverted, node) = (self.traits(from).diverted, self.node_of(stop));
        if diverted != from && self.onward(from, stop).is_none() {
            from = diverted;
        }
        let (bounds, mut behind) = (self.bounds(), None);
        std::iter::from_fn(move || {
            if self.stopped(from) == stop {
                return None;
            }
            // No fastest route comes to a heading twice, and of the other exits, the last needs no asking.
            let is_blind =
                |exit: &Exit| self.traits(exit.to).only_exit == Some(from) && exit.node != node;
            let leads_on = |exit: &Exit| Some(exit.to) != behind && !is_blind(exit);
            let exits = self.shared.headings.exits(from);
            let last = exits.iter().rposition(leads_on)?;
            let others = exits[..last].iter().filter(|exit| leads_on(exit));
            let on_route = others.map(|exit| self.drive(exit)).find(|next| {
                next.leg.time + bounds.time(next.node, node) <= whole.time
                    && self.onward(next.to, stop).is_some_and(|rest| next.leg + rest == whole)
            });
            let next = on_route.unwrap_or_else(|| self.drive(&exits[last]));
            (behind, from, whole) = (Some(from), next.to, whole - next.leg);
            Some(next)
        })
    }

    /// The moves open to a vehicle that is bound for no stop.
    #[doc(hidden)]
    pub fn moves(&self, from: Heading) -> impl Iterator<Item = Move> + Clone {
        self.shared.headings.exits(self.traits(from).diverted).iter().map(|exit| self.drive(exit))
    }

    /// Whether the move is open to through traffic.
    #[doc(hidden)]
    pub fn is_through(&self, next: &Move) -> bool {
        self.traits(next.to).diverted == next.to
    }

    /// What a heading becomes when the vehicle makes a stop.
    #[inline]
    #[doc(hidden)]
    pub fn stopped(&self, heading: Heading) -> Heading {
        self.traits(heading).stopped
    }

    #[inline]
    pub(crate) fn node_of(&self, heading: Heading) -> NodeId {
        self.traits(heading).node
    }

    /// Whether the drive from a stop at one node to a stop at the other is always the same leg.
    #[inline]
    #[doc(hidden)]
    pub fn has_one_leg(&self, from: NodeId, to: NodeId) -> bool {
        let is_open = |node| self.stops_at(node).len() == 1;
        !self.varies()
            && (self.layout().traffic.forbidden.is_empty() || is_open(from) && is_open(to))
    }

    #[inline]
    fn onward(&self, from: Heading, stop: Heading) -> Option<Leg> {
        if self.stopped(from) == stop {
            return Some(Leg::default());
        }
        let goal = self.shared.stopping.goal(stop);
        let leg = self.shared.index.leg(self.times, NodeId(from.0), goal);
        (leg.time < NO_ROUTE).then(|| Leg { time: self.scaled(leg.time), ..leg })
    }

    #[inline]
    fn drive(&self, exit: &Exit) -> Move {
        let leg = self.unscaled_leg(exit.edge);
        let leg = Leg { time: self.scaled(leg.time + exit.delay()), ..leg };
        Move { edge: exit.edge, to: exit.to, node: exit.node, leg }
    }

    #[inline(always)]
    fn scaled(&self, time: Time) -> Time {
        scaled(time, self.percent)
    }

    #[inline(always)]
    fn traits(&self, heading: Heading) -> &Traits {
        &self.shared.headings.traits[heading.index()]
    }
}
