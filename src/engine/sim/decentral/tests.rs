//! What becomes of messages on a channel that has too little room or time.

use super::exchange::{Content, Exchange};
use crate::interface::Message;
use crate::network::{Position, fixtures};
use crate::radio::{Antenna, Reach, Role, Station};
use crate::sim::{ModelSettings, Scenario};
use crate::state::{News, Packet, Status};
use crate::units::{RequestId, Time, VehicleId};

#[derive(Clone)]
struct Hello;

impl Message for Hello {
    fn kind(&self) -> &'static str {
        "hello"
    }

    fn bytes(&self) -> u32 {
        6
    }
}

/// Vehicles 200 m apart, with two deliveries in each tick of one second.
fn in_a_row(vehicles: u32, capacity_mbit_s: f64) -> Exchange<Hello> {
    let (network, mut settings) = (fixtures::worked_examples(), ModelSettings::default());
    (settings.time.tick_s, settings.time.ticks) = (1.0, Some(1));
    settings.radio.capacity_mbit_s = Some(capacity_mbit_s);
    let scenario = Scenario::new(&network, &settings, &[], vehicles, 0).unwrap();
    let mut exchange = Exchange::new(&scenario, 2);
    let antenna = |id| Antenna {
        station: Station(id),
        role: Role::Vehicle,
        position: Position { x: f64::from(id) * 200.0, y: 0.0 },
        range_m: 250.0,
    };
    exchange.topology.update((0..vehicles).map(antenna), std::iter::empty());
    exchange.channel.open_tick(&exchange.topology, Time::ZERO);
    exchange
}

fn begin_tick(exchange: &mut Exchange<Hello>, tick: u32) {
    exchange.channel.close_tick(&exchange.topology);
    exchange.channel.open_tick(&exchange.topology, Time(1000).times(tick));
}

fn claim(exchange: &mut Exchange<Hello>, request: u32, reach: Reach) {
    let news = News { request: RequestId(request), status: Status::NEW };
    exchange.send(Station(0), reach, 6, Content::OwnNews("claim", news));
}

/// Gives how many pieces of news and how many agents' messages these vehicles get.
fn deliver(exchange: &mut Exchange<Hello>, vehicles: std::ops::Range<u32>) -> [usize; 2] {
    exchange.deliver(&[]);
    let mailboxes = vehicles.clone().flat_map(|id| exchange.post().of(Station(id)));
    let news = mailboxes.map(|mailbox| mailbox.news.len()).sum();
    [news, vehicles.map(|id| exchange.inbox(VehicleId(id)).len()).sum()]
}

#[test]
fn own_news_waits_for_its_senders_turn_as_long_as_it_is_of_use() {
    for (is_of_use, later) in [(true, 7), (false, 0)] {
        let mut exchange = in_a_row(2, 1600.0);
        (0..25).for_each(|request| claim(&mut exchange, request, Reach::NEIGHBOURS));
        assert_eq!(deliver(&mut exchange, 1..2)[0], 18, "25 ms each, less the beacon's turn");
        exchange.retain_own_news(|_| is_of_use);
        assert_eq!(
            (deliver(&mut exchange, 1..2)[0], exchange.channel.totals().dropped),
            (later, 0)
        );
        assert_eq!(exchange.traffic.totals()[0].messages, 18 + later as u64);
    }
}

#[test]
fn any_other_message_that_finds_no_room_is_dropped_and_counted() {
    let mut exchange = in_a_row(2, 1600.0);
    (0..25).for_each(|_| exchange.send(Station(0), Reach::NEIGHBOURS, 6, Content::Told(vec![])));
    deliver(&mut exchange, 1..2);
    deliver(&mut exchange, 1..2);
    assert_eq!((exchange.traffic.totals()[0].messages, exchange.channel.totals().dropped), (18, 7));
}

#[test]
fn a_sender_that_overruns_its_time_keeps_quiet_until_it_has_made_up_for_it() {
    let mut exchange = in_a_row(2, 1600.0);
    exchange.send(Station(0), Reach::NEIGHBOURS, 100 * 1400, Content::Told(vec![]));
    deliver(&mut exchange, 1..2);
    claim(&mut exchange, 0, Reach::NEIGHBOURS);
    let mut heard = vec![deliver(&mut exchange, 1..2)[0]];
    for tick in 1..3 {
        begin_tick(&mut exchange, tick);
        heard.extend([(); 2].map(|()| deliver(&mut exchange, 1..2)[0]));
    }
    assert_eq!(heard, [0, 0, 0, 0, 1], "a hundred frames take 2.5 s");
}

#[test]
fn a_flood_goes_on_and_a_late_message_is_read_in_its_own_round_of_the_next_tick() {
    let mut exchange = in_a_row(251, 1600.0);
    claim(&mut exchange, 0, Reach::EVERYONE);
    let hello = Packet { from: VehicleId(0), to: None, message: Hello };
    exchange.send(Station(0), Reach::EVERYONE, 6, Content::Packet(hello));
    let mut heard = Vec::from([(); 2].map(|()| deliver(&mut exchange, 1..251)));
    begin_tick(&mut exchange, 1);
    heard.extend([(); 2].map(|()| deliver(&mut exchange, 1..251)));
    // A hop takes 5 ms on average, so about a hundred fit in a delivery.
    let [news, packets] = [0, 1].map(|part| heard.iter().map(|it| it[part]).collect::<Vec<_>>());
    assert!([news[0], news[1], packets[0]].iter().all(|hops| (85..115).contains(hops)));
    assert_eq!((news[2], news[3]), (250 - news[0] - news[1], 0));
    assert_eq!(packets[1..], [0, 250 - packets[0], 0]);
    for traffic in exchange.traffic.totals() {
        assert_eq!((traffic.messages, traffic.transmissions), (1, 251));
    }
}
