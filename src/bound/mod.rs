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

mod drives;
mod grid;
mod packing;
mod prices;
mod problem;
mod routes;
mod search;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure_within};
use crate::sim::{FleetSettings, Scenario};
use grid::Grid;
use problem::{Goal, Problem};
use search::Search;

/// Covers the rounding of sums of money, and the solver's tolerance.
const TOLERANCE: f64 = 1e-6;

/// `[bound]`
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    pub enabled: bool,
    /// The most routes to list in search of a proof.
    pub max_routes: u32,
    /// The most branch-and-bound nodes for one list of routes.
    pub max_nodes: u32,
}

impl Default for Settings {
    fn default() -> Self {
        Self { enabled: false, max_routes: 1500, max_nodes: 50 }
    }
}

impl Settings {
    pub(crate) fn validate(&self, fleet: &FleetSettings) -> Result<()> {
        if self.enabled {
            ensure_unpooled(fleet)?;
        }
        ensure_within("bound.max_routes", self.max_routes, 0..=100_000)?;
        ensure_within("bound.max_nodes", self.max_nodes, 1..=1_000_000)
    }
}

/// What no strategy can exceed. The two values may need different plans.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    pub served: u32,
    pub profit: f64,
    /// Whether a plan was found that reaches the bound; for profit, to one part in 100,000.
    pub served_is_optimum: bool,
    pub profit_is_optimum: bool,
    /// What the best plan found reaches, so that the optimum is no lower.
    pub served_found: u32,
    pub profit_found: f64,
}

pub(crate) fn solve(scenario: &Scenario, settings: &Settings) -> Result<Bound> {
    ensure_unpooled(&scenario.settings.fleet)?;
    let problem = Problem::new(scenario)?;
    let grid = Grid::new(&problem)?;
    let profit = Search::run(&problem, &grid, Goal::Profit, Vec::new(), settings);
    let served = Search::run(&problem, &grid, Goal::Served, profit.plan.clone(), settings);
    Ok(Bound {
        served: served.upper as u32,
        profit: if profit.upper > 0.0 { profit.upper + TOLERANCE } else { 0.0 },
        served_is_optimum: served.is_optimum(),
        profit_is_optimum: profit.is_optimum(),
        served_found: served.value as u32,
        profit_found: profit.value,
    })
}

fn ensure_unpooled(fleet: &FleetSettings) -> Result<()> {
    if fleet.pooling {
        return Err(Error::new(
            "the offline bound holds only without pooling, and `fleet.pooling` is true",
            "set `fleet.pooling` or `bound.enabled` to false",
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
