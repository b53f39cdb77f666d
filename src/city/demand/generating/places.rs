//! Where generated trips go: anywhere, to and from hot spots, or as a table says.

use rand::RngExt;
use rand::distr::weighted::WeightedIndex;

use crate::demand::areas::{Areas, Place};
use crate::demand::settings::{DemandSettings, HotSpot};
use crate::error::{Error, Result};
use crate::network::{LonLat, Network};
use crate::random::Generator;
use crate::units::NodeId;

/// Below this chance that two draws differ, the weights are taken for a mistake.
const LEAST_CHANCE_TO_DIFFER: f64 = 1e-3;

#[derive(Debug)]
pub(crate) enum Places {
    Uniform {
        sources: u32,
    },
    HotSpots {
        origins: WeightedIndex<f64>,
        destinations: WeightedIndex<f64>,
    },
    /// Each pair has the line that it comes from.
    Table {
        pairs: Vec<([Place; 2], u32)>,
        weights: WeightedIndex<f64>,
        areas: Areas,
    },
}

impl Places {
    pub(crate) fn from_settings(settings: &DemandSettings, network: &Network) -> Result<Self> {
        let sources = network.source_count();
        if settings.hot_spots.is_empty() {
            return Ok(Self::Uniform { sources: sources as u32 });
        }
        let mut origins = vec![settings.background_weight / sources as f64; sources];
        let mut destinations = origins.clone();
        for (index, spot) in settings.hot_spots.iter().enumerate() {
            let inside = sources_in(spot, network)
                .map_err(|e| e.within(format!("`demand.hot_spots[{index}]`")))?;
            for &source in &inside {
                origins[source] += spot.origin_weight / inside.len() as f64;
                destinations[source] += spot.destination_weight / inside.len() as f64;
            }
        }
        let all_pairs = origins.iter().sum::<f64>() * destinations.iter().sum::<f64>();
        let same_source: f64 = origins.iter().zip(&destinations).map(|(a, b)| a * b).sum();
        match (WeightedIndex::new(origins), WeightedIndex::new(destinations)) {
            (Ok(origins), Ok(destinations))
                if 1.0 - same_source / all_pairs >= LEAST_CHANCE_TO_DIFFER =>
            {
                Ok(Self::HotSpots { origins, destinations })
            }
            _ => Err(Error::new(
                "the weights of `demand.hot_spots` leave no trip between two different sources",
                "raise `demand.background_weight`, widen a hot spot, or add another",
            )),
        }
    }

    /// An origin and a different destination, with their line if a table gives them.
    pub(crate) fn draw(&self, random: &mut Generator) -> ((NodeId, NodeId), Option<u32>) {
        match self {
            Self::Uniform { sources } => {
                let origin = random.random_range(0..*sources);
                let destination = (origin + random.random_range(1..*sources)) % sources;
                ((NodeId(origin), NodeId(destination)), None)
            }
            Self::HotSpots { origins, destinations } => loop {
                let (origin, destination) = (random.sample(origins), random.sample(destinations));
                if origin != destination {
                    break ((NodeId(origin as u32), NodeId(destination as u32)), None);
                }
            },
            Self::Table { pairs, weights, areas } => {
                let (ends, line) = pairs[random.sample(weights)];
                (areas.draw(ends, random), Some(line))
            }
        }
    }
}

fn sources_in(spot: &HotSpot, network: &Network) -> Result<Vec<usize>> {
    let centre = network.plane().project(LonLat { lon: spot.lon, lat: spot.lat });
    let metres =
        |source: usize| network.position(NodeId(source as u32)).squared_distance(centre).sqrt();
    let sources = 0..network.source_count();
    let inside: Vec<_> =
        sources.clone().filter(|&source| metres(source) <= spot.radius_m).collect();
    if inside.is_empty() {
        let nearest = sources.map(metres).fold(f64::INFINITY, f64::min);
        return Err(Error::new(
            format!("no source is within {} m; the nearest is {nearest:.0} m away", spot.radius_m),
            "widen its `radius_m`, or check that `lon` and `lat` are not swapped",
        ));
    }
    Ok(inside)
}
