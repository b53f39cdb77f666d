//! What holds for every schedule that grows from random requests.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::oracle::{Oracle, order};
use crate::demand::Request;
use crate::network::{Network, fixtures};
use crate::schedule::{Action, Rules, Schedule};
use crate::units::{Cost, NodeId, RequestId, Time};

/// One small and one large, which are routed in different ways; then with rules, and with periods.
static NETWORKS: LazyLock<[Network; 4]> = LazyLock::new(|| {
    [
        fixtures::random(1, 12),
        fixtures::random(2, 700),
        fixtures::random_with_turns(1003, 16),
        fixtures::random_with_periods(1004, 12),
    ]
});

#[derive(Clone, Debug)]
struct Case {
    network: usize,
    rules: Rules,
    requests: Vec<Request>,
}

prop_compose! {
    fn rules()(
        seats in 1..=5_u32,
        pooling in prop::bool::weighted(0.7),
        boarding in 0..3_u32,
        shared_stops: bool,
        shift in prop::option::of((0..600_000_i64, 0..2_000_000_i64)),
        (wait_rate, ride_rate) in prop_oneof![Just((0, 0)), (0..9_i64, 0..9_i64)],
    ) -> Rules {
        let boarding = Time(5000).times(boarding);
        let shift = shift.map(|(start, length)| (Time(start), Time(start + length)));
        Rules { seats, pooling, boarding, shared_stops, shift, rate: 3, wait_rate, ride_rate, ..Rules::default() }
    }
}

fn request(network: &'static Network) -> impl Strategy<Value = Request> {
    let nodes = network.node_count() as u32;
    let slack = || prop::option::of(0..600_000_i64);
    let parts = (0..nodes, 1..nodes, 1..=2_u32, 0..900_000_i64, 0..900_000_i64, slack(), slack());
    parts.prop_map(move |(origin, further, seats, open, width, arrival, ride)| {
        let request =
            super::request(network, 0, NodeId(origin), NodeId((origin + further) % nodes));
        let limit =
            |slack: Option<_>| slack.map_or(Time::UNLIMITED, |s| request.direct.time + Time(s));
        request.with(|it| {
            it.seats = seats;
            it.window_open = Time(open);
            it.window_close = Time(open + width);
            it.deadline = Time(open + width) + limit(arrival);
            it.longest_ride = limit(ride);
        })
    })
}

fn case(networks: std::ops::Range<usize>) -> impl Strategy<Value = Case> {
    networks.prop_flat_map(|network| {
        let requests = prop::collection::vec(request(&NETWORKS[network]), 1..12);
        (rules(), requests).prop_map(move |(rules, mut requests)| {
            (0..).zip(&mut requests).for_each(|(id, request)| request.id.0 = id);
            Case { network, rules, requests }
        })
    })
}

impl Case {
    /// Inserts each request that fits, and calls `check` before it does.
    fn grow(&self, check: impl Fn(&Network, &Schedule, &Request)) -> Schedule {
        let network = NETWORKS[self.network].at(Time::ZERO);
        let mut schedule =
            Schedule::new(NodeId(0), self.rules.shift.unwrap_or_default().0, self.rules);
        for request in &self.requests {
            check(network, &schedule, request);
            if let Some(insertion) = schedule.best_insertion(network, request) {
                schedule = insertion.schedule;
            }
        }
        schedule
    }

