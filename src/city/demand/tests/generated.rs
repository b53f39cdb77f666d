//! The models' distributions, the service's limits, and the settings' checks.

use std::collections::BTreeSet;

use serde_json::json;

use super::{DISTRICT, TICK, assert_refused, fixture, prepare, requests};
use crate::demand::needs::Needs;
use crate::demand::service::Trip;
use crate::demand::{Clock, Request, ServiceSettings};
use crate::units::{NodeId, RequestId, Time};

/// Passes a count within four standard deviations of a Poisson variable with this mean.
#[track_caller]
fn assert_count(requests: &[Request], counted: impl Fn(&Request) -> bool, mean: f64) {
    let count = requests.iter().filter(|request| counted(request)).count() as f64;
    assert!((count - mean).abs() <= 4.0 * mean.sqrt(), "{count} is far from {mean}");
}

fn values(requests: &[Request], value: impl Fn(&Request) -> i64) -> Vec<i64> {
    requests.iter().map(value).collect::<BTreeSet<_>>().into_iter().collect()
}

#[test]
fn the_papers_model_tosses_a_coin_a_tick() {
    let all = requests(json!({"seats_max": 3}), Some(40_000), 1000);
    assert_count(&all, |_| true, 20_000.0);
    assert!(all.is_sorted_by(|a, b| a.released < b.released && a.id.0 + 1 == b.id.0));
    assert!(all.iter().all(|r| r.origin != r.destination && r.released.0 % TICK.0 == 0));
    assert_eq!(values(&all, |r| (r.window_open - r.released).0 / TICK.0), Vec::from_iter(0..=10));
    assert_eq!(
        values(&all, |r| (r.window_close - r.window_open).0 / TICK.0),
        Vec::from_iter(1..=20)
    );
    assert_eq!(values(&all, |r| r.seats.into()), [1, 2, 3]);
    for source in (0..20).map(NodeId) {
        assert_count(&all, |r| r.origin == source, 1000.0);
        assert_count(&all, |r| r.destination == source, 1000.0);
    }
    let certain = requests(json!({"probability": 1}), Some(7), 1000);
    assert_eq!(values(&certain, |r| r.released.0 / TICK.0), Vec::from_iter(0..7));
}

#[test]
fn a_seed_keeps_its_trips_when_other_settings_change() {
    let trips = |settings, seed| -> BTreeSet<_> {
        requests(settings, Some(200), seed)
            .iter()
            .map(|r| (r.released, r.origin, r.destination))
            .collect()
    };
    let usual = trips(json!({}), 1000);
    assert_eq!(
        usual,
        trips(json!({"lead_max_ticks": 0, "window_max_ticks": 7, "seats_max": 4}), 1000)
    );
    assert!(usual.is_subset(&trips(json!({"probability": 0.8}), 1000)));
    assert_ne!(usual, trips(json!({}), 1001));
}

#[test]
fn poisson_arrivals_follow_the_rate_in_force() {
    let settings = json!({"model": "poisson", "rate_per_hour": [[0, 8000], [900, 0], [1800, 20_000], [9000, 5]]});
    assert_eq!(prepare(settings.clone(), None).unwrap().report().expected_requests, 12_000.0);
    let all = requests(settings.clone(), None, 1000);
    for (from, until, mean) in
        [(0.0, 900.0, 2000.0), (900.0, 1800.0, 0.0), (1800.0, 3600.0, 10_000.0), (3600.0, 1e9, 0.0)]
    {
        assert_count(&all, |r| (from..until).contains(&r.released.seconds()), mean);
    }
    // An exponential gap is over its mean, here 450 ms, with a chance of 1 / e.
    let long_gap = |r: &Request| all[r.id.index() + 1].released - r.released > Time(450);
    assert_count(&all[..1500], long_gap, 1500.0 / std::f64::consts::E);
    assert!(
        all.iter()
            .all(|r| r.window_open == r.released && r.window_close == r.released + Time(300_000))
    );
    assert_eq!(requests(settings, Some(10), 1000).last().unwrap().released.in_ticks(TICK), 9);
}

#[test]
fn hot_spots_draw_their_share() {
    let place = DISTRICT.network.layout().nodes[3];
    let spot = json!({"lon": place.lon, "lat": place.lat, "radius_m": 10, "origin_weight": 3, "destination_weight": 0});
    let all = requests(json!({"probability": 1, "hot_spots": [spot]}), Some(10_000), 1000);
    assert_count(&all, |r| r.origin == NodeId(3), 10_000.0 * (0.75 + 0.25 / 20.0));
    assert!(all.iter().all(|r| r.origin != r.destination));

    let alone = json!({"lon": place.lon, "lat": place.lat, "radius_m": 10});
    assert_refused(
        prepare(json!({"hot_spots": [alone], "background_weight": 0}), None),
        "leave no trip",
    );
    let swapped = json!({"lon": place.lat, "lat": place.lon, "radius_m": 500});
    assert_refused(
        prepare(json!({"hot_spots": [swapped]}), None),
        "`demand.hot_spots[0]`: no source is within 500 m",
    );
}

#[test]
fn a_table_gives_the_pairs_and_their_odds() {
    let settings = json!({"probability": 1, "od_table": fixture("od.csv")});
    let all = requests(settings.clone(), Some(4000), 1000);
    assert_eq!(values(&all, |r| (r.origin.0 * 10 + r.destination.0).into()), [1, 23]);
    assert_count(&all, |r| r.origin == NodeId(2), 1000.0);
    assert!(
        prepare(settings, None)
            .unwrap()
            .report()
            .to_string()
            .contains("1  node id not in the network")
    );
}

#[test]
fn a_detour_limit_runs_from_the_pickup_or_from_the_close_of_the_window() {
    let network = crate::network::fixtures::worked_examples();
    let limits = |service| {
        let service: ServiceSettings = serde_json::from_value(service).unwrap();
        let trip = Trip {
            released: Time(1000),
            origin: NodeId(0),
            destination: NodeId(1),
            seats: 1,
            window: None,
            line: None,
        };
        let request =
            service.request(RequestId(0), trip, Needs::default(), &network, Clock::MIDNIGHT);
        (request.longest_ride, request.deadline)
    };
    assert_eq!(limits(json!({})), (Time::UNLIMITED, Time::UNLIMITED));
    assert_eq!(
        limits(json!({"max_detour": 0.5, "detour_slack_s": 2})),
        (Time(6500), Time::UNLIMITED)
    );
    let service = json!({"max_wait_s": 60, "boarding_s": 10, "max_detour": 0.5, "detour_from": "window_close"});
    assert_eq!(limits(service), (Time::UNLIMITED, Time(1000 + 60_000 + 10_000 + 4500)));
}

#[test]
fn wrong_settings_are_named() {
    for (settings, words) in [
        (json!({"probability": 1.5}), "`demand.probability`"),
        (json!({"lead_min_ticks": 11}), "at least `demand.lead_min_ticks`"),
        (json!({"seats_min": 0}), "`demand.seats_min`"),
        (json!({"rate_per_hour": [[60, 5]]}), "rise from 0"),
        (json!({"rate_per_hour": -1}), "`demand.rate_per_hour`"),
        (json!({"model": "poisson", "rate_per_hour": 2e7}), "the limit is 10000000"),
    ] {
        assert_refused(prepare(settings, None), words);
    }
}
