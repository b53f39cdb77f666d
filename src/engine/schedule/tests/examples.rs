//! Schedules on the graph of the paper's examples, where a kilometre takes a second.

use crate::demand::Request;
use crate::network::fixtures::{node, worked_examples};
use crate::network::{Layout, Network, TrafficRules};
use crate::schedule::{Rules, Schedule};
use crate::units::{Cost, RequestId, Time};

pub(super) fn rules() -> Rules {
    Rules { seats: 4, pooling: true, rate: 1, ..Rules::default() }
}

pub(super) fn request(network: &Network, id: u32, from: char, to: char) -> Request {
    super::request(network, id, node(from), node(to))
}

/// A vehicle at A that takes these requests in turn.
pub(super) fn serving(network: &Network, rules: Rules, requests: &[Request]) -> Schedule {
    let insert = |old: Schedule, request| old.best_insertion(network, request).unwrap().schedule;
    requests.iter().fold(Schedule::new(node('A'), Time::ZERO, rules), insert)
}

fn seconds(schedule: &Schedule) -> Vec<f64> {
    schedule.stops().iter().map(|stop| stop.time.seconds()).collect()
}

pub(super) fn drive_to_target(network: &Network, schedule: &mut Schedule) {
    let (target, leg) = schedule.target(network).unwrap();
    network.route(schedule.heading(), target, leg).for_each(|next| schedule.drive(&next));
}

#[test]
fn a_shared_stop_takes_one_boarding_time() {
    let network = worked_examples();
    let requests = [0, 1].map(|id| request(&network, id, 'C', 'E'));
    let apart = Rules { boarding: Time(10_000), ..rules() };
    assert_eq!(seconds(&serving(&network, apart, &requests)), [3.0, 13.0, 25.0, 35.0]);
    let mut shared = serving(&network, Rules { shared_stops: true, ..apart }, &requests);
    assert_eq!(seconds(&shared), [3.0, 3.0, 15.0, 15.0]);

    drive_to_target(&network, &mut shared);
    shared.serve_first();
    assert_eq!(seconds(&shared.rerouted(&network)), [3.0, 15.0, 15.0], "half way through it");
    let alone = shared.without(&network, shared.stops()[0].request);
    assert_eq!(seconds(&alone), [15.0], "the first passenger still has to board");
}

#[test]
fn a_price_on_waiting_puts_the_larger_party_first() {
    let network = worked_examples();
    let requests = [request(&network, 0, 'J', 'K'), request(&network, 1, 'B', 'A')];
    let requests = [requests[0].with(|it| it.seats = 4), requests[1]];
    let first = |rules| serving(&network, rules, &requests).stops()[0].request;
    assert_eq!(
        (first(rules()), first(Rules { wait_rate: 1000, ..rules() })),
        (RequestId(1), RequestId(0))
    );

    let priced = Rules { wait_rate: 2, ride_rate: 3, ..rules() };
    let cost = 800_000 + 4 * (2 * 4000 + 3 * 4000);
    assert_eq!(serving(&network, priced, &requests[..1]).cost(), Cost(cost));
}

#[test]
fn a_vehicle_halts_at_a_cancelled_stop_only_if_a_promise_needs_that_way() {
    let traffic = TrafficRules { stop_only: vec![node('E')], ..TrafficRules::default() };
    let network = Network::new(Layout { traffic, ..worked_examples().layout().clone() }).unwrap();
    let (through, patient) = (request(&network, 0, 'C', 'E'), request(&network, 1, 'F', 'H'));
    let around = serving(&network, rules(), &[through, patient]).without(&network, through.id);
    assert_eq!(seconds(&around), [18.0, 22.0], "by way of J and H");

    let hurried = patient.with(|it| it.window_close = Time(7000));
    let mut rest = serving(&network, rules(), &[through, hurried]).without(&network, through.id);
    assert_eq!(seconds(&rest), [7.0, 11.0]);
    while rest.stop_here().is_none() {
        drive_to_target(&network, &mut rest);
        assert_eq!(rest.halt_here(&network), rest.start() != node('F'));
    }
    assert_eq!(rest.ready(), Time(7000));
}

#[test]
fn no_stop_is_planned_after_the_shift() {
    let network = worked_examples();
    let takes = |end| {
        let empty =
            serving(&network, Rules { shift: Some((Time::ZERO, Time(end))), ..rules() }, &[]);
        empty.best_insertion(&network, &request(&network, 0, 'C', 'E')).is_some()
    };
    assert_eq!((takes(4999), takes(5000)), (false, true));
}

#[test]
fn a_new_request_may_use_the_last_of_anothers_slack() {
    let network = worked_examples();
    let tight = request(&network, 0, 'C', 'E').with(|it| it.window_close = Time(3000));
    let schedule = serving(&network, rules(), &[tight]);
    let on_the_way = schedule.best_insertion(&network, &request(&network, 1, 'A', 'C')).unwrap();
    assert_eq!((on_the_way.cost, on_the_way.pickup), (Cost(0), Time::ZERO));
}
