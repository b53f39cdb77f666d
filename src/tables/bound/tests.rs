//! The bound against exhaustive search, and against the strategies.

use super::execution::{self, Achieved};
use super::{BoundSettings, solve};
use crate::demand::Request;
use crate::event::What;
use crate::network::{self, Leg, Network};
use crate::sim::{Scenario, Served, VehicleSpec};
use crate::units::{NodeId, Time};
use odtsim_strategies::testing::{Case, simulate};

fn unpooled(mut case: Case) -> Case {
    case.settings.fleet.pooling = false;
    case
}

/// Every way from `from` to `to` that visits no node twice.
fn ways(network: &Network, from: NodeId, to: NodeId, visited: u32) -> Vec<Leg> {
    if from == to {
        return vec![Leg::default()];
    }
    let visited = visited | 1 << from.0;
    let edges = network
        .edges_from(from)
        .map(|id| network.edge(id))
        .filter(|edge| visited & 1 << edge.to.0 == 0);
    edges
        .flat_map(|edge| {
            ways(network, edge.to, to, visited).into_iter().map(|rest| edge.leg() + rest)
        })
        .collect()
}

/// The most served and the most earned by `fleet` on the `open` requests, over all plans. Its first
/// vehicle is `free` at that place and time, and the others have not left.
fn exhaustive(
    scenario: &Scenario,
    fleet: &[VehicleSpec],
    free: Option<(NodeId, Time)>,
    open: &[Request],
) -> (u32, f64) {
    let Some((vehicle, others)) = fleet.split_first() else { return (0, 0.0) };
    let (place, now) = free.unwrap_or((vehicle.start, vehicle.leaves));
    let money = &scenario.settings.money;
    let mut best = exhaustive(scenario, others, None, open);
    for request in open.iter().filter(|request| request.seats <= vehicle.traits.seats) {
        let rest: Vec<_> = open.iter().copied().filter(|other| other != request).collect();
        for way in ways(scenario.network, place, request.origin, 0) {
            let mut ticks = (0..).map(|tick| scenario.settings.time.tick().times(tick));
            let appears = ticks.find(|&start| start >= request.released).unwrap();
            let pickup = request.window_open.max(appears).max(now + way.time);
            let dropoff = pickup + scenario.settings.boarding() + request.direct.time;
            if pickup <= request.window_close && dropoff <= request.deadline.min(scenario.end()) {
                let free = (request.destination, dropoff + scenario.settings.boarding());
                let (served, profit) = exhaustive(scenario, fleet, Some(free), &rest);
                let cost = money
                    .price(way.distance + request.direct.distance, vehicle.traits.cost_per_unit);
                best = (best.0.max(served + 1), best.1.max(profit + money.fare(request) - cost));
            }
        }
    }
    best
}

/// The most that the engine serves and earns with `fleet` on the `open` requests, when it is given
/// every plan in turn. The first vehicle starts with `route`. This knows no rule of the model.
fn best_in_the_engine(
    scenario: &Scenario,
    fleet: &[VehicleSpec],
    route: &[Request],
    open: &[Request],
) -> Achieved {
    let Some((vehicle, others)) = fleet.split_first() else { return Achieved::default() };
    let own = execution::drive(scenario, vehicle, route.iter().copied()).unwrap();
    if own.served as usize != route.len() {
        return Achieved::default();
    }
    let theirs = best_in_the_engine(scenario, others, &[], open);
    let mut best =
        Achieved { served: own.served + theirs.served, profit: own.profit + theirs.profit };
    for request in open {
        let rest: Vec<_> = open.iter().copied().filter(|other| other != request).collect();
        let longer = best_in_the_engine(scenario, fleet, &[route, &[*request]].concat(), &rest);
        best.served = best.served.max(longer.served);
        best.profit = best.profit.max(longer.profit);
    }
    best
}

fn tiny(network: Network, seed: u64) -> Case {
    let mut case = unpooled(Case::on(network, seed));
    case.requests.truncate(6);
    case.fleet_size = 1 + (seed % 3) as u32;
    case.settings.time.ticks = Some(30 + 10 * (seed % 5) as u32);
    if seed.is_multiple_of(4) {
        (case.settings.money.base_fare, case.settings.money.fare_per_unit) = (0.2, 1.1);
    }
    case
}

#[test]
fn the_optimum_is_the_best_that_the_engine_makes_of_any_plan() {
    for seed in 1000..1060 {
        let mut case = tiny(network::fixtures::random(seed, 4), seed);
        case.fleet_size = 1 + (seed % 2) as u32;
        case.settings.service.boarding_s = [0.0, 10.0, 25.0][seed as usize % 3];
        case.settings.service.shared_stops = seed % 4 == 1;
        if seed % 5 < 2 {
            case.settings.measures.served = Served::PickedUp;
        }
        let scenario = case.scenario();
        let best = best_in_the_engine(&scenario, &scenario.fleet, &[], &case.requests);
        let bound = solve(&scenario, &BoundSettings::default()).unwrap();
        assert_eq!((bound.served, bound.served_found), (best.served, best.served), "seed {seed}");
        assert!(bound.profit >= best.profit, "seed {seed}: {bound:?}, {best:?}");
        assert!(!bound.profit_is_optimum || bound.profit_found > best.profit - 1e-3, "seed {seed}");
    }
}

