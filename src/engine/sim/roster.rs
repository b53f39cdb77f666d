//! The depots, shifts and breaks that the settings give a fleet.

use std::collections::BTreeMap;

use super::FleetSettings;
use super::fleet::VehicleSpec;
use super::shifts::{Shift, ShiftColumns, Span, spans};
use crate::demand::Clock;
use crate::error::Result;
use crate::input::Table;
use crate::units::{NodeId, Time};

/// Its multiples spread evenly between 0 and 1, however many are taken.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

#[derive(Debug, Default)]
pub struct Roster {
    depots: Vec<NodeId>,
    shifts: Vec<Shift>,
}

impl Roster {
    pub fn new(fleet: &FleetSettings, depots: Vec<NodeId>, clock: &Clock) -> Result<Self> {
        let mut table = Table::with_header("`fleet.shifts`", "list", &["shift_start", "shift_end"]);
        for (line, times) in (1..).zip(&fleet.shifts) {
            table.push(line, times.iter().map(|time| time.trim()))?;
        }
        let columns = ShiftColumns::find(&table, clock)?;
        let shifts = table.rows().filter_map(|row| columns.of(row).transpose());
        Ok(Self { depots, shifts: shifts.collect::<Result<_>>()? })
    }

    /// When any shift runs, up to `end`.
    pub(super) fn hours(&self, clock: &Clock, end: Time) -> Vec<Span> {
        spans(&self.shifts, true, clock, end)
    }

    /// The vehicles of each type take the shifts in turn, and those of each shift the depots.
    pub fn apply_to(
        &self,
        fleet: &mut [VehicleSpec],
        settings: &FleetSettings,
        clock: &Clock,
        end: Time,
    ) {
        let mut dealt = BTreeMap::new();
        for (id, spec) in (0..).zip(fleet) {
            let number = *dealt.entry(spec.kind.clone()).and_modify(|it| *it += 1).or_insert(0);
            let shifts = self.shifts.len().max(1);
            if let Some(&shift) = self.shifts.get(number % shifts) {
                spec.shifts = spans(&[shift], true, clock, end);
                spec.leaves = spec.shifts[0].0;
            }
            let depot = self.depots.get(number / shifts % self.depots.len().max(1));
            spec.start = depot.copied().unwrap_or(spec.start);
            spec.returns = settings.returns_to_depot();
            if let Some(work_s) = settings.break_after_s {
                let [work, rest] = [work_s, settings.break_s].map(Time::from_seconds);
                add_breaks(
                    spec,
                    Breaks { work, rest, phase: (f64::from(id) * GOLDEN_RATIO).fract() },
                    end,
                );
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Breaks {
    /// The longest stretch without one, and the length of one.
    work: Time,
    rest: Time,
    /// From 0 to 1: how late this vehicle takes them, so that not all rest at once.
    phase: f64,
}

fn add_breaks(spec: &mut VehicleSpec, breaks: Breaks, end: Time) {
    let whole = std::mem::take(&mut spec.shifts);
    let always = whole.is_empty().then_some((Time::ZERO, Time::UNLIMITED));
    for (mut from, to) in whole.into_iter().chain(always) {
        for start in breaks.starts((from, to), end) {
            spec.shifts.push((std::mem::replace(&mut from, start + breaks.rest), start));
            spec.breaks.push(start);
        }
        spec.shifts.push((from, to));
    }
}

impl Breaks {
    /// As few as will do, evenly apart. For a shift that never ends, those that begin before `end`.
    fn starts(self, (from, to): Span, end: Time) -> impl Iterator<Item = Time> {
        let Self { work, rest, phase } = self;
        let between = |least: i64, most: i64| least + ((most - least) as f64 * phase) as i64;
        let (first, stretch, count) = if to == Time::UNLIMITED {
            let first = between(work.0 / 2, work.0);
            (first, work.0, ((end - from).0 - first + (work + rest).0) / (work + rest).0)
        } else {
            let count = ((to - from + rest).0 - 1) / (work + rest).0;
            let stretch = ((to - from).0 - count * rest.0 + count) / (count + 1);
            let leeway = (work.0 - stretch).min(stretch / 2);
            (between(stretch - leeway, stretch + leeway), stretch, count)
        };
        (0..count).map(move |number| from + Time(first + number * (stretch + rest.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::{Breaks, Time};

    #[test]
    fn breaks_are_few_staggered_and_leave_no_stretch_too_long() {
        let minutes = |count: i64| Time(count * 60_000);
        let starts = |length, phase| {
            let breaks = Breaks { work: minutes(270), rest: minutes(45), phase };
            breaks.starts((Time::ZERO, minutes(length)), minutes(9999)).collect::<Vec<_>>()
        };
        assert_eq!(starts(270, 0.3), []);
        assert_eq!([starts(480, 0.0), starts(480, 1.0)], [[minutes(165)], [minutes(270)]]);
        assert_eq!([585, 586].map(|length| starts(length, 0.5).len()), [1, 2]);
        for (length, phase) in (1..2000).flat_map(|length| [(length, 0.0), (length, 0.99)]) {
            let mut from = Time::ZERO;
            for to in starts(length, phase).into_iter().chain([minutes(length)]) {
                assert!(from < to && to - from <= minutes(270), "{length}");
                from = to + minutes(45);
            }
        }
    }
}
