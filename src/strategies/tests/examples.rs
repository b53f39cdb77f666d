//! The paper's worked examples, and other cases on its graph that can be followed by hand.

use serde_json::{Value, json};

use crate::testing::{Trace, built_in, simulate, tuned};
use odtsim::demand::Request;
use odtsim::event::What;
use odtsim::network::Network;
use odtsim::network::fixtures::{node, worked_examples};
use odtsim::sim::{ModelSettings, Scenario, Strategy};
use odtsim::units::{RequestId, Time};

type Wish = (char, char, i64, i64);
const D1: Wish = ('C', 'H', 10, 20);
const D2: Wish = ('J', 'K', 15, 40);
const D_PRIME: Wish = ('D', 'F', 10, 20);

struct Example {
    network: Network,
    trace: Trace,
}

fn run(name: &str, wishes: &[Wish], adjust: impl Fn(&mut ModelSettings)) -> Example {
    play(&built_in(name), wishes, adjust)
}

fn run_tuned(name: &str, wishes: &[Wish], tuning: Value) -> Example {
    play(&tuned(&built_in(name), &tuning), wishes, |_| {})
}

/// One request comes in each tick. V1 stands at A and V2 at B until the second has come.
fn play(strategy: &Strategy, wishes: &[Wish], adjust: impl Fn(&mut ModelSettings)) -> Example {
    let network = worked_examples();
    let mut settings = ModelSettings::default();
    (settings.time.tick_s, settings.time.ticks) = (1.0, Some(60));
    settings.fleet.pooling = true;
    adjust(&mut settings);
    let request = |(id, &(from, to, open, close)): (u32, &Wish)| {
        Request::plain(&network, RequestId(id), node(from), node(to)).with(|it| {
            it.released = Time(1000).times(id);
            it.window_open = Time(open * 1000);
            it.window_close = Time(close * 1000);
        })
    };
    let requests: Vec<_> = (0..).zip(wishes).map(request).collect();
    let mut scenario = Scenario::new(&network, &settings, &requests, 2, 0).unwrap();
    for (vehicle, start) in scenario.fleet.iter_mut().zip(['A', 'B']) {
        (vehicle.start, vehicle.leaves) = (node(start), Time(1000));
    }
    let trace = simulate(&scenario, strategy).unwrap();
    Example { network, trace }
}

impl Example {
    fn find<T>(&self, pick: impl Fn(What) -> Option<T>) -> Vec<(i64, u32, T)> {
        self.trace
            .events
            .iter()
            .filter_map(|e| Some((e.time.0 / 1000, e.vehicle.0 + 1, pick(e.what)?)))
            .collect()
    }

    /// What V1 and V2 drove.
    fn units(&self) -> [f64; 2] {
        let drives = self.find(|what| {
            if let What::Drive(edge, ..) = what {
                Some(self.network.edge(edge).length.km())
            } else {
                None
            }
        });
        [1, 2].map(|vehicle| {
            drives.iter().filter(|drive| drive.1 == vehicle).map(|drive| drive.2).sum()
        })
    }

    /// Each as (tick, vehicle, units).
    fn bids(&self) -> Vec<(i64, u32, f64)> {
        self.find(|what| {
            if let What::Bid(_, cost) = what {
                Some(ModelSettings::default().money.in_money(cost))
            } else {
                None
            }
        })
    }

    /// Each as (tick, vehicle, request).
    fn pickups(&self) -> Vec<(i64, u32, u32)> {
        self.find(|what| if let What::Pickup(request, _) = what { Some(request.0) } else { None })
    }

    fn wasted_trips(&self) -> Vec<(i64, u32, bool)> {
        self.find(|what| {
            matches!(what, What::Yield(..) | What::NoShow(_, _))
                .then_some(matches!(what, What::NoShow(_, _)))
        })
    }

    fn messages(&self) -> Vec<(&str, u64)> {
        self.trace.traffic.iter().map(|traffic| (traffic.kind, traffic.messages)).collect()
    }
}

#[test]
fn example_1_costs_11() {
    for name in ["greedy", "auction", "pull-demand"] {
        let example = run(name, &[D1], |_| {});
        assert_eq!(example.bids(), [(0, 1, 11.0), (0, 2, 13.0)]);
        assert_eq!(example.units(), [11.0, 0.0]);
        assert_eq!(example.pickups(), [(10, 1, 0)]);
    }
    assert_eq!(
        run("auction", &[D1], |_| {}).messages(),
        [("announce", 10), ("bid", 2), ("claim", 1), ("taken", 1)]
    );
}

