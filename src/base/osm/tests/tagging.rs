//! Tags to directions, speeds, barriers and signals.

use super::{CAR, PLAIN, TAXI, pairs, read_with, xml_tags, xml_way};
use crate::osm::access::Access;
use crate::osm::extract::Control;
use crate::osm::highway::{Exclusion, Verdict};
use crate::osm::speed::{km_per_hour, respelled};
use crate::osm::tags::Tags;
use crate::osm::{ControlKind, Filter};

type Speeds = (Option<f64>, Option<f64>);

fn rules(filter: &Filter, class: &str, others: &str) -> Verdict {
    filter.judge(Tags(&pairs(&format!("{others} highway={class}")))).unwrap()
}

/// The forward and backward speeds of a highway of a `class`, with or without legal routes.
fn speeds(class: &str, others: &str) -> Result<Speeds, Exclusion> {
    let of = |filter| rules(filter, class, others).map(|rules| (rules.forward, rules.backward));
    assert_eq!(of(&CAR), of(&PLAIN), "{class} {others}");
    of(&CAR)
}

/// An arrow for each open direction.
fn arrows(filter: &Filter, class: &str, tags: &str) -> String {
    let Ok(rules) = rules(filter, class, tags) else { return String::new() };
    rules.backward.map(|_| '<').into_iter().chain(rules.forward.map(|_| '>')).collect()
}

#[test]
fn directions_are_tagged_or_implied() {
    let (both, along, against) = ((true, true), (true, false), (false, true));
    for (class, tags, wanted) in [
        ("primary", "", both),
        ("primary", "oneway=yes", along),
        ("primary", "oneway=-1", against),
        ("primary", "junction=roundabout", along),
        ("primary", "junction=roundabout oneway=no", both),
        ("primary", "oneway=yes oneway:bicycle=no", along),
        ("primary", "oneway=no oneway:motor_vehicle=yes", along),
        ("primary", "motor_vehicle:forward=no", against),
        ("motorway", "", along),
        ("motorway", "oneway=no", both),
    ] {
        let (forward, backward) = speeds(class, tags).unwrap();
        assert_eq!((forward.is_some(), backward.is_some()), wanted, "{class} {tags}");
    }
}

#[test]
fn the_most_specific_access_tag_decides() {
    for (class, tags, wanted) in [
        ("footway", "", Some(Exclusion::Class)),
        ("service", "", Some(Exclusion::Service)),
        ("primary", "area=yes", Some(Exclusion::Area)),
        ("primary", "oneway=reversible", Some(Exclusion::Reversible)),
        ("primary", "access=no", Some(Exclusion::Access)),
        ("primary", "access=yes motorcar=private", Some(Exclusion::Access)),
        ("primary", "vehicle=agricultural;forestry", Some(Exclusion::Access)),
        ("primary", "access=no motor_vehicle=yes", None),
        ("primary", "access=delivery;destination", None),
    ] {
        assert_eq!(speeds(class, tags).err(), wanted, "{class} {tags}");
    }
    let with_service = Filter { service_roads: true, ..Filter::default() };
    assert!(with_service.judge(Tags(&[("highway", "service")])).unwrap().is_ok());
}

#[test]
fn a_speed_comes_from_the_direction_then_the_way_then_the_class() {
    let of = |tags| speeds("residential", tags).unwrap();
    assert_eq!(of("maxspeed=70 maxspeed:backward=20"), (Some(70.0), Some(20.0)));
    assert_eq!(of("maxspeed:forward=70"), (Some(70.0), Some(30.0)));
    assert_eq!(of("maxspeed=signals source:maxspeed=FR:urban"), (Some(50.0), Some(50.0)));
    assert_eq!(of("maxspeed=signals source:maxspeed=sign"), (Some(30.0), Some(30.0)));
}

#[test]
fn speed_limits_are_read_in_all_their_spellings() {
    for (value, wanted) in [
        ("50", 50.0),
        ("7.5 km/h", 7.5),
        ("25 mph", 40.23),
        ("25mph", 40.23),
        ("10 knots", 18.52),
        ("FR:urban", 50.0),
        ("FR:rural", 80.0),
        ("DE:rural", 100.0),
        ("FR:zone30", 30.0),
        ("DE:zone:30", 30.0),
        ("GB:zone20", 32.19),
        ("GB:nsl_single", 96.56),
        ("none", 130.0),
        ("walk", 6.0),
        ("90; 70", 70.0),
        ("none|100|signals", 100.0),
    ] {
        assert!((km_per_hour(value).unwrap() - wanted).abs() < 0.01, "{value}");
        assert_eq!(km_per_hour(&respelled(value)), km_per_hour(value), "{value}");
    }
    for (value, wanted) in [
        ("GB:zone20mph", 32.19),
        ("UK:zone:20 mph", 32.19),
        ("US:25 MPH", 40.23),
        ("GB:zone30kmh", 30.0),
        ("zone30", 30.0),
        ("7,5", 7.5),
        ("7,5 km/hr", 7.5),
        ("50,30", 30.0),
        ("30 km / h", 30.0),
    ] {
        assert!((km_per_hour(&respelled(value)).unwrap() - wanted).abs() < 0.01, "{value}");
    }
    for value in ["", "0", "-30", "signals", "9999", "1e3", "NaN", "FR:", "é"] {
        assert_eq!(km_per_hour(value).or(km_per_hour(&respelled(value))), None, "{value}");
    }
}

