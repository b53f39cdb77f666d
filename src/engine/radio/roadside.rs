//! Where the roadside units stand.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::RadioSettings;
use super::settings::RoadsideUnits;
use crate::error::{Error, Result};
use crate::network::{LonLat, Network};
use crate::units::NodeId;

/// A listed unit that is farther than this from every source is taken for a mistake.
const FARTHEST_M: f64 = 50_000.0;

pub(crate) fn place_roadside_units(
    settings: &RadioSettings,
    network: &Network,
) -> Result<Vec<LonLat>> {
    const KEY: &str = "radio.roadside_units";
    match &settings.roadside_units {
        RoadsideUnits::Count(0) => Ok(Vec::new()),
        &RoadsideUnits::Count(count) if count as usize > network.source_count() => {
            let wanted = format!("at most the network's {} sources", network.source_count());
            Err(Error::setting(KEY, count, &wanted))
        }
        &RoadsideUnits::Count(count) => {
            let sources = cover(network, settings.range_m).take(count as usize);
            Ok(sources.map(|source| network.layout().nodes[source.index()]).collect())
        }
        RoadsideUnits::Listed(places) => {
            let near = |&[lon, lat]: &[f64; 2]| {
                let (place, away) = (LonLat { lon, lat }, format!("[[{lon}, {lat}], ...]"));
                let position = network.plane().project(place);
                let is_near = |source| network.position(source).metres_to(position) <= FARTHEST_M;
                let wanted = "[lon, lat] pairs in degrees, within 50 km of the network";
                network
                    .sources()
                    .any(is_near)
                    .then_some(place)
                    .ok_or_else(|| Error::setting(KEY, away, wanted))
            };
            places.iter().map(near).collect()
        }
    }
}

/// The sources, each next the one in whose range are most of those that no earlier one covers.
fn cover(network: &Network, range_m: f64) -> impl Iterator<Item = NodeId> {
    let point = move |source| [network.position(source).x, network.position(source).y];
    let mut uncovered =
        RTree::bulk_load(network.sources().map(|s| GeomWithData::new(point(s), s)).collect());
    // A source's gain only falls, so one whose gain is still the greatest known is the best.
    let mut gains: BinaryHeap<_> = network.sources().map(|s| (usize::MAX, Reverse(s))).collect();
    std::iter::from_fn(move || {
        loop {
            let (known, Reverse(source)) = gains.pop()?;
            let gain = uncovered.locate_within_distance(point(source), range_m * range_m).count();
            if gain == known {
                uncovered.drain_within_distance(point(source), range_m * range_m).for_each(drop);
                return Some(source);
            }
            gains.push((gain, Reverse(source)));
        }
    })
}
