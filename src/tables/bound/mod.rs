//! The offline optimum: the most that a fleet could serve or earn, knowing every request in advance
//! and carrying one party at a time.
//!
//! A *job* is a request that could be served in time, a *route* is the jobs of one vehicle in order,
//! and a *plan* is routes that share no job.
//!
//! 1. [`grid`] lays out all routes as the paths of a time-expanded graph.
//! 2. [`prices`] lets routes share jobs, but charges for each. Any prices give an upper bound.
//! 3. The routes that vehicles favour at those prices give a plan, which [`packing`] improves.
//! 4. If a gap is left, [`routes`] lists all routes that a better plan could have. If they are few,
//!    packing them gives the optimum.
//! 5. The engine drives the best plans ([`execution`]), and only what it serves counts as found.

mod drives;
mod execution;
mod grid;
mod packing;
mod prices;
mod problem;
mod routes;
mod search;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::demand::Request;
use crate::error::{Error, Result, ensure_within};
use crate::sim::{self, Scenario};
use crate::units::Time;
use execution::execute;
use grid::Grid;
use problem::{Goal, Problem};
use search::Search;

/// Covers the rounding of sums of money, and the solver's tolerance.
const TOLERANCE: f64 = 1e-6;

/// `[bound]`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BoundSettings {
    pub enabled: bool,
    /// The most routes to list in search of a proof.
    pub max_routes: u32,
    /// The most branch-and-bound nodes for one list of routes.
    pub max_nodes: u32,
}

impl Default for BoundSettings {
    fn default() -> Self {
        Self { enabled: false, max_routes: 1500, max_nodes: 50 }
    }
}

impl BoundSettings {
    pub fn validate_for(&self, sim: &sim::ModelSettings) -> Result<()> {
        if self.enabled {
            ensure_supported(sim)?;
        }
        ensure_within("bound.max_routes", self.max_routes, 0..=100_000)?;
        ensure_within("bound.max_nodes", self.max_nodes, 1..=1_000_000)
    }
}

/// What no strategy can exceed. The two values may need different plans.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    pub served: u32,
    pub profit: f64,
    /// Whether a plan was found that reaches the bound; for profit, to one part in 100,000.
    pub served_is_optimum: bool,
    pub profit_is_optimum: bool,
    /// What the best plan found reaches, so that the optimum is no lower.
    pub served_found: u32,
    pub profit_found: f64,
}

pub fn solve(scenario: &Scenario, settings: &BoundSettings) -> Result<Bound> {
    ensure_supported(scenario.settings)?;
    if !scenario.network.layout().periods.list.is_empty() {
        return Err(Error::new(
            "the offline bound holds only for fixed travel times, and this network's vary by period",
            "use one set of travel times, or set `bound.enabled` to false",
        ));
    }
    if scenario.fleet.iter().any(|vehicle| vehicle.shifts.len() > 1) {
        return Err(Error::new(
            "the offline bound holds only for one shift a vehicle, and this fleet has some with more",
            "give each vehicle one shift, or set `bound.enabled` to false",
        ));
    }
    let is_plain = |it: &Request| {
        it.wheelchairs == 0
            && it.earliest_dropoff == Time::ZERO
            && it.cancels == Time::UNLIMITED
            && !it.is_absent
    };
    if !scenario.requests.iter().all(is_plain) {
        return Err(Error::new(
            "the offline bound does not cover wheelchairs, earliest drop-offs, cancellations or no-shows",
            "leave those out, or set `bound.enabled` to false",
        ));
    }
    let problem = Problem::new(scenario)?;
    let grid = Grid::new(&problem)?;
    let profit = Search::run(&problem, &grid, Goal::Profit, Vec::new(), settings);
    let served = Search::run(&problem, &grid, Goal::Served, profit.plan.clone(), settings);
    let served_by = |plan| execute(scenario, &problem, plan).map(|achieved| achieved.served);
    let served_found = served_by(&served.plan)?.max(served_by(&profit.plan)?);
    let profit_found = profit_found(scenario, &problem, &profit)?;
    Ok(Bound {
        served: served.upper as u32,
        profit: if profit.upper > 0.0 { profit.upper + TOLERANCE } else { 0.0 },
        served_is_optimum: served.is_reached_by(served_found.into()),
        profit_is_optimum: profit.is_reached_by(profit_found),
        served_found,
        profit_found,
    })
}

/// The plan's own value differs from the engine's by its slower and shorter empty drives. It stands
/// if its drives are exact and the engine serves the whole plan.
fn profit_found(scenario: &Scenario, problem: &Problem, search: &Search) -> Result<f64> {
    let achieved = execute(scenario, problem, &search.plan)?;
    let planned: usize = search.plan.iter().map(|route| route.jobs.len()).sum();
    let is_confirmed = problem.has_exact_drives && achieved.served as usize == planned;
    Ok(if is_confirmed { search.value } else { achieved.profit.max(0.0) })
}

fn ensure_supported(sim: &sim::ModelSettings) -> Result<()> {
    if sim.fleet.pooling {
        return Err(Error::new(
            "the offline bound holds only without pooling, and `fleet.pooling` is true",
            "set `fleet.pooling` or `bound.enabled` to false",
        ));
    }
    let fleet = &sim.fleet;
    let beyond = [
        (sim.has_overheads(), "costs other than for distance"),
        (sim.service.has_walking(), "walking"),
        (fleet.has_batteries(), "batteries"),
        (fleet.returns_to_depot(), "returns to a depot"),
    ];
    if let Some((_, what)) = beyond.into_iter().find(|it| it.0) {
        let cause = format!("the offline bound does not cover {what}");
        return Err(Error::new(cause, "leave those out, or set `bound.enabled` to false"));
    }
    if sim.measures.warm_up_s > 0.0 {
        return Err(Error::new(
            "the offline bound holds only for whole runs, and `measures.warm_up_s` leaves a part out",
            "set `measures.warm_up_s` to 0, or `bound.enabled` to false",
        ));
    }
    Ok(())
}

fn too_large(what: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the run is too large for the offline bound: {what}"),
        "use fewer requests, shorter windows or a smaller network, or set `bound.enabled` to false",
    )
}
