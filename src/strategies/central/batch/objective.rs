//! What `central-batch` takes a schedule to cost: its driving, and at `time_weight_m_per_s`, the time
//! until the vehicle is free and the charges of [`Foresight`].

use std::collections::VecDeque;

use odtsim::{Cost, Fleet, Insertion, Network, NodeId, Request, Schedule, Time};

use super::super::super::appraisal::Appraisal;
use super::super::super::foresight::Foresight;
use super::Valuation;

/// The drive back is the mean of those to this many of the latest origins. It is left out until the
/// least number is known.
const MOST_ORIGINS: usize = 64;
const LEAST_ORIGINS: usize = 16;
/// How much it counts, in percent.
const DRIVE_BACK_WEIGHT: i64 = 150;
const MEASURED_EVERY: Time = Time::from_raw(300_000);

#[derive(Default)]
pub(super) struct Objective {
    valuation: Valuation,
    now: Time,
    /// The newest is last.
    latest_origins: VecDeque<NodeId>,
    /// Those that the drives back were last measured to.
    origins: Vec<NodeId>,
    /// By source.
    drives_back: Vec<Time>,
    next_measuring: Time,
}

impl Objective {
    pub(super) fn new(time_weight_m_per_s: f64) -> Self {
        let valuation = Valuation { time_weight_m_per_s, ..Valuation::DISTANCE };
        Self { valuation, ..Self::default() }
    }

    pub(super) fn begin_tick(&mut self, fleet: &Fleet<'_>, new: impl Iterator<Item = NodeId>) {
        self.now = fleet.now();
        self.latest_origins.extend(new);
        self.latest_origins.drain(..self.latest_origins.len().saturating_sub(MOST_ORIGINS));
        if self.now >= self.next_measuring && self.latest_origins.len() >= LEAST_ORIGINS {
            self.next_measuring = self.now + MEASURED_EVERY;
            self.origins = self.latest_origins.iter().copied().collect();
            let network = fleet.network();
            self.drives_back = network.sources().map(|node| self.measure(network, node)).collect();
        }
    }

    pub(super) fn of(&self, network: &Network, schedule: &Schedule) -> Cost {
        Appraisal::new(&self.valuation, Some(self), network, schedule).value()
    }

    /// What a time weighs for the vehicle that has this schedule.
    pub(super) fn of_time(&self, schedule: &Schedule, time: Time) -> Cost {
        self.valuation.of_time(schedule, time)
    }

    /// The insertion of least [`Schedule::cost`], priced by this objective, if that is under `limit`.
    pub(super) fn insertion_below(
        &self,
        schedule: &Schedule,
        network: &Network,
        request: &Request,
        limit: Cost,
    ) -> Option<Insertion> {
        Appraisal::new(&self.valuation, Some(self), network, schedule)
            .insertion_below(request, limit)
    }

    /// Lower bounds stand in for the drives, as they are close and need no routing.
    fn measure(&self, network: &Network, node: NodeId) -> Time {
        let sum: Time = self.origins.iter().map(|&to| network.time_at_least(node, to)).sum();
        Time::from_raw(sum.raw() * DRIVE_BACK_WEIGHT / 100 / self.origins.len().max(1) as i64)
    }
}

impl Foresight for Objective {
    const DELIVERY_WEIGHT: u32 = 1;

    fn now(&self) -> Time {
        self.now
    }

    fn drive_back(&self, network: &Network, from: NodeId) -> Time {
        self.drives_back.get(from.index()).copied().unwrap_or_else(|| self.measure(network, from))
    }
}
