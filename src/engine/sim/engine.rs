//! A run that is stepped one tick at a time, and keeps none of its past events.

use serde::{Deserialize, Serialize};

use super::control::Control;
use super::world::World;
use super::{Scenario, Strategy, answers};
use crate::error::Result;
use crate::event::Event;
use crate::radio::{Airtime, Traffic};
use crate::state::Measure;

pub struct Engine<'a, 'c> {
    world: World<'a>,
    control: &'c mut dyn Control,
    tick: u32,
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
        let mut engine = Engine { world: World::new(scenario), control, tick: 0 };
        result = drive.take().map(|drive| drive(&mut engine));
    })?;
    result.expect("a strategy that starts is driven once")
}

impl Engine<'_, '_> {
    /// Runs the next tick, and gives its events in order of time. `None` once the run is over.
    pub fn step(&mut self) -> Result<Option<&[Event]>> {
        let Self { world, control, tick } = self;
        if *tick == world.scenario.ticks {
            return Ok(None);
        }
        // The first tick's events begin with those that place the vehicles.
        if *tick > 0 {
            world.log.events.clear();
        }
        let context = world.context(*tick);
        control.decide(world, &context)?;
        answers::give(world, &context);
        world.advance(&context, |vehicle, request| control.came_for(vehicle, request, &context));
        *tick += 1;
        Ok(Some(&world.log.events))
    }

    /// Of the ticks so far.
    pub fn totals(&self) -> Totals {
        let sent = self.control.traffic();
        let (central, (traffic, airtime)) = (sent.is_none(), sent.unwrap_or_default());
        Totals { traffic, airtime, central, measures: self.world.log.measures.clone() }
    }
}
