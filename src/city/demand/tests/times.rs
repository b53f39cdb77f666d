//! Units, time zones, stray dates and pickup windows of trip files.

use proptest::prelude::*;
use serde_json::{Value, json};

use super::files::{at, from_text, rejected, releases};
use super::{DISTRICT, assert_refused};
use crate::demand::report::Cause;
use crate::units::Time;

fn said(text: &str, settings: Value) -> String {
    from_text(text, settings).unwrap().report().to_string()
}

fn windows(rows: &str, settings: Value) -> Vec<[f64; 3]> {
    let text = format!("time,earliest_pickup_time,latest_pickup_time,from,to\n{rows}");
    let requests = from_text(&text, settings).unwrap().requests(&DISTRICT.network, 1000);
    requests
        .iter()
        .map(|r| [r.released, r.window_open, r.window_close].map(|t| t.seconds()))
        .collect()
}

#[test]
fn the_unit_of_plain_numbers_shows_in_their_size_or_their_heading() {
    for times in [
        ["1711353630000", "1711353690000"],
        ["1711353630000000", "1711353690000000"],
        ["1711353630000000000", "1711353690000000000"],
        ["000030", "000130"],
        ["0 days 00:00:30", "0 days 00:01:30"],
    ] {
        assert_eq!(releases(at(&times, json!({}))), [30.0, 90.0], "{times:?}");
    }
    for heading in ["time_min", "Time (minutes)", "departureTimeMin"] {
        assert_eq!(releases(from_text(&format!("{heading},from,to\n1.5,0,1"), json!({}))), [90.0]);
    }
    assert_eq!(releases(at(&["20240101"], json!({"time_unit": "milliseconds"}))), [20_240.101]);
}

#[test]
fn numbers_that_never_end_in_60_to_99_may_be_clocks() {
    let times = ["705", "730", "755", "801", "812", "845", "859", "903", "917", "1730"];
    assert_refused(at(&times, json!({})), "\"hhmm\"");
    assert_eq!(
        releases(at(&times, json!({"time_unit": "hhmm", "start": 700})))[..2],
        [300.0, 1800.0]
    );
    assert_eq!(releases(at(&times, json!({"time_unit": "seconds"})))[0], 705.0);
}

#[test]
fn recorded_speeds_contradict_a_wrong_unit() {
    let text = "start_time,end_time,from,to\n420,422,0,1\n480,483,2,3\n500,502,4,6";
    assert_refused(from_text(text, json!({})), "set `demand.time_unit` to \"minutes\"");
    assert!(said(text, json!({"time_unit": "minutes"})).contains("median speed"));
    let text = "time,duration,from,to\n08:00,2,0,1\n08:01,3,2,3";
    assert!(said(text, json!({})).contains("set `demand.ride_time_unit` to \"minutes\""));
    assert!(!said(text, json!({"ride_time_unit": "minutes"})).contains("note"));
}

#[test]
fn a_named_zone_places_local_times_and_shows_others_on_its_clocks() {
    let new_york = json!({"time_zone": "america/new_york"});
    let spring =
        at(&["2013-03-10 01:55", "2013-03-10 02:30", "2013-03-10 03:05"], new_york.clone());
    assert_eq!(rejected(spring.as_ref().unwrap()), [(3, Cause::BadTime)]);
    assert_eq!(releases(spring), [0.0, 600.0]);
    let autumn = at(&["2013-11-03 01:30", "2013-11-03 02:00"], new_york);
    assert!(autumn.as_ref().unwrap().report().to_string().contains("the hour that repeats"));
    assert_eq!(releases(autumn), [0.0, 5400.0]);
    // 1711353630 is 08:00:30 UTC.
    let paris = at(&["1711353630"], json!({"time_zone": "Europe/Paris", "start": "09:00"}));
    assert_eq!(paris.as_ref().unwrap().clock().at(Time::ZERO).seconds(), 9.0 * 3600.0);
    assert_eq!(releases(paris), [30.0]);
    assert_refused(at(&["0"], json!({"time_zone": "Paris"})), "`demand.time_zone`");
}

