//! The choice of links, checked against plain routing over the links that were chosen.

use crate::network::building::spanner::Spanner;
use crate::network::{Edge, Layout, Network, fixtures};
use crate::units::{Distance, NodeId, Time};

const SOURCES: usize = 9;

fn times(network: &Network) -> Vec<Vec<Distance>> {
    let sources = || (0..SOURCES as u32).map(NodeId);
    sources().map(|a| sources().map(|b| Distance(network.leg(a, b).time.0)).collect()).collect()
}

#[test]
fn any_possible_count_gives_that_many_links_that_connect_all_sources() {
    for seed in 1000..1005 {
        let streets = fixtures::random(seed, SOURCES as u32);
        let direct = times(&streets);
        for count in SOURCES..=SOURCES * (SOURCES - 1) {
            let spanner = Spanner::choose(&direct, count);
            assert!(spanner.links.len() == count && spanner.links.is_sorted_by(|a, b| a < b));
            let edges = spanner.links.iter().map(|&(from, to)| Edge {
                from: NodeId(from as u32),
                to: NodeId(to as u32),
                length: Distance::ZERO,
                duration: Time(direct[from][to].0),
                waypoints: Vec::new(),
                is_walkable: true,
            });
            let layout = Layout { edges: edges.collect(), ..streets.layout().clone() };
            let over_links = times(&Network::new(layout).unwrap()).concat();
            let ratios =
                over_links.iter().zip(direct.concat()).map(|(a, b)| a.0 as f64 / b.0 as f64);
            let worst = ratios.fold(1.0, f64::max);
            assert_eq!(spanner.detours().fold(1.0, f64::max), worst);
            assert!(count < streets.layout().edges.len() || worst == 1.0, "{seed} {count}");
        }
    }
}
