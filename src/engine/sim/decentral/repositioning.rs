//! Each vehicle's own repositioner.

use std::cell::Cell;

use crate::interface::{Radio, Repositioner, Situation};
use crate::radio::Topology;
use crate::random::{Generator, Stream};
use crate::sim::control::{Made, Repositioning};
use crate::sim::failure::blaming;
use crate::sim::teams::Team;
use crate::sim::world::World;
use crate::state::{Context, Knowledge, Log, Note};

/// By vehicle, in one of the two lists. None at all if the strategy was given no repositioner.
#[derive(Default)]
pub(super) struct Repositioners {
    on_one_thread: Vec<(Box<dyn Repositioner>, Generator)>,
    on_any_thread: Vec<(Box<dyn Repositioner + Send>, Generator)>,
    /// What they have sent, until the next tick.
    pub notes: Vec<Note>,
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
        let (World { plans, log, .. }, sent) = (world, &mut self.notes);
        if !self.on_one_thread.is_empty() {
            let fleet = Team { minds: &mut self.on_one_thread, plans, knowledge };
            take_turns(fleet, context, topology, log, sent);
        } else if !self.on_any_thread.is_empty() {
            let fleet = Team { minds: &mut self.on_any_thread, plans, knowledge };
            fleet
                .share(log, sent, |team, log, sent| take_turns(team, context, topology, log, sent));
        } else {
            knowledge.iter_mut().for_each(|known| known.first_heard.clear());
        }
    }
}

fn take_turns<R: Repositioner + ?Sized>(
    team: Team<'_, (Box<R>, Generator)>,
    context: &Context,
    topology: &Topology,
    log: &mut Log,
    sent: &mut Vec<Note>,
) {
    let acting = Cell::new(0);
    let place = || format!("the repositioner of vehicle {}", acting.get());
    blaming(log, place, |log| {
        for ((repositioner, random), plan, knowledge) in team.members() {
            acting.set(plan.vehicle.0);
            repositioner.reposition(&mut Situation {
                context,
                plans: std::slice::from_mut(plan),
                new: &knowledge.first_heard,
                open: knowledge.beliefs.open(),
                radio: Some(Radio { topology, heard: &knowledge.notes, sent }),
                random,
                log,
            });
            knowledge.first_heard.clear();
            knowledge.notes.clear();
        }
    });
}
