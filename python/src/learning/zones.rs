//! The learning environments' picture of a map: zones, each with a source at its centre.

use odtsim::{Network, NodeId, Position};

use crate::records::{Point, point};

pub(super) struct Zones {
    pub centres: Vec<NodeId>,
    /// By node: the zone whose centre is nearest.
    of_node: Vec<usize>,
}

impl Zones {
    /// The first centre is the source nearest the middle, and each next the farthest from those so far.
    pub(super) fn new(network: &Network, count: usize) -> Self {
        let places: Vec<_> = (0..network.node_count() as u32)
            .map(|n| network.position(NodeId::from_index(n)))
            .collect();
        let mut zones = Self { centres: Vec::new(), of_node: vec![0; places.len()] };
        let mut nearest = vec![f64::INFINITY; places.len()];
        for zone in 0..count.max(1).min(network.source_count()) {
            let merit = |source: &NodeId| match zone {
                0 => -places[source.index()].metres_to(Position::default()),
                _ => nearest[source.index()],
            };
            let centre = network.sources().max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let centre = centre.expect("a network has sources");
            for (node, place) in places.iter().enumerate() {
                let apart = place.metres_to(places[centre.index()]);
                if apart < nearest[node] {
                    (nearest[node], zones.of_node[node]) = (apart, zone);
                }
            }
            zones.centres.push(centre);
        }
        zones
    }

    pub(super) fn of(&self, node: NodeId) -> usize {
        self.of_node[node.index()]
    }

    pub(super) fn at(&self, network: &Network, place: Position) -> usize {
        let apart = |&zone: &usize| network.position(self.centres[zone]).metres_to(place);
        (0..self.centres.len()).min_by(|a, b| apart(a).total_cmp(&apart(b))).unwrap_or_default()
    }

    pub(super) fn places(&self, network: &Network) -> Vec<Point> {
        self.centres.iter().map(|&centre| point(network.position(centre))).collect()
    }
}
