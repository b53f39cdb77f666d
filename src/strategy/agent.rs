//! The interface of a decentralised strategy. An agent gets its own vehicle's state, the map and its
//! inbox, and nothing else: no type leads from here to another vehicle or to the true requests.

use std::convert::Infallible;

use rand::RngExt;

use super::knowledge::{Claim, Status};
use super::settings::StrategySettings;
use super::state::{Context, Mind, Plan, Rejected, only_in};
use crate::demand::Request;
use crate::event::{Event, What};
use crate::network::Network;
use crate::schedule::Schedule;
use crate::units::{Cost, RequestId, Time, VehicleId};

/// The decision-maker of one vehicle. Each vehicle starts with the [`Default`] value.
///
/// The engine does what all strategies share. It spreads news of requests and claims, drops a
/// request from the schedule when a stronger claim on it is heard, and drives the vehicle.
pub trait Agent: Default {
    /// What the agents say to each other. [`Infallible`] if they say nothing.
    type Message: Message;

    /// How often [`act`](Self::act) is called in each tick, before the vehicles move. What is sent in
    /// one round is in the inbox of the next, or that round of a later tick if the radio delays it.
    const ROUNDS: u32;

    /// Takes this vehicle's turn in a round, counted from 0.
    fn act(&mut self, round: u32, vehicle: &mut Vehicle<'_, Self::Message>);
}

/// Something that agents send over the radio.
pub trait Message: Clone {
    /// The name that it is counted under in `messages.parquet`.
    fn kind(&self) -> &'static str;
    /// Its size on the air, without the header.
    fn bytes(&self) -> u32;
}

impl Message for Infallible {
    fn kind(&self) -> &'static str {
        match *self {}
    }

    fn bytes(&self) -> u32 {
        match *self {}
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Letter<M> {
    pub from: VehicleId,
    /// `None` is everyone who hears it.
    pub to: Option<VehicleId>,
    pub message: M,
}

/// Where the agents' messages and events collect during a round.
pub(crate) struct Outbox<'a, M> {
    pub letters: &'a mut Vec<Letter<M>>,
    pub events: &'a mut Vec<Event>,
}

/// One vehicle, as its [`Agent`] sees it in one round.
pub struct Vehicle<'a, M> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) plan: &'a mut Plan,
    pub(crate) mind: &'a mut Mind,
    pub(crate) inbox: &'a [Letter<M>],
    pub(crate) outbox: Outbox<'a, M>,
}

impl<'a, M> Vehicle<'a, M> {
    /// Its number in the fleet.
    pub fn id(&self) -> VehicleId {
        self.plan.vehicle
    }

    /// The start of this tick.
    pub fn now(&self) -> Time {
        self.context.now
    }

