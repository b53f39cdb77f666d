//! Random cases for tests of the engine and of what comes after it.

use rand::RngExt;
use serde_json::{Value, json};

use odtsim::demand::{Request, Sites};
use odtsim::error::Result;
use odtsim::event::Event;
use odtsim::network::{Charger, Network, fixtures};
use odtsim::radio::{Airtime, Traffic};
use odtsim::random::{Generator, Stream};
use odtsim::sim::{ModelSettings, Roster, Scenario, Strategy, Totals, VehicleType, run};
use odtsim::state::Measure;
use odtsim::units::{NodeId, RequestId, Time};

/// A small network, requests and settings, all drawn from a seed. The radio is ideal.
pub struct Case {
    pub network: Network,
    pub settings: ModelSettings,
    /// Keys for the section of every strategy that has them.
    pub tuning: Value,
    pub requests: Vec<Request>,
    pub depots: Vec<NodeId>,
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
            let usual = VehicleType { name: "car".into(), share: 2.0, ..VehicleType::default() };
            let small = VehicleType {
                name: "pod".into(),
                share: 1.0,
                seats: Some(2),
                cost_per_unit: Some(0.6),
                range_m: Some(150.0),
                ..VehicleType::default()
            };
            settings.fleet.types = vec![usual, small];
        }
        let mut released = Time::ZERO;
        let requests = (0..40).map(|id| {
            released += Time(random.random_range(0..28_000));
            request(&network, RequestId(id), released, &mut random)
        });
        let requests = requests.filter(|request| request.released <= Time(595_000)).collect();
        Self {
            network,
            settings,
            tuning,
            requests,
            depots: Vec::new(),
            fleet_size: random.random_range(2..12),
            seed,
        }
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

    /// Draws costs, and batteries that last for a few trips. Most such cases have chargers.
    pub fn with_batteries(mut self) -> Self {
        let mut random = Stream::Charging(0).generator(!self.seed);
        let ModelSettings { fleet, charging, money, .. } = &mut self.settings;
        (fleet.cost_per_hour, fleet.cost_per_day, money.price_per_kwh) = (30.0, 50.0, 0.3);
        (fleet.battery_kwh, fleet.kwh_per_km) =
            (Some(pick(&mut random, &[0.6, 1.0, 1.5])), Some(0.2));
        fleet.reserve = pick(&mut random, &[0.0, 0.1, 0.3]);
        fleet.start_charge = pick(&mut random, &[1.0, 0.7, 0.35]);
        let count = pick(&mut random, &[0, 1, 2, 2, 3]);
        (charging.stations, charging.cost_per_plug_day) = (Some(Sites::Count(count)), 20.0);
        (charging.plugs, charging.power_kw) =
            pick(&mut random, &[(1, 30.0), (1, 100.0), (2, 50.0)]);
        let charger = |node| Charger::new(NodeId(node), None, charging.plugs, charging.power_kw);
        self.network = self.network.with_chargers((0..count).map(charger).collect());
        self.tuning["idle_s"] = pick(&mut random, &[10, 60]).into();
        self
    }

    /// Draws depots, shifts that end within the run, and at times breaks.
    pub fn with_depots(mut self) -> Self {
        let (mut random, fleet) =
            (Stream::Placement.generator(!self.seed), &mut self.settings.fleet);
        self.depots = (0..random.random_range(1..3)).map(|number| NodeId(3 * number)).collect();
        fleet.depots = Some(Sites::Count(self.depots.len() as u32));
        let shifts = [["00:00", "00:07:31"], ["00:01:12", "00:09:40"], ["00:00", "00:05"]];
        fleet.shifts = shifts.map(|shift| shift.map(str::to_owned)).into();
        (fleet.break_after_s, fleet.break_s) = (pick(&mut random, &[None, Some(200.0)]), 42.0);
        self
    }

    /// Draws how far passengers walk, and whether they may stop only at some sources.
    pub fn with_walking(mut self) -> Self {
        let (mut random, service) =
            (Stream::Sources.generator(!self.seed), &mut self.settings.service);
        (service.walk_m, service.walk_m_per_s) =
            pick(&mut random, &[(300.0, 5.0), (600.0, 10.0), (900.0, 10.0)]);
        service.walk_cost_per_hour = pick(&mut random, &[0.0, 5.0, 20.0]);
        let stops: Vec<_> = self.network.sources().filter(|it| it.index() % 3 != 1).collect();
        service.stops = random.random_bool(0.3).then_some(Sites::Count(stops.len() as u32));
        self.network = service.with_walks_on(self.network, &stops);
        self
    }

    /// Draws wheelchairs, earliest drop-offs, cancellations and no-shows.
    pub fn with_needs(mut self) -> Self {
        let mut random = Stream::Passengers.generator(self.seed);
        self.settings.fleet.wheelchair_places = random.random_range(1..=2);
        self.settings.service.wheelchair_boarding_s = 15.0;
        for request in &mut self.requests {
            request.wheelchairs = pick(&mut random, &[0, 0, 0, 1, 2]).min(request.seats);
            request.is_absent = random.random_bool(0.1);
            if random.random_bool(0.2) {
                request.cancels =
                    Time(random.random_range(request.released.0..=request.window_close.0));
            }
            if random.random_bool(0.3) {
                let soonest = request.window_open + request.direct.time;
                request.earliest_dropoff =
                    request.deadline.min(soonest + Time(random.random_range(0..120_000)));
            }
        }
        self
    }

    pub fn scenario(&self) -> Scenario<'_> {
        let Self { network, settings, requests, fleet_size, seed, depots, .. } = self;
        let mut scenario =
            Scenario::new(network, settings, requests, *fleet_size, *seed).expect("a valid case");
        let roster =
            Roster::new(&settings.fleet, depots.clone(), scenario.clock).expect("valid shifts");
        let end = scenario.end();
        roster.apply_to(&mut scenario.fleet, &settings.fleet, scenario.clock, end);
        scenario
    }

    /// With the case's tuning, and beside the repositioner that its settings name.
    pub(crate) fn equip(&self, strategy: &Strategy) -> Strategy {
        let strategy =
            tuned(strategy, &self.tuning).with_repositioner(&built_in(&self.settings.fleet.idle));
        match self.settings.charging_rule() {
            Some(rule) => strategy.with_charging_rule(&tuned(&built_in(rule), &self.tuning)),
            None => strategy,
        }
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
