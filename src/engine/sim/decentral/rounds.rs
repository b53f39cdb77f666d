//! The agents' turns in one round.

use std::cell::Cell;

use super::exchange::Exchange;
use crate::interface::{Agent, Vehicle};
use crate::radio::Reach;
use crate::sim::failure::blaming;
use crate::sim::teams::Team;
use crate::state::{Context, Log, Outgoing};
use crate::units::VehicleId;

pub(super) type Outbox<M> = Vec<(VehicleId, Reach, Outgoing<M>)>;

/// What all agents may read.
pub(in crate::sim) struct Round<'a, M> {
    pub number: u32,
    pub context: &'a Context<'a>,
    pub(super) exchange: &'a Exchange<M>,
    /// How far their own news goes.
    pub claims: Reach,
}

/// How the agents of a strategy take their turns.
pub(in crate::sim) trait Turns<A: Agent>: 'static {
    const TAKE: Take<A, A::Message>;
}

pub(super) type Take<A, M> = fn(&Round<'_, M>, Team<'_, A>, &mut Log, &mut Outbox<M>);

pub(in crate::sim) struct InOrder;

impl<A: Agent> Turns<A> for InOrder {
    const TAKE: Take<A, A::Message> = take_turns;
}

pub(in crate::sim) struct OnThreads;

impl<A: Agent<Message: Send + Sync> + Send> Turns<A> for OnThreads {
    const TAKE: Take<A, A::Message> = |round, fleet, log, outbox| {
        fleet.share(log, outbox, |team, log, outbox| take_turns(round, team, log, outbox));
    };
}

fn take_turns<A: Agent>(
    round: &Round<'_, A::Message>,
    team: Team<'_, A>,
    log: &mut Log,
    outbox: &mut Outbox<A::Message>,
) {
    let Round { number, context, exchange, claims } = *round;
    let (topology, acting) = (&exchange.topology, Cell::new(0));
    let place = || format!("vehicle {}, round {number}", acting.get());
    blaming(log, place, |log| {
        for (agent, plan, knowledge) in team.members() {
            let id = plan.vehicle;
            let (packets, inbox) = match number {
                0 => exchange.held_over(id),
                _ => (&exchange.packets[..], exchange.inbox(id)),
            };
            acting.set(id.0);
            let mut vehicle =
                Vehicle { context, plan, knowledge, packets, inbox, outbox, log, topology };
            agent.act(number, &mut vehicle);
            knowledge.fresh.clear();
            while let Some((kind, news)) = knowledge.untold.pop() {
                outbox.push((id, claims, Outgoing::OwnNews(kind, news)));
            }
        }
    });
}