    /// The map.
    pub fn network(&self) -> &'a Network {
        self.context.network
    }

    /// Its stops. With none, it follows the pipeline's idle behaviour.
    pub fn schedule(&self) -> &Schedule {
        &self.plan.schedule
    }

    /// The requests that it has heard of and believes nobody has claimed, oldest first, less those
    /// in its own schedule.
    pub fn open_requests(&self) -> impl Iterator<Item = &'a Request> + Clone {
        let others =
            self.mind.beliefs.open().iter().filter(|&&id| self.schedule().pickup_of(id).is_none());
        others.map(|id| &self.context.requests[id.index()])
    }

    /// A request that it has heard of and believes to be still waiting, claimed or not.
    pub fn request(&self, id: RequestId) -> Option<&'a Request> {
        self.mind.beliefs.get(id).is_live().then(|| &self.context.requests[id.index()])
    }

    /// The vehicle whose claim on a request stands, as far as this one knows.
    pub fn holder(&self, id: RequestId) -> Option<VehicleId> {
        self.mind.beliefs.get(id).holder()
    }

    /// What serving a request earns, on the scale of a schedule's cost.
    pub fn fare(&self, request: &Request) -> Cost {
        self.context.fare(request)
    }

    /// A number from 0 up to 1, from this agent's own seeded stream.
    pub fn random(&mut self) -> f64 {
        self.mind.random.random()
    }

    /// The messages that have come for this round, in the order sent, each with its sender.
    pub fn inbox(&self) -> impl Iterator<Item = (VehicleId, &'a M)> + Clone + use<'a, M> {
        let me = self.id();
        let mine = self
            .inbox
            .iter()
            .filter(move |letter| letter.from != me && letter.to.is_none_or(|to| to == me));
        mine.map(|letter| (letter.from, &letter.message))
    }

    /// Sends a message to every vehicle that the radio takes it to.
    pub fn broadcast(&mut self, message: M) {
        self.outbox.letters.push(Letter { from: self.id(), to: None, message });
    }

    /// As [`broadcast`](Self::broadcast), but only `to` reads it.
    pub fn send(&mut self, to: VehicleId, message: M) {
        self.outbox.letters.push(Letter { from: self.id(), to: Some(to), message });
    }

    /// Follows a new schedule. A request that it had claimed and now leaves out is announced as open.
    ///
    /// # Errors
    /// If the engine refuses the schedule, the old one stays.
    pub fn adopt(&mut self, schedule: &Schedule) -> Result<(), Rejected> {
        self.adopt_giving(schedule, None)
    }

    /// Tells the others that it will serve a request in its schedule. This outranks any claim that it
    /// knows of, whose holder drops the request on hearing it.
    pub fn claim(&mut self, id: RequestId) {
        self.mind.claim(id, self.plan, self.context);
    }

    /// Notes a bid in `events.parquet`, for the replay and `odtsim explain`. It sends nothing.
    pub fn record_bid(&mut self, request: &Request, cost: Cost) {
        self.record(What::Bid(request.id, cost));
    }

    /// As [`adopt`](Self::adopt), where what it leaves out is meant for the vehicle `to`.
    pub(super) fn adopt_giving(
        &mut self,
        schedule: &Schedule,
        to: Option<VehicleId>,
    ) -> Result<(), Rejected> {
        let may_add = |id| self.mind.beliefs.get(id).is_live();
        let farewell = |id| to.map_or(What::Release(id), |to| What::HandOver(id, to));
        let old = self.plan.adopt(self.context, schedule, may_add, farewell, self.outbox.events)?;
        for id in only_in(&old, &self.plan.schedule) {
            let status = self.mind.beliefs.get(id);
            if status.holder() == Some(self.plan.vehicle) {
                self.mind.tell("release", id, status.reopened());
            }
        }
        Ok(())
    }

    pub(super) fn open_request(&self, id: RequestId) -> Option<&'a Request> {
        self.request(id).filter(|_| self.holder(id).is_none())
    }

    /// Inserts and claims a request, provided that it is still open and still fits.
    pub(super) fn take_if_open(&mut self, id: RequestId) -> bool {
        let insertion = self
            .open_request(id)
            .and_then(|request| self.schedule().best_insertion(self.network(), request));
        let taken = insertion.is_some_and(|insertion| self.adopt(&insertion.schedule).is_ok());
        if taken {
            self.claim(id);
        }
        taken
    }

    /// The requests that it has claimed and not yet cleared.
    pub(super) fn held(&self) -> impl Iterator<Item = &'a Request> + Clone {
        let ids = self.schedule().pickups().map(|stop| stop.request);
        ids.filter(|&id| self.holds(id)).map(|id| &self.context.requests[id.index()])
    }

    /// The requests that it believes others to have claimed.
    pub(super) fn claims_of_others(&self) -> impl Iterator<Item = (&'a Request, Claim)> {
        self.mind.beliefs.board().entries().filter_map(|news| {
            let claim = news.status.claim().filter(|claim| claim.vehicle != self.id())?;
            Some((&self.context.requests[news.request.index()], claim))
        })
    }

    pub(super) fn holds(&self, id: RequestId) -> bool {
        self.holder(id) == Some(self.id())
    }

    /// Agrees to let another vehicle take some requests. It keeps them until it hears that claim.
    pub(super) fn promise(&mut self, ids: &[RequestId], to: VehicleId) {
        self.mind
            .promises
            .retain(|(id, _)| self.plan.schedule.pickup_of(*id).is_some() && !ids.contains(id));
        self.mind.promises.extend(ids.iter().map(|&id| (id, to)));
    }

    /// Broadcasts `clear_demand` for each request that it picks up before the next tick.
    pub(super) fn clear_next_pickups(&mut self) {
        let next_tick = self.now() + self.context.tick_length;
        for stop in self.plan.schedule.pickups().take_while(|stop| stop.time <= next_tick) {
            self.mind.tell("clear", stop.request, Status::GONE);
            self.plan.record(self.context.now, What::Clear(stop.request), self.outbox.events);
        }
    }

    /// Whether its connected set has changed, or it has made or heard a claim, since the last call.
    pub(super) fn take_context_change(&mut self) -> bool {
        std::mem::take(&mut self.mind.context_changed)
    }

    pub(super) fn settings(&self) -> &'a StrategySettings {
        self.context.settings
    }

    pub(super) fn record(&mut self, what: What) {
        self.plan.record(self.context.now, what, self.outbox.events);
    }
}
