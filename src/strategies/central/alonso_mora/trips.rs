//! The trips of one vehicle, each with its cheapest order of stops.
//!
//! A trip is tried only if it is feasible without any one of its requests. Its orders are found by
//! inserting one request in every way into every order of the rest, so within the limits the search
//! is exhaustive.

use odtsim::{Network, Request, Schedule};
use smallvec::SmallVec;

use super::Limits;

/// With more passengers on board than this, their drop-offs keep their order.
const MOST_REORDERED: usize = 4;

struct Trip {
    /// Places in the vehicle's links, in order.
    requests: SmallVec<[usize; 4]>,
    /// The cheapest first. There is at least one.
    orders: Vec<Schedule>,
}

/// The feasible orders of a schedule that has only drop-offs, the cheapest first.
pub(super) fn orders_on_board(
    network: &Network,
    schedule: Schedule,
    limits: &Limits,
) -> Vec<Schedule> {
    let count = schedule.stops().len();
    let mut orders = Vec::new();
    if (2..=MOST_REORDERED).contains(&count) {
        let others = permutations(count).into_iter().filter(|order| !order.is_sorted());
        orders.extend(others.filter_map(|order| schedule.reordered(network, &order)));
    }
    orders.insert(0, schedule);
    cheapest(orders, limits)
}

/// The cheapest schedule of each trip of the `linked` requests. The empty trip comes first. Also says
/// whether the limit on tries left any out.
pub(super) fn grow(
    network: &Network,
    on_board: Vec<Schedule>,
    linked: &[&Request],
    limits: &Limits,
) -> (Vec<Schedule>, bool) {
    let (mut found, mut is_cut) = (Vec::new(), false);
    let mut tries = linked.len() + limits.trips_per_vehicle as usize;
    // The trips of one size, in order of their requests.
    let mut trips = vec![Trip { requests: SmallVec::new(), orders: on_board }];
    while !trips.is_empty() {
        let extensions = trips.iter().flat_map(|trip| {
            let first = trip.requests.last().map_or(0, |last| last + 1);
            (first..linked.len()).map(move |added| (trip, added))
        });
        let mut larger = Vec::new();
        for (trip, added) in extensions {
            let mut requests = trip.requests.clone();
            requests.push(added);
            if !has_all_parts(&trips, &requests) {
                continue;
            } else if tries == 0 {
                is_cut = true;
                break;
            }
            tries -= 1;
            let all = trip.orders.iter().flat_map(|order| order.insertions(network, linked[added]));
            let orders = cheapest(all.map(|insertion| insertion.schedule).collect(), limits);
            if !orders.is_empty() {
                larger.push(Trip { requests, orders });
            }
        }
        found.extend(trips.into_iter().map(|mut trip| trip.orders.swap_remove(0)));
        trips = larger;
    }
    (found, is_cut)
}

/// The `present` schedule with each other `linked` request that fits into it. Where the tries run
/// out among small trips, only these let a vehicle take on more.
pub(super) fn extensions(
    network: &Network,
    present: &Schedule,
    linked: &[&Request],
) -> Vec<Schedule> {
    let others = linked.iter().filter(|request| present.pickup_of(request.id).is_none());
    others.filter_map(|request| Some(present.best_insertion(network, request)?.schedule)).collect()
}

/// Adds a schedule, unless a cheaper one has the same pickups.
pub(super) fn include(schedules: &mut Vec<Schedule>, schedule: &Schedule) {
    match schedules.iter_mut().find(|other| have_same_pickups(other, schedule)) {
        Some(other) if other.cost() < schedule.cost() => {}
        Some(other) => *other = schedule.clone(),
        None => schedules.push(schedule.clone()),
    }
}

pub(super) fn have_same_pickups(a: &Schedule, b: &Schedule) -> bool {
    a.stops().len() == b.stops().len() && a.pickups().all(|it| b.pickup_of(it.request).is_some())
}

fn has_all_parts(smaller: &[Trip], requests: &[usize]) -> bool {
    (0..requests.len()).all(|left_out| {
        let part = requests[..left_out].iter().chain(&requests[left_out + 1..]);
        smaller.binary_search_by(|trip| trip.requests.iter().cmp(part.clone())).is_ok()
    })
}

fn cheapest(mut orders: Vec<Schedule>, limits: &Limits) -> Vec<Schedule> {
    orders.sort_by_key(Schedule::cost);
    orders.truncate(limits.orders_per_trip as usize);
    orders
}

fn permutations(count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |shorter, added| {
        let with = |order: &[usize], at| [&order[..at], &[added], &order[at..]].concat();
        shorter.iter().flat_map(|order| (0..=added).map(move |at| with(order, at))).collect()
    })
}
