//! Trip files as evidence, and tables of places.

use super::DISTRICT;
use crate::demand::{Clock, DemandSettings, history, recorded_rides, start_sources};
use crate::input::{DateOrder, Moment, Table, TimeZone};
use crate::units::{NodeId, Time};

fn file(text: &str) -> tempfile::NamedTempFile {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    file
}

#[test]
fn a_ride_lasts_from_its_pickup_however_that_is_recorded() {
    let rides = |text| recorded_rides(file(text).path(), &DemandSettings::default(), &DISTRICT);
    for text in [
        "pickup_time,trip_minutes,from,to\n23:59,2,0,1",
        "dep_time,trav_time,from,to\n23:59:00,00:02:00,0,1",
        "pickup_time,dropoff_time,from,to\n23:59,00:01,0,1",
        "request_time,pickup_time,dropoff_time,from,to\n2024-03-05 23:50,2024-03-05 23:59,2024-03-06 00:01,0,1",
    ] {
        let ride = rides(text).unwrap().0[0];
        assert_eq!((ride.time_of_day, ride.duration), (Time(86_340_000), Time(120_000)), "{text}");
    }
    let refusal = |text| rides(text).unwrap_err().to_string();
    assert!(refusal("time,from,to\n0,0,1").contains("`demand.columns.ride_time`"));
    assert!(refusal("time,duration,from,to\n08:00,2,0,1").contains("`demand.ride_time_unit`"));
}

#[test]
fn a_history_is_laid_over_the_run_by_time_of_day() {
    let file =
        file("time,from,to\n2024-03-05 07:00,0,1\n2024-03-05 09:00,2,1\n2024-03-06 08:30,3,1");
    let eight =
        Clock::new(Moment { clock: Some(Time(8 * 3_600_000)), ..Moment::default() }, None, false);
    let found = history(file.path(), &DemandSettings::default(), &DISTRICT, &eight).unwrap();
    let hours: Vec<_> =
        found.origins.iter().map(|(time, origin)| (time.seconds() / 3600.0, origin.0)).collect();
    assert_eq!((hours, found.days), (vec![(0.5, 3), (1.0, 2), (23.0, 0)], 2));
}

#[test]
fn a_history_follows_the_clock_through_both_of_its_changes() {
    let file = file("time,from,to\n01:30,0,1\n02:30,2,1\n09:00,3,1");
    let hours = |day| {
        let zone = TimeZone::parse("Europe/Paris");
        let start = Moment::parse(day, DateOrder::DayFirst).and_then(|start| start.in_zone(zone?));
        let found = history(
            file.path(),
            &DemandSettings::default(),
            &DISTRICT,
            &Clock::new(start.unwrap(), zone, true),
        );
        found.unwrap().origins.iter().map(|(time, _)| time.seconds() / 3600.0).collect::<Vec<_>>()
    };
    assert_eq!(hours("2024-03-31 00:00"), [1.5, 8.0]);
    assert_eq!(hours("2024-10-27 00:00"), [1.5, 2.5, 3.5, 10.0]);
}

#[test]
fn things_start_at_a_node_or_near_coordinates() {
    let sources = |text| {
        let table = Table::from_text("t", text).unwrap();
        start_sources(
            &table,
            &table.rows().collect::<Vec<_>>(),
            &DISTRICT,
            &DemandSettings::default(),
        )
    };
    assert_eq!(sources("vehicle_id,start_node\na,3\nb,0"), Ok(vec![NodeId(3), NodeId(0)]));
    assert_eq!(sources("vehicle_id,lat,lon\na,45.43264,4.38731"), Ok(vec![NodeId(1)]));
    let message = sources("vehicle_id,start_node\na,3\nb,99").unwrap_err().to_string();
    assert!(message.contains("line 3: \"99\""), "{message}");
}
