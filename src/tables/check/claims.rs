//! The rules of what enters and leaves a vehicle's schedule.

use super::at;
use super::playback::Player;
use super::state::{Job, take};
use super::turns::Stage;
use super::violation::Rule;
use crate::event::EventKind;
use crate::results::EventRow;

/// After these a vehicle finds its way anew, from the end of the link that it is on.
const CHANGES_OF_PLAN: [EventKind; 6] = [
    EventKind::Assign,
    EventKind::Release,
    EventKind::Yield,
    EventKind::HandOver,
    EventKind::PlanPickup,
    EventKind::PlanDropoff,
];

impl Player<'_, '_> {
    /// Keeps the vehicle's list of requests, and says whether the event fits it.
    pub(super) fn follow_schedule(&mut self, event: &EventRow, id: u32) -> bool {
        let state = &mut self.state;
        let (car, party) = (&mut state.cars[event.vehicle_id as usize], self.requests.party(id));
        let is_it = |job: &&mut Job| job.request == id;
        let counts = u32::from(self.now >= self.subject.measured_from());
        if CHANGES_OF_PLAN.contains(&event.kind) {
            car.stage = Stage::AtStop;
        }
        match event.kind {
            EventKind::Assign => {
                let is_new = take(&mut car.claimed, id).is_none();
                car.claimed.push(Job::new(id, self.now));
                if !party.claimants.contains(&event.vehicle_id) {
                    party.claimants.push(event.vehicle_id);
                }
                is_new && (party.heard || self.radio.is_none())
            }
            EventKind::Pull => {
                state.pulls += counts;
                let from_holder =
                    party.claimants.iter().any(|&c| Some(c) == event.other_vehicle_id);
                from_holder && car.claimed.iter_mut().any(|job| is_it(&job))
            }
            EventKind::HandOver | EventKind::Release => take(&mut car.claimed, id).is_some(),
            EventKind::Yield | EventKind::NoShow => {
                let lost = take(&mut car.claimed, id);
                if let Some(job) = lost.as_ref().filter(|_| counts == 1) {
                    state.wasted_trips += 1;
                    state.instant_yields += u32::from(job.assigned == self.now);
                    state.wasted += job.driven_toward;
                }
                lost.is_some()
            }
            EventKind::PlanPickup | EventKind::PlanDropoff => self.plan_stop(event, id).is_some(),
            _ => true,
        }
    }

    /// When a period begins, the plans from before it are timed anew, and may move their limits.
    fn plan_stop(&mut self, event: &EventRow, id: u32) -> Option<()> {
        let (vehicle, due) = (event.vehicle_id, at(event.until_s?));
        let (car, party) = (&mut self.state.cars[vehicle as usize], self.requests.party(id));
        let is_pickup = event.kind == EventKind::PlanPickup;
        let on_board = car.on_board.iter_mut().filter(|_| !is_pickup);
        let job = car.claimed.iter_mut().chain(on_board).find(|job| job.request == id)?;
        *(if is_pickup { &mut job.pickup_due } else { &mut job.dropoff_due }) = Some(due);
        if self.now == self.period_began && job.assigned < self.now {
            let moved = job.moved.get_or_insert_default();
            if is_pickup {
                moved.pickup = moved.pickup.max(due);
                party.waits_until = party.waits_until.max(due);
            } else {
                let pickup = job.pickup_due.unwrap_or(due);
                moved.dropoff = moved.dropoff.max(due);
                moved.ride = moved.ride.max(due - pickup - self.subject.boarding(&party.row));
            }
        }
        self.log.require(
            self.subject.may_stop(vehicle, due) || job.moved.is_some(),
            Rule::Shift,
            format_args!("vehicle {vehicle} plans a stop for request {id} outside its shift"),
        );
        let latest = at(party.row.window_close_s).max(job.moved.unwrap_or_default().pickup);
        (!is_pickup || due <= latest).then_some(())
    }
}
