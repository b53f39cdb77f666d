//! A network's chargers, and how far the nearest is.

use std::sync::{Arc, OnceLock};

use super::chargers::Chargers;
use super::{Charger, Heading, Network};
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
