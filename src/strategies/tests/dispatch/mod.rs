//! The dispatchers that re-optimise, on cases worked by hand and against plain searches.

mod alonso_mora;
mod batch;

use crate::testing::{Case, built_in, simulate};
use odtsim::demand::Request;
use odtsim::event::What;
use odtsim::network::Network;
use odtsim::network::fixtures::{node, worked_examples};
use odtsim::sim::{ModelSettings, Scenario};
use odtsim::units::{NodeId, RequestId, Time};

const REOPTIMISING: [&str; 2] = ["central-batch", "alonso-mora"];

/// A request made at the start, with no limit on its ride.
fn request(network: &Network, id: u32, ends: [NodeId; 2], window_s: [i64; 2]) -> Request {
    Request::plain(network, RequestId(id), ends[0], ends[1]).with(|it| {
        it.window_open = Time(window_s[0] * 1000);
        it.window_close = Time(window_s[1] * 1000);
    })
}

/// The requests delivered and the units driven on the paper's graph, by vehicles at A and B.
fn by_hand(name: &str, wishes: &[([char; 2], [i64; 2])]) -> (usize, f64) {
    let network = worked_examples();
    let mut settings = ModelSettings::default();
    (settings.time.tick_s, settings.time.ticks) = (1.0, Some(60));
    settings.fleet.pooling = true;
    let wishes = (0..).zip(wishes);
    let requests: Vec<_> =
        wishes.map(|(id, &(ends, window))| request(&network, id, ends.map(node), window)).collect();
    let mut scenario = Scenario::new(&network, &settings, &requests, 2, 0).unwrap();
    (scenario.fleet[0].start, scenario.fleet[1].start) = (node('A'), node('B'));
    let (mut delivered, mut units) = (0, 0.0);
    for event in simulate(&scenario, &built_in(name)).unwrap().events {
        match event.what {
            What::Dropoff(_, _) => delivered += 1,
            What::Drive(edge, ..) => units += network.edge(edge).length.km(),
            _ => {}
        }
    }
    (delivered, units)
}

#[test]
fn a_request_goes_to_its_second_best_vehicle_if_that_serves_another() {
    // Only the vehicle at A can be at J in time: A-J-K is 8, and B-D-C-E is 7.
    let wishes = [(['C', 'E'], [0, 5]), (['J', 'K'], [0, 4])];
    assert_eq!(by_hand("central", &wishes), (1, 5.0));
    for name in REOPTIMISING {
        assert_eq!(by_hand(name, &wishes), (2, 15.0), "{name}");
    }
}

#[test]
fn two_requests_share_the_vehicle_that_is_not_nearest_to_the_first() {
    // B-D-C-E-F-H is 13, where A-C-D-C-E-F-H is 15.
    let wishes = [(['C', 'H'], [0, 20]), (['D', 'F'], [0, 20])];
    assert_eq!(by_hand("central", &wishes), (2, 15.0));
    for name in REOPTIMISING {
        assert_eq!(by_hand(name, &wishes), (2, 13.0), "{name}");
    }
}

#[test]
fn no_promise_is_broken() {
    for seed in 0..40 {
        let mut case = Case::random(seed);
        case.settings.service.answer_within_s = Some(0.0);
        case.fleet_size = 2;
        for name in REOPTIMISING {
            // The engine fails a run in which a promised request is left with no vehicle.
            let run = simulate(&case.scenario(), &case.strategy(name));
            assert!(run.is_ok(), "{name}, seed {seed}: {run:?}");
        }
    }
}
