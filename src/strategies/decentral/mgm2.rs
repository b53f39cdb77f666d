//! `mgm2`: the maximum gain message algorithm with pair moves (Maheswaran, Pearce and Tambe, 2004).
//!
//! The problem is that of `dsa`: each vehicle chooses one open request, and a request counts once,
//! for its cheapest taker. In each cycle, some vehicles offer a joint move to a rival. Then every
//! vehicle or pair announces what its best move would gain, and makes it only if no move that touches
//! the same requests gains more. So with no message lost, no cycle leaves the fleet worse off.

use std::cmp::Reverse;

use odtsim::{Agent, BadSetting, Cost, Message, RequestId, StrategySettings, Vehicle, VehicleId};
use serde::{Deserialize, Serialize};

use super::super::valuation::worth;
use super::choices::{Choice, cheapest_choices};
use super::claims::Claims;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Mgm2Settings {
    /// In a tick.
    cycles: u32,
    /// The chance that a vehicle makes an offer in a cycle, and so accepts none.
    offer_probability: f64,
}

impl Default for Mgm2Settings {
    fn default() -> Self {
        Self { cycles: 3, offer_probability: 0.5 }
    }
}

impl StrategySettings for Mgm2Settings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("cycles", self.cycles, 1..=100)?;
        BadSetting::unless_within("offer_probability", self.offer_probability, 0.0..=1.0)
    }
}

#[derive(Clone, Copy)]
enum Round {
    Offer,
    Answer,
    AnnounceGain,
    Confirm,
    Move,
}

/// One round to choose comes before the cycles, and one to take the request after them.
const CYCLE: [Round; 5] =
    [Round::Offer, Round::Answer, Round::AnnounceGain, Round::Confirm, Round::Move];

/// A choice, and the cost of its cheapest taker outside the pair. With none, that is its worth.
type Weighed = (Choice, Cost);

#[derive(Clone)]
pub(super) enum Protocol {
    Value(Choice),
    /// The sender's present choice comes first.
    Offer(Vec<Weighed>),
    /// The request that the offerer is to move to, and what the pair gains.
    Accept(RequestId, Cost),
    Gain(Rank, [RequestId; 2]),
    Go,
}

/// Of two moves, that of the greater rank is made. A pair goes by the id of the one that accepted.
type Rank = (Cost, Reverse<VehicleId>);

#[derive(Clone, Copy)]
struct Move {
    to: Choice,
    rank: Rank,
    partner: Option<VehicleId>,
}

#[derive(Default)]
pub(super) struct Mgm2 {
    settings: Mgm2Settings,
    /// Its present choice comes first.
    domain: Vec<Choice>,
    /// The latest choice of each rival that is after a request in the domain.
    rivals: Vec<(VehicleId, Choice)>,
    has_offered: bool,
    planned: Option<Move>,
}

type Me<'a> = Vehicle<'a, Protocol>;

impl Agent for Mgm2 {
    type Message = Protocol;
    const ROUNDS: u32 = 0;

    fn rounds(&self) -> u32 {
        2 + self.settings.cycles * CYCLE.len() as u32
    }

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        if round == 0 {
            self.rivals.clear();
            cheapest_choices(vehicle, &mut self.domain);
            return self.domain.first().into_iter().for_each(|&first| announce(vehicle, first));
        }
        if self.domain.is_empty() {
            return;
        }
        self.note_values(vehicle);
        if round + 1 == self.rounds() {
            return self.commit(vehicle);
        }
        match CYCLE[(round as usize - 1) % CYCLE.len()] {
            Round::Offer => self.offer(vehicle),
            Round::Answer => self.answer(vehicle),
            Round::AnnounceGain => self.announce_gain(vehicle),
            Round::Confirm => self.confirm(vehicle),
            Round::Move => self.make_move(vehicle),
        }
    }
}

