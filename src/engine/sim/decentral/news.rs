//! The news of requests and claims, which the engine spreads for every strategy.

use super::Agents;
use super::exchange::{Content, Post};
use super::stations::station_of;
use crate::event::What;
use crate::interface::Agent;
use crate::radio::Station;
use crate::sim::teams::Team;
use crate::sim::world::World;
use crate::state::{Context, Log, News, Status};

impl<A: Agent> Agents<A> {
    /// Releases new requests, and has everyone forget those that have lapsed.
    pub(super) fn turn_over_requests(&mut self, world: &mut World, context: &Context) {
        let new = world.release(context);
        self.announced.resize(new.end, Status::NEW);
        self.live.extend(context.requests[new.clone()].iter().map(|request| request.id));
        let has_lapsed = |id: &mut _| context.has_lapsed(context.request(*id));
        let lapsed: Vec<_> = self.live.extract_if(.., has_lapsed).collect();
        self.exchange.retain_own_news(|news| !context.has_lapsed(context.request(news.request)));
        let span = self.live.first().map_or(new.end as u32, |oldest| oldest.0)..new.end as u32;
        if span != self.span || !lapsed.is_empty() {
            for known in &mut self.knowledge {
                lapsed.iter().for_each(|&id| known.beliefs.set(id, Status::UNKNOWN));
                known.beliefs.slide_to(&span);
            }
            self.span = span;
        }
    }

    pub(super) fn spread_news(&mut self, world: &mut World, context: &Context) {
        world.cancelled.iter().for_each(|id| self.announced[id.index()] = Status::GONE);
        for request in world.announcing().map(|id| context.request(id)) {
            if !context.has_lapsed(request) {
                let news = News { request: request.id, status: self.announced[request.id.index()] };
                let (source, reach) =
                    (station_of(request.origin, self.agents.len()), self.spreading.announcements);
                self.exchange.send(source, reach, News::BYTES, Content::Announcement(news));
            }
        }
        let is_ideal = world.scenario.settings.radio.is_ideal();
        for (station, knowledge) in (0..).map(Station).zip(&mut self.knowledge) {
            let has_new_neighbour = self.exchange.topology.has_new_neighbour(station);
            // Only an ideal radio tells of a change many hops away. Under any other, a vehicle goes
            // by its own neighbours, and by the digests that reach it.
            knowledge.context_changed |= if is_ideal {
                self.exchange.topology.set_has_changed(station)
            } else {
                has_new_neighbour
            };
            for &(kind, news) in &knowledge.untold {
                let content = Content::OwnNews(kind, news);
                self.exchange.send(station, self.spreading.claims, News::BYTES, content);
            }
            knowledge.untold.clear();
            let bytes = knowledge.beliefs.known() * News::BYTES;
            if let Some(reach) = self.spreading.digests.filter(|_| has_new_neighbour && bytes > 0) {
                self.exchange.send(station, reach, bytes, Content::Digest);
            }
        }
        self.deliver(world, context);
    }

    pub(super) fn deliver(&mut self, world: &mut World, context: &Context) {
        if !self.exchange.deliver(&self.knowledge) {
            return;
        }
        let (post, is_ideal) = (self.exchange.post(), world.scenario.settings.radio.is_ideal());
        let minds = &mut vec![(); self.agents.len()];
        let fleet = Team { minds, plans: &mut world.plans, knowledge: &mut self.knowledge };
        fleet.share(&mut world.log, &mut self.found, |team, log, found| {
            take_in(team, post, is_ideal, context, log, found);
        });
        for &request in &world.waiting {
            let source = station_of(context.request(request).origin, self.agents.len());
            let status_in = |mailbox| post.mailboxes.status_of(mailbox, request);
            let heard = post.of(source).map(status_in);
            let announced = &mut self.announced[request.index()];
            *announced = heard.fold(*announced, Status::max);
        }
    }
}

/// Each vehicle reads its mailbox. `found` is scratch.
fn take_in(
    team: Team<'_, ()>,
    post: Post,
    radio_is_ideal: bool,
    context: &Context,
    log: &mut Log,
    found: &mut Vec<News>,
) {
    let first = team.plans.first().map_or(0, |plan| plan.vehicle.0);
    for (station, ((), plan, knowledge)) in (first..).map(Station).zip(team.members()) {
        let Some(mailbox) = post.of(station).next().filter(|it| it.is_filled) else { continue };
        // Over a radio that is not ideal, a digest is how it learns that someone has a new neighbour.
        knowledge.context_changed |= mailbox.has_digest && !radio_is_ideal;
        for &note in &mailbox.notes {
            knowledge.notes.push(post.mailboxes.notes[note as usize].clone());
        }
        post.mailboxes.find_news_for(mailbox, knowledge.beliefs.board(), found);
        for &news in found.iter() {
            let request = context.request(news.request);
            if context.has_lapsed(request) {
                continue;
            }
            if knowledge.beliefs.get(request.id) == Status::UNKNOWN && news.status != Status::GONE {
                plan.record(context.now, What::Heard(request.id), log);
                knowledge.first_heard.push(request.id);
            }
            knowledge.learn(news, plan, context, log);
        }
        found.clear();
    }
}
