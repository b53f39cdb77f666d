//! One tick's assignment problem.

use odtsim::{Cost, Fleet, Network, Request, Schedule, VehicleId};

use super::Objective;

/// A waiting request.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub request: &'a Request,
    pub worth: Cost,
    pub is_promised: bool,
    /// Whether this is its first tick.
    pub is_new: bool,
    /// Its holder is among them.
    pub candidates: &'a [VehicleId],
    pub holder: Option<VehicleId>,
}

pub(super) struct Problem<'a> {
    pub network: &'a Network,
    pub objective: &'a Objective,
    /// In order of id.
    pub jobs: Vec<Job<'a>>,
    /// In order of id.
    pub schedules: Vec<(VehicleId, Schedule)>,
}

impl<'a> Problem<'a> {
    /// Of the fleet, it takes the vehicles that are candidates for some job.
    pub(super) fn new(fleet: &Fleet<'a>, jobs: Vec<Job<'a>>, objective: &'a Objective) -> Self {
        let mut is_candidate = vec![false; fleet.schedules().len()];
        jobs.iter().flat_map(|job| job.candidates).for_each(|id| is_candidate[id.index()] = true);
        let candidates = fleet.schedules().filter(|(id, _)| is_candidate[id.index()]);
        let schedules = candidates.map(|(id, schedule)| (id, schedule.clone())).collect();
        Self { network: fleet.network(), objective, jobs, schedules }
    }

    /// Where a vehicle is among the schedules, if it is in this part.
    pub(super) fn place_of(&self, vehicle: VehicleId) -> Option<usize> {
        self.schedules.binary_search_by_key(&vehicle, |&(id, _)| id).ok()
    }
}
