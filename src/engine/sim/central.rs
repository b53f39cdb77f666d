//! A run under a [`Dispatcher`].

use std::ops::Range;

use super::Scenario;
use super::control::{Control, Drive, Repositioning, random_for};
use super::failure::blaming;
use super::world::World;
use crate::error::{Error, Result};
use crate::event::What;
use crate::interface::{Dispatcher, Finder, Fleet, Repositioner, Situation};
use crate::random::{Generator, Stream};
use crate::state::{Context, Duty};
use crate::units::{RequestId, VehicleId};

pub(super) fn start<D: Dispatcher>(
    scenario: &Scenario,
    dispatcher: D,
    repositioning: Repositioning,
    drive: Drive,
) -> Result<()> {
    drive(&mut Central {
        dispatcher,
        repositioners: repositioning
            .iter()
            .map(|(duty, make)| (*duty, make().into_inner()))
            .collect(),
        holders: Vec::new(),
        just_released: 0..0,
        dispatchers_random: Stream::Dispatcher.generator(scenario.seed),
        repositioners_random: [Duty::Charging, Duty::Idle]
            .map(|duty| random_for(duty, 0, scenario.seed)),
    });
    Ok(())
}

struct Central<D> {
    dispatcher: D,
    repositioners: Vec<(Duty, Box<dyn Repositioner>)>,
    /// By released request.
    holders: Vec<Option<VehicleId>>,
    just_released: Range<usize>,
    dispatchers_random: Generator,
    /// By duty.
    repositioners_random: [Generator; 2],
}

impl<D: Dispatcher> Control for Central<D> {
    fn open(&mut self, world: &mut World, context: &Context) -> Result<()> {
        self.just_released = world.release(context);
        self.holders.resize(self.just_released.end, None);
        for &id in &world.cancelled {
            let holder = self.holders[id.index()].take().map(|it| &mut world.plans[it.index()]);
            if let Some(plan) = holder {
                plan.drop_request(context.network, id);
                plan.record(context.now, What::Yield(id, None), &mut world.log);
            }
        }
        let place = || "the dispatcher".to_owned();
        blaming(&mut world.log, place, |log| {
            self.dispatcher.dispatch(&mut Fleet {
                context,
                plans: &mut world.plans,
                waiting: &world.waiting,
                just_released: &context.requests[self.just_released.clone()],
                holders: &mut self.holders,
                random: &mut self.dispatchers_random,
                log,
                finder: Finder::default(),
            });
        });
        self.ensure_promises_kept(world, context)
    }

    fn decide(&mut self, world: &mut World, context: &Context) {
        let mut repositioners = std::mem::take(&mut self.repositioners);
        for (duty, repositioner) in &mut repositioners {
            self.situate_for(*duty, world, context, &mut |it| repositioner.reposition(it));
        }
        self.repositioners = repositioners;
    }

    fn situate(
        &mut self,
        world: &mut World,
        context: &Context,
        work: &mut dyn FnMut(&mut Situation),
    ) {
        self.situate_for(Duty::Idle, world, context, work);
    }
}

impl<D> Central<D> {
    fn situate_for(
        &mut self,
        duty: Duty,
        world: &mut World,
        context: &Context,
        work: &mut dyn FnMut(&mut Situation),
    ) {
        let open: Vec<_> = self.unassigned(world).collect();
        let new: Vec<_> = self.just_released.clone().map(|id| RequestId(id as u32)).collect();
        let (World { plans, plugs, log, .. }, random) =
            (world, &mut self.repositioners_random[duty as usize]);
        let place = || format!("the {}", duty.holder());
        blaming(log, place, |log| {
            work(&mut Situation {
                context,
                plans,
                new: &new,
                open: &open,
                plugs: &plugs.free_at,
                radio: None,
                random,
                log,
            });
        });
    }

    fn unassigned(&self, world: &World) -> impl Iterator<Item = RequestId> {
        world.waiting.iter().copied().filter(|id| self.holders[id.index()].is_none())
    }

    fn ensure_promises_kept(&self, world: &World, context: &Context) -> Result<()> {
        let is_promised = |&id: &RequestId| context.is_answered(context.request(id));
        let broken = context.answer_within.and_then(|_| self.unassigned(world).find(is_promised));
        broken.map_or(Ok(()), |id| {
            Err(Error::new(
                format!(
                    "at {} s the dispatcher left request {} with no vehicle, after its passenger was told yes",
                    context.now.seconds(),
                    id.index()
                ),
                "keep each request for which `Fleet::is_promised` holds in some schedule",
            ))
        })
    }
}
