//! Trip files: what is read, what is set aside, and what is refused.

use serde_json::{Value, json};

use super::{DISTRICT, TICK, assert_refused, fixture, prepare, requests};
use crate::demand::Demand;
use crate::demand::report::{Cause, Rejected};
use crate::demand::tables::DemandRow;
use crate::error::Result;
use crate::store::Metadata;
use crate::store::parquet::read_rows;

pub(super) fn from_text(text: &str, mut settings: Value) -> Result<Demand> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    settings["file"] = json!(file.path());
    prepare(settings, None)
}

/// Trips from source 0 to source 1 at these times.
pub(super) fn at(times: &[&str], settings: Value) -> Result<Demand> {
    from_text(&format!("time;from;to\n{};0;1\n", times.join(";0;1\n")), settings)
}

pub(super) fn releases(demand: Result<Demand>) -> Vec<f64> {
    demand.unwrap().requests(&DISTRICT.network, 1000).iter().map(|r| r.released.seconds()).collect()
}

fn sample() -> String {
    std::fs::read_to_string(fixture("trips.csv")).unwrap()
}

pub(super) fn rejected(demand: &Demand) -> Vec<(u32, Cause)> {
    let dir = tempfile::tempdir().unwrap();
    demand.write_rejected(dir.path(), &Metadata::default()).unwrap();
    let rows: Vec<Rejected> = read_rows(&dir.path().join("unusable_rows.parquet")).unwrap();
    rows.iter().map(|row| (row.line, row.cause)).collect()
}

#[test]
fn trips_snap_to_sources_in_any_row_order() {
    let mut lines: Vec<_> = sample().lines().map(str::to_owned).collect();
    lines[1..].reverse();
    for text in [sample(), lines.join("\n")] {
        let all = from_text(&text, json!({})).unwrap().requests(&DISTRICT.network, 1000);
        let trips: Vec<_> = all
            .iter()
            .map(|r| (r.released.0 / 1000, r.origin.0, r.destination.0, r.seats))
            .collect();
        assert_eq!(
            trips,
            [(20, 0, 1, 1), (90, 2, 3, 1), (180, 3, 5, 1), (180, 4, 6, 2), (405, 7, 4, 3)]
        );
    }
    let alone =
        requests(json!({"file": fixture("trips.csv"), "passenger_counts": false}), None, 1000);
    assert!(alone.iter().all(|request| request.seats == 1));
}

#[test]
fn every_unusable_row_is_listed_with_its_cause() {
    let added = [
        ("soon,4.38259,45.43484,4.38731,45.43264,1", Cause::BadTime),
        ("2024-03-25 08:00:20Z,4.38259,45.43484,4.38731,45.43264,1", Cause::BadTime),
        ("2024-03-25 09:00:00,4.38259,45.43484,4.38731,45.43264,1", Cause::OutsideRange),
        ("2024-03-25 08:00:20,4,38259,45,43484,4,38731,45,43264,1", Cause::ExtraCells),
        ("2024-03-25 08:00:20,4.38259,45.43484,4.38731", Cause::BadCoordinates),
        ("2024-03-25 08:00:20,45.43484,4.38259,4.38731,45.43264,1", Cause::SwappedCoordinates),
        ("2024-03-25 08:00:20,4.3,45.43484,4.38731,45.43264,1", Cause::OriginTooFar),
        ("2024-03-25 08:00:20,4.38259,45.43484,4.38260,45.43485,1", Cause::SameSource),
        ("2024-03-25 08:00:20,4.38259,45.43484,4.38731,45.43264,1.5", Cause::BadPassengers),
    ];
    let demand = from_text(
        &(sample() + added.map(|row| row.0).join("\n").as_str()),
        json!({"duration_s": 3600}),
    )
    .unwrap();
    let mut expected = vec![(6, Cause::BadCoordinates), (7, Cause::DestinationTooFar)];
    expected.extend((9..).zip(added.map(|row| row.1)));
    assert_eq!(rejected(&demand), expected);
    let report = demand.report();
    assert_eq!((report.rows, report.used, report.unusable.values().sum::<u32>()), (16, 5, 11));
}

#[test]
fn a_fixed_run_takes_trips_until_its_last_tick_starts() {
    let after_run = |ticks| {
        let demand = prepare(json!({"file": fixture("trips.csv")}), Some(ticks)).unwrap();
        demand.report().unusable[&Cause::AfterRun]
    };
    assert_eq!((after_run(36), after_run(37)), (3, 1));
}

