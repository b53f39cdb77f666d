//! Adds up a run's events, tick by tick.

use smallvec::SmallVec;

use crate::event::{Event, What};
use crate::network::Leg;
use crate::results::rows::TickRow;
use crate::sim::Scenario;
use crate::units::{Distance, RequestId, Time, VehicleId};

/// What happened to one request.
#[derive(Clone, Debug, Default)]
pub(super) struct Journey {
    pub heard: bool,
    pub assigned: bool,
    pub pickup: Option<(Time, VehicleId)>,
    pub dropoff: Option<Time>,
    pub pooled: bool,
}

/// What one vehicle did. Distances count only what is driven by the end of the run.
#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub served: u32,
    pub income: f64,
    pub distance: Distance,
    pub empty: Distance,
    pub passenger_distance: Distance,
    pub busy: Time,
    pub radio_failed: Option<Time>,
    /// Its latest drive: when that began, its whole leg, and the distance driven before it.
    drive: (Time, Leg, Distance),
    /// The requests in its schedule or on board, and since when there have been any.
    jobs: (u32, Time),
    on_board: SmallVec<[RequestId; 4]>,
    passengers: u32,
}

pub(super) struct Ledger<'a> {
    scenario: &'a Scenario<'a>,
    pub journeys: Vec<Journey>,
    pub accounts: Vec<Account>,
    pub income: f64,
    pub pulls: u32,
    pub wasted_trips: u32,
    served: u32,
}

impl<'a> Ledger<'a> {
    pub(super) fn replay(
        run_id: u64,
        scenario: &'a Scenario<'a>,
        events: &[Event],
    ) -> (Self, Vec<TickRow>) {
        let mut ledger = Self {
            scenario,
            journeys: vec![Journey::default(); scenario.requests.len()],
            accounts: vec![Account::default(); scenario.fleet.len()],
            income: 0.0,
            pulls: 0,
            wasted_trips: 0,
            served: 0,
        };
        let mut events = events.iter().peekable();
        let ticks = (1..=scenario.ticks).map(|tick| {
            let time = scenario.settings.time.tick().times(tick);
            while let Some(event) = events.next_if(|event| event.time <= time) {
                ledger.enter(event);
            }
            ledger.tick_row(run_id, tick, time)
        });
        let ticks = ticks.collect();
        for account in ledger.accounts.iter_mut().filter(|account| account.jobs.0 > 0) {
            account.busy += scenario.end() - account.jobs.1;
        }
        (ledger, ticks)
    }

    /// The fleet's distance and cost up to `time`, which no entered event is after.
    pub(super) fn cost_by(&self, time: Time) -> (Distance, f64) {
        let (mut total, mut cost) = (Distance::ZERO, 0.0);
        for (account, spec) in self.accounts.iter().zip(&self.scenario.fleet) {
            let (began, leg, before) = account.drive;
            let distance = before + driven(leg, time - began);
            total += distance;
            cost += self.scenario.settings.money.price(distance, spec.cost_per_unit);
        }
        (total, cost)
    }

    fn enter(&mut self, &Event { time, vehicle, what }: &Event) {
        let (scenario, account) = (self.scenario, &mut self.accounts[vehicle.index()]);
        match what {
            What::Drive(edge) => {
                let leg = scenario.network.edge(edge).leg();
                let distance = driven(leg, scenario.end() - time);
                account.drive = (time, leg, account.distance);
                account.distance += distance;
                account.passenger_distance += Distance(distance.0 * i64::from(account.passengers));
                match account.on_board[..] {
                    [] => account.empty += distance,
                    [_] => {}
                    ref all => all.iter().for_each(|id| self.journeys[id.index()].pooled = true),
                }
            }
            What::Heard(id) => self.journeys[id.index()].heard = true,
            What::Assign(id) => {
                self.journeys[id.index()].assigned = true;
                account.jobs =
                    (account.jobs.0 + 1, if account.jobs.0 == 0 { time } else { account.jobs.1 });
            }
            What::Pull(..) => self.pulls += 1,
            What::HandOver(..) | What::Release(_) => account.end_job(time),
            What::Yield(..) | What::NoShow(_) => {
                self.wasted_trips += 1;
                account.end_job(time);
            }
            What::Pickup(id) => {
                self.journeys[id.index()].pickup = Some((time, vehicle));
                account.on_board.push(id);
                account.passengers += scenario.requests[id.index()].seats;
            }
            What::Dropoff(id) => {
                let request = &scenario.requests[id.index()];
                let fare = scenario.settings.money.fare(request);
                self.journeys[id.index()].dropoff = Some(time);
                (self.served, self.income) = (self.served + 1, self.income + fare);
                (account.served, account.income) = (account.served + 1, account.income + fare);
                account.on_board.retain(|other| *other != id);
                account.passengers -= request.seats;
                account.end_job(time);
            }
            What::RadioFailure => account.radio_failed = Some(time),
            What::Start(_)
            | What::Bid(..)
            | What::PullBid(..)
            | What::Clear(_)
            | What::PlanPickup(..)
            | What::PlanDropoff(..) => {}
        }
    }

    fn tick_row(&self, run_id: u64, tick: u32, time: Time) -> TickRow {
        let last_start = time - self.scenario.settings.time.tick();
        let requests =
            self.scenario.requests.partition_point(|request| request.released <= last_start) as u32;
        let (distance, cost) = self.cost_by(time);
        let count = |of: fn(&Account) -> u32| self.accounts.iter().map(of).sum();
        TickRow {
            run_id,
            tick,
            time_s: time.seconds(),
            requests,
            served: self.served,
            qos: f64::from(self.served) / f64::from(requests.max(1)),
            profit: self.income - cost,
            distance_km: distance.km(),
            busy_vehicles: count(|account| (account.jobs.0 > 0).into()),
            occupied_vehicles: count(|account| (account.passengers > 0).into()),
            pooling_vehicles: count(|account| (account.on_board.len() > 1).into()),
            passengers: count(|account| account.passengers),
        }
    }
}

impl Account {
    fn end_job(&mut self, time: Time) {
        self.jobs.0 -= 1;
        if self.jobs.0 == 0 {
            self.busy += time - self.jobs.1;
        }
    }
}

/// How much of a leg is behind a vehicle after `elapsed`, at even speed.
fn driven(leg: Leg, elapsed: Time) -> Distance {
    if elapsed >= leg.time {
        leg.distance
    } else {
        Distance(leg.distance.0 * elapsed.0 / leg.time.0)
    }
}
