//! The physical side of a run, the same under every strategy: passengers wait, and vehicles drive
//! their schedules.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Scenario;
use super::driving::{Boarding, Driver};
use super::plugs::Plugs;
use super::roaming::Roamer;
use super::teams::Team;
use crate::demand::Request;
use crate::event::What;
use crate::network::Network;
use crate::random::Stream;
use crate::schedule::{Rules, Schedule, Stop};
use crate::state::{Context, Log, MoneySettings, Plan};
use crate::units::{RequestId, Time, VehicleId};

const MILLISECONDS_IN_AN_HOUR: f64 = 3.6e6;

pub(super) struct World<'a> {
    pub scenario: &'a Scenario<'a>,
    pub plans: Vec<Plan>,
    pub drivers: Vec<Driver>,
    pub plugs: Plugs,
    pub log: Log,
    /// The requests whose passengers wait at their sources, in order of id.
    pub waiting: Vec<RequestId>,
    /// Those that were called off, until their windows close.
    pub cancelled: Vec<RequestId>,
    /// With the travel times that the plans were made for.
    pub network: &'a Network,
    /// The vehicles that have several shifts.
    with_breaks: Vec<usize>,
    /// By released request.
    pub picked_up: Vec<bool>,
    boarding: BinaryHeap<Reverse<Boarding>>,
}

impl<'a> World<'a> {
    pub(super) fn new(scenario: &'a Scenario<'a>) -> Self {
        let (settings, fleet) = (scenario.settings, &scenario.fleet);
        let (mut plans, mut drivers, mut log) =
            (Vec::with_capacity(fleet.len()), Vec::with_capacity(fleet.len()), Log::default());
        let time_rate =
            |per_hour: f64| settings.money.as_cost(per_hour / MILLISECONDS_IN_AN_HOUR).0;
        for (id, spec) in (0..).zip(fleet) {
            let (shift, energy) = (
                spec.shifts.first().copied(),
                settings.money.energy_per_unit(spec.traits.kwh_per_km),
            );
            let rules = Rules {
                seats: spec.traits.seats,
                wheelchair_places: spec.traits.wheelchair_places,
                pooling: settings.fleet.pooling,
                boarding: settings.boarding(),
                wheelchair_boarding: Time::from_seconds(settings.service.wheelchair_boarding_s),
                shared_stops: settings.service.shared_stops,
                shift,
                depot: spec.depot_after(shift, &settings.fleet),
                is_away: false,
                rate: MoneySettings::rate(spec.traits.cost_per_unit + energy),
                wait_rate: time_rate(settings.service.wait_cost_per_hour),
                ride_rate: time_rate(settings.service.ride_cost_per_hour),
                walk_rate: if settings.service.has_walking() {
                    time_rate(settings.service.walk_cost_per_hour)
                } else {
                    0
                },
            };
            let mut plan = Plan::new(VehicleId(id), Schedule::new(spec.start, spec.leaves, rules));
            plan.battery = spec.traits.battery;
            plan.battery.iter().for_each(|it| plan.schedule.set_range(it.range_at(it.start)));
            plan.record(Time::ZERO, What::Start(spec.start), &mut log);
            plans.push(plan);
            drivers.push(Driver::new(Roamer::new(Stream::Wandering(id).generator(scenario.seed))));
        }
        Self {
            scenario,
            plans,
            drivers,
            plugs: Plugs::new(scenario.network),
            log,
            waiting: Vec::new(),
            cancelled: Vec::new(),
            network: scenario.network.at(scenario.clock.at(Time::ZERO)),
            with_breaks: (0..fleet.len()).filter(|&id| fleet[id].shifts.len() > 1).collect(),
            picked_up: Vec::new(),
            boarding: BinaryHeap::new(),
        }
    }

