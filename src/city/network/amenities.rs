//! What a service adds to a network: its chargers, and the stops that passengers can walk to.

use std::sync::{Arc, OnceLock};

use super::chargers::Chargers;
use super::walks::Walks;
use super::{Charger, Heading, Network, Walk};
use crate::units::{Distance, NodeId};

impl Network {
    /// This network with charging stations, each at a source of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_chargers(&self, mut list: Vec<Charger>) -> Self {
        list.sort_by_key(|charger| charger.node);
        let nearest = self.layout().sets_of_times().map(|_| OnceLock::new()).collect();
        let chargers = Arc::new(Chargers { list, nearest });
        self.changed(&|network| network.chargers = chargers.clone())
    }

    /// This network for passengers who walk up to `reach`, to any source or only to `stops`.
    #[doc(hidden)]
    #[must_use]
    pub fn with_walks(
        &self,
        reach: Distance,
        speed_m_per_s: f64,
        stops: Option<&[NodeId]>,
    ) -> Self {
        let walks = Arc::new(Walks::new(self.layout(), reach, speed_m_per_s, stops));
        self.changed(&|network| network.walks = walks.clone())
    }

    /// What [`with_walks`](Self::with_walks) was given.
    #[doc(hidden)]
    pub fn terms_of_walking(&self) -> Option<(Distance, f64, Vec<NodeId>)> {
        self.walks.terms()
    }

    /// To each stop in reach of a source, the shortest first. None if nobody walks.
    #[inline]
    #[doc(hidden)]
    pub fn walks(&self, source: NodeId) -> &[Walk] {
        self.walks.from(source)
    }

    /// Where a party that [may walk](crate::demand::Request::may_walk) can get in or out, for one end of its trip.
    #[inline]
    pub fn stops_near(&self, source: NodeId) -> impl Iterator<Item = NodeId> {
        self.walks(source).iter().map(|walk| walk.stop)
    }

    #[doc(hidden)]
    pub fn walk_between(&self, source: NodeId, stop: NodeId) -> Option<Walk> {
        self.walks(source).iter().find(|walk| walk.stop == stop).copied()
    }

    /// The charging stations, in order of node.
    pub fn chargers(&self) -> &[Charger] {
        &self.chargers.list
    }

    /// The place in [`chargers`](Self::chargers) of the one at a node.
    pub fn charger_at(&self, node: NodeId) -> Option<usize> {
        self.chargers().binary_search_by_key(&node, |charger| charger.node).ok()
    }

    /// The shortest of the fastest routes to each charger. Zero if there is none.
    #[doc(hidden)]
    pub fn distance_to_charger(&self, from: Heading) -> Distance {
        let Some(known) = self.chargers.nearest.get(self.times) else { return Distance::ZERO };
        let known = known.get_or_init(|| vec![OnceLock::new(); self.shared.headings.traits.len()]);
        let distance = |charger: &Charger| self.fastest_stop(from, charger.node).1.distance;
        *known[from.index()]
            .get_or_init(|| self.chargers().iter().map(distance).min().unwrap_or_default())
    }
}
