//! When each vehicle works. `vehicles.parquet` has its first start and its last end, and
//! `shifts.parquet` the breaks between them.

use std::ops::Range;

use super::state::{Car, Errand};
use super::violation::{Log, Rule};
use super::{Subject, at};
use crate::results::ShiftRow;
use crate::units::Time;

impl Subject<'_> {
    /// The time off that holds `time`: before the first shift, in a break, or after the last.
    pub(super) fn time_off(self, vehicle: u32, time: Time) -> Option<Range<Time>> {
        let row = &self.vehicles[vehicle as usize];
        let before = row.shift_start_s.map(|start| -Time::UNLIMITED..at(start));
        let after = row.shift_end_s.map(|end| at(end)..Time::UNLIMITED);
        let breaks = ShiftRow::of_vehicle(self.shifts, vehicle)
            .windows(2)
            .filter_map(|pair| Some(at(pair[0].end_s?)..at(pair[1].start_s)));
        before.into_iter().chain(breaks).chain(after).find(|span| span.contains(&time))
    }

    /// Off shift, a vehicle only finishes what it took on before, and returns to its depot.
    pub(super) fn may_drive(self, vehicle: u32, car: &Car, now: Time) -> bool {
        let mut jobs = car.claimed.iter().chain(&car.on_board);
        car.errand == Some(Errand::ToDepot)
            || self
                .time_off(vehicle, now)
                .is_none_or(|off| jobs.any(|job| job.assigned < off.start))
    }

    /// A stop may fall on the very end of a shift.
    pub(super) fn may_stop(self, vehicle: u32, time: Time) -> bool {
        self.time_off(vehicle, time).is_none_or(|off| off.start == time)
    }
}

pub(super) fn verify(subject: Subject, log: &mut Log) {
    let mut listed = 0;
    for vehicle in subject.vehicles {
        let rows = ShiftRow::of_vehicle(subject.shifts, vehicle.vehicle_id);
        listed += rows.len();
        let what = format_args!("vehicle {} does not take its breaks as set", vehicle.vehicle_id);
        log.require(takes_its_breaks(subject, rows), Rule::Shift, what);
        let Some((first, last)) = rows.first().zip(rows.last()) else { continue };
        let times = rows.iter().flat_map(|row| [row.start_s, row.end_s.unwrap_or(f64::INFINITY)]);
        log.require(
            times.is_sorted()
                && (Some(first.start_s), last.end_s)
                    == (vehicle.shift_start_s, vehicle.shift_end_s),
            Rule::Shift,
            format_args!(
                "the shifts of vehicle {} are out of order, or not those of its row",
                vehicle.vehicle_id
            ),
        );
    }
    log.require(
        listed == subject.shifts.len(),
        Rule::Tables,
        format_args!("it has shifts of no vehicle"),
    );
}

fn takes_its_breaks(subject: Subject, rows: &[ShiftRow]) -> bool {
    let fleet = &subject.settings.fleet;
    let Some(longest) = fleet.break_after_s.map(at) else {
        return rows.iter().all(|row| !row.break_follows);
    };
    let end = |row: &ShiftRow| row.end_s.map_or(subject.end(), at);
    let is_kept = |(row, next): (&ShiftRow, Option<&ShiftRow>)| {
        let rest = next.map(|next| at(next.start_s) - end(row));
        end(row) - at(row.start_s) <= longest
            && (!row.break_follows || rest == Some(at(fleet.break_s)))
    };
    !rows.is_empty() && rows.iter().zip(rows.iter().skip(1).map(Some).chain([None])).all(is_kept)
}
