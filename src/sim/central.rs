//! A run under a [`Dispatcher`].

use super::settings::Idle;
use super::world::World;
use super::{Scenario, Trace};
use crate::error::Result;
use crate::random::Stream;
use crate::strategy::{Dispatcher, Fleet};

pub(super) fn run<D: Dispatcher>(scenario: &Scenario) -> Result<Trace> {
    let mut world = World::new(scenario);
    let mut dispatcher = D::default();
    let mut holders = vec![None; scenario.requests.len()];
    let mut random = Stream::Dispatcher.generator(scenario.seed);
    for tick in 0..scenario.ticks {
        let context = world.context(tick);
        let just_released = &scenario.requests[world.release(context.now)];
        if scenario.settings.fleet.idle == Idle::Demand {
            for body in &mut world.bodies {
                just_released.iter().for_each(|request| body.idler.hear_of(request.origin));
            }
        }
        dispatcher.dispatch(&mut Fleet {
            context: &context,
            plans: &mut world.plans,
            waiting: &world.waiting,
            just_released,
            holders: &mut holders,
            random: &mut random,
            events: &mut world.events,
        });
        world.advance(&context, |_, _| {});
    }
    Ok(Trace { events: world.events, traffic: Vec::new(), central: true })
}
