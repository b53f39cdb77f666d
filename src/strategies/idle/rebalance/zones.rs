//! The map divided into square zones, with the drives between them.

use odtsim::{Leg, Network, NodeId, Position, Time};

/// A note gives a zone one byte.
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
    pub(super) fn new(network: &Network) -> Self {
        let centres = centres(network, network.sources());
        Self { centres, of_node: Vec::new(), drives: Vec::new(), measured: None }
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
            .get_or_insert_with(|| nearest(places(network, &self.centres), network.position(node)))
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

/// The centres of the squares that these sources are in, which are as small as the limit on their number
/// allows.
pub(super) fn centres(network: &Network, sources: impl Iterator<Item = NodeId>) -> Vec<NodeId> {
    let mut placed: Vec<_> = sources.map(|source| ([0, 0], source)).collect();
    let mut side = SMALLEST_SIDE_M;
    loop {
        for (square, source) in &mut placed {
            let Position { x, y } = network.position(*source);
            *square = [x, y].map(|metres| (metres / side).floor() as i64);
        }
        placed.sort_unstable();
        let squares = || placed.chunk_by(|a, b| a.0 == b.0);
        if squares().count() <= MOST_ZONES {
            let sources = |square: &[(_, NodeId)]| square.iter().map(|it| it.1).collect::<Vec<_>>();
            return squares().map(|square| centre(network, &sources(square))).collect();
        }
        side *= 1.25;
    }
}

fn centre(network: &Network, sources: &[NodeId]) -> NodeId {
    let mean = |part: fn(Position) -> f64| {
        sources.iter().map(|&node| part(network.position(node))).sum::<f64>() / sources.len() as f64
    };
    sources[nearest(places(network, sources), Position { x: mean(|at| at.x), y: mean(|at| at.y) })]
}

pub(super) fn places(network: &Network, nodes: &[NodeId]) -> impl Iterator<Item = Position> {
    nodes.iter().map(|&node| network.position(node))
}

/// Which of the places is nearest in a straight line, to the metre.
pub(super) fn nearest(places: impl Iterator<Item = Position>, to: Position) -> usize {
    let nearest = places.enumerate().min_by_key(|(_, place)| place.metres_to(to) as i64);
    nearest.expect("a zone has a source").0
}
