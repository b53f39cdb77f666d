//! Airtime, capacity, limits on a message's reach and the backbone, on cases worked by hand.

use proptest::prelude::*;

use super::{at, from, hearers, in_a_row, spread};
use crate::network::{Position, fixtures};
use crate::radio::load::Histogram;
use crate::radio::settings::RoadsideUnits;
use crate::radio::{
    Antenna, Channel, Flood, RadioSettings, Reach, Role, Topology, place_roadside_units,
};

const BEACON: u64 = 92;

fn busy(channel: &Channel, topology: &Topology) -> Vec<u64> {
    channel.use_by_vehicle(topology).map(|(_, _, busy)| busy).collect()
}

/// 1,000 bytes a second, of which 680 may be used.
fn narrow() -> RadioSettings {
    RadioSettings { capacity_mbit_s: Some(0.008), ..RadioSettings::default() }
}

#[test]
fn the_channel_is_busy_with_a_vehicles_own_transmissions_and_its_neighbours() {
    let topology = in_a_row(&[0.0, 200.0, 400.0, 900.0], &[-100.0]);
    let (_, channel) = spread(&topology, &RadioSettings::default(), &[from(4, Reach::EVERYONE)]);
    let each = BEACON + 100;
    assert_eq!(busy(&channel, &topology), [2 * each + 100, 3 * each, 2 * each, BEACON]);
    assert_eq!(channel.totals().bytes, 4 * BEACON + 400);
    assert_eq!(channel.totals().load_p95, Some(576.0 / 750_000.0));
}

#[test]
fn a_long_message_pays_for_each_frame() {
    assert_eq!([1392, 1393].map(Channel::bytes_for), [1400 + 68, 1401 + 2 * 68]);
}

#[test]
fn neighbours_share_the_capacity_and_far_vehicles_do_not() {
    let topology = in_a_row(&[0.0, 200.0, 2000.0], &[]);
    let floods: Vec<_> = (0..30).map(|n| from(n % 3, Reach::NEIGHBOURS)).collect();
    let (heard, channel) = spread(&topology, &narrow(), &floods);
    let sent = |sender| heard.iter().skip(sender).step_by(3).map(|heard| heard.1).sum::<u32>();
    assert_eq!((sent(0) + sent(1), sent(2)), (4, 5));
    assert_eq!(busy(&channel, &topology), [584, 584, 592]);
}

#[test]
fn a_sender_yields_to_a_busy_neighbour_and_senders_go_before_repeats() {
    // The two ends cannot hear each other, but fill the channel of the one between them.
    let topology = in_a_row(&[0.0, 200.0, 400.0], &[]);
    let floods = [0, 0, 2, 2].map(|sender| from(sender, Reach::EVERYONE));
    assert_eq!(spread(&topology, &narrow(), &floods).0, vec![(vec![1], 1); 4]);
    let fifth =
        spread(&topology, &narrow(), &[floods[0], floods[1], floods[2], floods[3], floods[0]]);
    assert_eq!(fifth.0.iter().filter(|heard| heard.1 == 0).count(), 1);
}

#[test]
fn a_message_may_fill_the_channel_to_the_last_byte() {
    let sent = |bytes| {
        let flood = Flood { bytes, ..from(0, Reach::NEIGHBOURS) };
        spread(&in_a_row(&[0.0], &[]), &narrow(), &[flood]).0[0].1
    };
    assert_eq!([512, 513].map(sent), [1, 0], "680 less a beacon, a header and a frame");
}

#[test]
fn those_who_queued_first_do_not_take_all_the_room() {
    let floods = [from(0, Reach::NEIGHBOURS); 200];
    let (heard, _) = spread(&in_a_row(&[0.0], &[]), &narrow(), &floods);
    let sent: Vec<_> = (0..200).filter(|&flood| heard[flood].1 == 1).collect();
    assert!(sent.len() == 5 && sent[4] > 4, "{sent:?}");
}

#[test]
fn a_sender_limits_its_message_to_hops_an_area_or_first_hearers() {
    let topology = in_a_row(&[0.0, 200.0, 400.0, 600.0, 800.0], &[]);
    let heard = |topology, reach| {
        spread(topology, &RadioSettings::default(), &[from(0, reach)]).0.remove(0)
    };
    assert_eq!(heard(&topology, Reach::NEIGHBOURS), (vec![1], 1));
    assert_eq!(heard(&topology, Reach::EVERYONE.hops(3)), (vec![1, 2, 3], 3));
    let near = Reach::EVERYONE.within(Position::default(), 399.0);
    assert_eq!(heard(&topology, near), (vec![1, 2], 2));
    let crowd = in_a_row(&[0.0, 10.0, 20.0, 30.0, 40.0], &[]);
    assert_eq!(heard(&crowd, Reach::EVERYONE.unless_heard(2)), (vec![1, 2, 3, 4], 2));
}

