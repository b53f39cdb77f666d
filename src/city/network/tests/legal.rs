//! Traffic rules from small maps that are drawn in the test.

use std::fmt::Write;

use serde_json::{Value, json};

use super::storing::written;
use super::{assert_refused, built, leg, source_ids};
use crate::error::Result;
use crate::network::{Built, read};
use crate::units::Time;

/// A map on a grid of 100 m, where node `yx` lies `x` steps east and `y` north. Each way is its
/// nodes and then its tags, at 10 m/s. `more` is any other XML.
fn town(ways: &[&str], more: &str, settings: Value) -> Result<Built> {
    let mut xml = format!("<osm version='0.6'>{more}");
    for id in (10..100).filter(|id| !more.contains(&format!("<node id='{id}'"))) {
        write!(xml, "{}</node>", node(id)).unwrap();
    }
    for (id, way) in (1..).zip(ways) {
        write!(xml, "<way id='{id}'>").unwrap();
        let class = if way.contains("highway") { "" } else { "highway=residential" };
        for word in format!("{way} maxspeed=36 {class}").split_whitespace() {
            match word.split_once('=') {
                Some((key, value)) => write!(xml, "<tag k='{key}' v='{value}'/>").unwrap(),
                None => write!(xml, "<nd ref='{word}'/>").unwrap(),
            }
        }
        xml += "</way>";
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), xml + "</osm>").unwrap();
    let mut network = json!({"kind": "streets", "sources": "all"});
    network.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
    built(json!({"osm": file.path()}), network)
}

fn node(id: u32) -> String {
    let degrees = |steps: u32| f64::from(steps) * 0.000_899_32;
    format!("<node id='{id}' lon='{:.7}' lat='{:.7}'>", 10.0 + degrees(id % 10), degrees(id / 10))
}

fn tagged(id: u32, key: &str, value: &str) -> String {
    format!("{}<tag k='{key}' v='{value}'/></node>", node(id))
}

/// `via` is a node or, below 10, a way.
fn restriction(kind: &str, from: u32, via: u32, to: u32) -> String {
    let element = if via < 10 { "way" } else { "node" };
    format!(
        "<relation id='{from}{via}{to}'><member type='way' ref='{from}' role='from'/>\
         <member type='{element}' ref='{via}' role='via'/><member type='way' ref='{to}' role='to'/>\
         <tag k='type' v='restriction'/><tag k='restriction' v='{kind}'/></relation>"
    )
}

/// Whole seconds and metres.
fn trip(town: &Built, from: &str, to: &str) -> (i64, i64) {
    let (milliseconds, centimetres) = leg(town, from, to);
    ((milliseconds + 500) / 1000, (centimetres + 50) / 100)
}

/// A crossing at 22 with four dead ends.
const CROSSING: [&str; 4] = ["21 22", "22 23", "12 22", "22 32"];

#[test]
fn turning_back_to_get_around_a_restriction_costs_the_set_time() {
    let no_left = restriction("no_left_turn", 1, 22, 4);
    let with = |settings| trip(&town(&CROSSING, &no_left, settings).unwrap(), "21", "32");
    assert_eq!(with(json!({})), (20 + 120, 400));
    assert_eq!(with(json!({"u_turn_s": 45})), (20 + 45, 400));
    assert_eq!(with(json!({"u_turn_s": 0})), (40, 400));
    assert_eq!(with(json!({"legal_routes": false})), (20, 200));
    assert_eq!(with(json!({"stop_spacing_m": 25})), (20 + 120, 250));
}

#[test]
fn a_street_with_no_legal_way_out_is_dropped() {
    let ways = ["21 22", "22 23", "22 32 33 23", "23 24"];
    let dead_end = restriction("no_u_turn", 4, 24, 4);
    let town = town(&ways, &dead_end, json!({"sources": [[10.0009, 0.0018], [10.0027, 0.0018]]}));
    let town = town.unwrap();
    assert_eq!((town.names.node("24"), trip(&town, "21", "23")), (None, (20, 200)));
    assert!(town.report.to_string().contains("turn restrictions cut off (2)"), "{}", town.report);
}

#[test]
fn a_run_of_streets_that_leads_only_to_forbidden_ones_is_not_entered() {
    let ways = ["21 22", "22 23 oneway=yes", "23 33 32 22", "21 31 32", "23 24 oneway=yes"];
    let town = town(&ways, &restriction("no_left_turn", 1, 2, 3), json!({})).unwrap();
    assert_eq!(trip(&town, "22", "23"), (10, 100));
    assert!(town.network.layout().traffic.forbidden.iter().any(|run| run.len() == 2));
}

#[test]
fn a_turning_loop_at_a_restricted_junction_is_driven() {
    let ways = ["21 22", "22 23 33 32 22 oneway=yes"];
    let town = town(&ways, &restriction("no_u_turn", 1, 22, 1), json!({})).unwrap();
    assert_eq!((trip(&town, "21", "22"), town.network.node_count()), ((10, 100), 3));
}