    fn accepts(&self, network: &Network, old: &Schedule, new: &Schedule) -> bool {
        let find = |id: RequestId| self.requests.get(id.index());
        old.replanned(crate::VehicleId(0), network, new, find).as_ref() == Ok(new)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, failure_persistence: None, ..Default::default() })]

    #[test]
    fn insertion_equals_brute_force(case in case(0..4)) {
        case.grow(|network, schedule, request| {
            let oracle = Oracle { network, schedule, requests: &case.requests };
            let found = schedule.best_insertion(network, request);
            let whole = found.as_ref().map(|new| (schedule.cost() + new.cost, order(&new.schedule)));
            let ways = schedule.insertions(network, request).into_iter();
            let ways: Vec<_> = ways.map(|way| (schedule.cost() + way.cost, order(&way.schedule))).collect();
            // The one limit of insertion. No network without traffic rules has such a drop-off.
            let mut all = oracle.all_with(request);
            all.retain(|way| ways.contains(way) || !oracle.dropoff_saves_time(&way.1, request.id));
            assert_eq!(ways, all);
            assert_eq!(whole, all.into_iter().max_by_key(|(cost, _)| -*cost));
            if let Some(found) = found {
                let least = schedule.insertion_at_least(network, request, Cost::UNLIMITED);
                assert!(least.unwrap() <= found.cost && schedule.might_reach(network, request));
                assert!(schedule.insertions(network, request).contains(&found));
                assert!(case.accepts(network, schedule, &found.schedule));
                assert_eq!(schedule.insertion_below(network, request, found.cost), None);
                let again = schedule.insertion_below(network, request, found.cost + Cost(1));
                assert_eq!(again, Some(found));
            }
        });
    }

    #[test]
    fn every_insertion_has_an_opening_and_an_estimate_that_it_does_not_beat(case in case(0..4)) {
        case.grow(|network, schedule, request| {
            let dropoffs = |it: &Schedule| -> Time {
                it.stops().iter().filter(|stop| stop.action == Action::Dropoff).map(|it| it.time).sum()
            };
            for way in schedule.insertions(network, request) {
                let mut openings = schedule.openings(request.window_close);
                assert!(openings.any(|opening| opening.might_take(&network.bounds(), request)));
                let new = &way.schedule;
                let dropoff = new.stops().iter().rfind(|stop| stop.request == request.id).unwrap();
                assert!(schedule.might_insert(network, request, way.cost + Cost(1), |estimate| {
                    estimate.cost <= way.cost
                        && estimate.distance <= new.distance() - schedule.distance()
                        && estimate.dropoff <= dropoff.time
                        && estimate.delays <= dropoffs(new) - dropoffs(schedule) - dropoff.time
                        && estimate.end <= new.end()
                        && estimate.is_last == (new.stops().last() == Some(dropoff))
                }));
            }
        });
    }

    #[test]
    fn where_the_bounds_are_exact_so_is_an_estimate(case in case(0..1)) {
        case.grow(|network, schedule, request| {
            for way in schedule.insertions(network, request) {
                let added = way.schedule.distance() - schedule.distance();
                assert!(schedule.might_insert(network, request, Cost::UNLIMITED, |estimate| {
                    (estimate.distance, estimate.end) == (added, way.schedule.end())
                }));
            }
        });
    }

    #[test]
    fn a_schedule_stays_feasible_as_its_requests_are_removed(case in case(0..4), pick: usize) {
        let network = NETWORKS[case.network].at(Time::ZERO);
        let mut schedule = case.grow(|_, _, _| {});
        while let Some(place) = pick.checked_rem(schedule.stops().len()) {
            let rest = schedule.without(network, schedule.stops()[place].request);
            prop_assert_eq!(rest.stops().len() + 2, schedule.stops().len());
            prop_assert!(case.accepts(network, &schedule, &rest));
            schedule = rest;
        }
    }

    #[test]
    fn another_order_is_given_exactly_if_it_is_feasible(case in case(0..4), i: usize, j: usize) {
        let (network, schedule) = (NETWORKS[case.network].at(Time::ZERO), case.grow(|_, _, _| {}));
        let (mut places, mut calls): (Vec<_>, Vec<_>) = order(&schedule).into_iter().enumerate().unzip();
        if let Some((i, j)) = i.checked_rem(calls.len()).zip(j.checked_rem(calls.len())) {
            places.swap(i, j);
            calls.swap(i, j);
            prop_assert_eq!(schedule.reordered(network, &places[1..]), None);
        }
        let oracle = Oracle { network, schedule: &schedule, requests: &case.requests };
        let other = schedule.reordered(network, &places);
        prop_assert_eq!(other.as_ref().map(Schedule::cost), oracle.drive(&calls));
        prop_assert!(other.is_none_or(|other| case.accepts(network, &schedule, &other)));
    }

    #[test]
    fn new_times_keep_every_stop_and_move_a_promise_only_as_far_as_needed(
        case in case(3..4),
        clock in 0..1_200_000_i64,
    ) {
        let (before, network) = (case.grow(|_, _, _| {}), NETWORKS[3].at(Time(clock)));
        let after = before.rerouted(network);
        prop_assert_eq!(order(&after), order(&before));
        prop_assert!(case.accepts(network, &after, &after));
        let oracle = Oracle { network, schedule: &before, requests: &case.requests };
        if let Some(cost) = oracle.drive(&order(&before)) {
            prop_assert_eq!(after.cost(), cost);
        }
        for stop in after.stops() {
            let request = &case.requests[stop.request.index()];
            let is_pickup = stop.action == Action::Pickup;
            let last = case.rules.shift.map_or(request.deadline, |(_, end)| end.min(request.deadline));
            let promised = if is_pickup { request.window_close } else { last };
            prop_assert_eq!(stop.latest, promised.max(stop.time));
        }
    }
}