fn with_roles(relays: &[(Role, f64)], source_x: f64) -> Topology {
    let mut topology = Topology::new(relays.len() + 1);
    let source = Antenna { role: Role::Source, ..at(relays.len() as u32, source_x) };
    let relays = (0..).zip(relays).map(|(station, &(role, x))| Antenna { role, ..at(station, x) });
    topology.update(relays, [source].into_iter());
    topology
}

#[test]
fn roadside_units_pass_a_message_by_wire_as_one_hop() {
    use Role::{RoadsideUnit, Vehicle};
    let stations =
        [(Vehicle, 0.0), (Vehicle, 5000.0), (RoadsideUnit, 200.0), (RoadsideUnit, 4800.0)];
    let (topology, settings) = (with_roles(&stations, 9000.0), RadioSettings::default());
    assert_eq!(hearers(&topology, &settings, 0), (vec![1], 4));
    assert_eq!(
        hearers(&topology, &RadioSettings { max_hops: 2, ..settings.clone() }, 0),
        (vec![], 2)
    );
    assert_eq!(hearers(&topology, &settings, 4), (vec![], 1));
}

#[test]
fn a_cellular_vehicle_hears_every_source_and_tells_its_neighbours() {
    use Role::{CellularVehicle, Vehicle};
    let stations = [(CellularVehicle, 0.0), (Vehicle, 200.0), (Vehicle, 3000.0)];
    assert_eq!(
        hearers(&with_roles(&stations, 9000.0), &RadioSettings::default(), 3),
        (vec![0, 1], 3)
    );
    let settings = RadioSettings { cellular_share: 0.3, ..RadioSettings::default() };
    let cellular: Vec<_> = (0..10).filter(|&id| settings.is_cellular(id)).collect();
    assert_eq!(cellular, [3, 6, 9]);
}

#[test]
fn the_backbone_keeps_to_a_messages_area() {
    let topology =
        with_roles(&[(Role::CellularVehicle, 0.0), (Role::CellularVehicle, 5000.0)], 9000.0);
    let heard = |metres| {
        let flood = from(0, Reach::EVERYONE.within(Position::default(), metres));
        spread(&topology, &RadioSettings::default(), &[flood]).0.remove(0).0
    };
    assert_eq!([4999.0, 5001.0].map(heard), [vec![], vec![1]]);
}

#[test]
fn each_roadside_unit_covers_as_many_further_sources_as_any_place_would() {
    let network = fixtures::random(3, 24);
    let settings =
        RadioSettings { roadside_units: RoadsideUnits::Count(6), ..RadioSettings::default() };
    let mut uncovered: Vec<_> = network.sources().map(|source| network.position(source)).collect();
    let places = uncovered.clone();
    for unit in place_roadside_units(&settings, &network).unwrap() {
        let unit = network.plane().project(unit);
        let gain =
            |place: Position| uncovered.iter().filter(|s| s.metres_to(place) <= 250.0).count();
        assert_eq!(Some(gain(unit)), places.iter().map(|&place| gain(place)).max());
        uncovered.retain(|source| source.metres_to(unit) > 250.0);
    }
    assert!(uncovered.len() < places.len() - 6);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_vehicles_channel_is_busier_than_the_limit(
        xs in prop::collection::vec(0.0..1500.0, 1..7),
        messages in prop::collection::vec((0..7_u32, 0..300_u32), 0..30),
    ) {
        let topology = in_a_row(&xs, &[]);
        let flood = |&(sender, bytes): &(u32, u32)| Flood { bytes, ..from(sender % xs.len() as u32, Reach::EVERYONE) };
        let (_, channel) = spread(&topology, &narrow(), &messages.iter().map(flood).collect::<Vec<_>>());
        let sent: Vec<_> = channel.use_by_vehicle(&topology).map(|(_, sent, _)| sent).collect();
        for x in &xs {
            let near = xs.iter().zip(&sent).filter(|(other, _)| (*other - x).abs() <= 250.0);
            prop_assert!(near.map(|(_, sent)| sent).sum::<u64>() <= 680);
        }
    }

    #[test]
    fn a_percentile_is_that_of_the_sorted_values_within_one_percent(
        mut values in prop::collection::vec(0..u64::from(u32::MAX), 1..200),
    ) {
        let mut histogram = Histogram::default();
        values.iter().for_each(|&value| histogram.add(value));
        values.sort_unstable();
        let exact = values[(values.len() as f64 * 0.95 - 1e-9).ceil() as usize - 1];
        prop_assert!((exact - exact / 100..=exact).contains(&histogram.percentile(95).unwrap()));
    }
}