    /// `truth` is the scenario's requests and those that were added since, and `shown` what strategies
    /// see in their place.
    pub(super) fn context<'r>(
        &self,
        tick: u32,
        truth: &'r [Request],
        shown: Option<&'r [Request]>,
    ) -> Context<'r>
    where
        'a: 'r,
    {
        let Scenario { network, history, settings, clock, .. } = *self.scenario;
        let tick_length = settings.time.tick();
        let now = tick_length.times(tick);
        Context {
            network: network.at(clock.at(now)),
            requests: shown.unwrap_or(truth),
            truth,
            history,
            money: &settings.money,
            answer_within: settings.answer_within(),
            tick_length,
            now,
        }
    }

    /// Begins a tick: the travel times change if a period has begun, new passengers come, and those
    /// whose window has closed can no longer be given a vehicle, nor can those who have cancelled since their
    /// first tick. Returns the new ones' ids.
    pub(super) fn release(&mut self, context: &Context) -> Range<usize> {
        let Context { requests, now, .. } = *context;
        self.enter_period(now);
        self.change_shifts(now);
        if !self.network.chargers().is_empty() {
            let tick = [now, now + context.tick_length];
            Plugs::call_back(&mut self.plans, self.network, tick, &mut self.log);
        }
        self.cancelled.retain(|id| requests[id.index()].window_close >= now);
        if !std::ptr::eq(requests, context.truth) {
            self.cancelled
                .extend(self.waiting.extract_if(.., |id| context.truth[id.index()].cancels <= now));
        }
        let before = self.picked_up.len();
        let new = requests[before..].iter().take_while(|request| request.released <= now);
        self.picked_up.extend(new.clone().map(|_| false));
        self.waiting.extend(new.map(|request| request.id));
        self.waiting.retain(|id| requests[id.index()].window_close >= now);
        before..self.picked_up.len()
    }

    /// The requests of which their sources have something to say.
    pub(super) fn announcing(&self) -> impl Iterator<Item = RequestId> {
        self.waiting.iter().chain(&self.cancelled).copied()
    }

    /// A vehicle that has ended a shift, made its stops and come back to any depot plans for its next
    /// one from now on.
    fn change_shifts(&mut self, now: Time) {
        for &vehicle in &self.with_breaks {
            let (plan, spec) = (&mut self.plans[vehicle], &self.scenario.fleet[vehicle]);
            let is_over = plan.schedule.shift_end() <= now
                && plan.schedule.stops().is_empty()
                && !plan.is_returning()
                && plan.schedule.time_to_return(self.network).is_none();
            if let Some(shift) = spec.shift_from(now).filter(|_| is_over) {
                plan.schedule.take_shift(
                    shift,
                    spec.depot_after(Some(shift), &self.scenario.settings.fleet),
                );
            }
        }
    }

    /// Routes and times every plan anew, if the travel times have changed.
    fn enter_period(&mut self, now: Time) {
        let network = self.scenario.network.at(self.scenario.clock.at(now));
        if std::ptr::eq(network, self.network) {
            return;
        }
        self.network = network;
        self.drivers.iter_mut().for_each(Driver::forget_route);
        for plan in &mut self.plans {
            plan.schedule = plan.schedule.rerouted(network);
            plan.record_stops(now, &mut self.log);
        }
    }

    /// Moves every vehicle through the tick that starts now. `came_for` is told of each request that a
    /// vehicle comes to pick up, whether or not the passenger is still there.
    pub(super) fn advance(
        &mut self,
        context: &Context,
        mut came_for: impl FnMut(VehicleId, &Request),
    ) {
        let tick @ [_, end] = [context.now, context.now + context.tick_length];
        let first_event = self.log.events.len();
        let (network, mut arrived) = (self.network, std::mem::take(&mut self.boarding).into_vec());
        let knowledge = &mut vec![(); self.plans.len()];
        let fleet = Team { minds: &mut self.drivers, plans: &mut self.plans, knowledge };
        fleet.share(&mut self.log, &mut arrived, |team, log, arrived| {
            for (driver, plan, ()) in team.members() {
                if plan.changed {
                    plan.record_stops(context.now, log);
                }
                if plan.schedule.due() <= end {
                    arrived.extend(driver.drive(network, plan, tick, log).map(Reverse));
                }
            }
        });
        self.boarding = arrived.into();
        // Pickups are made in order of time, so that the first vehicle to come takes the passenger.
        while let Some(Reverse((time, _, vehicle))) = self.boarding.pop() {
            let request = self.pick_up(vehicle.index(), time, context);
            came_for(vehicle, &context.requests[request.index()]);
            let (driver, plan) =
                (&mut self.drivers[vehicle.index()], &mut self.plans[vehicle.index()]);
            self.boarding.extend(driver.drive(network, plan, tick, &mut self.log).map(Reverse));
        }
        if !network.chargers().is_empty() {
            self.plugs.charge(&mut self.plans, network, tick, &mut self.log);
        }
        self.log.sort_from(first_event);
    }

    /// A passenger waits for a vehicle that new travel times have made late.
    fn pick_up(&mut self, vehicle: usize, time: Time, context: &Context) -> RequestId {
        let plan = &mut self.plans[vehicle];
        let Stop { request, node, .. } = plan.schedule.stops()[0];
        let Request { window_close, cancels, is_absent, .. } = context.truth[request.index()];
        let place = self.waiting.binary_search(&request).ok();
        let was_waiting = place.map(|place| self.waiting.remove(place)).is_some();
        let is_late = time > window_close && !self.picked_up[request.index()];
        if (was_waiting || is_late) && !is_absent && time < cancels {
            self.picked_up[request.index()] = true;
            plan.schedule.serve_first();
            plan.record(time, What::Pickup(request, node), &mut self.log);
        } else {
            plan.schedule.miss_first();
            plan.drop_request(self.network, request);
            plan.record(time, What::NoShow(request, node), &mut self.log);
            plan.record_stops(time, &mut self.log);
        }
        request
    }
}
