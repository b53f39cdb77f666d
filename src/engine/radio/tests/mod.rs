mod channel;
mod collisions;

use rand::RngExt;

use super::pairs::PairFinder;
use super::sets::{Scene, Sets};
use super::{
    Antenna, Channel, Delivery, Flood, Propagation, RadioSettings, Reach, Role, Slot, Station,
    Topology,
};
use crate::network::Position;
use crate::random::Stream;
use crate::units::Time;

fn at(station: u32, x: f64) -> Antenna {
    Antenna {
        station: Station(station),
        role: Role::Vehicle,
        position: Position { x, y: 0.0 },
        range_m: 250.0,
    }
}

fn in_a_row(relays: &[f64], listeners: &[f64]) -> Topology {
    let mut topology = Topology::new(relays.len() + listeners.len());
    place(&mut topology, relays, listeners);
    topology
}

fn place(topology: &mut Topology, relays: &[f64], listeners: &[f64]) {
    let row = |first: usize, xs: &[f64]| {
        (first as u32..).zip(xs).map(|(i, &x)| at(i, x)).collect::<Vec<_>>()
    };
    let sources = row(relays.len(), listeners).into_iter();
    topology
        .update(row(0, relays).into_iter(), sources.map(|at| Antenna { role: Role::Source, ..at }));
}

/// Sends in the last delivery of a tick of one second. Gives each flood's hearers and transmissions.
fn spread(
    topology: &Topology,
    settings: &RadioSettings,
    floods: &[Flood],
) -> (Vec<(Vec<u32>, u32)>, Channel) {
    spread_by(Delivery::HopByHop, topology, settings, floods)
}

fn spread_by(
    delivery: Delivery,
    topology: &Topology,
    settings: &RadioSettings,
    floods: &[Flood],
) -> (Vec<(Vec<u32>, u32)>, Channel) {
    let mut channel = Channel::new(settings, Time(1000), 1000);
    channel.open_tick(topology, Time::ZERO);
    channel.open_delivery(Slot { index: 1, last: 1 });
    let mut propagation = Propagation::new(settings, delivery, 1000, 0);
    let outcomes = propagation.spread(topology, &mut channel, floods).0.iter();
    let heard =
        outcomes.map(|outcome| (outcome.mailboxes.clone(), outcome.transmissions)).collect();
    channel.close_tick(topology);
    (heard, channel)
}

/// 200 bytes on a channel with a capacity.
fn from(sender: u32, reach: Reach) -> Flood {
    Flood::new(Station(sender), reach, 6)
}

fn hearers(topology: &Topology, settings: &RadioSettings, sender: u32) -> (Vec<u32>, u32) {
    spread(topology, settings, &[from(sender, Reach::EVERYONE)]).0.remove(0)
}

#[test]
fn a_message_hops_as_far_as_range_and_hop_limit_allow() {
    let topology = in_a_row(&[0.0, 250.0, 500.0, 750.0, 1000.01], &[]);
    let settings = RadioSettings::default();
    assert_eq!(hearers(&topology, &settings, 0), (vec![1, 2, 3], 4));
    assert_eq!(hearers(&topology, &settings, 4), (vec![], 1));
    assert_eq!(hearers(&topology, &RadioSettings { max_hops: 2, ..settings }, 0), (vec![1, 2], 2));
}

#[test]
fn a_listener_hears_and_is_heard_but_does_not_relay() {
    let topology = in_a_row(&[0.0, 400.0], &[200.0]);
    assert_eq!(hearers(&topology, &RadioSettings::default(), 0), (vec![2], 1));
    assert_eq!(hearers(&topology, &RadioSettings::default(), 2), (vec![0, 1], 3));
}

#[test]
fn the_shorter_range_decides() {
    let mut topology = Topology::new(2);
    topology.update(
        [at(0, 0.0), Antenna { range_m: 99.0, ..at(1, 100.0) }].into_iter(),
        [].into_iter(),
    );
    assert_eq!(hearers(&topology, &RadioSettings::default(), 0), (vec![], 1));
}

#[test]
fn each_hop_is_lost_at_the_set_rate() {
    let topology = in_a_row(&[0.0, 200.0, 400.0], &[]);
    for (loss, one_hop, two_hops) in [(0.3, 0.7, 0.49), (1.0, 0.0, 0.0)] {
        let settings = RadioSettings { loss, ..RadioSettings::default() };
        let mut shares = [0.0_f64; 3];
        for (reached, _) in spread(&topology, &settings, &vec![from(0, Reach::EVERYONE); 10_000]).0
        {
            for mailbox in reached {
                shares[mailbox as usize] += 1e-4;
            }
        }
        assert!(
            (shares[1] - one_hop).abs() < 0.02 && (shares[2] - two_hops).abs() < 0.02,
            "{shares:?}"
        );
    }
}

#[test]
fn meetings_and_changes_of_set_are_noticed() {
    let mut topology = in_a_row(&[0.0, 200.0, 900.0, 2000.0], &[]);
    let mut next = |relays: &[f64]| {
        place(&mut topology, relays, &[]);
        let stations = [0, 1, 2, 3].map(Station);
        (
            stations.map(|s| topology.has_new_neighbour(s)),
            stations.map(|s| topology.set_has_changed(s)),
        )
    };
    assert_eq!(next(&[0.0, 210.0, 800.0, 2000.0]), ([false; 4], [false; 4]));
    assert_eq!(
        next(&[0.0, 210.0, 400.0, 2000.0]),
        ([false, true, true, false], [true, true, true, false])
    );
    assert_eq!(next(&[-99.0, 210.0, 400.0, 2000.0]), ([false; 4], [true, true, true, false]));
}

