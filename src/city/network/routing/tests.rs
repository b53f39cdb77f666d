use std::fs;
use std::path::{Path, PathBuf};

use proptest::collection::vec;
use proptest::prelude::{ProptestConfig, proptest};
use rand::RngExt;
use rayon::iter::{IntoParallelIterator, ParallelIterator};

use super::{Graph, LIMITS, Leg, Limits, Routing};
use crate::random::Stream;
use crate::units::{Distance, NodeId, Time};

const PERIODS: usize = 4;
/// Even a tiny graph gets labels, and no memory is left for earlier periods.
const LABELS: Limits = Limits { table_nodes: 0, core_nodes: 5, bytes: 0 };

/// A tail, a head, a length, and a time for each period.
type Arc = (u32, u32, i64, [i64; PERIODS]);

fn leg(arc: &Arc, period: usize) -> Leg {
    Leg { time: Time(arc.3[period] * 40_000), distance: Distance(arc.2 * 50_000) }
}

fn graph(nodes: u32, arcs: &[Arc]) -> Graph {
    let ends = arcs.iter().map(|arc| (NodeId(arc.0), NodeId(arc.1))).collect();
    let legs = |period| arcs.iter().map(|arc| leg(arc, period)).collect();
    Graph::new(nodes as usize, ends, (0..PERIODS).map(legs))
}

/// Two-way streets whose times are coarse, so that many routes tie.
fn grid(side: u32, seed: u64) -> Vec<Arc> {
    let mut random = Stream::Sources.generator(seed);
    let streets = (0..side * side).flat_map(|node| [(node, node + 1), (node, node + side)]);
    let streets = streets.filter(|&(a, b)| b < side * side && (b != a + 1 || b % side > 0));
    let arc = |(a, b)| (a, b, 1, std::array::from_fn(|_| random.random_range(1..4)));
    streets.flat_map(|(a, b)| [(a, b), (b, a)]).map(arc).collect()
}

/// Compares with petgraph's Dijkstra, turning to another period for each origin.
fn assert_exact(routing: &Routing, nodes: u32, arcs: &[Arc], origins: impl Iterator<Item = u32>) {
    let mut oracle = petgraph::Graph::<(), Arc>::new();
    (0..nodes).for_each(|_| _ = oracle.add_node(()));
    oracle.extend_with_edges(arcs.iter().map(|arc| (arc.0, arc.1, *arc)));
    for (from, period) in origins.zip((0..PERIODS).rev().cycle()) {
        let legs =
            petgraph::algo::dijkstra(&oracle, from.into(), None, |arc| leg(arc.weight(), period));
        for to in 0..nodes {
            let wanted = legs.get(&petgraph::graph::NodeIndex::from(to));
            let (from, to) = (NodeId(from), NodeId(to));
            let found = routing.leg(period, from, to);
            assert_eq!(Some(&found).filter(|leg| leg.is_routable()), wanted, "{from:?} to {to:?}");
            assert_eq!(routing.leg(period, from, to), found, "as it is remembered");
            assert!(routing.bounds(period, 100).time(from, to) <= found.time);
            assert!(routing.bounds(period, 100).distance(from, to) <= found.distance);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 60, failure_persistence: None, ..Default::default() })]

    /// With loops, parallel arcs, arcs that take no time, and nodes that cannot be reached.
    #[test]
    fn the_table_and_the_labels_equal_dijkstra_and_the_bounds_hold(
        arcs in vec((0..30_u32, 0..30_u32, 0..3_i64, [0..4_i64, 0..4, 0..4, 0..4]), 0..120),
        core_nodes in 0..32_usize,
    ) {
        let ring = (0..30).map(|node| (node, (node + 1) % 30, 9, [9; PERIODS]));
        let connected: Vec<_> = arcs.iter().copied().chain(ring).collect();
        for limits in [LIMITS, Limits { core_nodes, ..LABELS }] {
            let routing = Routing::within(limits, graph(30, &connected), None);
            assert_exact(&routing, 30, &connected, 0..30);
            let routing = Routing::within(limits, graph(30, &arcs), Some(graph(30, &connected)));
            assert_exact(&routing, 30, &arcs, 0..30);
        }
    }
}

#[test]
fn threads_that_share_an_index_get_exact_routes() {
    let arcs = grid(20, 1000);
    let routing = Routing::within(Limits { core_nodes: 50, ..LABELS }, graph(400, &arcs), None);
    let origins = |first| (first..400).step_by(97);
    (0..4).into_par_iter().for_each(|first| assert_exact(&routing, 400, &arcs, origins(first)));
}

fn files(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> = paths.map(|path| (path.clone(), fs::read(path).unwrap())).collect();
    files.sort();
    files
}

#[test]
fn a_saved_index_is_used_only_if_it_is_whole_and_of_this_graph() {
    let folder = tempfile::tempdir().unwrap();
    let prepared = |arcs: &[Arc], limits| {
        let routing = Routing::within(limits, graph(64, arcs), None);
        routing.prepare(Some(folder.path()));
        routing
    };
    let (arcs, other_arcs) = (grid(8, 1000), grid(8, 1001));
    let reading = Routing::within(LABELS, graph(64, &arcs), None);
    reading.look_in(folder.path());
    assert_exact(&reading, 64, &arcs, 0..4);
    assert_eq!(files(folder.path()), []);

    prepared(&arcs, LABELS);
    let saved = files(folder.path());
    assert_eq!(saved.len(), 3, "only the first period is built at once");
    // Built anew, this one would have a core of all its nodes.
    let loaded = prepared(&arcs, Limits { core_nodes: 64, ..LABELS });
    assert!(loaded.labels.labels(0, || unreachable!()).order.core < 64);

    let harms: [fn(&mut Vec<u8>); 3] =
        [|bytes| bytes[99] ^= 1, |bytes| bytes.truncate(bytes.len() - 1), Vec::clear];
    for harm in harms {
        for (path, mut bytes) in saved.clone() {
            harm(&mut bytes);
            fs::write(path, bytes).unwrap();
        }
        prepared(&arcs, LABELS);
        assert!(files(folder.path()) == saved);
    }
    assert_exact(&loaded, 64, &arcs, 0..8);
    assert_exact(&prepared(&other_arcs, LABELS), 64, &other_arcs, 0..8);
}
