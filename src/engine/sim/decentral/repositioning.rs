//! Each vehicle's own repositioners.

use std::cell::Cell;

use crate::interface::{Radio, Repositioner, Situation};
use crate::radio::Topology;
use crate::random::Generator;
use crate::sim::control::{Made, Repositioning, random_for};
use crate::sim::failure::blaming;
use crate::sim::teams::Team;
use crate::sim::world::World;
use crate::state::{Context, Duty, Knowledge, Log, Note};
use crate::units::Time;

pub(super) struct Repositioners {
    duties: Vec<OnDuty>,
    /// What they have sent, until the next tick.
    pub notes: Vec<Note>,
}

/// By vehicle, in one of the two lists.
struct OnDuty {
    duty: Duty,
    on_one_thread: Vec<(Box<dyn Repositioner>, Generator)>,
    on_any_thread: Vec<(Box<dyn Repositioner + Send>, Generator)>,
}

/// What those of one duty have in common in a tick.
#[derive(Clone, Copy)]
struct Setting<'a> {
    duty: Duty,
    context: &'a Context<'a>,
    topology: &'a Topology,
    plugs: &'a [Vec<Time>],
}

impl Repositioners {
    pub(super) fn new(makers: Repositioning, vehicles: u32, seed: u64) -> Self {
        let on_duty = |&(duty, make): &(Duty, &dyn Fn() -> Made)| {
            let mut all = OnDuty { duty, on_one_thread: Vec::new(), on_any_thread: Vec::new() };
            for random in (0..vehicles).map(|id| random_for(duty, id, seed)) {
                match make() {
                    Made::ForOneThread(own) => all.on_one_thread.push((own, random)),
                    Made::ForAnyThread(own) => all.on_any_thread.push((own, random)),
                }
            }
            all
        };
        Self { duties: makers.iter().map(on_duty).collect(), notes: Vec::new() }
    }

    pub(super) fn reposition(
        &mut self,
        world: &mut World,
        knowledge: &mut [Knowledge],
        context: &Context,
        topology: &Topology,
    ) {
        let (World { plans, plugs, log, .. }, sent) = (world, &mut self.notes);
        for OnDuty { duty, on_one_thread, on_any_thread } in &mut self.duties {
            let setting = Setting { duty: *duty, context, topology, plugs: &plugs.free_at };
            if on_any_thread.is_empty() {
                take_turns(Team { minds: on_one_thread, plans, knowledge }, setting, log, sent);
            } else {
                let fleet = Team { minds: on_any_thread, plans, knowledge };
                fleet.share(log, sent, |team, log, sent| take_turns(team, setting, log, sent));
            }
        }
        for known in knowledge {
            known.first_heard.clear();
            known.notes.clear();
        }
    }
}

fn take_turns<R: Repositioner + ?Sized>(
    team: Team<'_, (Box<R>, Generator)>,
    Setting { duty, context, topology, plugs }: Setting,
    log: &mut Log,
    sent: &mut Vec<Note>,
) {
    let acting = Cell::new(0);
    let place = || format!("the {} of vehicle {}", duty.holder(), acting.get());
    blaming(log, place, |log| {
        for ((repositioner, random), plan, knowledge) in team.members() {
            acting.set(plan.vehicle.0);
            repositioner.reposition(&mut Situation {
                context,
                plans: std::slice::from_mut(plan),
                new: &knowledge.first_heard,
                open: knowledge.beliefs.open(),
                plugs,
                radio: Some(Radio { duty, topology, heard: &knowledge.notes, sent }),
                random,
                log,
            });
        }
    });
}
