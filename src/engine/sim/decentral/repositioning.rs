//! Each vehicle's own repositioner.

use super::teams::Team;
use crate::interface::{Repositioner, Situation};
use crate::radio::Topology;
use crate::random::{Generator, Stream};
use crate::sim::control::{Made, Repositioning};
use crate::sim::world::World;
use crate::state::{Context, Knowledge, Log};

/// By vehicle, in one of the two lists. None at all if the strategy was given no repositioner.
#[derive(Default)]
pub(super) struct Repositioners {
    on_one_thread: Vec<(Box<dyn Repositioner>, Generator)>,
    on_any_thread: Vec<(Box<dyn Repositioner + Send>, Generator)>,
}

impl Repositioners {
    pub(super) fn new(make: Option<Repositioning>, vehicles: u32, seed: u64) -> Self {
        let mut all = Self::default();
        for (id, made) in (0..vehicles).map_while(|id| Some((id, make?()))) {
            let random = Stream::Repositioner(id).generator(seed);
            match made {
                Made::ForOneThread(own) => all.on_one_thread.push((own, random)),
                Made::ForAnyThread(own) => all.on_any_thread.push((own, random)),
            }
        }
        all
    }

    pub(super) fn reposition(
        &mut self,
        world: &mut World,
        knowledge: &mut [Knowledge],
        context: &Context,
        topology: &Topology,
    ) {
        let World { plans, log, .. } = world;
        take_turns(Team { minds: &mut self.on_one_thread, plans, knowledge }, context, topology, log);
        Team { minds: &mut self.on_any_thread, plans, knowledge }.share(
            log,
            &mut Vec::<()>::new(),
            |team, log, _| take_turns(team, context, topology, log),
        );
        for known in knowledge {
            known.first_heard.clear();
            known.notes.heard.clear();
        }
    }
}

fn take_turns<R: Repositioner + ?Sized>(
    team: Team<'_, (Box<R>, Generator)>,
    context: &Context,
    topology: &Topology,
    log: &mut Log,
) {
    for ((repositioner, random), plan, knowledge) in team.members() {
        repositioner.reposition(&mut Situation {
            context,
            plans: std::slice::from_mut(plan),
            new: &knowledge.first_heard,
            open: knowledge.beliefs.open(),
            radio: Some((topology, &mut knowledge.notes)),
            random,
            log,
        });
    }
}
