//! Where a trip starts or ends before a seed is chosen: at one source, or at any of an area's.

use rand::RngExt;

use crate::network::{Network, Position};
use crate::random::Generator;
use crate::units::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Source(NodeId),
    /// An index into [`Areas`].
    Area(u32),
}

/// Each has two sources or more.
#[derive(Debug, Default)]
pub(super) struct Areas(Vec<Vec<NodeId>>);

impl Areas {
    /// `None` if there are no sources.
    pub(super) fn add(&mut self, sources: Vec<NodeId>) -> Option<Place> {
        if sources.len() < 2 {
            return sources.first().copied().map(Place::Source);
        }
        self.0.push(sources);
        Some(Place::Area(self.0.len() as u32 - 1))
    }

    /// Two different sources. The places must not be one and the same source.
    pub(super) fn draw(&self, ends: [Place; 2], random: &mut Generator) -> (NodeId, NodeId) {
        loop {
            let [origin, destination] = ends.map(|place| match place {
                Place::Source(source) => source,
                Place::Area(area) => {
                    let sources = &self.0[area as usize];
                    sources[random.random_range(0..sources.len() as u32) as usize]
                }
            });
            if origin != destination {
                return (origin, destination);
            }
        }
    }

    /// The mean position of a place's sources.
    pub(super) fn centre(&self, place: Place, network: &Network) -> Position {
        let sources = match &place {
            Place::Source(source) => std::slice::from_ref(source),
            Place::Area(area) => &self.0[*area as usize],
        };
        let mean = |axis: fn(Position) -> f64| {
            sources.iter().map(|&source| axis(network.position(source))).sum::<f64>()
                / sources.len() as f64
        };
        Position { x: mean(|position| position.x), y: mean(|position| position.y) }
    }
}
