//! The rules of errands, and of the return to a depot.
//!
//! A plan that was feasible can stop being so: when travel times change, or when it loses a request and
//! the faster way is the longer one. Until it next takes a request, the vehicle then has an *excuse*.

use super::at;
use super::playback::Player;
use super::state::{Errand, Excuses};
use super::violation::Rule;
use crate::event::EventKind;
use crate::results::{EventRow, ShiftRow};
use crate::units::Time;

impl Player<'_, '_> {
    /// For an event that begins, furthers or ends one, at `node`.
    pub(super) fn run_errand(&mut self, event: &EventRow, node: u32) {
        let (vehicle, kind) = (event.vehicle_id, event.kind);
        let (row, car) =
            (&self.subject.vehicles[vehicle as usize], &self.state.cars[vehicle as usize]);
        let is_charger = self.chargers.has(node) && row.battery_kwh.is_some();
        let next = match (kind, car.errand) {
            (EventKind::ToCharger, None) if is_charger => Ok(Some(Errand::ToCharger(node))),
            (EventKind::Queue, Some(Errand::ToCharger(to))) if to == node && !car.is_busy() => {
                Ok(Some(Errand::Queued(node)))
            }
            (EventKind::PlugIn, Some(Errand::Queued(at))) if at == node => {
                Ok(Some(Errand::Plugged(node)))
            }
            (EventKind::Unplug, Some(Errand::Plugged(at)))
            | (EventKind::SkipCharger, Some(Errand::ToCharger(at) | Errand::Queued(at)))
                if at == node =>
            {
                Ok(None)
            }
            (EventKind::ToDepot, None) if row.depot_source == Some(node) && !car.is_busy() => {
                Ok(Some(Errand::ToDepot))
            }
            (EventKind::AtDepot, Some(Errand::ToDepot)) if row.depot_source == Some(node) => {
                Ok(None)
            }
            _ => Err(()),
        };
        let Ok(next) = next else {
            let what = format_args!("vehicle {vehicle} cannot have a `{}` at {node}", kind.label());
            return self.log.report(Rule::Errand, what);
        };
        let before = std::mem::replace(&mut self.state.cars[vehicle as usize].errand, next);
        if matches!(kind, EventKind::Queue | EventKind::AtDepot) {
            self.pull_over(event, node);
        }
        match (before, next) {
            (_, Some(Errand::Queued(_))) => self.join_queue(vehicle, node),
            (_, Some(Errand::Plugged(_))) => self.plug_in(vehicle, node),
            (Some(Errand::Queued(_) | Errand::Plugged(_)), None) => {
                self.leave_charger(vehicle, node)
            }
            _ => {}
        }
    }

    /// For any event.
    pub(super) fn mind_errand(&mut self, event: &EventRow) {
        let (vehicle, car) = (event.vehicle_id, &mut self.state.cars[event.vehicle_id as usize]);
        let is_allowed = match event.kind {
            EventKind::Assign => {
                car.excuses = Excuses::default();
                car.errand.is_none()
            }
            EventKind::Release | EventKind::HandOver | EventKind::Yield | EventKind::NoShow => {
                car.excuses = Excuses::ALL;
                true
            }
            EventKind::Drive => !matches!(car.errand, Some(Errand::Queued(_) | Errand::Plugged(_))),
            _ => true,
        };
        let what = format_args!("vehicle {vehicle} has a `{}` on an errand", event.kind.label());
        self.log.require(is_allowed, Rule::Errand, what);
    }

    /// For a vehicle that is where it is, or on its way there, `until` then.
    pub(super) fn verify_route(&mut self, vehicle: u32, until: Time) {
        let Some(longest) = self.subject.settings.fleet.longest_route_s.map(at) else { return };
        let (row, car) =
            (&self.subject.vehicles[vehicle as usize], &mut self.state.cars[vehicle as usize]);
        if car.node != row.start_source || car.arrives() > self.now {
            let is_in_time = until <= *car.set_off.get_or_insert(self.now) + longest;
            let what = format_args!("vehicle {vehicle} is out for longer than its longest route");
            self.log.require(is_in_time || car.excuses.to_be_late, Rule::Depot, what);
        }
    }

    /// For the shifts that have ended since the vehicle's last event.
    pub(super) fn verify_returns(&mut self, vehicle: u32) {
        let Some(depot) = self.subject.vehicles[vehicle as usize].depot_source else { return };
        self.verify_route(vehicle, self.now);
        let car = &mut self.state.cars[vehicle as usize];
        for shift in &ShiftRow::of_vehicle(self.subject.shifts, vehicle)[car.shifts_ended..] {
            let Some(end) = shift.end_s.map(at).filter(|&end| end <= self.now) else { break };
            car.shifts_ended += 1;
            car.set_off = car.set_off.filter(|_| car.node != depot);
            if !shift.break_follows && (car.node != depot || car.arrives() > end) {
                self.state.late_returns += u32::from(end >= self.subject.measured_from());
                let what =
                    format_args!("vehicle {vehicle} is not at its depot when its shift ends");
                self.log.require(car.excuses.to_be_late, Rule::Depot, what);
            }
        }
    }
}
