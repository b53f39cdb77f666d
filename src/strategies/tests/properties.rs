//! What holds on any network, shown on seeded random ones.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::decentral::pull_demand::{PullDemand, PullDemandSettings};
use crate::testing::{Case, simulate};
use odtsim::event::What;
use odtsim::interface::{Agent, Dispatcher, Fleet, Vehicle};
use odtsim::network::fixtures;
use odtsim::radio::Delivery;
use odtsim::sim::{Scenario, Strategy};
use odtsim::units::{Cost, RequestId, Time};

#[test]
fn delivering_to_whole_sets_equals_delivering_hop_by_hop() {
    for seed in 0..60 {
        let mut case = Case::random(seed);
        case.settings.radio.failure = 0.2;
        for strategy in case.strategies() {
            let run =
                |delivery| simulate(&Scenario { delivery, ..case.scenario() }, &strategy).unwrap();
            assert!(
                run(Delivery::Fastest) == run(Delivery::HopByHop),
                "{}, seed {seed}",
                strategy.name()
            );
        }
    }
}

/// The fleet's planned cost and requests, before and after the rounds of pulling.
type Snapshots = BTreeMap<Time, [(Cost, BTreeSet<RequestId>); 2]>;

thread_local!(static SNAPSHOTS: RefCell<Snapshots> = RefCell::default());

#[derive(Default)]
struct Watched(PullDemand);

fn watched() -> Strategy {
    Strategy::agent_with("watched", PullDemandSettings::default(), |s| Watched(PullDemand::new(s)))
}

impl Agent for Watched {
    type Message = <PullDemand as Agent>::Message;
    const ROUNDS: u32 = PullDemand::ROUNDS;

    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Self::Message>) {
        self.0.act(round, vehicle);
        let Some(side) = [2, Self::ROUNDS - 1].iter().position(|&watched| watched == round) else {
            return;
        };
        SNAPSHOTS.with_borrow_mut(|snapshots| {
            let (cost, requests) = &mut snapshots.entry(vehicle.now()).or_default()[side];
            *cost += vehicle.schedule().cost();
            requests.extend(vehicle.schedule().stops().iter().map(|stop| stop.request));
        });
    }
}

#[test]
fn an_accepted_pull_lowers_the_planned_cost_and_loses_no_request() {
    let mut ticks_with_pulls = 0;
    for seed in 0..150 {
        let case = Case::random(seed);
        let trace = simulate(&case.scenario(), &case.equip(&watched())).unwrap();
        for (time, [before, after]) in SNAPSHOTS.take() {
            assert_eq!(after.1, before.1, "seed {seed}");
            if trace
                .events
                .iter()
                .any(|event| event.time == time && matches!(event.what, What::Pull(..)))
            {
                ticks_with_pulls += 1;
                assert!(after.0 < before.0, "seed {seed}");
            } else {
                assert_eq!(after.0, before.0, "seed {seed}");
            }
        }
    }
    assert!(ticks_with_pulls > 100, "{ticks_with_pulls}");
}

#[test]
fn a_lost_or_late_message_leaves_no_pulled_request_with_nobody() {
    // Without a delay, and with one.
    let mut pulls = [0, 0];
    for seed in 0..150 {
        let mut case = Case::random(seed).with_poor_radio();
        case.tuning["swaps"] = false.into();
        let is_delayed = case.settings.radio.delay_s > 0.0;
        let events = simulate(&case.scenario(), &case.equip(&watched())).unwrap().events;
        pulls[usize::from(is_delayed)] +=
            events.iter().filter(|e| matches!(e.what, What::Pull(..))).count();
        for (time, [(_, before), (_, after)]) in SNAPSHOTS.take() {
            // Late news may tell a holder that the vehicle which pulled it has been there already.
            let is_picked_up = |id| {
                events
                    .iter()
                    .any(|e| e.time <= time && matches!(e.what, What::Pickup(of, _) if of == id))
            };
            for &id in before.difference(&after) {
                assert!(is_delayed && is_picked_up(id), "seed {seed}, {time:?}, {id:?}");
            }
            assert!(is_delayed || after.is_subset(&before), "seed {seed}");
        }
    }
    assert!(pulls.iter().all(|&count| count > 20), "{pulls:?}");
}

/// `central`, with no pruning.
#[derive(Default)]
struct TryEveryVehicle;

impl Dispatcher for TryEveryVehicle {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        for request in fleet.new_requests() {
            let all = fleet.schedules().filter_map(|(id, schedule)| {
                Some((id, schedule.best_insertion(fleet.network(), request)?))
            });
            if let Some((id, insertion)) = all.min_by_key(|(_, insertion)| insertion.cost) {
                fleet.assign(id, &insertion.schedule).unwrap();
            }
        }
    }
}

#[test]
fn central_equals_trying_every_vehicle() {
    for seed in 0..60 {
        let case = if seed % 6 == 0 {
            Case::on(fixtures::random(seed, 700), seed)
        } else {
            Case::random(seed)
        };
        let run = |strategy| simulate(&case.scenario(), &strategy).unwrap();
        assert!(
            run(case.strategy("central"))
                == run(case.equip(&Strategy::dispatcher::<TryEveryVehicle>("plain"))),
            "seed {seed}"
        );
    }
}
