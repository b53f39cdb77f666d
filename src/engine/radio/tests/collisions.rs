//! What is lost to collisions. `benches/channel.py` has many more cases beside ns-3.

use rand::RngExt;

use super::{at, from, in_a_row, spread};
use crate::network::Position;
use crate::radio::{Antenna, Flood, RadioSettings, Reach, Topology};
use crate::random::Stream;

fn unregulated() -> RadioSettings {
    RadioSettings { capacity_mbit_s: Some(6.0), etsi_limits: false, ..RadioSettings::default() }
}

/// The share of station 0's messages that station 1 hears, while station 2 sends `others`.
fn heard_beside(xs: [f64; 3], bytes: u32, others: usize) -> f64 {
    let mut floods = vec![Flood { bytes, ..from(0, Reach::NEIGHBOURS) }; 100];
    floods.extend(vec![from(2, Reach::NEIGHBOURS); others]);
    let (heard, _) = spread(&in_a_row(&xs, &[]), &unregulated(), &floods);
    heard[..100].iter().filter(|heard| heard.0.contains(&1)).count() as f64 / 100.0
}

#[test]
fn a_hidden_sender_spoils_far_more_than_one_in_range_and_long_messages_most() {
    let (hidden, in_range, far) = ([0.0, 200.0, 400.0], [0.0, 200.0, 100.0], [0.0, 200.0, 500.0]);
    // A frame of 118 bytes overlaps one of 1,000 such in 750,000 with a chance of 27%.
    assert!((0.6..0.85).contains(&heard_beside(hidden, 6, 1000)));
    assert!(heard_beside(in_range, 6, 1000) > 0.92);
    assert_eq!(heard_beside(far, 6, 1000), 1.0);
    assert!(heard_beside(hidden, 1400, 1000) < 0.25);
}

#[test]
fn hearers_in_one_place_mostly_lose_the_same_frames() {
    let mut floods = vec![Flood { bytes: 400, ..from(0, Reach::NEIGHBOURS) }; 300];
    floods.extend(vec![from(1, Reach::NEIGHBOURS); 800]);
    let xs = [0.0, 400.0, 200.0, 201.0, 202.0, 203.0, 204.0, 205.0];
    let (heard, _) = spread(&in_a_row(&xs, &[]), &unregulated(), &floods);
    let with = |hearers| heard[..300].iter().filter(|heard| heard.0.len() == hearers).count();
    // Each of the six loses about half. If they did so apart, all or none would hear 5 frames each.
    assert!(with(0) > 70 && with(6) > 70, "{} and {}", with(0), with(6));
    assert!(with(0) + with(6) < 270);
}

#[test]
fn two_hundred_stations_in_a_square_kilometre_deliver_what_ns_3_does() {
    let mut random = Stream::Demand.generator(0);
    let mut topology = Topology::new(200);
    let antennas = (0..200).map(|station| {
        let [x, y] = [(); 2].map(|()| random.random_range(0.0..1000.0));
        Antenna { position: Position { x, y }, ..at(station, 0.0) }
    });
    topology.update(antennas, std::iter::empty());
    // By ns-3 3.37, with 44 bytes above the LLC header.
    for (hertz, by_ns_3) in [(4, 0.982), (20, 0.909), (50, 0.767)] {
        let message = |n: u32| Flood { bytes: 0, ..from(n % 200, Reach::NEIGHBOURS) };
        let floods: Vec<_> = (0..200_u32 * hertz).map(message).collect();
        let heard = |settings| {
            spread(&topology, &settings, &floods).0.iter().map(|it| it.0.len() as f64).sum::<f64>()
        };
        let share = heard(unregulated()) / heard(RadioSettings::default());
        assert!((share - by_ns_3).abs() < 0.03, "{share} at {hertz} Hz");
    }
}
