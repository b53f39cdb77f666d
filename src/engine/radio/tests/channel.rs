//! Airtime, capacity, limits on a message's reach and the backbone, on cases worked by hand.

use proptest::prelude::*;

use super::{at, from, hearers, in_a_row, spread};
use crate::network::{Position, fixtures};
use crate::radio::frames::Frames;
use crate::radio::load::Histogram;
use crate::radio::settings::RoadsideUnits;
use crate::radio::{
    Antenna, Channel, Flood, RadioSettings, Reach, Role, Topology, place_roadside_units,
};

const BEACON: u64 = 194;

fn busy(channel: &Channel, topology: &Topology) -> Vec<u64> {
    channel.use_by_vehicle(topology).map(|(_, _, busy)| busy).collect()
}

/// 2,000 bytes a second, all of which may be used.
fn narrow() -> RadioSettings {
    RadioSettings { capacity_mbit_s: Some(0.016), etsi_limits: false, ..RadioSettings::default() }
}

fn real() -> RadioSettings {
    RadioSettings { capacity_mbit_s: Some(6.0), ..RadioSettings::default() }
}

fn transmissions(topology: &Topology, settings: &RadioSettings, floods: &[Flood]) -> Vec<u32> {
    spread(topology, settings, floods).0.into_iter().map(|heard| heard.1).collect()
}

#[test]
fn the_channel_is_busy_with_a_vehicles_own_transmissions_and_its_neighbours() {
    let topology = in_a_row(&[0.0, 200.0, 400.0, 900.0], &[-100.0]);
    let (_, channel) = spread(&topology, &real(), &[from(4, Reach::EVERYONE)]);
    let each = BEACON + 200;
    assert_eq!(busy(&channel, &topology), [2 * each + 200, 3 * each, 2 * each, BEACON]);
    assert_eq!(channel.totals().bytes, 4 * BEACON + 800);
    assert_eq!(channel.totals().load_p95, Some(1176.0 / 750_000.0), "1,182 to eight bits");
}

#[test]
fn each_frame_pays_for_its_headers_and_the_gap_before_it() {
    let bytes = |message, reach| Frames::of(message, &reach).bytes;
    assert_eq!([1400, 1401].map(|it| bytes(it, Reach::EVERYONE)), [1400 + 194, 1401 + 2 * 194]);
    assert_eq!([1392, 1393].map(|it| Frames::bare(it).bytes), [1400 + 68, 1401 + 2 * 68]);
    assert_eq!(bytes(0, Reach::EVERYONE.within(Position::default(), 1.0)), 194 + 16);
}

#[test]
fn neighbours_share_the_capacity_and_far_vehicles_do_not() {
    let topology = in_a_row(&[0.0, 200.0, 2000.0], &[]);
    let floods: Vec<_> = (0..60).map(|n| from(n % 3, Reach::NEIGHBOURS)).collect();
    let (heard, channel) = spread(&topology, &narrow(), &floods);
    let sent = |sender| heard.iter().skip(sender).step_by(3).map(|heard| heard.1).sum::<u32>();
    assert_eq!((sent(0) + sent(1), sent(2)), (8, 9));
    assert_eq!(busy(&channel, &topology), [1988, 1988, 1994]);
}

#[test]
fn a_sender_yields_to_a_busy_neighbour_and_senders_go_before_repeats() {
    // The two ends cannot hear each other, but fill the channel of the one between them.
    let topology = in_a_row(&[0.0, 200.0, 400.0], &[]);
    let floods: Vec<_> = (0..8).map(|n| from(n % 2 * 2, Reach::EVERYONE)).collect();
    assert_eq!(transmissions(&topology, &narrow(), &floods[..7]), [1; 7]);
    assert_eq!(transmissions(&topology, &narrow(), &floods).iter().sum::<u32>(), 7);
}

