//! `mgm2`, `cbba` and `pull-local`, on cases that can be followed by hand on the paper's graph:
//!
//! A-B 3, A-C 3, B-D 3, C-D 2, C-E 2, E-F 2, F-H 4, A-J 4, J-K 4, H-J 10.

use serde_json::json;

use crate::testing::{Case, built_in, simulate, tuned};
use odtsim::demand::Request;
use odtsim::event::What;
use odtsim::network::fixtures::{node, worked_examples};
use odtsim::sim::{ModelSettings, Scenario, Strategy};
use odtsim::units::{RequestId, Time};

/// From, to, and the tick by which to pick up. All are released at once.
type Wish = (char, char, u32);

/// What each vehicle drives. Everyone hears everything.
fn driven(strategy: &Strategy, starts: &str, wishes: &[Wish], seed: u64) -> Vec<f64> {
    let (network, mut settings) = (worked_examples(), ModelSettings::default());
    (settings.time.tick_s, settings.time.ticks) = (1.0, Some(40));
    settings.fleet.pooling = true;
    let request = |(id, &(from, to, close)): (u32, &Wish)| {
        Request::plain(&network, RequestId(id), node(from), node(to))
            .with(|it| it.window_close = Time(1000).times(close))
    };
    let requests: Vec<_> = (0..).zip(wishes).map(request).collect();
    let mut scenario =
        Scenario::new(&network, &settings, &requests, starts.len() as u32, seed).unwrap();
    scenario
        .fleet
        .iter_mut()
        .zip(starts.chars())
        .for_each(|(spec, start)| spec.start = node(start));
    let mut driven = vec![0.0; starts.len()];
    for event in simulate(&scenario, strategy).unwrap().events {
        if let What::Drive(edge, ..) = event.what {
            driven[event.vehicle.index()] += network.edge(edge).length.km();
        }
    }
    driven
}

fn with(name: &str, settings: serde_json::Value) -> Strategy {
    tuned(&built_in(name), &settings)
}

/// From A, C to E costs 5 and J to K 8. From B they cost 7 and 11.
const APART: [Wish; 2] = [('C', 'E', 8), ('J', 'K', 8)];

#[test]
fn under_mgm2_the_vehicle_that_gains_most_moves() {
    // Both choose C to E. If A moves, the two cost 8 + 7; if B does, 5 + 11.
    assert_eq!(driven(&built_in("auction"), "AB", &APART, 0), [5.0, 11.0]);
    assert_eq!(
        driven(&with("mgm2", json!({ "offer_probability": 0 })), "AB", &APART, 0),
        [8.0, 7.0]
    );
}

#[test]
fn under_mgm2_a_pair_makes_the_move_that_neither_would_alone() {
    // Only A can reach J to K (8). A to C costs 3 from A and 6 from B. B to D costs 3 from B and 6
    // from D, which can reach nothing else. Each starts with its cheapest, so J to K is left out.
    // No move by one vehicle gains anything, but A and B moving together serve all three.
    let wishes = [('J', 'K', 4), ('A', 'C', 3), ('B', 'D', 3)];
    let alone = with("mgm2", json!({ "offer_probability": 0 }));
    let paired = with("mgm2", json!({ "cycles": 20 }));
    assert_eq!(driven(&alone, "ABD", &wishes, 0)[0], 3.0);
    for seed in 0..5 {
        assert_eq!(driven(&paired, "ABD", &wishes, seed), [8.0, 6.0, 6.0]);
    }
}

#[test]
fn under_cbba_a_vehicle_that_is_outbid_turns_to_its_next_request() {
    assert_eq!(driven(&built_in("cbba"), "AB", &APART, 0), [5.0, 11.0]);
}

#[test]
fn under_cbba_a_bundle_wins_what_its_requests_would_not_alone() {
    // A bids 11 for each. B bids 9 for D to F, and C to H then adds 4 to it, so it bids 9 again.
    let wishes = [('C', 'H', 20), ('D', 'F', 20)];
    assert_eq!(driven(&built_in("cbba"), "AB", &wishes, 0), [0.0, 13.0]);
    assert_eq!(driven(&with("cbba", json!({ "bundle_size": 1 })), "AB", &wishes, 0), [11.0, 9.0]);
}

#[test]
fn pull_local_finds_the_papers_bundle() {
    assert_eq!(
        driven(&built_in("pull-local"), "AB", &[('C', 'H', 20), ('D', 'F', 20)], 0),
        [0.0, 13.0]
    );
}

#[test]
fn in_a_crowd_pull_local_sends_a_fraction_of_what_pull_demand_does() {
    let case = Case { fleet_size: 60, ..Case::random(1005) };
    let bytes = |name| simulate(&case.scenario(), &case.strategy(name)).unwrap().airtime.bytes;
    assert!(bytes("pull-local") * 3 < bytes("pull-demand"));
}
