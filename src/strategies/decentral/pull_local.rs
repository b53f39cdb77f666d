//! `pull-local`: the decisions of `pull-plus`, with the dispatcher's foresight, on a radio that neighbours
//! must share.
//!
//! - Announcements, bids and pulls go a few hops. Only claims, which are small, go to everyone.
//! - A relay that has heard a few copies of a message does not repeat it.
//! - A vehicle places only its best pull bids, and none for a small gain.
//! - No digests are sent. On meeting, a vehicle sends each request's id and holder, and a neighbour
//!   answers with the differences. So double claims are settled, and releases passed on.
//! - An answer leaves out the claims on unknown requests that could not be reached in time from there.

use odtsim::{Agent, BadSetting, Reach, RequestId, Spreading, StrategySettings, VehicleId};
use serde::{Deserialize, Serialize};

use super::super::company::Company;
use super::super::foresight::{ByPressure, Hearsay};
use super::negotiation::{Protocol, Restraint};
use super::pull_plus::{Me, Offers, PullPlus, PullPlusSettings};

/// The most summaries that a vehicle answers in a tick.
const MOST_ANSWERED: usize = 2;
const USUAL_SUMMARY: usize = 512;
const MOST_PULL_BIDS: usize = 2;
/// Vehicles that have heard different things value a plan differently, and a change of hands wastes
/// the way that the holder has come.
const PULL_MARGIN_PERCENT: i64 = 8;
/// With foresight. A vehicle that is free sooner still has to hear of work, unless it knows of a backlog. So
/// its time counts for less than under a dispatcher. That of the deliveries counts twice.
const TIME_WEIGHT_SHARE: ByPressure = [0.5, 0.8];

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
    /// Whether it charges for time as `central-batch` does.
    foresight: bool,
    #[serde(flatten)]
    decisions: PullPlusSettings,
}

impl Default for PullLocalSettings {
    fn default() -> Self {
        let decisions = PullPlusSettings::default();
        Self { hops: 10, copies: 4, summaries: 4, reachable_only: true, foresight: true, decisions }
    }
}

impl StrategySettings for PullLocalSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("hops", self.hops, 1..=1000)?;
        BadSetting::unless_within("copies", self.copies, 2..=u8::MAX)?;
        self.decisions.check()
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
    hearsay: Hearsay,
    company: Company,
}

impl Agent for PullLocal {
    type Message = Protocol<Offers>;
    const ROUNDS: u32 = OPENING.len() as u32 + PullPlus::ROUNDS;

    fn spreading(&self) -> Spreading {
        let (announcements, claims) = (self.settings.nearby(), self.settings.everyone());
        Spreading { announcements, claims, digests: None }
    }

    fn act(&mut self, round: u32, vehicle: &mut Me<'_>) {
        for request in vehicle.news().iter().filter_map(|&id| vehicle.request(id)) {
            self.hearsay.hear_of(vehicle.network(), request);
        }
        // What it says in one round of a tick must still hold in the next.
        if round == OPENING.len() as u32 && self.settings.foresight {
            self.hearsay.take_stock(vehicle.now(), vehicle.open_requests());
            let valuation = &mut self.decisions.negotiator.valuation;
            valuation.foresight = Some(self.hearsay);
            valuation.time_weight_m_per_s =
                self.settings.decisions.time_weight_m_per_s * self.hearsay.pick(TIME_WEIGHT_SHARE);
        }
        match OPENING.get(round as usize) {
            Some(step) => step(self, vehicle),
            None => self.decisions.act(round - OPENING.len() as u32, vehicle),
        }
    }
}

impl PullLocal {
    pub(super) fn new(&settings: &PullLocalSettings) -> Self {
        let mut decisions = PullPlus::new(&settings.decisions);
        decisions.negotiator.restraint = Restraint {
            reach: settings.nearby(),
            most_bids: MOST_PULL_BIDS,
            margin_percent: PULL_MARGIN_PERCENT,
        };
        Self { settings, decisions, ..Self::default() }
    }

    fn summarise(&mut self, vehicle: &mut Me<'_>) {
        if self.company.meet(vehicle.neighbours()) && self.draws_the_lot(vehicle) {
            vehicle.send_within(Reach::NEIGHBOURS, None, Protocol::Summary(summary(vehicle)));
        }
    }

    fn answer(&mut self, vehicle: &mut Me<'_>) {
        let heard = vehicle.inbox().count();
        if heard == 0 || !self.draws_the_lot(vehicle) {
            return;
        }
        let first = (vehicle.random() * heard as f64) as usize;
        let (own, mut differences) = (summary(vehicle), Vec::new());
        let is_of_use = |&&(id, holder): &&(RequestId, Option<VehicleId>)| {
            let might_reach = |request| vehicle.schedule().might_reach(vehicle.network(), request);
            holder.is_none()
                || !self.settings.reachable_only
                || vehicle.request(id).is_some_and(might_reach)
        };
        for (_, message) in vehicle.inbox().cycle().skip(first).take(heard.min(MOST_ANSWERED)) {
            let Protocol::Summary(theirs) = message else { continue };
            let differs = |&&(id, holder): &&(RequestId, _)| {
                vehicle.request(id).is_none() || vehicle.holder(id) != holder
            };
            let mut known = theirs.iter().peekable();
            let is_unknown = |(id, _): &&(RequestId, _)| {
                while known.next_if(|entry| entry.0 < *id).is_some() {}
                known.peek().is_none_or(|entry| entry.0 != *id)
            };
            let unknown = own.iter().filter(is_unknown).filter(is_of_use);
            differences.extend(theirs.iter().filter(differs).chain(unknown).map(|entry| entry.0));
        }
        differences.sort_unstable();
        differences.dedup();
        vehicle.tell(self.settings.nearby(), differences);
    }

    fn draws_the_lot(&self, vehicle: &mut Me<'_>) -> bool {
        self.company.is_chosen(vehicle.random(), self.settings.summaries.into())
    }
}

fn summary(vehicle: &Me<'_>) -> Vec<(RequestId, Option<VehicleId>)> {
    let mut open = vehicle.open_requests().map(|request| (request.id, None)).peekable();
    let mut entries = Vec::with_capacity(USUAL_SUMMARY);
    vehicle.claims().for_each(|(request, claim)| {
        while let Some(earlier) = open.next_if(|entry| entry.0 < request.id) {
            entries.push(earlier);
        }
        entries.push((request.id, Some(claim.vehicle)));
    });
    entries.extend(open);
    entries
}
