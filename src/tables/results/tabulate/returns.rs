//! Counts the shifts that end with the vehicle away from its depot.

use crate::event::{Event, What};
use crate::sim::Scenario;
use crate::units::Time;

pub(super) struct Returns<'a> {
    scenario: &'a Scenario<'a>,
    /// By vehicle: since when it has been away, and when it is back if it is on its last link there.
    outings: Vec<Option<(Time, Option<Time>)>>,
    late: u32,
}

impl<'a> Returns<'a> {
    /// `None` unless the vehicles must return.
    pub(super) fn new(scenario: &'a Scenario<'a>) -> Option<Self> {
        let new = || Self { scenario, outings: vec![None; scenario.fleet.len()], late: 0 };
        scenario.settings.fleet.returns_to_depot().then(new)
    }

    pub(super) fn enter(&mut self, &Event { time, vehicle, what }: &Event) {
        let What::Drive(edge, until) = what else { return };
        let id = vehicle.index();
        if let Some((_, Some(_))) = self.outings[id] {
            self.late += self.missed_by(id);
            self.outings[id] = None;
        }
        let is_back = self.scenario.network.edge(edge).to == self.scenario.fleet[id].start;
        self.outings[id].get_or_insert((time, None)).1 = is_back.then_some(until);
    }

    /// At the end of the run.
    pub(super) fn late(&self) -> u32 {
        self.late + (0..self.outings.len()).map(|id| self.missed_by(id)).sum::<u32>()
    }

    /// The measured ends of shifts within a vehicle's latest outing.
    fn missed_by(&self, id: usize) -> u32 {
        let (spec, Some((left, back))) = (&self.scenario.fleet[id], self.outings[id]) else {
            return 0;
        };
        let measured = self.scenario.settings.measures.warm_up()..=self.scenario.end();
        let ends = spec.shifts.iter().filter(|&&span| !spec.ends_in_break(span)).map(|span| span.1);
        let is_missed = |end: &Time| left < *end && back.is_none_or(|back| *end < back);
        ends.filter(|end| measured.contains(end)).filter(is_missed).count() as u32
    }
}
