//! What an agent gets: its own vehicle's state, the map and what the radio brings, and nothing else.
//! No type leads from here to another vehicle's plan or to the true requests.

use rand::RngExt;

use crate::demand::Request;
use crate::event::What;
use crate::network::{Network, Position};
use crate::radio::{Reach, Station, Topology};
use crate::schedule::{Limit, Refusal, Schedule};
use crate::state::{
    Claim, Context, Knowledge, Log, News, Outgoing, Packet, Plan, Rejected, Status, only_in, reject,
};
use crate::units::{Cost, NodeId, RequestId, Time, VehicleId};

/// One vehicle, as its [`Agent`](super::Agent) sees it in one round.
pub struct Vehicle<'a, M> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) plan: &'a mut Plan,
    pub(crate) knowledge: &'a mut Knowledge,
    /// All of the last delivery, and the places of those that came to this vehicle.
    pub(crate) packets: &'a [Packet<M>],
    pub(crate) inbox: &'a [u32],
    pub(crate) outbox: &'a mut Vec<(VehicleId, Reach, Outgoing<M>)>,
    pub(crate) log: &'a mut Log,
    pub(crate) topology: &'a Topology,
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

    /// The time from one tick to the next.
    pub fn tick_length(&self) -> Time {
        self.context.tick_length
    }

    /// Where it is at the start of this tick.
    pub fn position(&self) -> Position {
        self.plan.position(self.context)
    }

    /// The vehicles in its own radio range, in order of id, and where each is.
    pub fn neighbours(&self) -> impl Iterator<Item = (VehicleId, Position)> + Clone + use<'a, M> {
        neighbours(self.topology, self.id())
    }

    /// The map.
    pub fn network(&self) -> &'a Network {
        self.context.network
    }

    /// Its stops. With none, it does as `fleet.idle` says.
    pub fn schedule(&self) -> &Schedule {
        &self.plan.schedule
    }

    /// The requests that it has heard of and believes nobody has claimed, oldest first, less those
    /// in its own schedule.
    pub fn open_requests(&self) -> impl Iterator<Item = &'a Request> + Clone {
        let others = self
            .knowledge
            .beliefs
            .open()
            .iter()
            .filter(|&&id| self.schedule().pickup_of(id).is_none());
        others.map(|&id| self.context.request(id))
    }

    /// A request that it has heard of and believes to be still waiting, claimed or not.
    #[inline]
    pub fn request(&self, id: RequestId) -> Option<&'a Request> {
        self.knowledge.beliefs.is_live(id).then(|| self.context.request(id))
    }

    /// The vehicle whose claim on a request stands, as far as this one knows.
    pub fn holder(&self, id: RequestId) -> Option<VehicleId> {
        self.knowledge.beliefs.get(id).holder()
    }

    /// The claims that stand, as far as it knows, its own too. The oldest request comes first.
    pub fn claims(&self) -> impl Iterator<Item = (&'a Request, Claim)> + Clone {
        self.knowledge.beliefs.claims().map(|(id, claim)| (self.context.request(id), claim))
    }

    /// Whether it knows its connected set to have changed, or has made or heard a claim, since the
    /// last call.
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.knowledge.context_changed)
    }

    /// What serving a request earns, on the scale of a schedule's cost.
    pub fn fare(&self, request: &Request) -> Cost {
        self.context.fare(request)
    }

    /// A number from 0 up to 1, from this agent's own seeded stream.
    pub fn random(&mut self) -> f64 {
        self.knowledge.random.random()
    }

    /// The messages that have come for this round, in the order sent, each with its sender.
    pub fn inbox(&self) -> impl Iterator<Item = (VehicleId, &'a M)> + Clone + use<'a, M> {
        let (me, packets) = (self.id(), self.packets);
        let mine = (self.inbox.iter())
            .map(move |&place| &packets[place as usize])
            .filter(move |packet| packet.from != me && packet.to.is_none_or(|to| to == me));
        mine.map(|packet| (packet.from, &packet.message))
    }

    /// Sends a message to every vehicle that the radio takes it to.
    pub fn broadcast(&mut self, message: M) {
        self.send_within(Reach::EVERYONE, None, message);
    }

    /// As [`broadcast`](Self::broadcast), but only `to` reads it.
    pub fn send(&mut self, to: VehicleId, message: M) {
        self.send_within(Reach::EVERYONE, Some(to), message);
    }

    /// Sends a message no farther than `reach`, for one vehicle or for all that hear it.
    pub fn send_within(&mut self, reach: Reach, to: Option<VehicleId>, message: M) {
        let packet = Packet { from: self.id(), to, message };
        self.outbox.push((self.id(), reach, Outgoing::Packet(packet)));
    }

    /// Passes on what it knows of these requests, in one message. Hearers take it in as any news.
    pub fn tell(&mut self, reach: Reach, ids: impl IntoIterator<Item = RequestId>) {
        let news = ids
            .into_iter()
            .map(|request| News { request, status: self.knowledge.beliefs.get(request) });
        let news: Vec<_> = news.filter(|news| news.status != Status::UNKNOWN).collect();
        if !news.is_empty() {
            self.outbox.push((self.id(), reach, Outgoing::News(news)));
        }
    }

    /// The requests of which it has learnt anything new since its last round.
    pub fn news(&self) -> &[RequestId] {
        &self.knowledge.fresh
    }

    /// Follows a new schedule. A request that it had claimed and now leaves out is announced as open.
    ///
    /// # Errors
    /// If the engine refuses the schedule, the old one stays.
    pub fn adopt(&mut self, schedule: &Schedule) -> Result<(), Rejected> {
        self.change_schedule(schedule, What::Release)
    }

    /// Once a schedule has been refused in this round: why the last one was.
    pub fn refusal(&self) -> Option<Refusal> {
        self.log.last_refusal(self.id())
    }

    /// Tells the others that it will serve a request in its schedule. This outranks any claim that it
    /// knows of, whose holder drops the request on hearing it.
    pub fn claim(&mut self, id: RequestId) {
        self.knowledge.claim(id, self.plan, self.context);
    }

    /// As [`claim`](Self::claim), for a request that `holder` agreed to give it. It counts as a pull.
    pub fn claim_from(&mut self, holder: VehicleId, id: RequestId) {
        self.record(What::Pull(id, holder));
        self.claim(id);
    }

    /// Agrees to let `taker` have some requests. It keeps them until it hears that vehicle's claim,
    /// and then their loss is no wasted trip.
    pub fn agree_to_give(&mut self, taker: VehicleId, ids: &[RequestId]) {
        let agreed = &mut self.knowledge.agreed;
        agreed.retain(|(id, _)| self.plan.schedule.pickup_of(*id).is_some() && !ids.contains(id));
        agreed.extend(ids.iter().map(|&id| (id, taker)));
    }

    /// As [`adopt`](Self::adopt), where the requests that it leaves out are meant for `taker`.
    ///
    /// # Errors
    /// If the engine refuses the schedule, the old one stays.
    pub fn adopt_giving(&mut self, taker: VehicleId, schedule: &Schedule) -> Result<(), Rejected> {
        self.change_schedule(schedule, |id| What::HandOver(id, taker))
    }

    /// Broadcasts `clear_demand` for each request that it picks up before the next tick.
    pub fn clear_next_pickups(&mut self) {
        let next_tick = self.now() + self.context.tick_length;
        for stop in self.plan.schedule.pickups().take_while(|stop| stop.time <= next_tick) {
            if !self.context.is_answered(self.context.request(stop.request)) {
                self.knowledge.tell("clear", stop.request, Status::GONE);
                self.plan.record(self.context.now, What::Clear(stop.request), self.log);
            }
        }
    }

    /// Sends it, empty, to a source, where it stands. Taking on a request ends that. To have it
    /// stand as soon as it can, name its schedule's [`start`](Schedule::start).
    ///
    /// # Errors
    /// If it has stops to make, or the node is neither of those.
    pub fn move_to(&mut self, node: NodeId) -> Result<(), Rejected> {
        self.plan.move_to(self.context, node, self.log)
    }

    /// Where it was sent, whether or not it has arrived.
    pub fn target(&self) -> Option<NodeId> {
        self.plan.target
    }

    /// Notes a bid in `events.parquet`, for the replay and `odtsim explain`. It sends nothing.
    pub fn record_bid(&mut self, request: &Request, cost: Cost) {
        self.record(What::Bid(request.id, cost));
    }

    /// As [`record_bid`](Self::record_bid), for a request that another vehicle holds.
    pub fn record_pull_bid(&mut self, holder: VehicleId, id: RequestId, cost: Cost) {
        self.record(What::PullBid(id, holder, cost));
    }

    /// Records a value of the strategy's own. The results have each name's count, sum and range.
    pub fn measure(&mut self, name: &str, value: f64) {
        self.log.measure(name, value);
    }

    fn change_schedule(
        &mut self,
        schedule: &Schedule,
        farewell: impl Fn(RequestId) -> What,
    ) -> Result<(), Rejected> {
        let is_promised = |id| self.context.is_answered(self.context.request(id));
        let broken = only_in(&self.plan.schedule, schedule).find(|&id| is_promised(id));
        if let Some(request) = broken {
            let refusal =
                Refusal { vehicle: self.id(), stop: None, request, limit: Limit::Promise };
            return Err(reject(refusal, self.log));
        }
        let may_add = |id| self.knowledge.beliefs.get(id).is_live();
        let old = self.plan.adopt(self.context, schedule, may_add, farewell, self.log)?;
        for id in only_in(&old, &self.plan.schedule) {
            self.knowledge.release(id, self.plan.vehicle);
        }
        Ok(())
    }

    fn record(&mut self, what: What) {
        self.plan.record(self.context.now, what, self.log);
    }
}

pub(super) fn neighbours(
    topology: &Topology,
    of: VehicleId,
) -> impl Iterator<Item = (VehicleId, Position)> + Clone {
    let vehicles = topology.neighbours_of(Station(of.0)).filter(|near| near.role.is_vehicle());
    vehicles.map(|antenna| (VehicleId(antenna.station.0), antenna.position))
}
