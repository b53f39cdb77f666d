//! What must hold between the runs of a folder, and between a run and its bound.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::violation::{Log, Rule, Violation};
use crate::error::Result;
use crate::results::{BoundRow, Folder, RequestRow, RunRow};

/// A hash of what a run's requests ask for, and of their direct routes.
#[derive(Default)]
pub(super) struct DemandHash(FxHasher);

impl DemandHash {
    pub(super) fn add(&mut self, row: &RequestRow) {
        let times = [row.released_s, row.window_open_s, row.window_close_s].map(f64::to_bits);
        let limits = [row.deadline_s, row.longest_ride_s].map(|limit| limit.map(f64::to_bits));
        let direct = [row.direct_s, row.direct_km].map(f64::to_bits);
        let needs = [row.earliest_dropoff_s, row.cancels_s].map(|time| time.map(f64::to_bits));
        (row.wheelchairs, row.no_show, needs).hash(&mut self.0);
        (row.origin, row.destination, row.seats, times, limits, direct).hash(&mut self.0);
    }
}

/// Compares each run with the earlier ones, and with its bound.
pub(super) struct Comparer {
    run_ids: BTreeSet<u64>,
    /// By scenario and seed: the first run, and a hash of its requests.
    demands: BTreeMap<(u32, u64), (u64, u64)>,
    /// By scenario, fleet size and seed.
    bounds: BTreeMap<(u32, u32, u64), BoundRow>,
}

impl Comparer {
    pub(super) fn new(folder: &Folder) -> Result<Self> {
        let mut bounds = BTreeMap::new();
        if folder.has::<BoundRow>() {
            for row in folder.rows::<BoundRow>()? {
                let row = row?;
                bounds.insert((row.scenario_id, row.fleet_size, row.seed), row);
            }
        }
        Ok(Self { run_ids: BTreeSet::new(), demands: BTreeMap::new(), bounds })
    }

    pub(super) fn bound_of(&self, run: &RunRow) -> Option<&BoundRow> {
        self.bounds.get(&(run.scenario_id, run.fleet_size, run.seed))
    }

    pub(super) fn compare(&mut self, run: &RunRow, demand: &DemandHash) -> Vec<Violation> {
        let mut log = Log::default();
        let is_new = self.run_ids.insert(run.run_id);
        log.require(is_new, Rule::Tables, format_args!("another run has the same id"));

        let hash = demand.0.finish();
        let (first, theirs) =
            *self.demands.entry((run.scenario_id, run.seed)).or_insert((run.run_id, hash));
        let what = format_args!("its requests differ from those of run {first}");
        log.require(hash == theirs, Rule::Demand, what);

        if let Some(&BoundRow { served_bound, profit_bound, .. }) = self.bound_of(run) {
            let RunRow { served, profit, .. } = *run;
            let what = format_args!("it serves {served}, above the bound of {served_bound}");
            log.require(served <= served_bound, Rule::Bound, what);
            let what = format_args!("its profit is {profit}, above the bound of {profit_bound}");
            log.require(profit <= profit_bound + 1e-6, Rule::Bound, what);
        }
        log.into_violations()
    }
}
