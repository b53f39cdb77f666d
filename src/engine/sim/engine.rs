//! A run that is stepped one tick at a time, and keeps none of its past events.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::control::Control;
use super::failure::contain;
use super::world::World;
use super::{Scenario, Strategy, answers, passengers};
use crate::demand::Request;
use crate::error::{Error, Result};
use crate::event::Event;
use crate::radio::{Airtime, Traffic};
use crate::state::{Context, Measure};
use crate::units::{RequestId, Time};

pub struct Engine<'a, 'c> {
    pub(super) world: World<'a>,
    pub(super) control: &'c mut dyn Control,
    /// These two are the scenario's, until a request is added.
    pub(super) requests: Cow<'a, [Request]>,
    /// What strategies see in their place, if that differs.
    pub(super) shown: Option<Vec<Request>>,
    ticks: u32,
    pub(super) tick: u32,
    /// Whether the first half of `tick` has been run.
    is_open: bool,
}

/// What a run yields beside its events.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub traffic: Vec<Traffic>,
    pub airtime: Airtime,
    /// Whether a dispatcher saw every request, so that none had to be heard.
    pub central: bool,
    pub measures: Vec<Measure>,
}

/// Sets up a run, and gives it to `drive` to step. The strategy's state lives as long as this call.
pub fn run<T>(
    scenario: &Scenario,
    strategy: &Strategy,
    drive: impl FnOnce(&mut Engine) -> Result<T>,
) -> Result<T> {
    let (mut drive, mut result) = (Some(drive), None);
    strategy.start(scenario, &mut |control| {
        let (world, requests) = (World::new(scenario), scenario.requests.into());
        let shown = passengers::shown(scenario.requests, scenario.settings.service.has_walking());
        let mut engine = Engine {
            world,
            control,
            requests,
            shown,
            ticks: scenario.ticks,
            tick: 0,
            is_open: false,
        };
        result = drive.take().map(|drive| drive(&mut engine));
    })?;
    result.expect("a strategy that starts is driven once")
}

impl Engine<'_, '_> {
    /// Runs the next tick, or the rest of it, and gives its events in order of time. `None` once the run is
    /// over. After a failure, the run can only be looked at.
    pub fn step(&mut self) -> Result<Option<&[Event]>> {
        if !self.open_tick()? {
            return Ok(None);
        }
        self.in_tick(|control, world, context| {
            control.decide(world, context);
            Ok(())
        })?;
        let (now, may_walk) = (self.now(), self.world.scenario.settings.service.has_walking());
        let shown = self.shown.as_mut().filter(|_| may_walk);
        let misled = shown.map(|shown| passengers::tell_where(&mut self.world, shown, now));
        self.in_tick(|control, world, context| {
            misled
                .into_iter()
                .flatten()
                .for_each(|it| passengers::redirect(control, world, context, it));
            answers::give(world, context);
            world.advance(context, |vehicle, request| control.came_for(vehicle, request, context));
            Ok(())
        })?;
        (self.tick, self.is_open) = (self.tick + 1, false);
        Ok(Some(&self.world.log.events))
    }

    /// Runs the next tick as far as where a learner decides: until the agents have heard the news, or the
    /// dispatcher has assigned. Says whether there is such a tick.
    pub fn open_tick(&mut self) -> Result<bool> {
        if !self.is_open && self.tick < self.ticks {
            // The first tick's events begin with those that place the vehicles.
            if self.tick > 0 {
                self.world.log.events.clear();
                self.world.log.refusals.clear();
            }
            let (now, Scenario { network, settings, clock, .. }) =
                (self.now(), self.world.scenario);
            if let Some(shown) = self.shown.as_mut().filter(|_| settings.service.has_walking()) {
                passengers::ready_to_walk(&self.world, shown, network.at(clock.at(now)), now);
            }
            self.in_tick(|control, world, context| control.open(world, context))?;
            self.is_open = true;
        }
        Ok(self.is_open)
    }

    fn in_tick(
        &mut self,
        work: impl FnOnce(&mut dyn Control, &mut World, &Context) -> Result<()>,
    ) -> Result<()> {
        let context = self.world.context(self.tick, &self.requests, self.shown.as_deref());
        contain(|| work(self.control, &mut self.world, &context))
            .map_err(|e| e.within(format!("tick {} ({} s)", self.tick, context.now.seconds())))
    }

    /// How many ticks have been run.
    pub fn tick(&self) -> u32 {
        self.tick
    }

    /// How many the run has.
    pub fn ticks(&self) -> u32 {
        self.ticks
    }

    /// The start of the next tick.
    pub fn now(&self) -> Time {
        self.world.scenario.settings.time.tick().times(self.tick)
    }

    /// By id, those to come too.
    pub fn requests(&self) -> &[Request] {
        &self.requests
    }

    /// Between two ticks, adds a request under the service's limits. Those that are released after it move
    /// up by one id. A run whose length follows from its requests grows as needed.
    pub fn add_request(&mut self, request: Request) -> Result<Request> {
        let Scenario { network, settings, clock, fleet, .. } = self.world.scenario;
        let request = settings.service.admit(request, network, clock)?;
        if request.released < self.now() {
            let (released, now) = (request.released.seconds(), self.now().seconds());
            let cause = format!("a request cannot be made at {released} s, when it is {now} s");
            return Err(Error::new(cause, "make it now or later"));
        }
        let seats = fleet.iter().map(|spec| spec.traits.seats).max().unwrap_or_default();
        let place = self.requests.partition_point(|other| other.released <= request.released);
        let mut all = self.requests.to_vec();
        all.insert(place, request);
        (0..).zip(&mut all).for_each(|(id, request)| request.id = RequestId(id));
        let ticks = self.ticks.max(settings.ticks_for(&all, network, seats)?);
        settings.time.ensure_released(&request, ticks)?;
        if let Some(shown) = &mut self.shown {
            shown.splice(place.., all[place..].iter().map(passengers::known));
        }
        (self.requests, self.ticks) = (all.into(), ticks);
        Ok(self.requests[place])
    }

    /// Of the ticks so far.
    pub fn totals(&self) -> Totals {
        let sent = self.control.traffic();
        let (central, (traffic, airtime)) = (sent.is_none(), sent.unwrap_or_default());
        Totals { traffic, airtime, central, measures: self.world.log.measures.clone() }
    }
}
