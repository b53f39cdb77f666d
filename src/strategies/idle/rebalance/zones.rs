//! The map divided into square zones, with the drives between them.

use std::collections::BTreeMap;

use odtsim::{Leg, Network, NodeId, Position, Time};

const MOST_ZONES: usize = 150;
const SMALLEST_SIDE_M: f64 = 100.0;
/// Travel times can change, so the drives are measured again after this long.
const DRIVES_LAST: Time = Time::from_raw(900_000);

pub(super) struct Zones {
    /// The source nearest the middle of each zone's sources.
    centres: Vec<NodeId>,
    /// By node, once it is asked for: the zone whose centre is nearest.
    of_node: Vec<Option<usize>>,
    /// To each centre, from each centre.
    drives: Vec<Leg>,
    measured: Option<Time>,
}

impl Zones {
    /// The squares are as small as the limit on their number allows.
    pub(super) fn new(network: &Network) -> Self {
        let mut side = SMALLEST_SIDE_M;
        loop {
            let mut squares = BTreeMap::<_, Vec<_>>::new();
            for source in network.sources() {
                let Position { x, y } = network.position(source);
                let square = [x, y].map(|metres| (metres / side).floor() as i64);
                squares.entry(square).or_default().push(source);
            }
            if squares.len() <= MOST_ZONES {
                let centres = squares.values().map(|sources| centre(network, sources)).collect();
                return Self { centres, of_node: Vec::new(), drives: Vec::new(), measured: None };
            }
            side *= 1.25;
        }
    }

    pub(super) fn count(&self) -> usize {
        self.centres.len()
    }

    pub(super) fn centre(&self, zone: usize) -> NodeId {
        self.centres[zone]
    }

    pub(super) fn of(&mut self, network: &Network, node: NodeId) -> usize {
        if self.of_node.len() <= node.index() {
            self.of_node.resize(node.index() + 1, None);
        }
        *self.of_node[node.index()]
            .get_or_insert_with(|| nearest(network, &self.centres, network.position(node)))
    }

    pub(super) fn measure_drives(&mut self, network: &Network, now: Time) {
        if self.measured.is_none_or(|measured| measured + DRIVES_LAST <= now) {
            let to = |&to| self.centres.iter().map(move |&from| network.leg(from, to));
            (self.drives, self.measured) = (self.centres.iter().flat_map(to).collect(), Some(now));
        }
    }

    pub(super) fn drive(&self, from: usize, to: usize) -> Leg {
        self.drives[to * self.count() + from]
    }
}

fn centre(network: &Network, sources: &[NodeId]) -> NodeId {
    let mean = |part: fn(Position) -> f64| {
        sources.iter().map(|&node| part(network.position(node))).sum::<f64>() / sources.len() as f64
    };
    sources[nearest(network, sources, Position { x: mean(|at| at.x), y: mean(|at| at.y) })]
}

/// The place in `nodes` of the one nearest in a straight line, to the metre.
fn nearest(network: &Network, nodes: &[NodeId], to: Position) -> usize {
    let metres = |&index: &usize| network.position(nodes[index]).metres_to(to) as i64;
    (0..nodes.len()).min_by_key(metres).expect("a zone has a source")
}
