//! A run under an [`Agent`] in each vehicle.
//!
//! A tick opens with the news: sources announce their waiting requests, and each vehicle that has a
//! new neighbour sends a digest of all that it knows. The agents can narrow that: see [`Spreading`].
//! Then go the repositioners' notes of the last tick. Then come the agents' rounds, each followed by a
//! delivery. Then the vehicles move.

mod exchange;
mod mailbox;
mod news;
mod repositioning;
mod rounds;
mod stations;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::Scenario;
use super::control::{Control, Drive, Repositioning};
use super::teams::Team;
use super::world::World;
use crate::demand::Request;
use crate::error::Result;
use crate::event::What;
use crate::interface::{Agent, Message, Spreading};
use crate::radio::{Airtime, Reach, Station, Topology, Traffic, TrafficLog};
use crate::random::Stream;
use crate::state::{Context, Knowledge, News, Outgoing, Status};
use crate::units::{RequestId, VehicleId};
use exchange::{Content, Exchange};
use repositioning::Repositioners;
pub(super) use rounds::{InOrder, OnThreads, Turns};
use rounds::{Outbox, Round, Take};
use stations::Stations;

pub(super) fn start<A: Agent, T: Turns<A>>(
    scenario: &Scenario,
    agent: impl Fn() -> A,
    repositioning: Repositioning,
    drive: Drive,
) -> Result<()> {
    let (vehicles, seed) = (0..scenario.fleet.len() as u32, scenario.seed);
    let agents: Vec<_> = vehicles.clone().map(|_| agent()).collect();
    let rounds = agents.first().map_or(0, A::rounds);
    let spreading = agents.first().map_or(Spreading::FLOODED, A::spreading);
    drive(&mut Agents {
        agents,
        take_turns: T::TAKE,
        rounds,
        spreading,
        repositioners: Repositioners::new(repositioning, vehicles.end, seed),
        knowledge: vehicles.map(|id| Knowledge::new(Stream::Agent(id).generator(seed))).collect(),
        exchange: Exchange::new(scenario, rounds + 2),
        announced: Vec::new(),
        live: Vec::new(),
        span: 0..0,
        stations: Stations::default(),
        outbox: Vec::new(),
        found: Vec::new(),
    });
    Ok(())
}

struct Agents<A: Agent> {
    agents: Vec<A>,
    take_turns: Take<A, A::Message>,
    rounds: u32,
    spreading: Spreading,
    repositioners: Repositioners,
    knowledge: Vec<Knowledge>,
    exchange: Exchange<A::Message>,
    /// By released request: the greatest status that its source has heard.
    announced: Vec<Status>,
    /// The released requests that have not lapsed, picked up or not, in order of id.
    live: Vec<RequestId>,
    /// The ids that boards cover in this tick.
    span: Range<u32>,
    stations: Stations,
    /// Scratch: what the agents send in a round.
    outbox: Outbox<A::Message>,
    /// Scratch: what is news to one vehicle.
    found: Vec<News>,
}

impl<A: Agent> Control for Agents<A> {
    fn open(&mut self, world: &mut World, context: &Context) -> Result<()> {
        let warm_up = world.scenario.settings.measures.warm_up();
        if (warm_up..warm_up + context.tick_length).contains(&context.now) {
            self.exchange.traffic = TrafficLog::default();
            self.exchange.channel.restart_totals();
        }
        self.turn_over_requests(world, context);
        self.stations.place(&mut self.exchange.topology, world, context);
        self.exchange.channel.open_tick(&self.exchange.topology, context.now);
        self.spread_news(world, context);
        self.pass_notes(world, context);
        Ok(())
    }

    fn decide(&mut self, world: &mut World, context: &Context) {
        for round in 0..self.rounds {
            self.act(round, world, context);
        }
        self.close_tick(world, context);
        self.repositioners.reposition(world, &mut self.knowledge, context, &self.exchange.topology);
    }

    fn on_the_air(&mut self) -> Option<(&mut [Knowledge], &Topology)> {
        Some((&mut self.knowledge, &self.exchange.topology))
    }

    /// The vehicle knows that the request is gone, and says so.
    fn came_for(&mut self, vehicle: VehicleId, request: &Request, context: &Context) {
        let knowledge = &mut self.knowledge[vehicle.index()];
        if knowledge.beliefs.get(request.id) != Status::GONE && !context.has_lapsed(request) {
            knowledge.tell("taken", request.id, Status::GONE);
        }
    }

    fn traffic(&self) -> Option<(Vec<Traffic>, Airtime)> {
        Some((self.exchange.traffic.totals(), self.exchange.channel.totals()))
    }
}

impl<A: Agent> Agents<A> {
    fn pass_notes(&mut self, world: &mut World, context: &Context) {
        for note in self.repositioners.notes.drain(..) {
            let (sender, bytes) = (Station(note.from.0), note.bytes.len() as u32);
            self.exchange.send(sender, Reach::NEIGHBOURS, bytes, Content::Note(note));
        }
        self.deliver(world, context);
    }

    fn act(&mut self, number: u32, world: &mut World, context: &Context) {
        let Self { agents: minds, knowledge, exchange, outbox, .. } = self;
        let round = Round { number, context, exchange, claims: self.spreading.claims };
        let fleet = Team { minds, plans: &mut world.plans, knowledge };
        (self.take_turns)(&round, fleet, &mut world.log, outbox);
        // Their own news goes first.
        for (sender, reach, outgoing) in outbox.iter() {
            if let &Outgoing::OwnNews(kind, news) = outgoing {
                exchange.send(Station(sender.0), *reach, News::BYTES, Content::OwnNews(kind, news));
            }
        }
        for (sender, reach, outgoing) in outbox.drain(..) {
            let (bytes, content) = match outgoing {
                Outgoing::OwnNews(..) => continue,
                Outgoing::Packet(packet) => (packet.message.bytes(), Content::Packet(packet)),
                Outgoing::News(news) => (news.len() as u32 * News::BYTES, Content::Told(news)),
            };
            exchange.send(Station(sender.0), reach, bytes, content);
        }
        self.deliver(world, context);
    }

    fn close_tick(&mut self, world: &mut World, context: &Context) {
        self.exchange.hold_over(self.agents.len() as u32);
        let Exchange { channel, topology, .. } = &mut self.exchange;
        channel.close_tick(topology);
        if channel.is_limited() {
            for (vehicle, sent, busy) in channel.use_by_vehicle(topology) {
                let plan = &world.plans[vehicle.0 as usize];
                plan.record(context.now, What::Airtime(sent, busy), &mut world.log);
            }
        }
    }
}
