//! Random cases for tests of the engine and of what comes after it.

use rand::RngExt;
use serde_json::{Value, json};

use odtsim::demand::Request;
use odtsim::error::Result;
use odtsim::event::Event;
use odtsim::network::{Network, fixtures};
use odtsim::radio::{Airtime, Traffic};
use odtsim::random::{Generator, Stream};
use odtsim::sim::{ModelSettings, Scenario, Strategy, Totals, VehicleType, run};
use odtsim::state::Measure;
use odtsim::units::{NodeId, RequestId, Time};

/// A small network, requests and settings, all drawn from a seed. The radio is ideal.
pub struct Case {
    pub network: Network,
    pub settings: ModelSettings,
    /// Keys for the section of every strategy that has them.
    pub tuning: Value,
    pub requests: Vec<Request>,
    pub fleet_size: u32,
    pub seed: u64,
}

impl Case {
    pub fn random(seed: u64) -> Self {
        Self::on(fixtures::random(seed, 4 + (seed % 21) as u32), seed)
    }

    pub fn on(network: Network, seed: u64) -> Self {
        let mut random = Stream::Demand.generator(seed);
        let mut settings = ModelSettings::default();
        settings.time.ticks = Some(120);
        settings.service.boarding_s = pick(&mut random, &[0.0, 0.0, 3.0, 10.0]);
        settings.fleet.pooling = random.random_bool(0.5);
        settings.fleet.idle = pick(&mut random, &["maraud", "park", "demand"]).into();
        settings.radio.range_m = pick(&mut random, &[100.0, 250.0, 500.0, 2000.0]);
        settings.radio.sources_relay = random.random_bool(0.2);
        let tuning = json!({
            "expire_ticks": pick(&mut random, &[0, 0, 1, 3]),
            "bundle_size": random.random_range(1..=3_u32),
            "priority": if random.random_bool(0.3) { "nearest" } else { "cheapest" },
        });
        if random.random_bool(0.3) {
            let usual = VehicleType {
                name: "car".into(),
                share: 2.0,
                seats: None,
                cost_per_unit: None,
                range_m: None,
            };
            let small = VehicleType {
                name: "pod".into(),
                share: 1.0,
                seats: Some(2),
                cost_per_unit: Some(0.6),
                range_m: Some(150.0),
            };
            settings.fleet.types = vec![usual, small];
        }
        let mut released = Time::ZERO;
        let requests = (0..40).map(|id| {
            released += Time(random.random_range(0..28_000));
            request(&network, RequestId(id), released, &mut random)
        });
        let requests = requests.filter(|request| request.released <= Time(595_000)).collect();
        Self { network, settings, tuning, requests, fleet_size: random.random_range(2..12), seed }
    }

    /// Draws loss, delay, a hop limit and failures too.
    pub fn with_poor_radio(mut self) -> Self {
        let (mut random, radio) =
            (Stream::RadioLoss.generator(!self.seed), &mut self.settings.radio);
        radio.loss = pick(&mut random, &[0.0, 0.05, 0.2, 0.5, 0.9, 1.0]);
        radio.delay_s = pick(&mut random, &[0.0, 0.0, 5.0, 12.0]);
        radio.max_hops = pick(&mut random, &[0, 0, 1, 2]);
        radio.failure = pick(&mut random, &[0.0, 0.5]);
        self
    }

    pub fn scenario(&self) -> Scenario<'_> {
        Scenario::new(&self.network, &self.settings, &self.requests, self.fleet_size, self.seed)
            .expect("a valid case")
    }

    /// With the case's tuning, and beside the repositioner that its settings name.
    pub(crate) fn equip(&self, strategy: &Strategy) -> Strategy {
        tuned(strategy, &self.tuning).with_repositioner(&built_in(&self.settings.fleet.idle))
    }

    pub fn strategy(&self, name: &str) -> Strategy {
        self.equip(&built_in(name))
    }

    /// The built-in strategies that assign requests.
    pub fn strategies(&self) -> Vec<Strategy> {
        let assigning = super::all().into_iter().filter(|strategy| !strategy.is_repositioner());
        assigning.map(|strategy| self.equip(&strategy)).collect()
    }
}

/// With its default settings. Its empty vehicles park.
pub fn built_in(name: &str) -> Strategy {
    super::all().into_iter().find(|strategy| strategy.name() == name).expect("a built-in strategy")
}

/// With those keys of `tuning` that it has.
pub(crate) fn tuned(strategy: &Strategy, tuning: &Value) -> Strategy {
    let mut given = tuning.as_object().expect("a table of settings").clone();
    given.retain(|key, _| strategy.settings().is_some_and(|own| own.get(key).is_some()));
    strategy.configured(given).expect("settings of the right types")
}

fn pick<T: Clone>(random: &mut Generator, options: &[T]) -> T {
    options[random.random_range(0..options.len() as u32) as usize].clone()
}

/// A request between random sources, with a random window and, at times, a limit on its ride.
pub(crate) fn request(
    network: &Network,
    id: RequestId,
    released: Time,
    random: &mut Generator,
) -> Request {
    let sources = network.source_count() as u32;
    let origin = NodeId(random.random_range(0..sources));
    let destination = NodeId((origin.0 + random.random_range(1..sources)) % sources);
    let direct = network.leg(origin, destination);
    let window_open = released + Time(random.random_range(0..90_000));
    let window_close = window_open + Time(random.random_range(0..200_000));
    let limit = direct.time + Time(random.random_range(0..120_000));
    let (deadline, longest_ride) = pick(
        random,
        &[
            (Time::UNLIMITED, Time::UNLIMITED),
            (window_close + limit, Time::UNLIMITED),
            (Time::UNLIMITED, limit),
        ],
    );
    let seats = pick(random, &[1, 1, 1, 2, 3]);
    Request::plain(network, id, origin, destination).with(|it| {
        it.seats = seats;
        it.released = released;
        it.window_open = window_open;
        it.window_close = window_close;
        it.deadline = deadline;
        it.longest_ride = longest_ride;
    })
}

/// What happened in a run.
#[derive(Debug, PartialEq)]
pub struct Trace {
    /// In order of time.
    pub events: Vec<Event>,
    pub traffic: Vec<Traffic>,
    pub airtime: Airtime,
    pub measures: Vec<Measure>,
}

pub fn simulate(scenario: &Scenario, strategy: &Strategy) -> Result<Trace> {
    run(scenario, strategy, |engine| {
        let mut events = Vec::new();
        while let Some(tick) = engine.step()? {
            events.extend_from_slice(tick);
        }
        let Totals { traffic, airtime, measures, .. } = engine.totals();
        Ok(Trace { events, traffic, airtime, measures })
    })
}
