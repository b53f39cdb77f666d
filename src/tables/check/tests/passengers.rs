//! Walking, wheelchairs, cancellations, and the limits of a trip or a route.

use super::tampering::{first, remove};
use super::upkeep::{assert_caught, case, has, honest};
use super::{Rule, assert_all_pass};
use crate::event::EventKind;
use crate::results::testing::RunTables;
use crate::results::{Outcome, RequestRow};
use odtsim_strategies::testing::Case;

/// With shared stops, answers and prices on time in turn.
fn varied(seed: u64) -> Case {
    let mut case = case(seed);
    let service = &mut case.settings.service;
    service.shared_stops = seed % 7 < 3;
    service.answer_within_s = (seed % 11 < 3).then_some(20.0);
    (service.wait_cost_per_hour, service.ride_cost_per_hour) =
        if seed % 13 < 4 { (20.0, 10.0) } else { (0.0, 0.0) };
    case
}

fn with_longest_route(case: Case) -> Case {
    let mut case = case.with_depots();
    let fleet = &mut case.settings.fleet;
    (fleet.break_after_s, fleet.longest_route_s) = (None, Some(280.0));
    if case.seed.is_multiple_of(2) {
        fleet.shifts.clear();
    }
    case
}

#[test]
fn every_strategy_passes_with_walking() {
    (1000..1090).for_each(|seed| assert_all_pass(&varied(seed).with_walking()));
}

#[test]
fn every_strategy_passes_with_the_needs_of_passengers() {
    (1100..1190).for_each(|seed| assert_all_pass(&varied(seed).with_needs()));
}

#[test]
fn every_strategy_passes_with_a_longest_route() {
    (1200..1250).for_each(|seed| assert_all_pass(&with_longest_route(varied(seed))));
}

#[test]
fn every_strategy_passes_with_all_at_once() {
    for case in (1300..1390).map(varied) {
        assert_all_pass(&case.with_walking().with_needs().with_batteries().with_depots());
    }
}

fn served(run: &mut RunTables, is_wanted: fn(&RequestRow) -> bool) -> &mut RequestRow {
    run.requests.iter_mut().find(|row| row.outcome == Outcome::Served && is_wanted(row)).unwrap()
}

fn walks_both_ways(row: &RequestRow) -> bool {
    row.walk_to_s > Some(20.0) && row.walk_from_s > Some(20.0)
}

#[test]
fn a_walk_that_is_too_long_too_quick_or_to_another_stop_is_caught() {
    let is_wanted = |run: &RunTables| {
        run.requests.iter().any(walks_both_ways)
            && run.requests.iter().any(|it| it.outcome == Outcome::NoStop)
    };
    assert_caught(
        || honest(Case::with_walking, is_wanted),
        &[
            (Rule::Walk, |case, _| case.settings.service.walk_m = 10.0),
            (Rule::Walk, |case, _| case.settings.service.walk_m_per_s = 0.5),
            (Rule::Walk, |_, run| run.stops.clear()),
            (Rule::Walk, |_, run| remove(run, |event| event.kind == EventKind::Meet)),
            (Rule::Walk, |_, run| {
                let told = first(run, EventKind::Meet).clone();
                run.events.insert(told.event_id as usize, told);
                remove(run, |_| false);
            }),
            (Rule::Movement, |_, run| {
                let row = served(run, walks_both_ways).clone();
                let told = run.events.iter_mut().filter(|it| it.kind == EventKind::Meet);
                told.filter(|it| it.request_id == Some(row.request_id))
                    .for_each(|it| it.source_id = Some(row.origin));
            }),
            (Rule::Ride, |_, run| {
                let row = served(run, walks_both_ways);
                row.deadline_s = row.dropoff_s.map(|time| time + 10.0);
            }),
            (Rule::Walk, |_, run| served(run, walks_both_ways).walk_m = Some(1.0)),
            (Rule::Outcome, |case, _| case.settings.service.stops = None),
        ],
    );
}

#[test]
fn a_need_that_is_not_met_is_caught() {
    let is_wanted = |run: &RunTables| {
        let has_outcome = |outcome| run.requests.iter().any(|row| row.outcome == outcome);
        has(run, EventKind::NoShow)
            && has(run, EventKind::Yield)
            && has_outcome(Outcome::Cancelled)
            && run.requests.iter().any(|row| row.wheelchairs > 0 && row.dropoff_s.is_some())
    };
    assert_caught(
        || honest(Case::with_needs, is_wanted),
        &[
            (Rule::Seats, |_, run| run.vehicles.iter_mut().for_each(|it| it.wheelchair_places = 0)),
            (Rule::Boarding, |case, _| case.settings.service.wheelchair_boarding_s = 300.0),
            (Rule::Passenger, |_, run| served(run, |_| true).no_show = true),
            (Rule::Passenger, |_, run| {
                run.requests.iter_mut().for_each(|it| (it.no_show, it.cancels_s) = (false, None))
            }),
            (Rule::Passenger, |_, run| {
                let row = served(run, |_| true);
                row.cancels_s = row.pickup_s;
            }),
            (Rule::Window, |_, run| {
                let row = served(run, |_| true);
                row.earliest_dropoff_s = row.dropoff_s.map(|time| time + 0.001);
            }),
            (Rule::Totals, |_, run| run.run.withdrawn = Some(0)),
        ],
    );
}

#[test]
fn a_route_that_is_too_long_is_caught() {
    assert_caught(
        || honest(with_longest_route, |run| has(run, EventKind::AtDepot) && run.run.served > 2),
        &[(Rule::Depot, |case, _| case.settings.fleet.longest_route_s = Some(279.0))],
    );
}
