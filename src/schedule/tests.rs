use std::sync::LazyLock;

use rand::RngExt;

use super::{Action, Rules, Schedule};
use crate::demand::Request;
use crate::network::{Network, fixtures};
use crate::random::{Generator, Stream};
use crate::units::{Cost, Distance, NodeId, RequestId, Time};

/// One network routed by a table, and one by labels and landmarks.
static NETWORKS: LazyLock<[Network; 2]> =
    LazyLock::new(|| [fixtures::random(1, 12), fixtures::random(2, 700)]);

fn random_request(network: &Network, id: u32, random: &mut Generator) -> Request {
    let nodes = network.node_count() as u32;
    let origin = NodeId(random.random_range(0..nodes));
    let destination = NodeId((origin.0 + random.random_range(1..nodes)) % nodes);
    let direct = network.leg(origin, destination);
    let window_open = Time(random.random_range(0..900_000));
    let window_close = window_open + Time(random.random_range(0..900_000));
    let limits = [0, 1].map(|_| match random.random_bool(0.5) {
        true => direct.time + Time(random.random_range(0..600_000)),
        false => Time::UNLIMITED,
    });
    Request {
        id: RequestId(id),
        origin,
        destination,
        seats: random.random_range(1..=2),
        released: Time::ZERO,
        window_open,
        window_close,
        deadline: window_close + limits[0],
        longest_ride: limits[1],
        direct,
    }
}

/// Drives an order of stops from the schedule's start, straight from the model's rules.
fn distance_if_feasible(
    network: &Network,
    schedule: &Schedule,
    requests: &[Request],
    order: &[(RequestId, Action)],
) -> Option<Distance> {
    let rules = schedule.rules;
    let (mut at, mut now, mut driven) = (schedule.start, schedule.ready, Distance::ZERO);
    let mut on_board: Vec<(&Request, Time)> = Vec::new();
    for &(id, action) in order {
        let request = &requests[id.index()];
        let node = if action == Action::Pickup { request.origin } else { request.destination };
        let leg = network.leg(at, node);
        (at, now, driven) = (node, now + leg.time, driven + leg.distance);
        if action == Action::Pickup {
            now = now.max(request.window_open);
            on_board.push((request, now + rules.boarding));
            let seats: u32 = on_board.iter().map(|(request, _)| request.seats).sum();
            if now > request.window_close
                || seats > rules.seats
                || (!rules.pooling && on_board.len() > 1)
            {
                return None;
            }
        } else {
            let (_, boarded) =
                on_board.remove(on_board.iter().position(|(other, _)| other.id == id)?);
            if now > request.deadline || now - boarded > request.longest_ride {
                return None;
            }
        }
        now += rules.boarding;
    }
    Some(driven)
}

fn order(schedule: &Schedule) -> Vec<(RequestId, Action)> {
    schedule.stops().iter().map(|stop| (stop.request, stop.action)).collect()
}

/// Grows 600 schedules, each from a dozen random requests, calling `check` before each insertion.
fn for_growing_schedules(check: impl Fn(&Network, &Schedule, &[Request], &Request)) {
    (0..600).for_each(|seed| grow(seed, &check));
}

fn grow(seed: u64, check: impl Fn(&Network, &Schedule, &[Request], &Request)) {
    let mut random = Stream::Demand.generator(seed);
    let network = &NETWORKS[random.random_range(0..2_u32) as usize];
    let rules = Rules {
        seats: random.random_range(1..=5),
        pooling: random.random_bool(0.7),
        boarding: Time(random.random_range(0..3) * 5000),
        rate: 3,
    };
    let requests: Vec<_> = (0..12).map(|id| random_request(network, id, &mut random)).collect();
    let mut schedule = Schedule::new(NodeId(0), Time::ZERO, rules);
    for request in &requests {
        check(network, &schedule, &requests, request);
        if let Some(insertion) = schedule.best_insertion(network, request) {
            schedule = insertion.schedule;
        }
    }
}

#[test]
fn insertion_equals_brute_force() {
    for_growing_schedules(|network, schedule, requests, request| {
        let before = order(schedule);
        let orders = (0..=before.len()).flat_map(|i| (i..=before.len()).map(move |j| (i, j))).map(
            |(i, j)| {
                let mut order = before.clone();
                order.insert(j, (request.id, Action::Dropoff));
                order.insert(i, (request.id, Action::Pickup));
                order
            },
        );
        let expected = orders
            .filter_map(|order| {
                Some((distance_if_feasible(network, schedule, requests, &order)?, order))
            })
            .max_by_key(|(distance, _)| -*distance)
            .map(|(distance, order)| (Cost(distance.0 * 3) - schedule.cost(), order));
        let found = schedule.best_insertion(network, request);
        assert_eq!(found.as_ref().map(|found| (found.cost, order(&found.schedule))), expected);
        if let Some(found) = found {
            assert!(
                schedule.insertion_at_least(network, request, Cost::UNLIMITED).unwrap()
                    <= found.cost
            );
            assert_eq!(schedule.insertion_below(network, request, found.cost), None);
            assert_eq!(
                schedule.insertion_below(network, request, found.cost + Cost(1)),
                Some(found)
            );
        }
    });
}

#[test]
fn a_schedule_stays_feasible_without_any_one_request() {
    for_growing_schedules(|network, schedule, requests, _| {
        for pickup in schedule.pickups() {
            let rest = schedule.without(network, pickup.request);
            assert_eq!(rest.stops().len() + 2, schedule.stops().len());
            assert_eq!(
                schedule.replanned(network, &rest, |id| requests.get(id.index())),
                Some(rest)
            );
        }
    });
}

#[test]
fn a_stale_or_forged_plan_is_refused() {
    let network = fixtures::worked_examples();
    let (origin, destination) = (fixtures::node('C'), fixtures::node('H'));
    let request = Request {
        id: RequestId(0),
        origin,
        destination,
        seats: 1,
        released: Time::ZERO,
        window_open: Time::ZERO,
        window_close: Time(4000),
        deadline: Time::UNLIMITED,
        longest_ride: Time::UNLIMITED,
        direct: network.leg(origin, destination),
    };
    let rules = Rules { seats: 4, pooling: true, boarding: Time::ZERO, rate: 1 };
    let empty = Schedule::new(fixtures::node('A'), Time::ZERO, rules);
    let plan = empty.best_insertion(&network, &request).unwrap().schedule;
    assert_eq!(empty.replanned(&network, &plan, |_| Some(&request)), Some(plan.clone()));
    assert_eq!(empty.replanned(&network, &plan, |_| None), None, "an unknown request");

    let mut late = empty.clone();
    late.wait_until(Time(2000));
    let forged =
        late.best_insertion(&network, &Request { window_close: Time(9000), ..request }).unwrap();
    assert_eq!(
        late.replanned(&network, &forged.schedule, |_| Some(&request)),
        None,
        "a forged window"
    );

    let mut carrying = plan;
    carrying.drive(origin, network.leg(fixtures::node('A'), origin));
    carrying.serve_first();
    assert_eq!(
        carrying.replanned(&network, &empty, |_| Some(&request)),
        None,
        "a stranded passenger"
    );
}
