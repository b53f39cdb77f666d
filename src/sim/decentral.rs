//! A run under an [`Agent`] in each vehicle.
//!
//! A tick opens with the news: sources announce their waiting requests, and each vehicle that has a
//! new neighbour sends a digest of all that it knows. Then come the agents' rounds, each followed by
//! a delivery. Then the vehicles move.

use super::post::Post;
use super::world::World;
use super::{Scenario, Trace};
use crate::demand::Request;
use crate::error::{Error, Result};
use crate::event::What;
use crate::radio::{Antenna, Delivery, Station};
use crate::random::Stream;
use crate::strategy::{Agent, Context, Letter, Mind, News, Outbox, Status, Vehicle};
use crate::units::{NodeId, RequestId, Time};

/// Each vehicle keeps 8 bytes for each request from the oldest that is still live to the newest.
const MOST_STATUSES: usize = 1_000_000_000;

pub(super) fn run<A: Agent>(scenario: &Scenario, delivery: Delivery) -> Result<Trace> {
    ensure_boards_fit(scenario)?;
    let vehicles = 0..scenario.fleet.len() as u32;
    let mut run = Run::<A> {
        world: World::new(scenario),
        agents: vehicles.clone().map(|_| A::default()).collect(),
        minds: vehicles.map(|id| Mind::new(Stream::Agent(id).generator(scenario.seed))).collect(),
        post: Post::new(scenario, delivery, A::ROUNDS + 1),
        announced: vec![Status::NEW; scenario.requests.len()],
        live: Vec::new(),
        sources: Vec::new(),
        letters: Vec::new(),
        found: Vec::new(),
    };
    for tick in 0..scenario.ticks {
        let context = run.world.context(tick);
        run.turn_over_requests(context.now);
        run.find_neighbours(tick, context.now);
        run.spread_news(&context);
        for round in 0..A::ROUNDS {
            run.act(round, &context);
        }
        run.advance(&context);
    }
    Ok(Trace { events: run.world.events, traffic: run.post.traffic.finish(), central: false })
}

fn ensure_boards_fit(scenario: &Scenario) -> Result<()> {
    let requests = scenario.requests;
    let span = |oldest: &Request| {
        requests.partition_point(|new| new.released <= oldest.window_close) - oldest.id.index()
    };
    let widest = requests.iter().map(span).max().unwrap_or(0);
    if widest * scenario.fleet.len() <= MOST_STATUSES {
        return Ok(());
    }
    Err(Error::new(
        format!(
            "{} vehicles would each keep track of {widest} requests at once; the limit on their product is {MOST_STATUSES}",
            scenario.fleet.len()
        ),
        "use fewer vehicles or requests, shorter pickup windows, or a central strategy",
    ))
}

struct Run<'a, A: Agent> {
    world: World<'a>,
    agents: Vec<A>,
    minds: Vec<Mind>,
    post: Post<A::Message>,
    /// By request: the greatest status that its source has heard.
    announced: Vec<Status>,
    /// The released requests whose windows have not closed, picked up or not, in order of id.
    live: Vec<RequestId>,
    /// Scratch: the sources that are on the air.
    sources: Vec<NodeId>,
    /// Scratch: what the agents send in a round.
    letters: Vec<Letter<A::Message>>,
    /// Scratch: what is news to one vehicle.
    found: Vec<News>,
}

