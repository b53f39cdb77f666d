//! The agent that does what a learner chooses, in the environment and in a sweep alike.

use std::sync::{Arc, Mutex};

use odtsim::{Agent, Cost, Message, Network, RequestId, Strategy, StrategySettings, Vehicle};

use super::senses::{Deed, Senses};
use super::zones::Zones;
use crate::lock;

/// Picks one vehicle's action in each tick.
pub(crate) trait Chooser: Default {
    fn choose(&mut self, senses: &Senses, vehicle: &mut Vehicle<'_, Bid>) -> usize;
}

/// As the built-in auction's.
#[derive(Clone, Copy)]
pub(crate) struct Bid(RequestId, Cost);

impl Message for Bid {
    fn kind(&self) -> &'static str {
        "bid"
    }

    fn bytes(&self) -> u32 {
        12
    }
}

/// How many requests and zones the learners see.
#[derive(Default)]
pub(crate) struct Design {
    sight: (usize, usize),
    /// They follow from the map alone, so a fleet shares them.
    last: Mutex<Option<(Network, Arc<Senses>)>>,
}

impl Design {
    pub(crate) fn new(sight: (usize, usize)) -> Arc<Self> {
        Arc::new(Self { sight, last: Mutex::default() })
    }

    pub(super) fn senses(&self, network: &Network) -> Arc<Senses> {
        let ((requests, zones), mut last) = (self.sight, lock(&self.last));
        last.take_if(|(other, _)| other != network);
        let made =
            || (network.clone(), Arc::new(Senses { zones: Zones::new(network, zones), requests }));
        last.get_or_insert_with(made).1.clone()
    }

    pub(crate) fn strategy<C: Chooser + 'static, S: StrategySettings>(
        self: Arc<Self>,
        name: &str,
        defaults: S,
        make: impl Fn(&S) -> C + Send + Sync + 'static,
    ) -> Strategy {
        let learner = move |settings: &S| Learner {
            design: self.clone(),
            chooser: make(settings),
            senses: None,
            bid: None,
        };
        Strategy::agent_with(name, defaults, learner).without_repositioner()
    }
}

#[derive(Default)]
struct Learner<C> {
    design: Arc<Design>,
    chooser: C,
    senses: Option<Arc<Senses>>,
    bid: Option<Bid>,
}

impl<C: Chooser> Agent for Learner<C> {
    type Message = Bid;
    const ROUNDS: u32 = 2;

    fn act(&mut self, round: u32, me: &mut Vehicle<'_, Bid>) {
        if round == 1 {
            return self.bid.take().into_iter().for_each(|bid| settle(me, bid));
        }
        let senses = self.senses.get_or_insert_with(|| self.design.senses(me.network()));
        let action = self.chooser.choose(senses, me);
        match senses.deed(me, action) {
            Deed::CarryOn => {}
            Deed::Bid(request, cost) => {
                me.record_bid(request, cost);
                me.broadcast(*self.bid.insert(Bid(request.id, cost)));
            }
            Deed::Take(request) => take(me, request.id),
            Deed::Go(node) => me.move_to(node).expect("an idle vehicle can go to any source"),
        }
    }
}

fn settle(me: &mut Vehicle<Bid>, Bid(id, cost): Bid) {
    if !me.inbox().any(|(rival, other)| other.0 == id && (other.1, rival) < (cost, me.id())) {
        take(me, id);
    }
}

fn take(me: &mut Vehicle<Bid>, id: RequestId) {
    let request = me.request(id).filter(|_| me.holder(id).is_none());
    let insertion = request.and_then(|it| me.schedule().best_insertion(me.network(), it));
    if insertion.is_some_and(|insertion| me.adopt(&insertion.schedule).is_ok()) {
        me.claim(id);
    }
}
