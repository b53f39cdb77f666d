//! A run under a [`Dispatcher`].

use super::Scenario;
use super::control::{Control, Drive, Repositioning};
use super::world::World;
use crate::demand::Request;
use crate::error::{Error, Result};
use crate::interface::{Dispatcher, Finder, Fleet, Repositioner, Situation};
use crate::random::{Generator, Stream};
use crate::state::Context;
use crate::units::{RequestId, VehicleId};

pub(super) fn start<D: Dispatcher>(
    scenario: &Scenario,
    dispatcher: D,
    repositioning: Option<Repositioning>,
    drive: Drive,
) -> Result<()> {
    drive(&mut Central {
        dispatcher,
        repositioner: repositioning
            .map(|make| (make().into_inner(), Stream::Repositioner(0).generator(scenario.seed))),
        holders: vec![None; scenario.requests.len()],
        random: Stream::Dispatcher.generator(scenario.seed),
    });
    Ok(())
}

struct Central<D> {
    dispatcher: D,
    repositioner: Option<(Box<dyn Repositioner>, Generator)>,
    /// By request.
    holders: Vec<Option<VehicleId>>,
    random: Generator,
}

impl<D: Dispatcher> Control for Central<D> {
    fn decide(&mut self, world: &mut World, context: &Context) -> Result<()> {
        let just_released = &context.requests[world.release(context.now)];
        self.dispatcher.dispatch(&mut Fleet {
            context,
            plans: &mut world.plans,
            waiting: &world.waiting,
            just_released,
            holders: &mut self.holders,
            random: &mut self.random,
            log: &mut world.log,
            finder: Finder::default(),
        });
        self.ensure_promises_kept(world, context)?;
        self.reposition(world, context, just_released);
        Ok(())
    }
}

impl<D> Central<D> {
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

    fn reposition(&mut self, world: &mut World, context: &Context, just_released: &[Request]) {
        let Some((mut repositioner, mut random)) = self.repositioner.take() else { return };
        let open: Vec<_> = self.unassigned(world).collect();
        repositioner.reposition(&mut Situation {
            context,
            plans: &mut world.plans,
            new: &just_released.iter().map(|request| request.id).collect::<Vec<_>>(),
            open: &open,
            radio: None,
            random: &mut random,
            log: &mut world.log,
        });
        self.repositioner = Some((repositioner, random));
    }
}
