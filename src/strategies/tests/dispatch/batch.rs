//! What `central-batch` leaves after each tick, held against trying every vehicle.

use rand::RngExt;

use super::request;
use crate::central::{BatchSettings, CentralBatch};
use crate::testing::{Case, simulate};
use odtsim::event::What;
use odtsim::interface::{Dispatcher, Fleet};
use odtsim::network::fixtures;
use odtsim::random::Stream;
use odtsim::sim::Strategy;
use odtsim::units::{NodeId, RequestId};

/// Many requests at once, for `vehicles` that pool.
fn crowd(seed: u64, requests: u32, vehicles: u32, ticks: u32) -> Case {
    let mut case = Case::on(fixtures::random(seed, 60), seed);
    let mut random = Stream::Demand.generator(seed);
    let mut draw = |id| {
        let origin = random.random_range(0..60);
        let ends = [origin, (origin + random.random_range(1..60)) % 60].map(NodeId);
        request(&case.network, id, ends, [0, random.random_range(30..300)])
    };
    case.requests = (0..requests).map(&mut draw).collect();
    (case.fleet_size, case.settings.fleet.pooling) = (vehicles, true);
    case.settings.time.ticks = Some(ticks);
    case
}

#[derive(Default)]
struct Watched<const IS_THOROUGH: bool>(CentralBatch);

impl<const IS_THOROUGH: bool> Dispatcher for Watched<IS_THOROUGH> {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let assigned = |fleet: &Fleet<'_>| {
            fleet.waiting_requests().filter(|request| fleet.holder(request.id).is_some()).count()
        };
        let before = assigned(fleet);
        self.0.dispatch(fleet);
        assert!(assigned(fleet) >= before);

        let network = fleet.network();
        for request in fleet.waiting_requests() {
            let holder = fleet.holder(request.id);
            let others = fleet.schedules().filter(|&(id, _)| Some(id) != holder);
            let cheapest =
                others.filter_map(|(_, it)| Some(it.best_insertion(network, request)?.cost)).min();
            match (holder.map(|id| fleet.schedule(id)), cheapest) {
                (None, _) => assert_eq!(cheapest, None, "{:?} could be served", request.id),
                (Some(own), Some(cheapest)) if IS_THOROUGH => {
                    let saving = own.cost() - own.without(network, request.id).cost();
                    assert!(saving <= cheapest, "{:?} could be served for less", request.id);
                }
                _ => {}
            }
        }
    }
}

fn watched<const IS_THOROUGH: bool>(effort: u32) -> Strategy {
    let settings = BatchSettings { effort, time_weight_m_per_s: 0.0, ..BatchSettings::default() };
    let make = move |_: &BatchSettings| Watched::<IS_THOROUGH>(CentralBatch::new(&settings));
    Strategy::dispatcher_with("watched", settings, make)
}

#[test]
fn no_request_is_left_that_some_vehicle_could_add() {
    for seed in 0..4 {
        simulate(&crowd(seed, 150, 60, 3).scenario(), &watched::<false>(0)).unwrap();
    }
}

#[test]
fn a_long_search_leaves_no_request_that_another_vehicle_would_serve_for_less() {
    for seed in 0..6 {
        simulate(&crowd(seed, 10, 5, 2).scenario(), &watched::<true>(150)).unwrap();
    }
}

#[test]
fn a_tick_that_is_searched_in_parts_is_the_same_on_any_number_of_threads() {
    let mut case = crowd(1, 700, 400, 2);
    case.tuning["effort"] = 1.into();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| simulate(&case.scenario(), &case.strategy("central-batch")).unwrap())
    });
    assert!(one == three);
    case.tuning["effort"] = 0.into();
    assert!(one != simulate(&case.scenario(), &case.strategy("central-batch")).unwrap());
}

#[test]
fn with_limited_hearing_it_serves_only_where_a_vehicle_has_been_near() {
    let mut case = crowd(2, 60, 6, 1);
    case.tuning["hearing_m"] = 150.0.into();
    let scenario = case.scenario();
    let is_near = |id: RequestId| {
        let origin = case.network.position(case.requests[id.index()].origin);
        scenario.fleet.iter().any(|it| case.network.position(it.start).metres_to(origin) <= 150.0)
    };
    let assigned = |case: &Case| -> Vec<_> {
        let events =
            simulate(&case.scenario(), &case.strategy("central-batch")).unwrap().events.into_iter();
        events
            .filter_map(|it| if let What::Assign(id) = it.what { Some(id) } else { None })
            .collect()
    };
    let heard = assigned(&case);
    assert!(!heard.is_empty() && heard.into_iter().all(is_near));
    assert!(!assigned(&crowd(2, 60, 6, 1)).into_iter().all(is_near));
}
