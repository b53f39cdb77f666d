//! Networks from the village map, whose figures can be followed by hand.

use serde_json::json;

use super::{TICK, all_streets, assert_refused, built, fixture, leg, source_ids, village};
use crate::network::{NetworkSettings, Sources};

#[test]
fn streets_keep_their_directions_and_true_times() {
    let town = village(all_streets()).unwrap();
    assert_eq!(source_ids(&town), ["2", "3", "4", "5", "6", "9"]);
    assert_eq!(leg(&town, "2", "3"), (11_120, 11_120));
    assert_eq!((leg(&town, "2", "5"), leg(&town, "5", "2")), ((44_478, 22_239), (11_120, 22_239)));
    assert_eq!(leg(&town, "6", "5").1, 11_120);
    assert_eq!(leg(&town, "5", "6").1, 55_598);
}

#[test]
fn bends_become_waypoints_and_dropped_nodes_can_still_be_located() {
    let town = village(all_streets()).unwrap();
    let ends = (town.names.node("2").unwrap(), town.names.node("4").unwrap());
    let edge = town.network.layout().edges.iter().find(|e| (e.from, e.to) == ends).unwrap();
    let bends: Vec<_> = edge.waypoints.iter().map(|w| (Some(w.place), w.after.0)).collect();
    assert_eq!(bends, [(town.names.locate("1"), 11_120), (town.names.locate("8"), 24_463)]);
    assert_eq!((town.names.node("7"), town.names.locate("7").unwrap().lon), (None, 10.003));
}

#[test]
fn the_report_counts_by_cause() {
    let report = village(all_streets()).unwrap().report.to_string();
    let lines: Vec<_> = report.lines().collect();
    assert!(lines[0].ends_with("6 sources, 6 nodes, 12 streets, 2.2 km"), "{report}");
    assert_eq!(
        lines[1],
        "  read: car roads (6), of them with a speed limit (2), cut at missing nodes (1)"
    );
    assert_eq!(
        lines[2],
        "  dropped: ways closed by access tags (1), ways not for cars (1), \
         nodes outside the largest strongly connected part (1)"
    );
}

#[test]
fn two_way_streets_at_one_speed() {
    let settings =
        json!({"kind": "streets", "sources": "all", "two_way": true, "speed_m_per_s": 8});
    let town = village(settings).unwrap();
    assert_eq!((leg(&town, "5", "6"), leg(&town, "7", "6")), ((13_899, 11_120), (13_899, 11_120)));
}

#[test]
fn a_link_is_the_shortest_drive_in_equal_hops_of_one_tick() {
    let town = village(json!({"sources": [[10.001, 0.0], [10.0, 0.0011]], "links": 2})).unwrap();
    let layout = town.network.layout();
    assert_eq!(layout.source_names, ["Rue de l'Église", "Quai <Ouest> & Cie"]);
    let link = &layout.edges[0];
    assert_eq!((link.length.0, link.duration), (22_239, TICK.times(6)));
    let points = link.waypoints.iter().map(|point| {
        let thirds = |degrees: f64| (degrees * 3000.0 * 1e6).round() / 1e6;
        (thirds(point.place.lon - 10.0), thirds(point.place.lat), point.after.0 / TICK.0)
    });
    let round_the_corner = [(2., 0., 1), (1., 0., 2), (0., 0., 3), (0., 1., 4), (0., 2., 5)];
    assert_eq!(points.collect::<Vec<_>>(), round_the_corner);
}

#[test]
fn sources_are_spread_over_junctions_and_a_seed_moves_them() {
    let pair = |seed: Option<u64>| {
        let town = village(json!({"sources": 2, "links": 2, "source_seed": seed})).unwrap();
        let mut ids = source_ids(&town);
        ids.sort_unstable();
        ids.join(" ")
    };
    let mut pairs: Vec<_> = (1000..1020).map(Some).chain([None]).map(pair).collect();
    pairs.sort();
    pairs.dedup();
    assert_eq!(pairs, ["2 5", "3 5"]);
}

#[test]
fn the_area_holds_the_sources_and_the_margin_holds_the_routes() {
    let map = json!({"osm": fixture("village.osm"), "polygon": fixture("east.geojson")});
    let town = built(map, all_streets()).unwrap();
    assert_eq!((source_ids(&town), town.network.node_count()), (vec!["2", "3", "5", "9"], 6));
    let bbox = [10.0005, -0.001, 10.0025, 0.003];
    let map = json!({"osm": fixture("village.osm"), "bbox": bbox, "margin_m": 0});
    assert_eq!(built(map, all_streets()).unwrap().names.locate("4"), None);
}

#[test]
fn impossible_settings_are_refused_by_name() {
    for (network, words) in [
        (json!({}), "6 junctions, too few for 20 sources"),
        (json!({"sources": 4}), "set `network.links` to a number from 4 to 12"),
        (json!({"sources": 1}), "`network.sources` cannot be 1"),
        (json!({"sources": [[0.0, 10.0], [0.0, 10.002]]}), "look swapped"),
        (json!({"sources": [[10.0, 0.0], [10.1, 0.0]]}), "`network.source_snap_m`"),
        (json!({"sources": [[10.0, 0.0], [10.0001, 0.0]]}), "the same node"),
        (json!({"sources": "all", "source_seed": 1}), "nothing to choose"),
        (json!({"point_spacing_m": 0}), "`network.point_spacing_m`"),
        (json!({"nodes": "n.csv", "edges": "e.csv"}), "one or the other"),
    ] {
        assert_refused(village(network), words);
    }
    for (key, value, words) in [
        ("bbox", json!([-0.001, 10.0, 0.003, 10.003]), "not swapped"),
        ("bbox", json!([10.003, 0.0, 10.0, 0.003]), "west < east"),
        ("polygon", json!(fixture("nodes.csv")), "nodes.csv: it is not JSON"),
    ] {
        assert_refused(built(json!({"osm": fixture("village.osm"), key: value}), json!({})), words);
    }
}

#[test]
fn each_form_of_sources_survives_json() {
    for sources in [Sources::All, Sources::Count(3), Sources::Listed(vec![[1.0, 2.5]])] {
        let settings = NetworkSettings { sources, ..NetworkSettings::default() };
        assert_eq!(serde_json::from_value(json!(settings)).ok(), Some(settings));
    }
    let error = serde_json::from_value::<Sources>(json!("every")).unwrap_err();
    assert!(error.to_string().contains("a count, a list of [lon, lat] pairs, or \"all\""));
}
