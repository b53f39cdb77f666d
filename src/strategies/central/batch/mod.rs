//! `central-batch`: a dispatcher that re-optimises all open assignments in every tick.
//!
//! It assigns as many requests as it can, and then maximises their fares less the [`Objective`] of
//! the schedules. In a tick it chooses a few *candidate* vehicles for each waiting request, improves
//! the plans among those by local search, and offers what is left over to the whole fleet.

mod candidates;
mod division;
mod objective;
mod problem;
mod search;

use std::collections::BTreeMap;

use odtsim::{BadSetting, Dispatcher, Fleet, Request, RequestId, StrategySettings};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use serde::{Deserialize, Serialize};

use super::super::valuation::{TIME_WEIGHT_M_PER_S, Valuation, check_time_weight, worth};
use super::assign_all;
use super::insertion::insert_each;
use candidates::{Candidates, Chooser};
use objective::Objective;
use problem::{Job, Problem};

/// Fewer requests than this are not worth handing to another thread.
const REQUESTS_PER_TASK: usize = 32;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct BatchSettings {
    /// How often it ruins and repairs the plans in a tick, for each waiting request.
    pub effort: u32,
    /// It learns of a request only once a vehicle has come this near its origin.
    pub hearing_m: Option<f64>,
    pub time_weight_m_per_s: f64,
}

impl Default for BatchSettings {
    fn default() -> Self {
        Self { effort: 4, hearing_m: None, time_weight_m_per_s: TIME_WEIGHT_M_PER_S }
    }
}

impl StrategySettings for BatchSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("effort", self.effort, 0..=10_000)?;
        BadSetting::unless_within("hearing_m", self.hearing_m.unwrap_or(0.0), 0.0..=1e7)?;
        check_time_weight(self.time_weight_m_per_s)
    }
}

#[derive(Default)]
pub(crate) struct CentralBatch {
    settings: BatchSettings,
    objective: Objective,
    tick: u32,
    /// For each request that it knew of in the last tick.
    candidates: BTreeMap<RequestId, Candidates>,
}

impl Dispatcher for CentralBatch {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        self.tick += 1;
        let requests = self.known_requests(fleet);
        if requests.is_empty() {
            return;
        }
        let is_new = |request: &Request| !self.candidates.contains_key(&request.id);
        let new = requests.iter().filter(|request| is_new(request));
        self.objective.begin_tick(fleet, new.map(|request| request.origin));
        let candidates = self.find_candidates(fleet, &requests);

        let jobs = requests.iter().zip(&candidates).map(|(&request, candidates)| Job {
            request,
            worth: worth(fleet.fare(request)),
            is_promised: fleet.is_promised(request),
            is_new: is_new(request),
            candidates,
            holder: fleet.holder(request.id),
        });
        let jobs: Vec<_> = jobs.filter(|job| !job.candidates.is_empty()).collect();
        let servable: Vec<_> = jobs.iter().map(|job| job.request.id).collect();
        let problem = Problem::new(fleet, jobs, &self.objective);
        let random = ChaCha8Rng::seed_from_u64(fleet.random().to_bits());
        assign_all(fleet, &problem.solve(self.settings.effort, random));

        let is_left = |id| fleet.holder(id).is_none() && servable.binary_search(&id).is_ok();
        let left: Vec<_> = requests.iter().copied().filter(|it| is_left(it.id)).collect();
        insert_each(fleet, left.into_iter());
        self.candidates = requests.iter().map(|request| request.id).zip(candidates).collect();
    }
}

impl CentralBatch {
    pub(crate) fn new(&settings: &BatchSettings) -> Self {
        Self {
            settings,
            objective: Objective::new(settings.time_weight_m_per_s),
            ..Self::default()
        }
    }

    /// The waiting requests. With `hearing_m`, those that a vehicle has been near.
    fn known_requests<'a>(&self, fleet: &Fleet<'a>) -> Vec<&'a Request> {
        let Some(range) = self.settings.hearing_m else {
            return fleet.waiting_requests().collect();
        };
        let places: Vec<_> = fleet.schedules().map(|(id, _)| fleet.position(id)).collect();
        let is_heard = |request: &&Request| {
            let origin = fleet.network().position(request.origin);
            self.candidates.contains_key(&request.id)
                || places.iter().any(|place| place.metres_to(origin) <= range)
        };
        fleet.waiting_requests().filter(is_heard).collect()
    }

    /// They are chosen for the new requests, and anew for a share of the others.
    fn find_candidates(&self, fleet: &Fleet<'_>, requests: &[&Request]) -> Vec<Candidates> {
        let chooser = Chooser::new(fleet, &self.objective);
        let find = |&request: &&Request| {
            let is_due = chooser.is_due(self.tick + request.id.index() as u32);
            let known = self.candidates.get(&request.id).filter(|_| !is_due);
            let mut candidates = known.cloned().unwrap_or_else(|| chooser.choose(request));
            let holder = fleet.holder(request.id).filter(|holder| !candidates.contains(holder));
            candidates.extend(holder);
            candidates
        };
        requests.par_iter().with_min_len(REQUESTS_PER_TASK).map(find).collect()
    }
}