#[test]
fn a_start_takes_the_offset_that_the_file_has_then() {
    let times = ["2024-03-30 08:30+01:00", "2024-03-31 08:30+02:00", "2024-03-31 09:30+02:00"];
    assert_eq!(releases(at(&times, json!({"start": "2024-03-31 08:00"}))), [1800.0, 5400.0]);
}

#[test]
fn stray_dates_are_left_out_unless_they_are_chosen() {
    let mut times: Vec<_> =
        (0..180).map(|n| format!("2023-03-01 {:02}:{:02}", n / 60, n % 60)).collect();
    times.extend(["2008-12-31 23:01", "2023-02-28 22:10", "2098-09-11 02:23"].map(str::to_owned));
    let times: Vec<_> = times.iter().map(String::as_str).collect();
    let strays = [182, 183, 184].map(|line| (line, Cause::StrayDate));
    assert_eq!(rejected(&at(&times, json!({})).unwrap()), strays);
    assert_eq!(releases(at(&times, json!({"start": "01:00", "duration_s": 120}))), [0.0, 60.0]);
    assert_eq!(
        releases(at(&times, json!({"start": "2008-12-31 23:00", "duration_s": 120}))),
        [60.0]
    );
}

#[test]
fn a_sparse_file_and_one_that_passes_midnight_have_no_strays() {
    let sparse = ["2023-03-01 08:00", "2023-03-04 09:00", "2023-03-05 08:00", "2023-03-12 07:00"];
    let night = ["2023-03-01 23:58", "2023-03-02 00:01", "2023-03-02 00:02", "2023-03-02 00:03"];
    for times in [sparse, night] {
        assert_eq!(releases(at(&times, json!({"duration_s": 2_000_000}))).len(), 4);
    }
}

#[test]
fn a_window_takes_what_it_lacks_from_the_request_and_the_service() {
    let rows = "0,600,,0,1\n10,,70,0,1\n20,,,0,1\n30,5,90,0,1\n40,900,800,0,1\n50,soon,,0,1";
    let expected =
        [[0.0, 600.0, 900.0], [10.0, 10.0, 70.0], [20.0, 20.0, 320.0], [30.0, 30.0, 90.0]];
    assert_eq!(windows(rows, json!({})), expected);
    assert_eq!(windows("2024-03-05 23:50,00:05,00:15,0,1", json!({})), [[0.0, 900.0, 1500.0]]);
}

#[test]
fn a_range_takes_the_bookings_that_are_for_it() {
    let rows = "2024-03-01 12:00,2024-03-05 08:10,,0,1\n2024-03-05 08:20,2024-03-06 08:00,,0,1";
    let hour = json!({"start": "2024-03-05 08:00", "duration_s": 3600});
    assert_eq!(windows(rows, hour), [[0.0, 600.0, 900.0]]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 128, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_trip_file_gives_sound_requests_or_an_error(
        changes in prop::collection::vec((any::<prop::sample::Index>(), "[-0-9:,. e\n\"(]{0,12}"), 1..5),
    ) {
        let mut text = "time,earliest_pickup_time,latest_pickup_time,dropoff_time,from,to,passengers,trips\n\
                        2024-03-05 08:00,08:10,08:20,08:30,0,POINT (4.38731 45.43264),1,2\n\
                        2024-03-05 08:01,,,2024-03-05 08:04,2,POINT (4.38731 45.43264),2,1\n"
            .to_owned();
        let header = text.find('\n').unwrap() + 1;
        for (at, piece) in changes {
            let at = header + at.index(text.len() - header);
            text.replace_range(at..=at, &piece);
        }
        let Ok(demand) = from_text(&text, json!({})) else { return Ok(()) };
        prop_assume!(demand.report().expected_requests < 1000.0);
        for r in demand.requests(&DISTRICT.network, 1000) {
            prop_assert!([0, r.released.0, r.window_open.0, r.window_close.0].is_sorted());
            prop_assert!(r.origin != r.destination && r.seats > 0);
        }
    }
}