#[test]
fn a_car_a_taxi_and_the_plain_reading_each_have_their_roads() {
    for (class, tags, wanted) in [
        ("primary", "access=restricted", ["", "", "<>"]),
        ("primary", "motor_vehicle=emergency_vehicle", ["", "", "<>"]),
        ("primary", "access=Private", ["", "", "<>"]),
        ("primary", "access=no motor_vehicle=permissive", ["<>", "<>", "<>"]),
        ("primary", "smoothness=impassable", ["", "", "<>"]),
        ("primary", "impassable=yes", ["", "", "<>"]),
        ("primary", "smoothness=bad", ["<>", "<>", "<>"]),
        ("pedestrian", "motorcar=yes", ["<>", "<>", ""]),
        ("track", "motor_vehicle=destination", ["<>", "<>", ""]),
        ("pedestrian", "access=yes", ["", "", ""]),
        ("pedestrian", "vehicle=yes motorcar=no", ["", "", ""]),
        ("steps", "motorcar=yes", ["", "", ""]),
        ("primary", "motor_vehicle=no taxi=yes", ["", "<>", ""]),
        ("primary", "access=psv", ["", "<>", ""]),
        ("primary", "access=no psv=yes taxi=no", ["", "", ""]),
        ("primary", "access=no bus=yes", ["", "", ""]),
        ("busway", "psv=designated", ["", "<>", ""]),
        ("service", "access=no psv=yes", ["", "<>", ""]),
        ("primary", "oneway=yes oneway:psv=no", [">", "<>", ">"]),
        ("primary", "oneway=yes oneway:psv=no oneway:taxi=yes", [">", ">", ">"]),
        ("primary", "oneway=yes oneway:bus=no", [">", ">", ">"]),
        ("primary", "oneway=-1 lanes:psv:forward=1", ["<", "<>", "<"]),
        ("primary", "oneway=yes busway=opposite_lane", [">", ">", ">"]),
        ("primary", "oneway=yes busway=opposite_lane taxi=yes", [">", "<>", ">"]),
        ("primary", "oneway=yes psv=yes", [">", ">", ">"]),
    ] {
        let found = [CAR, TAXI, PLAIN].map(|filter| arrows(&filter, class, tags));
        assert_eq!(found, wanted, "{class} {tags}");
    }
}

#[test]
fn through_traffic_and_boarding_are_limited_only_with_legal_routes() {
    for (class, tags, destination_only, no_boarding) in [
        ("primary", "", [false; 2], false),
        ("primary", "motor_vehicle=destination", [true; 2], false),
        ("primary", "access=private;customers", [true; 2], false),
        ("primary", "access=destination motorcar=yes", [false; 2], false),
        ("primary", "vehicle:backward=destination", [false, true], false),
        ("motorway_link", "", [false; 2], true),
        ("trunk", "motorroad=yes", [false; 2], true),
        ("primary", "tunnel=yes", [false; 2], true),
        ("primary", "tunnel=building_passage", [false; 2], false),
    ] {
        let of = |filter| rules(filter, class, tags).map(|r| (r.destination_only, r.no_boarding));
        assert_eq!(of(&CAR), Ok((destination_only, no_boarding)), "{class} {tags}");
        assert_eq!(of(&PLAIN), Ok(([false; 2], false)), "{class} {tags}");
    }
}

#[test]
fn a_barrier_stops_a_vehicle_by_its_access_tags_or_else_by_its_kind() {
    use Access::{Closed, Destination, Open};
    for (tags, car, taxi) in [
        ("barrier=bollard", Closed, Closed),
        ("barrier=jersey_barrier bicycle=yes", Closed, Closed),
        ("barrier=bollard motor_vehicle=yes", Open, Open),
        ("barrier=bus_trap psv=yes", Closed, Open),
        ("barrier=gate", Open, Open),
        ("barrier=gate access=no", Closed, Closed),
        ("barrier=gate locked=yes", Closed, Closed),
        ("barrier=lift_gate access=customers", Destination, Destination),
        ("barrier=toll_booth", Open, Open),
        ("barrier=kerb kerb=lowered", Open, Open),
        ("highway=crossing access=no", Open, Open),
    ] {
        let found = [CAR, TAXI, PLAIN].map(|filter| filter.marks(Tags(&pairs(tags))).passage);
        assert_eq!(found, [car, taxi, Open], "{tags}");
    }
}

#[test]
fn a_signal_or_sign_faces_the_traffic_that_its_direction_names() {
    let tags = [
        "highway=traffic_signals",
        "highway=stop direction=forward",
        "highway=traffic_signals traffic_signals:direction=backward",
        "highway=give_way direction=270",
    ];
    let node =
        |(id, tags)| format!(r#"<node id="{id}" lon="{id}" lat="0">{}</node>"#, xml_tags(tags));
    let nodes: String = (0..).zip(tags).map(node).collect();
    let map = format!("<osm>{nodes}{}</osm>", xml_way(1, &[0, 1, 2, 3], ""));
    let wanted = [
        (0, ControlKind::Signal, None),
        (1, ControlKind::Stop, Some(0)),
        (2, ControlKind::Signal, Some(3)),
        (3, ControlKind::GiveWay, None),
    ];
    let wanted = wanted.map(|(node, kind, only_from)| Control { node, kind, only_from });
    assert_eq!(read_with(map, &PLAIN).unwrap().controls, wanted);
}