#[test]
fn example_2_costs_22_and_a_swap_makes_it_21() {
    let auction = run("auction", &[D1, D2], |_| {});
    assert_eq!(auction.bids()[2..], [(1, 1, 14.0), (1, 2, 11.0)]);
    assert_eq!(auction.units(), [11.0, 11.0]);
    let pulled = run("pull-demand", &[D1, D2], |_| {});
    assert_eq!(pulled.units(), [8.0, 13.0]);
    assert_eq!(pulled.pickups(), [(10, 2, 0), (15, 1, 1)]);
    assert_eq!(pulled.wasted_trips(), []);
    assert_eq!(
        run_tuned("pull-demand", &[D1, D2], json!({ "swaps": false })).units(),
        [11.0, 11.0]
    );
}

#[test]
fn examples_3_and_4_cost_15_and_a_bundle_makes_it_13() {
    let auction = run("auction", &[D1, D_PRIME], |_| {});
    assert_eq!(auction.bids()[2..], [(1, 1, 4.0), (1, 2, 9.0)]);
    assert_eq!(auction.units(), [15.0, 0.0]);
    assert_eq!(auction.pickups(), [(10, 1, 0), (12, 1, 1)]);
    let pulled = run("pull-demand", &[D1, D_PRIME], |_| {});
    assert_eq!(pulled.units(), [0.0, 13.0]);
    assert_eq!(pulled.pickups(), [(10, 2, 1), (12, 2, 0)]);
    assert_eq!(
        run_tuned("pull-demand", &[D1, D_PRIME], json!({ "bundle_size": 1 })).units(),
        [15.0, 0.0]
    );
}

#[test]
fn a_single_pull_moves_a_request_to_a_vehicle_that_has_come_to_suit_it() {
    // V1 wins C to H. V2 then wins B to C, which leaves it where that ride starts.
    let wishes = [('C', 'H', 10, 20), ('B', 'C', 1, 2)];
    assert_eq!(run("auction", &wishes, |_| {}).units(), [11.0, 5.0]);
    assert_eq!(run("pull-demand", &wishes, |_| {}).units(), [0.0, 13.0]);
}

#[test]
fn without_pooling_a_ride_is_not_shared() {
    let example = run("auction", &[D1, D_PRIME], |settings| settings.fleet.pooling = false);
    assert_eq!(example.units(), [11.0, 9.0]);
}

#[test]
fn a_bid_is_settled_when_it_expires() {
    let example = run_tuned("auction", &[D1], json!({ "expire_ticks": 3 }));
    assert_eq!(example.find(|what| matches!(what, What::Assign(_)).then_some(())), [(3, 1, ())]);
}

#[test]
fn the_first_selfish_vehicle_to_come_takes_the_passenger() {
    let example = run("selfish", &[D1], |_| {});
    assert_eq!(
        (example.pickups(), example.wasted_trips()),
        (vec![(10, 1, 0)], vec![(10, 2, true)])
    );
    let heard_on_the_way = run("selfish", &[('C', 'H', 0, 20)], |_| {});
    assert_eq!(
        (heard_on_the_way.pickups(), heard_on_the_way.wasted_trips()),
        (vec![(4, 1, 0)], vec![(4, 2, false)])
    );
}

#[test]
fn of_two_that_wait_for_a_passenger_the_one_that_came_first_takes_them() {
    let example = run("selfish", &[('B', 'H', 40, 50)], |_| {});
    assert_eq!(
        (example.pickups(), example.wasted_trips()),
        (vec![(40, 2, 0)], vec![(40, 1, true)])
    );
}

#[test]
fn a_delay_makes_two_winners_until_their_claims_meet() {
    let example = run("auction", &[('C', 'H', 0, 20)], |settings| settings.radio.delay_s = 2.0);
    assert_eq!(example.bids(), [(2, 1, 11.0), (2, 2, 13.0)]);
    assert_eq!((example.pickups(), example.wasted_trips()), (vec![(5, 1, 0)], vec![(4, 2, false)]));
}

#[test]
fn what_no_vehicle_hears_is_not_served() {
    for deaf in
        [|s: &mut ModelSettings| s.radio.loss = 1.0, |s: &mut ModelSettings| s.radio.range_m = 1.0]
    {
        let example = run("pull-demand", &[D1], deaf);
        assert_eq!((example.units(), example.messages()), ([0.0, 0.0], vec![("announce", 21)]));
    }
}
