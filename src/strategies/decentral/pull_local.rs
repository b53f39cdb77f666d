//! `pull-local`: the decisions of `pull-plus`, on a radio that neighbours must share.
//!
//! - Announcements, bids and pulls go a few hops. Only claims, which are small, go to everyone.
//! - A relay that has heard a few copies of a message does not repeat it.
//! - No digests are sent. On meeting, a vehicle sends two bits for each request, and a neighbour
//!   answers with the differences.
//! - Those leave out the claims on requests that could not be reached in time from there.

use odtsim::{Agent, BadSetting, Reach, RequestId, Spreading, StrategySettings, VehicleId};
use serde::{Deserialize, Serialize};

use super::negotiation::Protocol;
use super::pull_plus::{Me, Offers, PullPlus, PullPlusSettings};

/// The most summaries that a vehicle answers in a tick.
const MOST_ANSWERED: usize = 2;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct PullLocalSettings {
    /// How far a message goes, unless it is a claim.
    hops: u32,
    /// A relay that has heard this many keeps quiet. 255 is never.
    copies: u8,
    /// About this many of a vehicle and its neighbours send a summary, and as many answer.
    summaries: u32,
    /// Whether an answer leaves out the claims on requests that are out of reach.
    reachable_only: bool,
}

impl Default for PullLocalSettings {
    fn default() -> Self {
        Self { hops: 6, copies: 4, summaries: 4, reachable_only: true }
    }
}

impl StrategySettings for PullLocalSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("hops", self.hops, 1..=1000)?;
        BadSetting::unless_within("copies", self.copies, 2..=u8::MAX)
    }
}

impl PullLocalSettings {
    fn everyone(&self) -> Reach {
        Reach::EVERYONE.unless_heard(self.copies)
    }

    fn nearby(&self) -> Reach {
        self.everyone().hops(self.hops)
    }
}

/// The rounds before those of `pull-plus`.
const OPENING: [fn(&mut PullLocal, &mut Me<'_>); 2] = [PullLocal::summarise, PullLocal::answer];

#[derive(Default)]
pub(super) struct PullLocal {
    settings: PullLocalSettings,
    decisions: PullPlus,
    /// In order of id.
    neighbours: Vec<VehicleId>,
}

impl Agent for PullLocal {
    type Message = Protocol<Offers>;
    const ROUNDS: u32 = OPENING.len() as u32 + PullPlus::ROUNDS;

    fn spreading(&self) -> Spreading {
        let (announcements, claims) = (self.settings.nearby(), self.settings.everyone());
        Spreading { announcements, claims, digests: None }
    }

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        match OPENING.get(round as usize) {
            Some(step) => step(self, vehicle),
            None => self.decisions.act(round - OPENING.len() as u32, vehicle),
        }
    }
}

impl PullLocal {
    pub(super) fn new(&settings: &PullLocalSettings) -> Self {
        let decisions = PullPlus::new(&PullPlusSettings::default()).within(settings.nearby());
        Self { settings, decisions, neighbours: Vec::new() }
    }

    fn summarise(&mut self, vehicle: &mut Me<'_>) {
        let neighbours: Vec<_> = vehicle.neighbours().map(|(id, _)| id).collect();
        let has_met = neighbours.iter().any(|id| self.neighbours.binary_search(id).is_err());
        self.neighbours = neighbours;
        if has_met && self.draws_the_lot(vehicle) {
            vehicle.send_within(Reach::NEIGHBOURS, None, Protocol::Summary(summary(vehicle)));
        }
    }

    fn answer(&mut self, vehicle: &mut Me<'_>) {
        let heard = vehicle.inbox().count();
        if heard == 0 || !self.draws_the_lot(vehicle) {
            return;
        }
        let first = (vehicle.random() * heard as f64) as usize;
        let ([open, claimed], mut differences) = (summary(vehicle), Vec::new());
        let lacks = |ids: &[RequestId], id: &RequestId| ids.binary_search(id).is_err();
        let is_of_use = |id: &&RequestId| {
            let might_reach = |request| vehicle.schedule().might_reach(vehicle.network(), request);
            !self.settings.reachable_only || vehicle.request(**id).is_some_and(might_reach)
        };
        for (_, message) in vehicle.inbox().cycle().skip(first).take(heard.min(MOST_ANSWERED)) {
            let Protocol::Summary([their_open, their_claimed]) = message else { continue };
            let is_unknown = |id: &&RequestId| lacks(their_open, id) && lacks(their_claimed, id);
            differences.extend(their_open.iter().filter(|id| lacks(&open, id)));
            differences.extend(open.iter().filter(is_unknown));
            differences.extend(claimed.iter().filter(is_unknown).filter(is_of_use));
        }
        differences.sort_unstable();
        differences.dedup();
        vehicle.tell(self.settings.nearby(), differences);
    }

    /// Neighbours mostly know the same, so a few of them speak for all.
    fn draws_the_lot(&self, vehicle: &mut Me<'_>) -> bool {
        vehicle.random() * ((self.neighbours.len() + 1) as f64) < f64::from(self.settings.summaries)
    }
}

fn summary(vehicle: &Me<'_>) -> [Vec<RequestId>; 2] {
    let open = vehicle.open_requests().map(|request| request.id);
    [open.collect(), vehicle.claims().map(|(request, _)| request.id).collect()]
}
