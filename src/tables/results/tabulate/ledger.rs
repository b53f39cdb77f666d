//! Adds up a run's events as they come.

use super::account::{Account, Usage};
use super::costs::Costs;
use super::energy::Energy;
use super::returns::Returns;
use super::waste::Waste;
use crate::event::{Event, What};
use crate::network::Leg;
use crate::results::rows::TickRow;
use crate::sim::{Scenario, Served};
use crate::units::{Distance, NodeId, RequestId, Time, VehicleId};

pub(super) const HOUR: Time = Time(3_600_000);

/// What happened to one request.
#[derive(Clone, Debug, Default)]
pub(super) struct Journey {
    pub heard: bool,
    pub assigned: bool,
    pub promised: bool,
    pub served: bool,
    pub pooled: bool,
    pub pickup: Option<(Time, VehicleId)>,
    pub dropoff: Option<Time>,
    /// If passengers walk: where it was told to wait, and where it got out.
    pub stops: [Option<NodeId>; 2],
    /// What its vehicle had driven at the pickup, and from the drop-off on, the length of its ride.
    pub distance: Distance,
}

/// Its totals leave out the warm-up.
pub struct Ledger<'a> {
    pub(super) run_id: u64,
    pub(super) scenario: &'a Scenario<'a>,
    pub(super) journeys: Vec<Journey>,
    pub(super) accounts: Vec<Account>,
    pub(super) income: f64,
    pub(super) pulls: u32,
    pub(super) waste: Waste,
    pub(super) energy: Option<Energy<'a>>,
    pub(super) returns: Option<Returns<'a>>,
    pub(super) ticks: Vec<TickRow>,
    /// The fleet's usage by the end of the warm-up, of each later hour, and of the run.
    pub(super) readings: Vec<(Time, Usage)>,
    pub(super) warm_up: Time,
    pub(super) tick: Time,
    has_overheads: bool,
    served: u32,
    /// How many requests have been announced, and how many of those are measured.
    announced: (usize, u32),
    /// When the next row of ticks and the next reading are due, or never.
    next_tick: Time,
    next_reading: Time,
}

impl<'a> Ledger<'a> {
    pub fn new(run_id: u64, scenario: &'a Scenario<'a>) -> Self {
        let (tick, warm_up) = (scenario.settings.time.tick(), scenario.settings.measures.warm_up());
        Self {
            run_id,
            scenario,
            journeys: vec![Journey::default(); scenario.requests.len()],
            accounts: vec![Account::default(); scenario.fleet.len()],
            income: 0.0,
            pulls: 0,
            waste: Waste::new(scenario.fleet.len()),
            energy: Energy::new(scenario),
            returns: Returns::new(scenario),
            has_overheads: scenario.settings.has_overheads(),
            ticks: Vec::new(),
            readings: Vec::new(),
            warm_up,
            served: 0,
            announced: (0, 0),
            tick,
            next_tick: tick,
            next_reading: warm_up,
        }
    }

    /// Saves the work of the `ticks` table.
    pub fn without_ticks(self) -> Self {
        Self { next_tick: Time::UNLIMITED, ..self }
    }

    /// Takes the run's next events.
    pub fn enter(&mut self, events: &[Event]) {
        let end = self.scenario.end();
        for event in events.iter().filter(|event| event.time <= end) {
            self.advance_to(event.time, end);
            self.enter_one(event);
            self.waste.enter(event, self.scenario.network, event.time >= self.warm_up);
            self.energy.iter_mut().for_each(|energy| energy.enter(event));
            self.returns.iter_mut().for_each(|returns| returns.enter(event));
        }
    }

    /// The state after this many ticks, whose events are the last that it has had.
    pub fn after(&mut self, ticks: u32) -> TickRow {
        self.advance_to(self.tick.times(ticks), self.scenario.end());
        self.tick_row(self.tick.times(ticks))
    }

    /// Each vehicle's income less its cost, at the same moment.
    pub fn profits_after(&mut self, ticks: u32) -> impl Iterator<Item = f64> {
        let time = self.tick.times(ticks);
        self.advance_to(time, self.scenario.end());
        self.accounts.iter().zip(self.costs_by(time)).map(|(it, (_, cost))| it.income - cost)
    }

    pub(super) fn close(&mut self) {
        let end = self.scenario.end();
        self.advance_to(end + Time(1), end);
        self.take_reading(end);
    }

    /// The fleet's measured distance and cost up to `time`, which no entered event is after.
    pub(super) fn cost_by(&self, time: Time) -> (Distance, f64) {
        let for_plugs = self.energy.as_ref().map_or(0.0, |energy| energy.cost_of_plugs(time));
        self.costs_by(time)
            .fold((Distance::ZERO, for_plugs), |sum, own| (sum.0 + own.0, sum.1 + own.1))
    }

    /// By vehicle.
    fn costs_by(&self, time: Time) -> impl Iterator<Item = (Distance, f64)> {
        self.accounts.iter().zip(&self.scenario.fleet).map(move |(account, spec)| {
            let distance = match time > self.warm_up {
                true => account.distance_by(time) - account.warm_up.distance,
                false => Distance::ZERO,
            };
            let cost = match self.has_overheads {
                true => Costs::of(self.scenario, spec, distance, time).total(),
                false => self.scenario.settings.money.price(distance, spec.traits.cost_per_unit),
            };
            (distance, cost)
        })
    }

