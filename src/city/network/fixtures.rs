//! Small networks for tests.

use rand::RngExt;

use super::{Edge, Layout, LonLat, Network, Period, Periods, TrafficRules, TurnDelay};
use crate::random::Stream;
use crate::units::{Distance, EdgeId, NodeId, Time};

const EXAMPLE_NODES: &str = "ABCDEFHJK";

/// A node of [`worked_examples`], by its letter.
pub fn node(letter: char) -> NodeId {
    NodeId(EXAMPLE_NODES.find(letter).expect("a letter of the examples") as u32)
}

/// The graph of the paper's examples. A unit is one kilometre and takes one second. All nodes lie
/// within 100 m of each other, so that everything is in radio range.
pub fn worked_examples() -> Network {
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
pub fn random(seed: u64, nodes: u32) -> Network {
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

/// [`random`] with every kind of traffic rule: forbidden runs of two and three edges, delays,
/// destination-only edges and stop-only nodes. Rules that would cut off a node are left out.
pub fn random_with_turns(seed: u64, nodes: u32) -> Network {
    let plain = random(seed, nodes);
    let mut random = Stream::Placement.generator(seed);
    let mut run = |length: usize| {
        let first = EdgeId(random.random_range(0..plain.layout().edges.len() as u32));
        let next = |&last: &EdgeId| {
            let onward: Vec<_> = plain.edges_from(plain.edge(last).to).collect();
            Some(onward[random.random_range(0..onward.len() as u32) as usize])
        };
        std::iter::successors(Some(first), next).take(length).collect::<Vec<_>>()
    };
    let mut turns: Vec<_> = (0..nodes).map(|_| run(2)).collect();
    turns.sort_unstable();
    turns.dedup();
    let delay = |turn: &Vec<EdgeId>| TurnDelay {
        from: turn[0],
        to: turn[1],
        delay: Time(5000).times(1 + turn[1].0 % 12),
    };
    let mut traffic =
        TrafficRules { delays: turns.iter().map(delay).collect(), ..Default::default() };
    let with = |traffic| Network::new(Layout { traffic, ..plain.layout().clone() });
    for number in 0..nodes.min(40) {
        let mut more = traffic.clone();
        match number % 6 {
            0 => more.destination_only.extend(run(2)),
            1 => more.stop_only.push(plain.edge(run(1)[0]).to),
            2 | 3 => more.forbidden.push(run(3)),
            _ => more.forbidden.push(run(2)),
        }
        more.destination_only.sort_unstable();
        more.stop_only.sort_unstable();
        if with(more.clone()).is_ok() {
            traffic = more;
        }
    }
    with(traffic).expect("each rule was tried")
}

/// [`random_with_turns`] whose times change every 100 s for the first 20 minutes: by a factor, by
/// times of the edges' own, or by both.
pub fn random_with_periods(seed: u64, nodes: u32) -> Network {
    let layout = random_with_turns(seed, nodes).layout().clone();
    let mut random = Stream::Demand.generator(seed);
    let period = |number: u32| {
        let percent = if number % 3 == 1 { 100 } else { random.random_range(50..250) };
        let own = layout.edges.iter().filter(|_| !number.is_multiple_of(3));
        let durations = own.map(|edge| Time(edge.duration.0 * random.random_range(5..25) / 10));
        Period { start: Time(100_000).times(number), percent, durations: durations.collect() }
    };
    let periods = Periods::new((0..12).map(period).collect(), true);
    Network::new(layout.with_periods(periods)).expect("a valid fixture")
}

fn edge(from: NodeId, to: NodeId, length: Distance, duration: Time) -> Edge {
    Edge {
        from,
        to,
        length,
        duration,
        waypoints: Vec::new(),
        is_walkable: !(from.0 + to.0).is_multiple_of(7),
    }
}

fn network(nodes: Vec<LonLat>, edges: Vec<Edge>) -> Network {
    let source_names = (0..nodes.len()).map(|i| format!("source {i}")).collect();
    Network::new(Layout { nodes, source_names, edges, ..Layout::default() })
        .expect("a valid fixture")
}