#[test]
fn a_set_that_trades_one_member_for_another_has_changed() {
    let mut topology = in_a_row(&[0.0, 200.0, 900.0, 1100.0], &[]);
    place(&mut topology, &[0.0, 900.0, 200.0, 1100.0], &[]);
    assert!((0..4).all(|station| topology.set_has_changed(Station(station))));
}

pub(super) fn scattered(count: u32, seed: u64) -> Vec<Antenna> {
    let mut random = Stream::Placement.generator(seed);
    let side = 65.0 * f64::from(count).sqrt();
    let antenna = |station| Antenna {
        station: Station(station),
        role: Role::Vehicle,
        position: Position {
            x: random.random_range(-side..side),
            y: random.random_range(-side..side),
        },
        range_m: random.random_range(0.0..400.0),
    };
    (0..count).map(antenna).collect()
}

/// Of 90 relays and 30 listeners.
pub(super) fn scattered_topology() -> Topology {
    let (antennas, mut topology) = (scattered(120, 0), Topology::new(120));
    topology.update(antennas[..90].iter().copied(), antennas[90..].iter().copied());
    topology
}

#[test]
fn strips_find_the_same_pairs_as_trying_all() {
    for seed in 0..30 {
        let antennas = scattered(200, seed);
        let all = (0..150).flat_map(|a| (a + 1..200).map(move |b| (a, b)));
        let expected: Vec<(u32, u32)> =
            all.filter(|&(a, b)| antennas[a as usize].reaches(&antennas[b as usize])).collect();
        let mut found = Vec::new();
        PairFinder::default().find(&antennas, 150, &mut found);
        found.sort_unstable();
        assert!(expected.len() > 100);
        assert_eq!(found, expected);
    }
}

#[test]
fn bits_find_the_same_sets_as_pairs() {
    let (mut by_bits, mut by_pairs) = (Sets::default(), Sets::default());
    for count in 1..=64 {
        let antennas = scattered(count, count.into());
        let moved =
            |a: &Antenna| Position { x: a.position.x + 50.0 * a.range_m.sin(), ..a.position };
        let before: Vec<_> = antennas.iter().map(moved).collect();
        for relays in 0..=antennas.len() {
            let scene = Scene { antennas: &antennas, relays, before: &before };
            by_bits.by_bits(scene);
            by_pairs.by_pairs(scene);
            for sets in by_bits.around_listener.iter_mut().chain(&mut by_pairs.around_listener) {
                sets.sort_unstable();
            }
            by_bits.pairs.sort_unstable();
            by_pairs.pairs.sort_unstable();
            assert_eq!(by_bits.pairs, by_pairs.pairs);
            assert_eq!(by_bits.of_relay, by_pairs.of_relay);
            assert_eq!(by_bits.around_listener, by_pairs.around_listener);
            assert_eq!(by_bits.has_new_neighbour, by_pairs.has_new_neighbour);
        }
    }
    assert!([true, false].iter().all(|has| by_bits.has_new_neighbour.contains(has)));
}

#[test]
fn copies_counted_in_one_pass_go_where_they_would_one_by_one() {
    let (mut topology, mut collisions) = (Topology::new(300), 0);
    for (seed, capacity_mbit_s) in (0..).zip([None, Some(0.5), Some(6.0), Some(27.0)]) {
        let wide = |antenna| Antenna { range_m: 300.0, ..antenna };
        topology.update(scattered(300, seed).into_iter().map(wide), [].into_iter());
        let settings = RadioSettings { capacity_mbit_s, ..RadioSettings::default() };
        let reach =
            |n: u32| Reach::EVERYONE.hops(2 + n % 7).unless_heard([1, 3, 255][n as usize % 3]);
        let floods: Vec<_> = (0..60).map(|n| from(5 * n, reach(n))).collect();
        let [fast, plain] = [Delivery::Fastest, Delivery::HopByHop].map(|delivery| {
            let (heard, channel) = spread_by(delivery, &topology, &settings, &floods);
            (heard, channel.totals())
        });
        assert_eq!(fast, plain);
        collisions += plain.1.collisions;
    }
    assert!(collisions > 100);
}

#[test]
fn a_large_fleet_is_kept_by_place_and_still_told_of_by_id() {
    let eastward: Vec<_> = (0..100).map(|id| 100.0 * f64::from(id)).collect();
    let westward: Vec<_> = eastward.iter().map(|x| -x).collect();
    let mut topology = in_a_row(&eastward, &[-450.0]);
    place(&mut topology, &westward, &[-450.0]);
    assert_eq!(topology.antennas()[0].station, Station(99));
    let near = topology.neighbours_of(Station(5)).map(|antenna| antenna.station.0);
    assert_eq!(near.collect::<Vec<_>>(), [3, 4, 6, 7, 100]);
    assert!(topology.vehicles().map(|at| topology.antennas()[at].station.0).eq(0..100));
    assert!(!topology.set_has_changed(Station(5)));
}
