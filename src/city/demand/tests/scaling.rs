//! Rows that count trips, spreading, and scaling a sample.

use serde_json::{Value, json};

use super::files::from_text;
use super::{DISTRICT, assert_refused, prepare};
use crate::demand::Request;
use crate::units::NodeId;

const SAMPLE: &str = "time,from,to\n0,0,1\n5000,2,3\n9999,4,6";

fn drawn(text: &str, settings: Value, seed: u64) -> Vec<Request> {
    from_text(text, settings).unwrap().requests(&DISTRICT.network, seed)
}

#[test]
fn fractions_of_trips_are_rounded_by_seed_with_the_right_odds_and_total() {
    let text = "time,from,to,count\n0,0,1,2.25\n0,2,3,0.75\n0,4,6,0";
    let seeds = (1000..1400).map(|seed| drawn(text, json!({}), seed));
    let rare =
        seeds.inspect(|all| assert_eq!(all.len(), 3)).flatten().filter(|r| r.origin == NodeId(2));
    assert!((265..335).contains(&rare.count()));
    assert_eq!(
        drawn("time,from,to,count\n0,0,1,9", json!({"columns": {"weight": ""}}), 1000).len(),
        1
    );
}

#[test]
fn a_scaled_sample_keeps_its_shape_and_stays_near_its_rows() {
    let settings = json!({"scale_to": 3001, "scale_spread_s": 500, "scale_spread_m": 250});
    let all = drawn(SAMPLE, settings.clone(), 1000);
    assert_eq!(all.len(), 3001);
    let metres =
        |a, b| DISTRICT.network.position(a).metres_to(DISTRICT.network.position(NodeId(b)));
    for (times, origin, destination) in
        [(0.0..=500.0, 0, 1), (4500.0..=5500.0, 2, 3), (9499.0..=9999.0, 4, 6)]
    {
        let copies: Vec<_> = all.iter().filter(|r| times.contains(&r.released.seconds())).collect();
        assert!((1000..=1001).contains(&copies.len()));
        assert!(
            copies
                .iter()
                .all(|r| metres(r.origin, origin).max(metres(r.destination, destination)) <= 250.0)
        );
        let early =
            copies.iter().filter(|r| r.released.seconds() < times.start().midpoint(*times.end()));
        assert!((430..570).contains(&early.count()));
    }
    assert!(all.iter().any(|r| ![0, 2, 4].contains(&r.origin.0)));
    assert!(all.iter().all(|r| r.origin != r.destination));
    assert_eq!(all, drawn(SAMPLE, settings.clone(), 1000));
    assert_ne!(all, drawn(SAMPLE, settings, 1001));
}

#[test]
fn scaling_is_noted_and_bounded() {
    let demand = from_text(SAMPLE, json!({"scale": 10})).unwrap();
    assert!(demand.report().notes.iter().any(|note| note.contains("scaled: 30 trips")));
    assert_refused(from_text(SAMPLE, json!({"scale": 9e6})), "the limit is 10000000");
    assert_refused(from_text(SAMPLE, json!({"scale": 2, "scale_to": 9})), "remove one");
    assert_refused(prepare(json!({"scale": 2}), None), "`demand.file`");
}
