//! What a vehicle under a decentralised strategy knows, and what it does on hearing more.

use smallvec::SmallVec;

use super::board::Beliefs;
use super::status::{Claim, News, Status};
use super::{Context, Log, Note, Plan};
use crate::event::What;
use crate::random::Generator;
use crate::units::{RequestId, VehicleId};

#[derive(Debug)]
pub(crate) struct Knowledge {
    pub beliefs: Beliefs,
    /// The requests of which it has heard news since its agent last acted.
    pub fresh: Vec<RequestId>,
    /// For its repositioner: the requests that it first heard of in this tick, and the notes.
    pub first_heard: Vec<RequestId>,
    pub notes: Vec<Note>,
    /// News of its own making, with the kind of message to count it as.
    pub untold: Vec<(&'static str, News)>,
    /// Whether it knows its connected set to have changed, or has made or heard a claim, since its
    /// agent asked.
    pub context_changed: bool,
    /// The requests that it has agreed to hand over, and to whom.
    pub(crate) agreed: SmallVec<[(RequestId, VehicleId); 2]>,
    /// Boxed, to keep the rest close together.
    pub(crate) random: Box<Generator>,
}

impl Knowledge {
    pub(crate) fn new(random: Generator) -> Self {
        Self {
            beliefs: Beliefs::default(),
            fresh: Vec::new(),
            first_heard: Vec::new(),
            notes: Vec::new(),
            untold: Vec::new(),
            context_changed: false,
            agreed: SmallVec::new(),
            random: Box::new(random),
        }
    }

    /// Takes in news that outranks what it knew. If that rules out a request in its schedule, the
    /// request is dropped.
    #[inline]
    pub(crate) fn learn(&mut self, news: News, plan: &mut Plan, context: &Context, log: &mut Log) {
        let News { request, status } = news;
        let before = self.beliefs.get(request);
        self.beliefs.set(request, status);
        self.fresh.push(request);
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
            Some(holder) if self.agreed.contains(&(request, holder)) => {
                What::HandOver(request, holder)
            }
            rival => What::Yield(request, rival),
        };
        plan.drop_request(context.network, request);
        plan.record(context.now, what, log);
    }

    pub(crate) fn tell(&mut self, kind: &'static str, request: RequestId, status: Status) {
        self.beliefs.set(request, status);
        self.untold.push((kind, News { request, status }));
    }

    /// For a request that its vehicle has given up.
    pub(crate) fn release(&mut self, request: RequestId, own: VehicleId) {
        let status = self.beliefs.get(request);
        if status.holder() == Some(own) {
            self.tell("release", request, status.reopened());
        }
    }

    pub(crate) fn claim(&mut self, request: RequestId, plan: &Plan, context: &Context) {
        let status = self.beliefs.get(request);
        if let Some(stop) = plan.schedule.pickup_of(request).filter(|_| status.is_live()) {
            let saving = plan.schedule.distance()
                - plan.schedule.without(context.network, request).distance();
            let direct = context.request(request).direct.distance;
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
