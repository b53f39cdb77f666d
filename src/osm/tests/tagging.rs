//! Tags to directions and speeds.

use crate::osm::Filter;
use crate::osm::speed::km_per_hour;
use crate::osm::tags::Exclusion;

type Speeds = (Option<f64>, Option<f64>);

/// The forward and backward speeds of a highway of a `class`, with tags written `k=v k=v`.
fn speeds(class: &str, others: &str) -> Result<Speeds, Exclusion> {
    let mut tags: Vec<_> = others.split(' ').filter_map(|tag| tag.split_once('=')).collect();
    tags.push(("highway", class));
    Filter::default().judge(&tags).unwrap().map(|rules| (rules.forward, rules.backward))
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
    assert!(with_service.judge(&[("highway", "service")]).unwrap().is_ok());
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
    }
    for value in ["", "0", "-30", "signals", "9999", "1e3", "NaN", "FR:", "é"] {
        assert_eq!(km_per_hour(value), None, "{value}");
    }
}
