//! What a vehicle costs, over the measured part of a run up to some time.

use std::iter::Sum;

use crate::demand::DAY;
use crate::sim::{Scenario, VehicleSpec};
use crate::units::{Distance, Time};

#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    pub driving: f64,
    pub energy: f64,
    pub time: f64,
    pub fixed: f64,
}

impl Costs {
    pub(super) fn of(scenario: &Scenario, spec: &VehicleSpec, driven: Distance, by: Time) -> Self {
        let (money, traits) = (&scenario.settings.money, spec.traits);
        Self {
            driving: money.price(driven, traits.cost_per_unit),
            energy: money.price(driven, money.energy_per_unit(traits.kwh_per_km)),
            time: traits.cost_per_hour * hours(in_service(scenario, spec, by)),
            fixed: traits.cost_per_day * days(scenario, by),
        }
    }

    pub(super) fn total(self) -> f64 {
        self.driving + self.energy + self.time + self.fixed
    }
}

impl Sum for Costs {
    fn sum<I: Iterator<Item = Self>>(all: I) -> Self {
        all.fold(Self::default(), |sum, it| Self {
            driving: sum.driving + it.driving,
            energy: sum.energy + it.energy,
            time: sum.time + it.time,
            fixed: sum.fixed + it.fixed,
        })
    }
}

pub(super) fn in_service(scenario: &Scenario, spec: &VehicleSpec, by: Time) -> Time {
    let always = spec.shifts.is_empty().then_some((Time::ZERO, by));
    let shifts = spec.shifts.iter().copied().chain(always);
    shifts.map(|(from, to)| measured(scenario, from, to.min(by))).sum()
}

/// How much of a span is after the warm-up.
pub(super) fn measured(scenario: &Scenario, from: Time, to: Time) -> Time {
    (to - from.max(scenario.settings.measures.warm_up())).max(Time::ZERO)
}

pub(super) fn hours(time: Time) -> f64 {
    time.seconds() / 3600.0
}

pub(super) fn days(scenario: &Scenario, by: Time) -> f64 {
    let [so_far, whole] =
        [by, scenario.end()].map(|to| measured(scenario, Time::ZERO, to).seconds());
    scenario.settings.money.days.map_or(so_far / DAY.seconds(), |days| days * so_far / whole)
}
