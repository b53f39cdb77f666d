//! The state that the engine keeps for a strategy, and lets it change only in checked ways.

use smallvec::SmallVec;

use super::knowledge::{Beliefs, Claim, News, Status};
use super::settings::{MoneySettings, StrategySettings};
use crate::demand::Request;
use crate::event::{Event, What};
use crate::network::Network;
use crate::random::Generator;
use crate::schedule::Schedule;
use crate::units::{Cost, RequestId, Time, VehicleId};

/// The engine refused a schedule. It is infeasible from where the vehicle is now, leaves out a
/// passenger on board, or has a request that the vehicle may not take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the vehicle cannot follow this schedule")]
pub struct Rejected;

/// What is the same for all vehicles in a tick.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub network: &'a Network,
    /// All of the run's requests, by id. The views give out only those that may be known.
    pub requests: &'a [Request],
    pub settings: &'a StrategySettings,
    pub money: &'a MoneySettings,
    pub tick_length: Time,
    pub now: Time,
}

impl Context<'_> {
    /// A request's fare, plus so much that serving one more outweighs any fare or cost.
    pub(super) fn worth(&self, request: &Request) -> Cost {
        Cost(1 << 53) + self.fare(request)
    }

    pub(super) fn fare(&self, request: &Request) -> Cost {
        self.money.as_cost(self.money.fare(request))
    }
}

/// A vehicle's schedule, with a record of every change to it.
#[derive(Debug)]
pub(crate) struct Plan {
    pub vehicle: VehicleId,
    pub schedule: Schedule,
    /// Whether it has changed since its stops were last recorded.
    pub changed: bool,
}

impl Plan {
    pub(crate) fn record(&self, time: Time, what: What, events: &mut Vec<Event>) {
        events.push(Event { time, vehicle: self.vehicle, what });
    }

    /// Checks `wanted` and follows it, and returns the schedule before. `may_add` says which new
    /// requests it may have, and `farewell` how the loss of an old one is recorded.
    pub(super) fn adopt(
        &mut self,
        context: &Context,
        wanted: &Schedule,
        may_add: impl Fn(RequestId) -> bool,
        farewell: impl Fn(RequestId) -> What,
        events: &mut Vec<Event>,
    ) -> Result<Schedule, Rejected> {
        let allowed = |id| self.schedule.pickup_of(id).is_some() || may_add(id);
        let find = |id: RequestId| context.requests.get(id.index()).filter(|_| allowed(id));
        let new = self.schedule.replanned(context.network, wanted, find).ok_or(Rejected)?;
        let old = std::mem::replace(&mut self.schedule, new);
        self.changed |= old != self.schedule;
        for request in only_in(&old, &self.schedule) {
            self.record(context.now, farewell(request), events);
        }
        for request in only_in(&self.schedule, &old) {
            self.record(context.now, What::Assign(request), events);
        }
        Ok(old)
    }

    pub(crate) fn drop_request(&mut self, network: &Network, request: RequestId) {
        self.schedule = self.schedule.without(network, request);
        self.changed = true;
    }
}

/// The requests waiting for `schedule` and not for `other`.
pub(super) fn only_in<'a>(
    schedule: &'a Schedule,
    other: &'a Schedule,
) -> impl Iterator<Item = RequestId> + 'a {
    schedule.pickups().map(|stop| stop.request).filter(|&id| other.pickup_of(id).is_none())
}

/// What a vehicle under a decentralised strategy knows, and has yet to tell.
#[derive(Debug)]
pub(crate) struct Mind {
    pub beliefs: Beliefs,
    /// News of its own making, with the kind of message to count it as.
    pub untold: Vec<(&'static str, News)>,
    /// Whether its connected set has changed, or it has made or heard a claim, since its agent asked.
    pub context_changed: bool,
    /// The requests that it has agreed to hand over, and to whom.
    pub(super) promises: SmallVec<[(RequestId, VehicleId); 2]>,
    pub(super) random: Generator,
}

impl Mind {
    pub(crate) fn new(random: Generator) -> Self {
        Self {
            beliefs: Beliefs::default(),
            untold: Vec::new(),
            context_changed: false,
            promises: SmallVec::new(),
            random,
        }
    }

    /// Takes in news that outranks what it knew. If that rules out a request in its schedule, the
    /// request is dropped.
    pub(crate) fn learn(
        &mut self,
        news: News,
        plan: &mut Plan,
        context: &Context,
        events: &mut Vec<Event>,
    ) {
        let News { request, status } = news;
        let before = self.beliefs.get(request);
        self.beliefs.set(request, status);
        self.context_changed |= status.holder().is_some();
        if before == Status::UNKNOWN || plan.schedule.pickup_of(request).is_none() {
            return;
        }
        if status.is_open() {
            // A rival gave it up, not knowing of this vehicle's claim, which is now renewed.
            if before.holder() == Some(plan.vehicle) {
                self.claim(request, plan, context);
            }
            return;
        }
        let what = match status.holder() {
            Some(holder) if self.promises.contains(&(request, holder)) => {
                What::HandOver(request, holder)
            }
            rival => What::Yield(request, rival),
        };
        plan.drop_request(context.network, request);
        plan.record(context.now, what, events);
    }

    pub(crate) fn tell(&mut self, kind: &'static str, request: RequestId, status: Status) {
        self.beliefs.set(request, status);
        self.untold.push((kind, News { request, status }));
    }

    pub(super) fn claim(&mut self, request: RequestId, plan: &Plan, context: &Context) {
        let status = self.beliefs.get(request);
        if let Some(stop) = plan.schedule.pickup_of(request).filter(|_| status.is_live()) {
            let saving = plan.schedule.distance()
                - plan.schedule.without(context.network, request).distance();
            let direct = context.requests[request.index()].direct.distance;
            let claim = Claim {
                vehicle: plan.vehicle,
                pickup_tick: stop.time.in_ticks(context.tick_length),
                ride_share: (saving - stop.leg.distance).metres() / direct.metres(),
            };
            self.tell("claim", request, status.claimed(claim));
            self.context_changed = true;
        }
    }
}
