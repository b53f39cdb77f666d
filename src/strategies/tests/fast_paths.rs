//! What makes a large fleet quick changes nothing that it does.

use odtsim::network::fixtures;
use odtsim::random::Stream;
use odtsim::{Cost, Dispatcher, Fleet, Insertion, Request, RequestId, Strategy, Time, VehicleId};
use rayon::ThreadPoolBuilder;

use crate::appraisal::Appraisal;
use crate::decentral::pull_demand::{PullDemand, PullDemandSettings};
use crate::foresight::Hearsay;
use crate::testing::{Case, Trace, request, simulate};
use crate::valuation::Valuation;

/// On networks with a table, with landmarks, and with rules and periods.
fn crowded(seed: u64, fleet_size: u32, requests: u32) -> Case {
    let network = match seed % 3 {
        0 => fixtures::random(seed, 40),
        1 => fixtures::random(seed, 700),
        _ => fixtures::random_with_periods(seed, 60),
    };
    let (mut case, mut random) = (Case::on(network, seed), Stream::Scale.generator(seed));
    let draw = |id| {
        let released = Time(i64::from(id) * 200_000 / i64::from(requests));
        let mut request = request(&case.network, RequestId(id), released, &mut random);
        request.direct =
            case.network.at(request.window_open).leg(request.origin, request.destination);
        request
    };
    case.requests = (0..requests).map(draw).collect();
    (case.fleet_size, case.settings.time.ticks) = (fleet_size, Some(50));
    case.settings.service.shared_stops = seed.is_multiple_of(2);
    case
}

fn run<D: Dispatcher>(case: &Case) -> Trace {
    simulate(&case.scenario(), &case.equip(&Strategy::dispatcher::<D>("test"))).unwrap()
}

/// The sum of a measure.
fn total(trace: &Trace, name: &str) -> f64 {
    trace.measures.iter().filter(|it| it.name == name).map(|it| it.sum).sum()
}

/// Asserts that the indexes agree.
fn able_by_asking_each(fleet: &Fleet<'_>, request: &Request) -> Vec<(VehicleId, Insertion)> {
    let insertion = |id| Some((id, fleet.schedule(id).best_insertion(fleet.network(), request)?));
    let able: Vec<_> = fleet.schedules().filter_map(|(id, _)| insertion(id)).collect();
    for found in [fleet.vehicles_in_reach(request), fleet.vehicles_with_room(request)] {
        assert!(found.is_sorted() && able.iter().all(|(id, _)| found.contains(id)));
    }
    let cheapest = able.iter().min_by_key(|(_, insertion)| insertion.cost);
    assert_eq!(fleet.cheapest_insertion(request).as_ref(), cheapest);
    able
}

/// Moves waiting requests about at random, and asks each vehicle.
#[derive(Default)]
struct AskEach;

impl Dispatcher for AskEach {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let network = fleet.network();
        for request in fleet.waiting_requests().step_by(5) {
            let in_reach = fleet.schedules().filter(|(_, it)| {
                it.ready() + network.time_at_least(it.start(), request.origin)
                    <= request.window_close
                    || it.start() == request.origin
            });
            let in_reach: Vec<_> = in_reach.map(|(id, _)| id).collect();
            assert_eq!(fleet.vehicles_in_reach(request), in_reach);

            let (able, with_room) =
                (able_by_asking_each(fleet, request), fleet.vehicles_with_room(request));
            fleet.measure("spared", in_reach.len() as f64 - with_room.len() as f64);
            if let Some((id, insertion)) = able.get((fleet.random() * able.len() as f64) as usize) {
                fleet.assign(*id, &insertion.schedule).unwrap();
            }
        }
    }
}

#[test]
fn the_indexes_find_the_vehicles_that_asking_each_does() {
    for seed in 0..12 {
        let trace = run::<AskEach>(&crowded(seed, [20, 300][seed as usize / 6], 900));
        assert!(total(&trace, "spared") > 100.0, "seed {seed}");
    }
}

#[test]
fn they_do_so_where_passengers_walk_or_have_needs() {
    let cases = (0..24)
        .map(|seed| crowded(seed, [20, 100][seed as usize / 12], 300).with_walking().with_needs());
    assert!(cases.map(|case| total(&run::<CompareAll>(&case), "able")).sum::<f64>() > 5000.0);
}

/// Gives each new request to the cheapest vehicle, which it also finds by asking each.
#[derive(Default)]
struct CompareAll;

impl Dispatcher for CompareAll {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        for request in fleet.new_requests() {
            let able = able_by_asking_each(fleet, request);
            fleet.measure("able", able.len() as f64);
            if let Some((id, insertion)) = able.iter().min_by_key(|(_, insertion)| insertion.cost) {
                fleet.assign(*id, &insertion.schedule).unwrap();
            }
        }
    }
}

/// Appraises each insertion with estimates and without.
#[derive(Default)]
struct Appraise(Hearsay);

impl Dispatcher for Appraise {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let network = fleet.network();
        self.0.take_stock(fleet.now(), fleet.waiting_requests());
        for request in fleet.new_requests() {
            self.0.hear_of(network, request);
            let (mut last, mut compared) = (None, 0.0);
            for ((id, schedule), foresight) in
                fleet.schedules().zip([None, Some(self.0)].iter().cycle())
            {
                let valuation = Valuation {
                    time_weight_m_per_s: 5.5,
                    values_room: false,
                    foresight: *foresight,
                };
                let appraisal = valuation.appraise(network, schedule);
                let Some(plain) = schedule.best_insertion(network, request) else { continue };
                let after =
                    Appraisal::new(&valuation, foresight.as_ref(), network, &plain.schedule);
                let cost = after.value() - appraisal.value();
                let found =
                    appraisal.insertion_if(request, Cost::UNLIMITED, |least| least.cost <= cost);
                assert_eq!(
                    found.map(|it| (it.cost, it.schedule)),
                    Some((cost, plain.schedule.clone()))
                );
                assert_eq!(appraisal.insertion_below(request, cost), None);
                (last, compared) = (Some((id, plain.schedule)), compared + 1.0);
            }
            fleet.measure("compared", compared);
            last.into_iter().for_each(|(id, schedule)| fleet.assign(id, &schedule).unwrap());
        }
    }
}

#[test]
fn no_estimate_rules_out_an_insertion_that_routing_would_take() {
    let compared = (0..90).map(|seed| total(&run::<Appraise>(&crowded(seed, 20, 150)), "compared"));
    assert!(compared.sum::<f64>() > 3000.0);
    let on_foot = (0..30).map(|seed| crowded(seed, 20, 150).with_walking().with_needs());
    assert!(on_foot.map(|case| total(&run::<Appraise>(&case), "compared")).sum::<f64>() > 1000.0);
}

#[test]
fn agents_on_any_number_of_threads_do_as_they_would_in_order() {
    for seed in 0..3 {
        let mut case = crowded(seed, 230, 100);
        case.settings.radio.range_m = 100.0;
        case.settings.radio.capacity_mbit_s = (seed > 0).then_some(6.0);
        case.settings.fleet.idle = "rebalance".into();
        let on = |threads, strategy: &Strategy| {
            let pool = ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| simulate(&case.scenario(), strategy).unwrap())
        };
        let in_order =
            Strategy::agent_with("plain", PullDemandSettings::default(), PullDemand::new);
        assert!(
            on(3, &case.strategy("pull-demand")) == on(1, &case.equip(&in_order)),
            "seed {seed}"
        );
        let local = case.strategy("pull-local");
        assert!(on(3, &local) == on(1, &local), "seed {seed}");
    }
}
