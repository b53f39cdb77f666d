//! Small networks for tests.

use rand::RngExt;

use super::{Edge, Layout, LonLat, Network};
use crate::random::Stream;
use crate::units::{Distance, NodeId, Time};

const EXAMPLE_NODES: &str = "ABCDEFHJK";

/// A node of [`worked_examples`], by its letter.
pub(crate) fn node(letter: char) -> NodeId {
    NodeId(EXAMPLE_NODES.find(letter).expect("a letter of the examples") as u32)
}

/// The graph of the paper's examples. A unit is one kilometre and takes one second. All nodes lie
/// within 100 m of each other, so that everything is in radio range.
pub(crate) fn worked_examples() -> Network {
    let roads = [
        ('A', 'B', 3),
        ('A', 'C', 3),
        ('B', 'D', 3),
        ('C', 'D', 2),
        ('C', 'E', 2),
        ('E', 'F', 2),
        ('F', 'H', 4),
        ('A', 'J', 4),
        ('J', 'K', 4),
        ('H', 'J', 10),
    ];
    let edges = roads.iter().flat_map(|&(a, b, units)| {
        let (length, duration) = (Distance(units * 100_000), Time(units * 1000));
        [(a, b), (b, a)].map(|(from, to)| edge(node(from), node(to), length, duration))
    });
    let nodes = (0..9).map(|i| LonLat { lon: f64::from(i) * 1e-4, lat: 0.0 }).collect();
    network(nodes, edges.collect())
}

/// A one-way ring with random chords in a square kilometre. Every node is a source. Speeds differ
/// and times are coarse, so the fastest route is often not the shortest, and often tied.
pub(crate) fn random(seed: u64, nodes: u32) -> Network {
    let mut random = Stream::Sources.generator(seed);
    let mut degrees = || random.random_range(0.0..0.009);
    let places: Vec<_> = (0..nodes).map(|_| LonLat { lon: degrees(), lat: degrees() }).collect();
    let mut ends: Vec<_> = (0..nodes).map(|i| (i, (i + 1) % nodes)).collect();
    ends.extend(
        (0..2 * nodes).map(|_| (random.random_range(0..nodes), random.random_range(0..nodes))),
    );
    let edges = ends.into_iter().map(|(from, to)| {
        let (a, b) = (places[from as usize], places[to as usize]);
        let metres = 111_200.0 * ((a.lon - b.lon).abs() + (a.lat - b.lat).abs());
        let seconds = (metres / random.random_range(8.0..20.0) / 2.5).floor() * 2.5 + 2.5;
        edge(NodeId(from), NodeId(to), Distance::from_metres(metres), Time::from_seconds(seconds))
    });
    let edges = edges.collect();
    network(places, edges)
}

fn edge(from: NodeId, to: NodeId, length: Distance, duration: Time) -> Edge {
    Edge { from, to, length, duration, waypoints: Vec::new() }
}

fn network(nodes: Vec<LonLat>, edges: Vec<Edge>) -> Network {
    let source_names = (0..nodes.len()).map(|i| format!("source {i}")).collect();
    Network::new(Layout { nodes, source_names, edges, ..Layout::default() })
        .expect("a valid fixture")
}
