//! Chooses the sources among the nodes of the roads, and names them.

use rand::RngExt;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use rustc_hash::FxHashMap;

use super::chains::Topology;
use super::roads::Naming;
use crate::error::{Error, Result};
use crate::network::settings::PAPER_SOURCES;
use crate::network::{Kind, LonLat, NetworkSettings, Plane, Position, Sources};
use crate::random::Stream;
use crate::spatial::metres_between;

const MOST_STREETS_IN_A_NAME: usize = 2;

pub(super) fn choose(
    topology: &Topology,
    inside: &[bool],
    settings: &NetworkSettings,
) -> Result<Vec<usize>> {
    let fits = |&node: &usize| inside[node] && !topology.is_bend(node);
    let all: Vec<_> =
        topology.nodes().filter(fits).filter(|&n| topology.allows_boarding(n)).collect();
    let count = match &settings.sources {
        Sources::Listed(places) => return snap(topology, places, settings.source_snap_m),
        // A small table needs no setting to be taken whole.
        Sources::Count(PAPER_SOURCES) if !topology.roads.is_map() => {
            all.len().min(PAPER_SOURCES as usize)
        }
        &Sources::Count(count) => count as usize,
        Sources::All => all.len(),
    };
    if all.len() < count.max(2) {
        return Err(Error::new(
            format!("the area has {} junctions, too few for {} sources", all.len(), count.max(2)),
            "choose a larger area, or set `network.sources` lower or to a list of [lon, lat]",
        ));
    }
    if all.len() == count {
        return Ok(all);
    }
    // A vehicle turns freely from link to link, so those should not meet where a turn is forbidden.
    let is_free = |node: usize| settings.kind == Kind::Streets || !topology.roads.pinned[node];
    let is_crossing = |&node: &usize| topology.neighbour_count(node) >= 3 && is_free(node);
    let crossings: Vec<_> = all.iter().copied().filter(is_crossing).collect();
    let candidates = if crossings.len() >= count { crossings } else { all };
    let places = candidates.iter().map(|&node| topology.roads.places[node]);
    let plane = Plane::around(places.clone());
    let positions: Vec<_> = places.map(|place| plane.project(place)).collect();
    let spread = farthest_points(&positions, count, settings.source_seed);
    Ok(spread.into_iter().map(|index| candidates[index]).collect())
}

/// Each next point is the farthest from those before it.
fn farthest_points(positions: &[Position], count: usize, seed: Option<u64>) -> Vec<usize> {
    let off_centre = |&index: &usize| positions[index].squared_distance(Position::default());
    let mut next = match seed {
        Some(seed) => {
            Some(Stream::Sources.generator(seed).random_range(0..positions.len() as u32) as usize)
        }
        None => (0..positions.len()).min_by(|a, b| off_centre(a).total_cmp(&off_centre(b))),
    };
    let mut left: Vec<_> = (0..positions.len()).map(|index| (index, f64::INFINITY)).collect();
    let mut chosen = Vec::new();
    while let Some(slot) = next.filter(|_| chosen.len() < count) {
        let (newest, _) = left.swap_remove(slot);
        chosen.push(newest);
        for (index, gap) in &mut left {
            *gap = gap.min(positions[*index].squared_distance(positions[newest]));
        }
        next = (0..left.len()).max_by(|&a, &b| left[a].1.total_cmp(&left[b].1));
    }
    chosen
}

fn snap(topology: &Topology, listed: &[[f64; 2]], most_metres: f64) -> Result<Vec<usize>> {
    let places = &topology.roads.places;
    let plane = Plane::around(topology.nodes().map(|node| places[node]));
    let point = |place| {
        let Position { x, y } = plane.project(place);
        [x, y]
    };
    let usable = topology.nodes().filter(|&node| topology.allows_boarding(node));
    let points = usable.map(|node| GeomWithData::new(point(places[node]), node));
    let tree = RTree::bulk_load(points.collect());
    let nearest = |lon, lat| {
        let place = LonLat { lon, lat };
        let node = tree.nearest_neighbor(point(place)).expect("a node allows boarding").data;
        (node, metres_between(place, places[node]))
    };
    let mut taken = FxHashMap::default();
    let mut source = |&[lon, lat]: &[f64; 2]| {
        let (node, metres) = nearest(lon, lat);
        if metres > most_metres {
            return Err(Error::new(
                format!("[{lon}, {lat}] is {metres:.0} m from the nearest node on a usable road"),
                if nearest(lat, lon).1 <= most_metres {
                    "longitude and latitude look swapped: write [lon, lat]"
                } else {
                    "move it, widen the area, or raise `network.source_snap_m`"
                },
            ));
        }
        taken.insert(node, [lon, lat]).map_or(Ok(node), |other| {
            let cause = format!("{other:?} and [{lon}, {lat}] fall on the same node");
            Err(Error::new(cause, "move or remove one"))
        })
    };
    listed.iter().map(|place| source(place).map_err(|e| e.within("`network.sources`"))).collect()
}

/// The streets that meet there, or what the table calls it.
pub(super) fn name(topology: &Topology, node: usize) -> String {
    let name = match &topology.roads.naming {
        Naming::Nodes(names) => names[node].clone(),
        Naming::Streets(names) => {
            let ways = topology.touching(node).map(|segment| segment.origin);
            let mut streets: Vec<&str> = ways.map(|way| &*names[way as usize]).collect();
            streets.retain(|street| !street.is_empty());
            streets.sort_unstable();
            streets.dedup();
            streets.truncate(MOST_STREETS_IN_A_NAME);
            streets.join(" / ")
        }
    };
    if name.is_empty() { format!("node {}", topology.roads.ids[node]) } else { name }
}
