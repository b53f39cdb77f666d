//! The rules of `service.answer_within_s`: a passenger is told yes or no in time, and a yes is kept.

use super::playback::Player;
use super::violation::Rule;
use super::{Subject, at};
use crate::event::EventKind;
use crate::results::{EventRow, RequestRow};
use crate::units::Time;

impl Subject<'_> {
    /// The start of the last tick within the time limit, or of the tick in which the request appears.
    pub(super) fn answer_time(self, request: &RequestRow) -> Option<Time> {
        let (limit, released) = (self.settings.service.answer_within_s?, at(request.released_s));
        let tick = self.start_of(1).0;
        Some(Time(tick * (self.tick_of(released) as i64).max((released + at(limit)).0 / tick)))
    }
}

impl Player<'_, '_> {
    /// For an event about a live request, before it has changed anything.
    pub(super) fn verify_answer(&mut self, event: &EventRow, id: u32) {
        let (vehicle, party) = (event.vehicle_id, self.requests.party(id));
        let due = self.subject.answer_time(&party.row);
        let is_past = due.is_some_and(|due| due < self.now);
        let fault = match event.kind {
            EventKind::Promise => {
                party.promised = true;
                let holds = self.state.cars[vehicle as usize].has_claimed(id);
                (due != Some(self.now) || !holds).then_some("is not due for an answer from it")
            }
            EventKind::Assign | EventKind::Pickup if is_past && !party.promised => {
                Some("was never told yes")
            }
            EventKind::Release | EventKind::HandOver if is_past && !self.subject.run.central => {
                (party.promised && party.pickup.is_none()).then_some("was promised a ride")
            }
            _ => None,
        };
        if let Some(fault) = fault {
            let kind = event.kind.label();
            let what = format_args!("vehicle {vehicle} has a `{kind}`, yet request {id} {fault}");
            self.log.report(Rule::Promise, what);
        }
    }

    /// After a tick's decisions, whoever waits past their answer is in a schedule if and only if
    /// they were told yes.
    pub(super) fn verify_promises(&mut self) {
        if self.subject.settings.service.answer_within_s.is_none() {
            return;
        }
        for party in self.requests.iter().filter(|party| party.pickup.is_none()) {
            let is_answered = self.subject.answer_time(&party.row) <= Some(self.now);
            let has_left = party.has_cancelled(self.now) || party.was_missed;
            if is_answered && !has_left && party.promised != party.is_held(&self.state.cars) {
                let fault = match party.promised {
                    true => "was told yes, and is in no schedule",
                    false => "is in a schedule, and was not told yes",
                };
                let id = party.row.request_id;
                self.log.report(Rule::Promise, format_args!("request {id} {fault}"));
            }
        }
    }
}
