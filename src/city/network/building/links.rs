//! The paper's network: shortest drives between sources, with points at equal steps along them.

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rayon::slice::ParallelSlice;

use super::chains::{Chain, Streets};
use super::roads::{Roads, Segment};
use super::spanner::Spanner;
use crate::error::{Error, Result};
use crate::network::report::Notes;
use crate::network::routing::Adjacency;
use crate::network::rules::headings::{Heading, Headings};
use crate::network::{Edge, Leg, LonLat, TrafficRules, Waypoint};
use crate::units::{Distance, NodeId, Time};

const MOST_SOURCES: usize = 1000;
const MOST_POINTS: f64 = 10e6;

/// The chains that a link drives, in order.
pub(super) type Drive<'a> = Vec<&'a Chain<'a>>;

/// `count` drives among the first `sources` nodes, in the order of their ends.
pub(super) fn choose<'a>(
    streets: &'a Streets,
    rules: &TrafficRules,
    sources: usize,
    count: usize,
    notes: &mut Notes,
) -> Result<Vec<Drive<'a>>> {
    ensure_possible(sources, count)?;
    let shortest = Shortest::new(streets, rules);
    let row = |from| -> Vec<Distance> {
        let legs = shortest.legs(from);
        (0..sources).map(|to| shortest.arrival(&legs, to).0.distance).collect()
    };
    let direct: Vec<_> = (0..sources).into_par_iter().map(row).collect();
    let spanner = Spanner::choose(&direct, count);
    notes.detours(spanner.detours());
    let drives = spanner.links.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(|links| {
        let legs = shortest.legs(links[0].0);
        links.iter().map(|&(from, to)| shortest.drive(&legs, from, to)).collect::<Vec<_>>()
    });
    Ok(drives.collect())
}

fn ensure_possible(sources: usize, count: usize) -> Result<()> {
    if sources > MOST_SOURCES {
        return Err(Error::new(
            format!("links can join at most {MOST_SOURCES} sources, and there are {sources}"),
            "set `network.kind` to \"streets\", or `network.sources` lower",
        ));
    }
    let pairs = sources * (sources - 1);
    if !(sources..=pairs).contains(&count) {
        let wanted = format!("a number from {sources} to {pairs}, which suits {sources} sources");
        return Err(Error::setting("network.links", count, &wanted));
    }
    Ok(())
}

/// Legal routes by length, which stands in for time here. A second at a turn counts as 10 m.
struct Shortest<'a> {
    chains: &'a [Chain<'a>],
    /// Between headings.
    forward: Adjacency,
    backward: Adjacency,
    /// By node.
    headings: Vec<Vec<Heading>>,
}

impl<'a> Shortest<'a> {
    fn new(streets: &'a Streets, rules: &TrafficRules) -> Self {
        let graph = Headings::new(streets.nodes.len(), &streets.ends(), rules);
        let arcs = graph.arcs().map(|(from, exit)| {
            let distance = streets.chains[exit.edge.index()].length();
            let leg = Leg { time: Time(distance.0.max(1)) + exit.delay(), distance };
            (NodeId(from.0), NodeId(exit.to.0), exit.edge, leg)
        });
        let reversed = arcs.clone().map(|(from, to, edge, leg)| (to, from, edge, leg));
        let mut headings = vec![Vec::new(); streets.nodes.len()];
        graph.all().zip(&graph.traits).for_each(|(id, of)| headings[of.node.index()].push(id));
        Self {
            chains: &streets.chains,
            forward: Adjacency::from_arcs(graph.traits.len(), arcs),
            backward: Adjacency::from_arcs(graph.traits.len(), reversed),
            headings,
        }
    }

    /// By heading.
    fn legs(&self, from: usize) -> Vec<Option<Leg>> {
        self.forward.fastest_from(NodeId(from as u32))
    }

    /// The shortest of the `legs` that end at a node, and its heading.
    fn arrival(&self, legs: &[Option<Leg>], node: usize) -> (Leg, usize) {
        let headings = self.headings[node].iter().map(|heading| heading.index());
        let arrivals = headings.filter_map(|heading| Some((legs[heading]?, heading)));
        arrivals.min().expect("the streets are strongly connected")
    }

    /// Walks back from `to`, given the `legs` out of `from`.
    fn drive(&self, legs: &[Option<Leg>], from: usize, to: usize) -> Drive<'a> {
        let (mut drive, (_, mut to)) = (Vec::new(), self.arrival(legs, to));
        while to != from {
            let mut arcs = self.backward.of(NodeId(to as u32)).iter();
            let last = arcs
                .find(|arc| legs[arc.head.index()].map(|leg| leg + arc.leg()) == legs[to])
                .expect("a route has a last edge");
            drive.push(&self.chains[last.edge.index()]);
            to = last.head.index();
        }
        drive.reverse();
        drive
    }
}

/// Makes each drive an edge of equal hops, about `spacing_m` long and one `tick` each.
pub(super) fn lay(
    drives: &[Drive],
    roads: &Roads,
    spacing_m: f64,
    tick: Time,
) -> Result<Vec<Edge>> {
    let length = |drive: &Drive| drive.iter().map(|chain| chain.length()).sum::<Distance>();
    let hops = |drive| (length(drive).metres() / spacing_m).round().max(1.0);
    let total: f64 = drives.iter().map(hops).sum();
    if total > MOST_POINTS {
        return Err(Error::new(
            format!("the links would have {total} points, and at most {MOST_POINTS} are allowed"),
            "raise `network.point_spacing_m`, or lower `network.links`",
        ));
    }
    let link = |drive| {
        let hops = hops(drive) as u32;
        let segments: Vec<_> = drive.iter().flat_map(|chain| &chain.segments).copied().collect();
        let points = (1..).zip(points_along(&segments, &roads.places, hops));
        Edge {
            from: drive[0].from,
            to: drive[drive.len() - 1].to,
            length: length(drive),
            duration: tick.times(hops),
            waypoints: points.map(|(k, place)| Waypoint { place, after: tick.times(k) }).collect(),
            is_walkable: drive.iter().all(|chain| chain.is_walkable()),
        }
    };
    Ok(drives.iter().map(link).collect())
}

/// The points that cut a line into `hops` equal parts.
fn points_along(segments: &[&Segment], places: &[LonLat], hops: u32) -> Vec<LonLat> {
    let step = segments.iter().map(|segment| segment.metres).sum::<f64>() / f64::from(hops);
    let mut marks = (1..hops).map(|hop| f64::from(hop) * step).peekable();
    let mut points = Vec::new();
    let mut start = 0.0;
    for segment in segments {
        let (a, b) = (places[segment.from], places[segment.to]);
        while let Some(mark) = marks.next_if(|&mark| mark < start + segment.metres) {
            let between = |a: f64, b: f64| a + (b - a) * (mark - start) / segment.metres;
            points.push(LonLat { lon: between(a.lon, b.lon), lat: between(a.lat, b.lat) });
        }
        start += segment.metres;
    }
    points
}