#[test]
fn times_may_be_dates_clocks_or_numbers() {
    for (times, settings) in [
        (["30", "90,0"], json!({})),
        (["0:00:30", "0:01:30"], json!({})),
        (["0.5", "1.5"], json!({"time_unit": "minutes"})),
        (["1711353630", "1711353690"], json!({})),
        (["1711353630000", "1711353690000"], json!({"time_unit": "milliseconds"})),
        (["45376.333681", "45376.334375"], json!({"time_unit": "spreadsheet_days"})),
        (["01/02/2024 23:59:30", "02/02/2024 00:00:30"], json!({"date_order": "day_first"})),
        (["2024-03-31T01:59:30+01:00", "2024-03-31T03:00:30+02:00"], json!({})),
        (["25230", "25290"], json!({"start": "07:00"})),
        (["25230", "25290"], json!({"start": 25200})),
    ] {
        assert_eq!(releases(at(&times, settings)), [30.0, 90.0], "{times:?}");
    }
    let apart = "date,time,from,to\n2024-03-25,23:59:30,0,1\n2024-03-26,00:00:30,0,1";
    assert_eq!(releases(from_text(apart, json!({}))), [30.0, 90.0]);
}

#[test]
fn a_range_is_read_on_the_files_own_clock() {
    let times = [
        "2024-03-25 07:59:59-05:00",
        "2024-03-25 08:00:00-05:00",
        "2024-03-25 08:00:59-05:00",
        "2024-03-25 08:01:00-05:00",
    ];
    for start in ["08:00", "2024-03-25 08:00", "2024-03-25T13:00:00Z"] {
        assert_eq!(releases(at(&times, json!({"start": start, "duration_s": 60}))), [0.0, 59.0]);
    }
    assert_refused(at(&times, json!({"start": "noon"})), "`demand.start`");
    assert_refused(at(&times, json!({"start": "01/02/2024 08:00"})), "`demand.start`");
    assert_refused(
        at(&times, json!({"start": "09:00"})),
        "the trips at 2024-03-25 07:59:59 -05:00",
    );
}

#[test]
fn a_share_is_a_seeded_sample_that_a_larger_share_contains() {
    let times: Vec<_> = (0..2000).map(|second| second.to_string()).collect();
    let times: Vec<_> = times.iter().map(String::as_str).collect();
    let sample = |share: f64, seed| -> Vec<_> {
        let demand = at(&times, json!({"share": share})).unwrap();
        demand.requests(&DISTRICT.network, seed).iter().map(|request| request.released).collect()
    };
    let (quarter, half) = (sample(0.25, 1000), sample(0.5, 1000));
    assert!((420..580).contains(&quarter.len()) && quarter.iter().all(|trip| half.contains(trip)));
    assert_ne!(quarter, sample(0.25, 1001));
}

#[test]
fn other_column_names_can_be_mapped() {
    let text = "heure,départ,arrivée\n30,0,1";
    assert_refused(from_text(text, json!({})), "set `demand.columns.time`");
    assert_refused(from_text(text, json!({"columns": {"time": "quand"}})), "no column `quand`");
    let columns = json!({"time": "Heure", "origin": "DÉPART", "destination": "arrivée"});
    assert_eq!(releases(from_text(text, json!({"columns": columns}))), [30.0]);
}

#[test]
fn doubtful_files_are_refused() {
    let swapped = sample()
        .replace("longitude", "?")
        .replace("latitude", "longitude")
        .replace('?', "latitude");
    assert_refused(
        from_text(&swapped, json!({})),
        "longitude and latitude swapped (first on line 2)",
    );
    assert_refused(from_text("time,from,to\n", json!({})), "no rows");
    for (times, words) in [
        (["01/02/2024 08:00", "01/02/2024 09:00"], "`demand.date_order`"),
        (["45376.333681", "45376.334375"], "`demand.time_unit`"),
        (["2024-03-25", "2024-03-26"], "no times of day"),
        (["2024-03-25 00:00:00", "2024-03-26 00:00:00"], "no times of day"),
        (["2008-12-31 23:00", "2024-03-25 08:00"], "spans more than 40 days"),
        (["-5", "1e300"], "0 usable rows of 2"),
    ] {
        assert_refused(at(&times, json!({})), words);
    }
}

#[test]
fn streams_are_written_in_order() {
    let demand = prepare(json!({"file": fixture("trips.csv")}), None).unwrap();
    let dir = tempfile::tempdir().unwrap();
    let (path, runs) = (dir.path().join("demand.parquet"), [(0, 7), (1, 8)].into_iter());
    demand.write_requests(&path, &DISTRICT.network, runs, TICK, &Metadata::default()).unwrap();
    let rows: Vec<DemandRow> = read_rows(&path).unwrap();
    let row = &rows[6];
    assert_eq!((rows.len(), row.scenario_id, row.seed, row.request_id), (10, 1, 8, 1));
    assert_eq!((row.released_tick, row.window_close_s, row.deadline_s), (18, 390.0, None));
}
