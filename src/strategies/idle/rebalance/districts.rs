//! The zones of the vehicles' rebalancers.
//!
//! They follow from the map alone. Every vehicle would draw the same, so they are drawn once.

use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use odtsim::{Network, NodeId, Position};

use super::zones::{centres, nearest, places};

/// They are drawn from this many of the sources.
const SOURCES_SAMPLED: usize = 600;

pub(super) struct Districts {
    /// By zone.
    pub centres: Vec<NodeId>,
    pub places: Vec<Position>,
    /// By zone: the mean way to the others.
    pub remoteness_m: Vec<f64>,
    /// By node, once it is asked for.
    of_node: Vec<OnceLock<u8>>,
}

impl Districts {
    /// They must not outlive the network, by whose address they are found.
    pub(super) fn of(network: &Network) -> Arc<Self> {
        static IN_USE: Mutex<Vec<(usize, Weak<Districts>)>> = Mutex::new(Vec::new());
        let address = std::ptr::from_ref(network).addr();
        let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
        in_use.retain(|(_, districts)| districts.strong_count() > 0);
        let known = in_use.iter().find(|known| known.0 == address);
        known.and_then(|(_, districts)| districts.upgrade()).unwrap_or_else(|| {
            let districts = Arc::new(Self::draw(network));
            in_use.push((address, Arc::downgrade(&districts)));
            districts
        })
    }

    fn draw(network: &Network) -> Self {
        let sample = network.sources().step_by(network.source_count() / SOURCES_SAMPLED + 1);
        let centres = centres(network, sample);
        let places: Vec<_> = places(network, &centres).collect();
        let remoteness = |from: &Position| {
            let sum: f64 = places.iter().map(|&to| from.metres_to(to)).sum();
            (sum / places.len() as f64).max(1.0)
        };
        let remoteness_m = places.iter().map(remoteness).collect();
        Self { centres, places, remoteness_m, of_node: vec![OnceLock::new(); network.node_count()] }
    }

    #[inline]
    pub(super) fn zone_of(&self, network: &Network, node: NodeId) -> usize {
        let find = || nearest(self.places.iter().copied(), network.position(node)) as u8;
        usize::from(*self.of_node[node.index()].get_or_init(find))
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use odtsim::network::fixtures::random;

    use super::Districts;

    #[test]
    fn only_vehicles_on_one_network_share_their_zones() {
        let networks = [random(1, 900), random(2, 900)];
        let all = networks.each_ref().map(Districts::of);
        for (network, districts) in networks.iter().zip(&all) {
            assert!(Arc::ptr_eq(districts, &Districts::of(network)));
            for node in network.sources().chain(network.sources()) {
                let way = |&centre| network.position(centre).metres_to(network.position(node));
                let own = way(&districts.centres[districts.zone_of(network, node)]);
                assert!(districts.centres.iter().all(|other| own < way(other) + 1.0));
            }
        }
    }
}