#[test]
fn a_message_may_fill_the_channel_to_the_last_byte() {
    let sent = |bytes, etsi_limits| {
        let flood = Flood { bytes, ..from(0, Reach::NEIGHBOURS) };
        let settings = RadioSettings { etsi_limits, ..narrow() };
        transmissions(&in_a_row(&[0.0], &[]), &settings, &[flood])[0]
    };
    assert_eq!([972, 973].map(|it| sent(it, true)), [1, 0], "1,360 less a beacon and a frame");
    assert_eq!([1418, 1419].map(|it| sent(it, false)), [1, 0], "2,000 less a beacon and two");
}

#[test]
fn those_who_queued_first_do_not_take_all_the_room() {
    let floods = vec![from(0, Reach::NEIGHBOURS); 200];
    let sent = transmissions(&in_a_row(&[0.0], &[]), &narrow(), &floods);
    let sent: Vec<_> = (0..200).filter(|&flood| sent[flood] == 1).collect();
    assert!(sent.len() == 9 && sent[8] > 8, "{sent:?}");
}

#[test]
fn a_sender_pauses_after_each_frame_and_keeps_to_three_percent_of_the_time() {
    let sent = |bytes, etsi_limits| {
        let floods = vec![Flood { bytes, ..from(0, Reach::NEIGHBOURS) }; 100];
        let settings = RadioSettings { etsi_limits, ..real() };
        transmissions(&in_a_row(&[0.0], &[]), &settings, &floods).iter().sum::<u32>()
    };
    assert_eq!(sent(6, true), 38, "a second holds 39 turns of 25.3 ms, and one is the beacon's");
    assert_eq!(sent(1306, true), 14, "2 ms on the air take 66.7 ms");
    assert_eq!([sent(6, false), sent(1306, false)], [100, 100]);
}

#[test]
fn a_flood_gets_as_far_in_a_delivery_as_its_hops_have_time_for() {
    let row: Vec<_> = (0..200).map(|n| f64::from(n) * 200.0).collect();
    let reached = |settings: &RadioSettings| hearers(&in_a_row(&row, &[]), settings, 0).0.len();
    assert_eq!(reached(&RadioSettings::default()), 199);
    // Half a second, at 5 ms a hop on average. On so quick a channel nothing collides.
    assert!(
        (85..115).contains(&reached(&RadioSettings { capacity_mbit_s: Some(1600.0), ..real() }))
    );
}

#[test]
fn a_copy_that_wins_the_race_by_more_hops_leaves_fewer_to_go() {
    // The last is three hops away by the fifth, which may first hear by the second and the fourth.
    let topology = in_a_row(&[0.0, 100.0, 240.0, 340.0, 480.0, 700.0], &[]);
    let reaching_all = |settings: &RadioSettings| {
        let floods = vec![from(0, Reach::EVERYONE.hops(3)); 200];
        spread(&topology, settings, &floods).0.iter().filter(|heard| heard.0.len() == 5).count()
    };
    assert_eq!(reaching_all(&RadioSettings::default()), 200);
    let quick = RadioSettings { capacity_mbit_s: Some(1600.0), etsi_limits: false, ..real() };
    // Two waits are shorter than one other in a sixth of the cases.
    assert!((150..185).contains(&reaching_all(&quick)));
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
fn cellular_messages_need_no_room_on_the_channel_and_are_counted_apart() {
    use Role::{CellularVehicle, RoadsideUnit};
    let stations = [(CellularVehicle, 0.0), (CellularVehicle, 3000.0), (RoadsideUnit, 6000.0)];
    let topology = with_roles(&stations, 9000.0);
    let full = RadioSettings { capacity_mbit_s: Some(0.001), ..real() };
    let (heard, channel) = spread(&topology, &full, &[from(0, Reach::NEIGHBOURS)]);
    assert_eq!((heard, channel.totals().cellular_bytes), (vec![(vec![1], 0)], 2 * 14));
    let (heard, channel) = spread(&topology, &full, &[from(3, Reach::NEIGHBOURS)]);
    assert_eq!((heard, channel.totals().cellular_bytes), (vec![(vec![0, 1], 0)], 3 * 14));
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
            prop_assert!(near.map(|(_, sent)| sent).sum::<u64>() <= 2000);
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