    /// A tick includes the events at its very end, and an hour does not.
    fn advance_to(&mut self, time: Time, end: Time) {
        while self.next_reading <= time && self.next_reading < end {
            self.take_reading(self.next_reading);
            self.next_reading = Time((self.next_reading.0 / HOUR.0 + 1) * HOUR.0);
        }
        while self.next_tick < time {
            let row = self.tick_row(self.next_tick);
            self.ticks.push(row);
            self.next_tick += self.tick;
        }
    }

    fn take_reading(&mut self, time: Time) {
        if self.readings.is_empty() {
            self.accounts.iter_mut().for_each(|account| account.warm_up = account.usage_by(time));
        }
        let usage = self.accounts.iter().map(|account| account.usage_by(time)).sum();
        self.readings.push((time, usage));
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn enter_one(&mut self, &Event { time, vehicle, what }: &Event) {
        let (scenario, account) = (self.scenario, &mut self.accounts[vehicle.index()]);
        match what {
            What::Drive(edge, until) => {
                let distance = scenario.network.length(edge);
                account.start_drive(time, Leg { time: until - time, distance });
                if account.on_board.len() > 1 {
                    account.on_board.iter().for_each(|id| self.journeys[id.index()].pooled = true);
                }
            }
            What::Heard(id) => self.journeys[id.index()].heard = true,
            What::Assign(id) => {
                self.journeys[id.index()].assigned = true;
                account.start_job(time);
            }
            What::Promise(id) => self.journeys[id.index()].promised = true,
            What::Pull(..) => self.pulls += u32::from(time >= self.warm_up),
            What::HandOver(..) | What::Release(_) | What::Yield(..) | What::NoShow(_, _) => {
                account.end_job(time);
            }
            What::Pickup(id, _) => {
                let journey = &mut self.journeys[id.index()];
                journey.pickup = Some((time, vehicle));
                journey.distance = account.distance_by(time);
                account.on_board.push(id);
                account.passengers += scenario.requests[id.index()].seats;
                if scenario.settings.measures.served == Served::PickedUp {
                    self.serve(id, vehicle);
                }
            }
            What::Meet(id, node) => self.journeys[id.index()].stops[0] = Some(node),
            What::Dropoff(id, node) => {
                let journey = &mut self.journeys[id.index()];
                journey.dropoff = Some(time);
                journey.stops[1] = journey.stops[0].and(Some(node));
                journey.distance = account.distance_by(time) - journey.distance;
                account.on_board.retain(|other| *other != id);
                account.passengers -= scenario.requests[id.index()].seats;
                account.end_job(time);
                if !journey.served {
                    self.serve(id, vehicle);
                }
            }
            What::RadioFailure => account.radio_failed = Some(time),
            What::Start(_)
            | What::Halt(_)
            | What::Reposition(_)
            | What::Bid(..)
            | What::PullBid(..)
            | What::Clear(_)
            | What::PlanPickup(..)
            | What::PlanDropoff(..)
            | What::Airtime(..)
            | What::ToCharger(_)
            | What::Queue(_)
            | What::PlugIn(_)
            | What::Unplug(_)
            | What::SkipCharger(_)
            | What::ToDepot(_)
            | What::AtDepot(_) => {}
        }
    }

    fn serve(&mut self, id: RequestId, vehicle: VehicleId) {
        self.journeys[id.index()].served = true;
        let request = &self.scenario.requests[id.index()];
        if request.window_open >= self.warm_up {
            let fare = self.scenario.settings.money.fare(request);
            let account = &mut self.accounts[vehicle.index()];
            (self.served, self.income) = (self.served + 1, self.income + fare);
            (account.served, account.income) = (account.served + 1, account.income + fare);
        }
    }

    fn tick_row(&mut self, time: Time) -> TickRow {
        let (all, requests) = &mut self.announced;
        let later = self.scenario.requests[*all..].iter();
        for request in later.take_while(|request| request.released <= time - self.tick) {
            *all += 1;
            *requests += u32::from(request.window_open >= self.warm_up);
        }
        let requests = *requests;
        let (distance, cost) = self.cost_by(time);
        let energy = self.energy.as_ref().map(|energy| energy.state_at(time));
        let mut row = TickRow {
            run_id: self.run_id,
            tick: time.in_ticks(self.tick),
            time_s: time.seconds(),
            requests,
            served: self.served,
            qos: f64::from(self.served) / f64::from(requests.max(1)),
            profit: self.income - cost,
            distance_km: distance.km(),
            busy_vehicles: 0,
            occupied_vehicles: 0,
            pooling_vehicles: 0,
            passengers: 0,
            charge: energy.map(|it| it.0),
            plugged_vehicles: energy.map(|it| it.1),
            queued_vehicles: energy.map(|it| it.2),
        };
        for account in &self.accounts {
            row.busy_vehicles += u32::from(account.is_busy());
            row.occupied_vehicles += u32::from(account.passengers > 0);
            row.pooling_vehicles += u32::from(account.on_board.len() > 1);
            row.passengers += account.passengers;
        }
        row
    }
}
