//! What a vehicle and the plugs cost, and the run's columns that follow from that.

use super::state::State;
use super::violation::{Log, columns};
use super::{Subject, at, share};
use crate::results::{ShiftRow, VehicleRow};
use crate::units::Time;

impl Subject<'_> {
    /// For `km` of driving, and for the measured time up to `time`.
    pub(super) fn cost_of(self, row: &VehicleRow, km: f64, time: Time) -> f64 {
        let mut cost = self.price(km, row.cost_per_unit) + self.energy_cost(row, km);
        if row.cost_per_hour + row.cost_per_day > 0.0 {
            cost += row.cost_per_hour * self.hours_on_shift(row, time);
            cost += row.cost_per_day * self.days_by(time);
        }
        cost
    }

    pub(super) fn cost_of_plugs(self, time: Time) -> f64 {
        let each = self.settings.charging.cost_per_plug_day * self.days_by(time);
        self.stations.iter().map(|station| each * f64::from(station.plugs)).sum()
    }

    fn energy_cost(self, row: &VehicleRow, km: f64) -> f64 {
        km * row.kwh_per_km.unwrap_or(0.0) * self.settings.money.price_per_kwh
    }

    fn days_by(self, time: Time) -> f64 {
        let hours = self.measured_hours(Time::ZERO, time);
        match self.settings.money.days {
            Some(days) => days * hours / self.measured_hours(Time::ZERO, self.end()),
            None => hours / 24.0,
        }
    }

    pub(super) fn measured_hours(self, from: Time, to: Time) -> f64 {
        let clamp =
            |time: Time| time.clamp(self.measured_from(), self.end().max(self.measured_from()));
        (clamp(to.max(from)) - clamp(from)).seconds() / 3600.0
    }

    fn hours_on_shift(self, row: &VehicleRow, time: Time) -> f64 {
        let own = |shift: &ShiftRow| {
            self.measured_hours(
                at(shift.start_s),
                shift.end_s.map_or(time, |end| time.min(at(end))),
            )
        };
        match ShiftRow::of_vehicle(self.shifts, row.vehicle_id) {
            [] => self.measured_hours(Time::ZERO, time),
            shifts => shifts.iter().map(own).sum(),
        }
    }
}

/// The run's `cost`, `income` and `served` are verified elsewhere.
pub(super) fn verify(subject: Subject, state: &State, passengers: u64, log: &mut Log) {
    let (run, end) = (subject.run, subject.end());
    let (mut hours, mut for_time, mut fixed, mut kwh) =
        (0.0, 0.0, subject.cost_of_plugs(end), None);
    for (row, car) in subject.vehicles.iter().zip(&state.cars) {
        let on_shift = subject.hours_on_shift(row, end);
        let used = row.kwh_per_km.map(|rate| rate * car.distance.km());
        log.compare(
            format_args!("vehicle {}", row.vehicle_id),
            columns!(row;
                Totals: service_s = on_shift * 3600.0,
                Battery: energy_kwh = used,
            ),
        );
        hours += on_shift;
        for_time += on_shift * row.cost_per_hour;
        fixed += subject.days_by(end) * row.cost_per_day;
        kwh = used.map(|used| used + kwh.unwrap_or(0.0)).or(kwh);
    }
    log.compare(
        "the run",
        columns!(run;
            Totals: service_h = hours,
            Totals: busy_h = state.cars.iter().map(|car| car.busy.seconds()).sum::<f64>() / 3600.0,
            Totals: passengers_per_vehicle_h = share(passengers as f64, hours),
            Battery: energy_kwh = kwh,
            Money: energy_cost = kwh.unwrap_or(0.0) * subject.settings.money.price_per_kwh,
            Money: time_cost = for_time,
            Money: fixed_cost = fixed,
            Money: cost_per_trip = share(run.cost, run.served.into()),
            Money: subsidy_per_trip = share(run.cost - run.income, run.served.into()),
        ),
    );
}