impl<A: Agent> Run<'_, A> {
    /// Releases new requests, and has everyone forget the expired ones.
    fn turn_over_requests(&mut self, now: Time) {
        let (new, requests) = (self.world.release(now), self.world.scenario.requests);
        self.live.extend(requests[new.clone()].iter().map(|request| request.id));
        for id in self.live.extract_if(.., |id| requests[id.index()].window_close < now) {
            self.minds.iter_mut().for_each(|mind| mind.beliefs.set(id, Status::UNKNOWN));
        }
        let span = self.live.first().map_or(new.end as u32, |oldest| oldest.0)..new.end as u32;
        if span != self.post.span {
            self.minds.iter_mut().for_each(|mind| mind.beliefs.slide_to(&span));
            self.post.span = span;
        }
    }

    fn find_neighbours(&mut self, tick: u32, now: Time) {
        let Scenario { network, settings, requests, ref fleet, .. } = *self.world.scenario;
        for (plan, _) in
            self.world.plans.iter().zip(fleet).filter(|(_, spec)| spec.radio_fails == Some(tick))
        {
            plan.record(now, What::RadioFailure, &mut self.world.events);
        }
        self.sources.clear();
        if settings.radio.sources_relay {
            self.sources.extend((0..network.source_count() as u32).map(NodeId));
        } else {
            self.sources.extend(self.world.waiting.iter().map(|id| requests[id.index()].origin));
            self.sources.sort_unstable();
            self.sources.dedup();
        }
        let working =
            (0..).zip(fleet).filter(|(_, spec)| spec.radio_fails.is_none_or(|fails| tick < fails));
        let vehicles = working.map(|(id, spec)| Antenna {
            station: Station(id),
            position: self.world.position(id as usize, now),
            range_m: spec.range_m,
        });
        let source = |&node: &NodeId| Antenna {
            station: station_of(node, fleet.len()),
            position: network.position(node),
            range_m: settings.radio.range_m,
        };
        let (relays, listeners) = self.sources.split_at(if settings.radio.sources_relay {
            self.sources.len()
        } else {
            0
        });
        self.post
            .topology
            .update(vehicles.chain(relays.iter().map(source)), listeners.iter().map(source));
    }

    fn spread_news(&mut self, context: &Context) {
        for &request in &self.world.waiting {
            let source = station_of(context.requests[request.index()].origin, self.minds.len());
            self.post.send_news(
                source,
                "announce",
                News { request, status: self.announced[request.index()] },
            );
        }
        for (station, mind) in (0..).map(Station).zip(&mut self.minds) {
            mind.context_changed |= self.post.topology.set_has_changed(station);
            for (kind, news) in mind.untold.drain(..) {
                self.post.send_news(station, kind, news);
            }
            if self.post.topology.has_new_neighbour(station) {
                self.post.send_digest(station, &mind.beliefs);
            }
        }
        self.deliver(context);
    }

    fn act(&mut self, round: u32, context: &Context) {
        let vehicles = self.agents.iter_mut().zip(&mut self.world.plans).zip(&mut self.minds);
        for (index, ((agent, plan), mind)) in vehicles.enumerate() {
            let outbox = Outbox { letters: &mut self.letters, events: &mut self.world.events };
            agent.act(
                round,
                &mut Vehicle { context, plan, mind, inbox: self.post.inbox(index), outbox },
            );
            while let Some((kind, news)) = mind.untold.pop() {
                self.post.send_news(Station(index as u32), kind, news);
            }
        }
        for letter in self.letters.drain(..) {
            self.post.send_letter(&letter);
        }
        self.deliver(context);
    }

    fn deliver(&mut self, context: &Context) {
        if self.post.open_delivery() {
            (0..self.minds.len()).for_each(|vehicle| self.deliver_to_vehicle(vehicle, context));
            for &request in &self.world.waiting {
                let source = station_of(context.requests[request.index()].origin, self.minds.len());
                let heard =
                    self.post.mailboxes_of(source).map(|mailbox| mailbox.status_of(request));
                let announced = &mut self.announced[request.index()];
                *announced = heard.fold(*announced, Status::max);
            }
        }
        self.post.close_delivery();
    }

    fn deliver_to_vehicle(&mut self, vehicle: usize, context: &Context) {
        let (mind, plan) = (&mut self.minds[vehicle], &mut self.world.plans[vehicle]);
        for mailbox in self.post.mailboxes_of(Station(vehicle as u32)) {
            mailbox.find_news_for(mind.beliefs.board(), &mut self.found);
        }
        for news in self.found.drain(..) {
            let request = &context.requests[news.request.index()];
            if request.window_close < context.now {
                continue;
            }
            if mind.beliefs.get(request.id) == Status::UNKNOWN && news.status != Status::GONE {
                plan.record(context.now, What::Heard(request.id), &mut self.world.events);
                self.world.bodies[vehicle].idler.hear_of(request.origin);
            }
            mind.learn(news, plan, context, &mut self.world.events);
        }
    }

    /// A vehicle that has come for a passenger knows that the request is gone, and says so.
    fn advance(&mut self, context: &Context) {
        self.world.advance(context, |vehicle, request| {
            let mind = &mut self.minds[vehicle.index()];
            if mind.beliefs.get(request.id) != Status::GONE {
                mind.tell("taken", request.id, Status::GONE);
            }
        });
    }
}

/// The sources are numbered after the vehicles.
fn station_of(source: NodeId, vehicles: usize) -> Station {
    Station(vehicles as u32 + source.0)
}
