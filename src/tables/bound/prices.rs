//! Lagrangian relaxation. Each vehicle takes its best path as if it were alone, and pays a price for
//! each job. What all vehicles keep, plus every price once, is at least the value of any plan.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::grid::{Grid, Paths};
use super::problem::{Objective, Problem, Route};

const ROUNDS: u32 = 3000;
const POLISHING_ROUNDS: u32 = 1000;
const DIVING_ROUNDS: u32 = 150;
const FAVOURITES: usize = 600;

/// Prices, and the bound that they give.
#[derive(Clone)]
pub(super) struct Priced {
    /// By job, and never negative.
    pub prices: Vec<f64>,
    /// By class.
    pub paths: Vec<Paths>,
    pub bound: f64,
    /// For each job, how many more vehicles take it than may.
    excess: Vec<f64>,
}

/// The vehicles and the jobs that are still to be matched.
#[derive(Clone)]
pub(super) struct Relaxation<'a> {
    pub problem: &'a Problem,
    pub grid: &'a Grid,
    pub objective: &'a Objective,
    /// By depot.
    vehicles: Vec<u32>,
    /// By job.
    open: Vec<bool>,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(problem: &'a Problem, grid: &'a Grid, objective: &'a Objective) -> Self {
        let vehicles = problem.depots.iter().map(|depot| depot.vehicles.len() as u32).collect();
        Self { problem, grid, objective, vehicles, open: vec![true; problem.jobs.len()] }
    }

    /// Looks for the prices with the lowest bound, and stops early at one below `enough`. Also gives
    /// the routes that were taken on the way, the most taken first.
    pub(super) fn settle(&self, enough: f64) -> (Priced, Vec<Route>) {
        let prices = self.objective.rewards.iter().map(|reward| reward / 2.0).collect();
        self.adjust(prices, ROUNDS, enough)
    }

    /// Makes a plan by giving one vehicle after another the favourite route, and letting the prices
    /// of what is left settle again.
    pub(super) fn dive(&self, priced: &Priced, favourites: &[Route]) -> Vec<Route> {
        let (mut rest, mut prices, mut plan) = (self.clone(), priced.prices.clone(), Vec::new());
        let mut favourites = favourites.to_vec();
        while let Some(route) =
            favourites.into_iter().find(|route| self.problem.value(self.objective, route) > 0.0)
        {
            rest.vehicles[route.depot] -= 1;
            for &job in &route.jobs {
                (rest.open[job], prices[job]) = (false, 0.0);
            }
            plan.push(route);
            (Priced { prices, .. }, favourites) = rest.adjust(prices, DIVING_ROUNDS, 0.0);
        }
        plan
    }

    /// The volume algorithm (Barahona and Anbil, 2000): from the best prices so far, it raises those
    /// of the jobs that were taken too often on a running average, and lowers the others. Its constants
    /// decide how tight the bound gets, never whether it is valid.
    fn adjust(&self, prices: Vec<f64>, rounds: u32, enough: f64) -> (Priced, Vec<Route>) {
        let paths = vec![Paths::default(); self.problem.classes.len()];
        let mut best = Priced { prices, paths, bound: 0.0, excess: Vec::new() };
        self.evaluate(&mut best);
        let (mut trial, mut direction, mut stride) = (best.clone(), best.excess.clone(), 0.005_f64);
        let mut taken: FxHashMap<(usize, Vec<usize>), u64> = FxHashMap::default();
        for round in 1..=rounds {
            for depot in (0..self.vehicles.len()).filter(|&depot| self.vehicles[depot] > 0) {
                *taken.entry((depot, self.jobs(depot, &trial).collect())).or_default() +=
                    u64::from(round).pow(2);
            }
            trial.prices.clone_from(&best.prices);
            if best.bound < enough || !shift(&mut trial.prices, &direction, stride * best.bound) {
                break;
            }
            self.evaluate(&mut trial);
            let agrees =
                trial.excess.iter().zip(&direction).map(|(a, b)| a * b).sum::<f64>() >= 0.0;
            let weight = 0.05 * libm::pow(0.1, f64::from(round) / f64::from(ROUNDS));
            direction
                .iter_mut()
                .zip(&trial.excess)
                .for_each(|(mean, new)| *mean += weight * (new - *mean));
            if trial.bound < best.bound {
                best.clone_from(&trial);
                stride = (stride * if agrees { 1.1 } else { 1.05 }).min(0.1);
            } else {
                stride *= 0.99;
            }
        }
        let mut taken: Vec<_> =
            taken.into_iter().map(|(path, weight)| (Reverse(weight), path)).collect();
        taken.sort_unstable();
        let favourites = taken
            .iter()
            .take(FAVOURITES)
            .map(|(_, (depot, jobs))| self.problem.route(*depot, jobs));
        (best, favourites.collect())
    }

    /// Aims each step at the value of a known plan (Polyak's rule). If prices with that bound exist,
    /// this closes in on them far faster than [`settle`](Self::settle).
    pub(super) fn polish(&self, best: &mut Priced, plan_value: f64, enough: f64) {
        let mut trial = best.clone();
        for _ in 0..POLISHING_ROUNDS {
            if best.bound < enough
                || !shift(&mut trial.prices, &trial.excess, 1.9 * (trial.bound - plan_value))
            {
                break;
            }
            self.evaluate(&mut trial);
            if trial.bound < best.bound {
                best.clone_from(&trial);
            }
        }
    }

    fn evaluate(&self, priced: &mut Priced) {
        let Self { problem, grid, objective, .. } = self;
        for (index, class) in problem.classes.iter().enumerate() {
            let gain = |job: usize| {
                let fits = self.open[job] && class.may_take(&problem.jobs[job]);
                if fits { objective.rewards[job] - priced.prices[job] } else { f64::NEG_INFINITY }
            };
            let gains: Vec<_> = (0..problem.jobs.len()).map(gain).collect();
            grid.find_paths(&gains, objective.costs_per_km[index], &mut priced.paths[index]);
        }
        let (mut bound, mut excess) = (priced.prices.iter().sum(), vec![-1.0; problem.jobs.len()]);
        for (index, depot) in problem.depots.iter().enumerate() {
            let vehicles = f64::from(self.vehicles[index]);
            bound += vehicles * priced.paths[depot.class].values[grid.starts[index]];
            self.jobs(index, priced).for_each(|job| excess[job] += vehicles);
        }
        (priced.bound, priced.excess) = (bound, excess);
    }

    fn jobs(&self, depot: usize, priced: &Priced) -> impl Iterator<Item = usize> {
        self.grid
            .jobs_from(self.grid.starts[depot], &priced.paths[self.problem.depots[depot].class])
    }
}

/// Moves the prices along `excess`, as far as would lower the bound by `drop` if no vehicle changed
/// its path. Returns whether any price can move.
fn shift(prices: &mut [f64], excess: &[f64], drop: f64) -> bool {
    let movable =
        excess.iter().zip(&*prices).filter(|&(&excess, &price)| excess > 0.0 || price > 0.0);
    let norm: f64 = movable.map(|(excess, _)| excess * excess).sum();
    let can_move = norm > 1e-12;
    if can_move {
        prices
            .iter_mut()
            .zip(excess)
            .for_each(|(price, excess)| *price = (*price + drop / norm * excess).max(0.0));
    }
    can_move
}
