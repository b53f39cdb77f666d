//! In every tick, `alonso-mora` finds what trying all assignments and all orders of stops finds.

use std::cell::Cell;
use std::cmp::Reverse;

use proptest::prelude::{ProptestConfig, proptest};
use rand::RngExt;

use crate::central::AlonsoMora;
use crate::testing;
use crate::testing::simulate;
use odtsim::demand::Request;
use odtsim::interface::{Dispatcher, Fleet};
use odtsim::network::{Network, fixtures};
use odtsim::random::Stream;
use odtsim::sim::{ModelSettings, Scenario, Strategy};
use odtsim::units::{Distance, NodeId, RequestId, Time};

const SEATS: u32 = 3;
const BOARDING: Time = Time(5000);

thread_local!(static TICKS_COMPARED: Cell<u32> = const { Cell::new(0) });

/// The shortest drive that delivers those `on_board` and those `waiting`, from the model's rules.
fn shortest(
    network: &Network,
    (at, now): (NodeId, Time),
    on_board: &[Request],
    waiting: &[Request],
) -> Option<Distance> {
    let less = |all: &[Request], index: usize| [&all[..index], &all[index + 1..]].concat();
    let taken: u32 = on_board.iter().map(|request| request.seats).sum();
    let dropoffs = on_board.iter().enumerate().filter_map(|(index, request)| {
        let leg = network.leg(at, request.destination);
        let time = Some(now + leg.time).filter(|&time| time <= request.deadline)?;
        let next = (request.destination, time + BOARDING);
        Some(leg.distance + shortest(network, next, &less(on_board, index), waiting)?)
    });
    let pickups = waiting.iter().enumerate().filter_map(|(index, request)| {
        let leg = network.leg(at, request.origin);
        let time = (now + leg.time).max(request.window_open);
        (time <= request.window_close && taken + request.seats <= SEATS).then_some(())?;
        let (next, on_board) =
            ((request.origin, time + BOARDING), [on_board, &[*request]].concat());
        Some(leg.distance + shortest(network, next, &on_board, &less(waiting, index))?)
    });
    let is_done = on_board.is_empty() && waiting.is_empty();
    dropoffs.chain(pickups).min().or(is_done.then_some(Distance::ZERO))
}

#[derive(Default)]
struct Compared {
    dispatcher: AlonsoMora,
    /// By id.
    known: Vec<Request>,
}

impl Compared {
    /// The most requests that can be assigned with none dropped, and the least distance for that.
    fn best(&self, fleet: &Fleet<'_>, waiting: &[Request]) -> Option<(Reverse<usize>, Distance)> {
        let options = fleet.schedules().len() + 1;
        let outcome = |code: usize| {
            let choice = |index: usize| code / options.pow(index as u32) % options;
            let given_to = |vehicle| -> Vec<Request> {
                (0..waiting.len()).filter(|&i| choice(i) == vehicle).map(|i| waiting[i]).collect()
            };
            let left = given_to(options - 1);
            left.iter().all(|request| fleet.holder(request.id).is_none()).then_some(())?;
            let drives = fleet.schedules().map(|(id, schedule)| {
                let ids = schedule.stops().iter().map(|stop| stop.request);
                let on_board = ids.filter(|&id| schedule.pickup_of(id).is_none());
                let on_board: Vec<_> = on_board.map(|id| self.known[id.index()]).collect();
                let start = (schedule.start(), schedule.ready());
                shortest(fleet.network(), start, &on_board, &given_to(id.index()))
            });
            Some((Reverse(waiting.len() - left.len()), drives.sum::<Option<Distance>>()?))
        };
        (0..options.pow(waiting.len() as u32)).filter_map(outcome).min()
    }
}

impl Dispatcher for Compared {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        self.known.extend(fleet.new_requests());
        let waiting: Vec<_> = fleet.waiting_requests().copied().collect();
        let best = (1..=5).contains(&waiting.len()).then(|| self.best(fleet, &waiting));
        self.dispatcher.dispatch(fleet);
        if let Some(best) = best {
            let assigned = waiting.iter().filter(|it| fleet.holder(it.id).is_some()).count();
            let distance = fleet.schedules().map(|(_, schedule)| schedule.distance()).sum();
            assert_eq!(Some((Reverse(assigned), distance)), best, "at {:?}", fleet.now());
            TICKS_COMPARED.set(TICKS_COMPARED.get() + 1);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn each_tick_equals_brute_force(seed in 0..1000_u64, vehicles in 1..=3_u32, count in 5..14_u32) {
        let network = fixtures::random(seed, 9);
        let mut settings = ModelSettings::default();
        (settings.time.tick_s, settings.service.boarding_s) = (30.0, BOARDING.seconds());
        (settings.fleet.seats, settings.fleet.pooling) = (SEATS, true);
        let (mut random, mut released) = (Stream::Demand.generator(seed), Time::ZERO);
        let request = |id| {
            let request = testing::request(&network, RequestId(id), released, &mut random);
            released += Time(random.random_range(0..60_000));
            request.with(|it| it.longest_ride = Time::UNLIMITED)
        };
        let requests: Vec<_> = (0..count).map(request).collect();
        let scenario = Scenario::new(&network, &settings, &requests, vehicles, seed).unwrap();
        TICKS_COMPARED.set(0);
        simulate(&scenario, &Strategy::dispatcher::<Compared>("compared")).unwrap();
        assert!(TICKS_COMPARED.get() > 0);
    }
}
