//! What becomes of messages on a channel that has too little room.

use std::convert::Infallible;

use super::exchange::{Content, Exchange};
use crate::network::{Position, fixtures};
use crate::radio::{Antenna, Reach, Role, Station};
use crate::sim::{ModelSettings, Scenario};
use crate::state::{News, Status};
use crate::units::RequestId;

/// Two neighbours, whose beacons leave room for 156 bytes in the first delivery and 496 in both.
fn narrow() -> Exchange<Infallible> {
    let (network, mut settings) = (fixtures::worked_examples(), ModelSettings::default());
    (settings.time.tick_s, settings.time.ticks) = (1.0, Some(1));
    settings.radio.capacity_mbit_s = Some(0.008);
    let mut exchange = Exchange::new(&Scenario::new(&network, &settings, &[], 2, 0).unwrap(), 2);
    let antenna = |id| Antenna {
        station: Station(id),
        role: Role::Vehicle,
        position: Position::default(),
        range_m: 250.0,
    };
    exchange.topology.update((0..2).map(antenna), std::iter::empty());
    exchange.channel.open_tick(&exchange.topology);
    exchange
}

/// It takes 100 bytes on the air.
fn claim(exchange: &mut Exchange<Infallible>, request: u32, reach: Reach) {
    let news = News { request: RequestId(request), status: Status::NEW };
    exchange.send(Station(0), reach, 24, Content::OwnNews("claim", news));
}

/// Gives how many pieces of news the second vehicle gets.
fn deliver(exchange: &mut Exchange<Infallible>, rounds_done: u32) -> usize {
    exchange.channel.open_delivery(rounds_done, 1);
    exchange.open_delivery(&[]);
    let heard = exchange.mailboxes_of(Station(1)).map(|mailbox| mailbox.news.len()).sum();
    exchange.close_delivery();
    heard
}

#[test]
fn own_news_waits_for_room_as_long_as_it_is_of_use() {
    for (is_of_use, later) in [(true, 2), (false, 0)] {
        let mut exchange = narrow();
        (0..3).for_each(|request| claim(&mut exchange, request, Reach::NEIGHBOURS));
        assert_eq!(deliver(&mut exchange, 0), 1);
        exchange.retain_waiting(|_| is_of_use);
        assert_eq!((deliver(&mut exchange, 1), exchange.channel.totals().dropped), (later, 0));
    }
}

#[test]
fn a_repeat_or_other_message_that_finds_no_room_is_dropped_and_counted() {
    let mut exchange = narrow();
    claim(&mut exchange, 0, Reach::EVERYONE);
    assert_eq!((deliver(&mut exchange, 0), exchange.channel.totals().dropped), (1, 1));
    exchange.send(Station(0), Reach::EVERYONE, 400, Content::Told(Vec::new()));
    assert_eq!((deliver(&mut exchange, 1), exchange.channel.totals().dropped), (0, 2));
}