#[test]
fn under_turn_rules_and_shifts_the_optimum_lies_between_what_is_found_and_the_bound() {
    let mut proven = 0;
    for seed in 1000..1060 {
        let mut case = tiny(network::fixtures::random_with_turns(seed, 6), seed);
        case.fleet_size = 2;
        let mut scenario = case.scenario();
        if seed % 2 == 0 {
            let (start, end) = (Time(40_000), Time(170_000));
            (scenario.fleet[0].leaves, scenario.fleet[0].shifts) = (start, vec![(start, end)]);
        }
        let best = best_in_the_engine(&scenario, &scenario.fleet, &[], &case.requests);
        let bound = solve(&scenario, &BoundSettings::default()).unwrap();
        let context = format!("seed {seed}: {bound:?}, {best:?}");
        assert!((bound.served_found..=bound.served).contains(&best.served), "{context}");
        assert!((bound.profit_found - 1e-9..=bound.profit).contains(&best.profit), "{context}");
        assert_eq!(bound.served_is_optimum, bound.served_found == bound.served, "{context}");
        proven += u32::from(bound.served_is_optimum);
        assert_no_strategy_exceeds(&case, &scenario);
    }
    assert!((20..60).contains(&proven), "{proven}");
}

#[test]
fn nobody_is_picked_up_before_the_tick_in_which_they_appear() {
    let mut case = tiny(network::fixtures::random(1000, 4), 1000);
    case.requests.truncate(1);
    case.settings.time.ticks = Some(200);
    let mut served_if_closed_at = |close| {
        let request = &mut case.requests[0];
        (request.released, request.window_open) = (Time(301_000), Time(301_000));
        (request.window_close, request.deadline, request.seats) = (close, Time::UNLIMITED, 1);
        solve(&case.scenario(), &BoundSettings::default()).unwrap().served
    };
    assert_eq!([Time(304_999), Time(305_000)].map(&mut served_if_closed_at), [0, 1]);
}

#[test]
fn tiny_cases_equal_exhaustive_search() {
    let mut contested = 0;
    for seed in 1000..1120 {
        let case = tiny(network::fixtures::random(seed, 4 + (seed % 2) as u32), seed);
        let scenario = case.scenario();
        let (served, profit) = exhaustive(&scenario, &scenario.fleet, None, &case.requests);
        let bound = solve(&scenario, &BoundSettings::default()).unwrap();
        assert!(bound.served_is_optimum && bound.profit_is_optimum, "seed {seed}: {bound:?}");
        assert_eq!((bound.served, bound.served_found), (served, served), "seed {seed}");
        assert!((bound.profit_found - profit).abs() < 1e-3, "seed {seed}: {bound:?}, {profit}");
        assert!(
            (profit..profit + 1e-3).contains(&bound.profit),
            "seed {seed}: {bound:?}, {profit}"
        );
        let hasty = solve(
            &scenario,
            &BoundSettings { max_routes: 0, max_nodes: 1, ..BoundSettings::default() },
        )
        .unwrap();
        assert!(hasty.served >= served && hasty.profit >= profit, "seed {seed}");
        assert!(hasty.served_found <= served && hasty.profit_found < profit + 1e-9, "seed {seed}");
        assert!(!hasty.served_is_optimum || hasty.served == served, "seed {seed}");
        assert!(!hasty.profit_is_optimum || hasty.profit < profit + 1e-3, "seed {seed}");
        contested += u32::from((2..6).contains(&served));
    }
    assert!(contested > 50);
}

fn assert_no_strategy_exceeds(case: &Case, scenario: &Scenario) {
    let (bound, money) =
        (solve(scenario, &BoundSettings::default()).unwrap(), &scenario.settings.money);
    for strategy in case.strategies() {
        let (mut served, mut profit) = (0, 0.0);
        for event in simulate(scenario, &strategy).unwrap().events {
            match event.what {
                What::Dropoff(id, _) => {
                    (served, profit) =
                        (served + 1, profit + money.fare(&scenario.requests[id.index()]))
                }
                // An edge that is still being driven at the end is left out, which favours the strategy.
                What::Drive(id, until) if until <= scenario.end() => {
                    let rate = scenario.fleet[event.vehicle.index()].traits.cost_per_unit;
                    profit -= money.price(scenario.network.edge(id).length, rate);
                }
                _ => {}
            }
        }
        let name = strategy.name();
        assert!(
            served <= bound.served && profit <= bound.profit,
            "{name}, seed {}: {served}, {profit}, {bound:?}",
            scenario.seed
        );
    }
}

#[test]
fn no_strategy_exceeds_it_on_random_networks() {
    for seed in 1000..1012 {
        let mut case = unpooled(Case::random(seed));
        case.requests.truncate(4 + 3 * (seed % 12) as usize);
        assert_no_strategy_exceeds(&case, &case.scenario());
    }
}

#[test]
fn without_requests_nothing_is_the_optimum() {
    let mut case = unpooled(Case::random(1000));
    case.requests.clear();
    let bound = solve(&case.scenario(), &BoundSettings::default()).unwrap();
    assert_eq!(
        (bound.served, bound.profit, bound.served_is_optimum, bound.profit_is_optimum),
        (0, 0.0, true, true)
    );
}

#[test]
fn what_it_does_not_hold_for_is_refused() {
    let refusal =
        |case: &Case| solve(&case.scenario(), &BoundSettings::default()).unwrap_err().to_string();
    let mut case = Case::random(1000);
    case.settings.fleet.pooling = true;
    assert!(refusal(&case).contains("`fleet.pooling`"));
    let mut warmed = unpooled(Case::random(1000));
    warmed.settings.measures.warm_up_s = 60.0;
    assert!(refusal(&warmed).contains("`measures.warm_up_s`"));
    let varying = unpooled(Case::on(network::fixtures::random_with_periods(1000, 6), 1000));
    assert!(refusal(&varying).contains("vary by period"));
    case.requests = vec![case.requests[0]; 1001];
    assert!(refusal(&unpooled(case)).contains("1001 requests, and the limit is 1000"));
}