#[test]
fn a_destination_only_road_leads_to_what_lies_on_it_and_behind_it() {
    let ways = ["10 11", "11 12 13 access=destination", "13 14", "11 31 33 13", "12 22", "22 23"];
    let town = town(&ways, "", json!({})).unwrap();
    assert_eq!(trip(&town, "10", "14").1, 800);
    assert_eq!([trip(&town, "10", "23").1, trip(&town, "23", "14").1], [400, 400]);
    assert_eq!(read(written(&town).path()).unwrap().layout(), town.network.layout());
}

#[test]
fn a_barrier_is_reached_from_both_sides() {
    let ways = ["10 11", "11 12 13", "13 14", "11 31 33 13"];
    let town = town(&ways, &tagged(12, "barrier", "bollard"), json!({})).unwrap();
    assert_eq!(["11", "13"].map(|from| trip(&town, from, "12").1), [100, 100]);
    assert_eq!(trip(&town, "11", "13").1, 600);
}

#[test]
fn stops_cut_a_street_into_equal_parts_but_not_in_a_tunnel() {
    let ways = ["10 13", "13 16 tunnel=yes", "16 19"];
    let town = town(&ways, "", json!({"stop_spacing_m": 220})).unwrap();
    assert_eq!(source_ids(&town), ["10", "19", "10-13:1", "16-19:1"]);
    assert_eq!(["10", "19"].map(|from| trip(&town, from, "10-13:1").1), [225, 675]);
}

#[test]
fn a_ring_with_no_junction_gets_stops() {
    let town = town(&["11 13 33 31 11 oneway=yes"], "", json!({"stop_spacing_m": 100})).unwrap();
    assert_eq!((town.network.source_count(), trip(&town, "13", "11")), (8, (60, 600)));
}

#[test]
fn a_link_obeys_the_restrictions_on_its_way() {
    let ways = ["21 22", "22 23 33 32", "22 32", "32 42"];
    let sources = json!([[10.0009, 0.0018], [10.0018, 0.0036]]);
    let settings = json!({"kind": "links", "sources": sources, "links": 2});
    let town = town(&ways, &restriction("no_left_turn", 1, 22, 3), settings).unwrap();
    assert_eq!([trip(&town, "21", "42").1, trip(&town, "42", "21").1], [500, 300]);
}

#[test]
fn signals_and_turns_take_time_only_when_asked() {
    let signal = tagged(22, "highway", "traffic_signals");
    let delays = json!({"signal_delay_s": 15, "turn_delay_s": 6});
    let times = |more, settings| {
        let town = town(&CROSSING, more, settings).unwrap();
        assert_eq!(read(written(&town).path()).unwrap().layout(), town.network.layout());
        ["23", "32"].map(|to| trip(&town, "21", to).0)
    };
    assert_eq!(times(&signal, json!({})), [20, 20]);
    assert_eq!(times(&signal, delays.clone()), [35, 41]);
    assert_eq!(times("", delays), [20, 26]);
}

#[test]
fn a_factor_holds_for_its_hour_of_every_day() {
    let factors: Vec<_> = (0..24).map(|hour| if hour == 8 { 1.5 } else { 1.0 }).collect();
    let town = town(&CROSSING, "", json!({"hourly_factors": factors})).unwrap();
    let [from, to] = ["21", "23"].map(|id| town.names.node(id).unwrap());
    let seconds = |hours: f64| {
        town.network.at(Time::from_seconds(hours * 3600.0)).leg(from, to).time.seconds()
    };
    assert_eq!([7.999, 8.0, 8.999, 9.0, 32.5].map(seconds), [20.0, 30.0, 30.0, 20.0, 30.0]);
    assert_eq!(read(written(&town).path()).unwrap().layout(), town.network.layout());
}

#[test]
fn impossible_settings_are_refused_by_name() {
    for (settings, words) in [
        (json!({"hourly_factors": [1.0, 2.0]}), "24 numbers"),
        (json!({"hourly_factors": vec![0.0; 24]}), "`network.hourly_factors` cannot be 0"),
        (json!({"hourly_factors": vec![1.0; 24], "calibrate": "t.csv"}), "one or the other"),
        (json!({"times": "t.csv"}), "`network.hourly_factors`"),
        (json!({"kind": "links", "turn_delay_s": 5}), "a hop always takes one tick"),
        (json!({"stop_spacing_m": 0}), "`network.stop_spacing_m`"),
        (json!({"u_turn_s": -1}), "`network.u_turn_s`"),
        (json!({"legal_routes": false, "vehicle_class": "taxi"}), "turn legal routes on"),
    ] {
        assert_refused(town(&CROSSING, "", settings), words);
    }
}