impl Mgm2 {
    pub(super) fn new(&settings: &Mgm2Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    fn note_values(&mut self, vehicle: &Me<'_>) {
        for (rival, message) in vehicle.inbox() {
            if let Protocol::Value(choice) = message {
                self.rivals.retain(|(other, _)| *other != rival);
                self.rivals.extend(self.choice_of(choice.request).map(|_| (rival, *choice)));
            }
        }
    }

    fn choice_of(&self, request: RequestId) -> Option<Choice> {
        self.domain.iter().copied().find(|choice| choice.request == request)
    }

    fn weighed(&self, partner: Option<VehicleId>) -> Vec<Weighed> {
        let weigh = |&choice: &Choice| {
            let others = self
                .rivals
                .iter()
                .filter(|(id, other)| other.request == choice.request && Some(*id) != partner);
            (choice, others.map(|(_, other)| other.cost).min().unwrap_or(worth(Cost::ZERO)))
        };
        self.domain.iter().map(weigh).collect()
    }

    fn offer(&mut self, vehicle: &mut Me<'_>) {
        self.planned = None;
        self.has_offered =
            !self.rivals.is_empty() && vehicle.random() < self.settings.offer_probability;
        if self.has_offered {
            let (partner, _) = self.rivals[(vehicle.random() * self.rivals.len() as f64) as usize];
            vehicle.send(partner, Protocol::Offer(self.weighed(Some(partner))));
        }
    }

    /// It accepts the best offer that gains more than it could alone.
    fn answer(&mut self, vehicle: &mut Me<'_>) {
        let (alone, me) = (self.weighed(None), Reverse(vehicle.id()));
        let best = alone.iter().rev().max_by_key(|&&option| value(option));
        self.planned = best
            .map(|&best| Move {
                to: best.0,
                rank: (value(best) - value(alone[0]), me),
                partner: None,
            })
            .filter(|planned| planned.rank.0 > Cost::ZERO);
        let joint = vehicle.inbox().filter(|_| !self.has_offered).filter_map(|(from, message)| {
            let Protocol::Offer(theirs) = message else { return None };
            Some((best_joint_move(&self.weighed(Some(from)), theirs)?, from))
        });
        let floor = self.planned.map_or(Cost::ZERO, |planned| planned.rank.0);
        if let Some(((gain, to, theirs), partner)) =
            joint.filter(|best| best.0.0 > floor).min_by_key(|best| -best.0.0)
        {
            self.planned = Some(Move { to, rank: (gain, me), partner: Some(partner) });
            vehicle.send(partner, Protocol::Accept(theirs.request, gain));
        }
    }

    fn announce_gain(&mut self, vehicle: &mut Me<'_>) {
        for (partner, message) in vehicle.inbox() {
            if let Protocol::Accept(request, gain) = *message
                && let Some(to) = self.choice_of(request)
            {
                self.planned =
                    Some(Move { to, rank: (gain, Reverse(partner)), partner: Some(partner) });
            }
        }
        if let Some(Move { to, rank, .. }) = self.planned {
            vehicle.broadcast(Protocol::Gain(rank, [self.domain[0].request, to.request]));
        }
    }

    fn confirm(&mut self, vehicle: &mut Me<'_>) {
        let from = self.domain[0].request;
        self.planned = self.planned.filter(|own| {
            !vehicle.inbox().any(|(_, message)| {
                matches!(message, Protocol::Gain(rank, touched)
                    if *rank > own.rank && (touched.contains(&from) || touched.contains(&own.to.request)))
            })
        });
        if let Some(partner) = self.planned.and_then(|planned| planned.partner) {
            vehicle.send(partner, Protocol::Go);
        }
    }

    fn make_move(&mut self, vehicle: &mut Me<'_>) {
        let agrees = |partner| {
            vehicle
                .inbox()
                .any(|(from, message)| from == partner && matches!(message, Protocol::Go))
        };
        let made = self.planned.take().filter(|planned| planned.partner.is_none_or(agrees));
        if let Some(place @ 1..) =
            made.and_then(|made| self.domain.iter().position(|&choice| choice == made.to))
        {
            self.domain.swap(0, place);
            announce(vehicle, self.domain[0]);
        }
    }

    fn commit(&self, vehicle: &mut Me<'_>) {
        let (own, me) = (self.domain[0], vehicle.id());
        let beats = |&(rival, other): &(VehicleId, Choice)| {
            other.request == own.request && (other.cost, rival) < (own.cost, me)
        };
        if !self.rivals.iter().any(beats) && vehicle.insert_if_open(own.request) {
            vehicle.claim(own.request);
        }
    }
}

fn announce(vehicle: &mut Me<'_>, choice: Choice) {
    if let Some(request) = vehicle.request(choice.request) {
        vehicle.record_bid(request, choice.cost);
    }
    vehicle.broadcast(Protocol::Value(choice));
}

/// What a choice adds to the common objective.
fn value((choice, others): Weighed) -> Cost {
    (others - choice.cost).max(Cost::ZERO)
}

/// The most that two vehicles can gain together, and their choices for it.
fn best_joint_move(ours: &[Weighed], theirs: &[Weighed]) -> Option<(Cost, Choice, Choice)> {
    let joint = |a: Weighed, b: Weighed| {
        if a.0.request == b.0.request { value(a).max(value(b)) } else { value(a) + value(b) }
    };
    let now = joint(*ours.first()?, *theirs.first()?);
    let moves =
        ours.iter().flat_map(|&a| theirs.iter().map(move |&b| (joint(a, b) - now, a.0, b.0)));
    moves.min_by_key(|&(gain, ..)| -gain)
}

impl Message for Protocol {
    fn kind(&self) -> &'static str {
        match self {
            Self::Value(choice) => choice.kind(),
            Self::Offer(_) => "offer",
            Self::Accept(..) => "accept",
            Self::Gain(..) => "gain",
            Self::Go => "go",
        }
    }

    /// Four bytes for each id and each cost, and for whom a message is meant.
    fn bytes(&self) -> u32 {
        match self {
            Self::Value(choice) => choice.bytes(),
            Self::Offer(options) => 4 + 12 * options.len() as u32,
            Self::Accept(..) => 12,
            Self::Gain(..) => 16,
            Self::Go => 4,
        }
    }
}
