//! Lagrangian relaxation. Each vehicle takes its best path as if it were alone, and pays a price for
//! each job. What all vehicles keep, plus every price once, is at least the value of any plan.

use super::grid::{Grid, Paths};
use super::problem::{Objective, Problem};

const ROUNDS: u32 = 3000;

/// Prices, and the bound that they give.
#[derive(Clone)]
pub(super) struct Priced {
    /// By job, and never negative.
    pub prices: Vec<f64>,
    /// By class.
    pub paths: Vec<Paths>,
    pub bound: f64,
}

impl Priced {
    fn evaluate(&mut self, problem: &Problem, grid: &Grid, objective: &Objective) {
        for (index, class) in problem.classes.iter().enumerate() {
            let gain = |(job, reward, price): (&super::problem::Job, f64, f64)| {
                if job.seats <= class.seats { reward - price } else { f64::NEG_INFINITY }
            };
            let jobs = problem.jobs.iter().enumerate();
            let gains: Vec<_> =
                jobs.map(|(i, job)| gain((job, objective.rewards[i], self.prices[i]))).collect();
            grid.find_paths(&gains, objective.costs_per_km[index], &mut self.paths[index]);
        }
        let kept = problem.depots.iter().zip(&grid.starts);
        let kept = kept.map(|(depot, &start)| {
            f64::from(depot.vehicles) * self.paths[depot.class].values[start]
        });
        self.bound = kept.sum::<f64>() + self.prices.iter().sum::<f64>();
    }

    /// For each job, how many more vehicles take it than may.
    fn excess(&self, problem: &Problem, grid: &Grid) -> Vec<f64> {
        let mut excess = vec![-1.0; problem.jobs.len()];
        for (depot, &start) in problem.depots.iter().zip(&grid.starts) {
            for job in grid.jobs_from(start, &self.paths[depot.class]) {
                excess[job] += f64::from(depot.vehicles);
            }
        }
        excess
    }
}

/// Looks for the prices with the lowest bound, and stops early at one below `enough`.
///
/// This is the volume algorithm (Barahona and Anbil, 2000): from the best prices so far, it raises
/// those of the jobs that were taken too often on a running average, and lowers the others.
pub(super) fn lowest(problem: &Problem, grid: &Grid, objective: &Objective, enough: f64) -> Priced {
    let paths = vec![Paths::default(); problem.classes.len()];
    let mut best = Priced {
        prices: objective.rewards.iter().map(|reward| reward / 2.0).collect(),
        paths,
        bound: 0.0,
    };
    best.evaluate(problem, grid, objective);
    let mut direction = best.excess(problem, grid);
    let mut trial = best.clone();
    let mut stride = 0.1;
    let (rounds, a0, a1, up, down) = (ROUNDS, 0.1, 0.01, 1.1, 0.98);
    for round in 0..rounds {
        let movable = direction
            .iter()
            .zip(&best.prices)
            .filter(|&(&change, &price)| change > 0.0 || price > 0.0);
        let norm: f64 = movable.map(|(change, _)| change * change).sum();
        if best.bound < enough || norm < 1e-12 {
            break;
        }
        let length = stride * 0.05 * best.bound / norm;
        for (job, price) in trial.prices.iter_mut().enumerate() {
            *price = (best.prices[job] + length * direction[job]).max(0.0);
        }
        trial.evaluate(problem, grid, objective);
        let excess = trial.excess(problem, grid);
        let agrees = excess.iter().zip(&direction).map(|(a, b)| a * b).sum::<f64>() >= 0.0;
        let weight = a0 * libm::pow(a1 / a0, f64::from(round) / f64::from(rounds));
        direction.iter_mut().zip(excess).for_each(|(mean, new)| *mean += weight * (new - *mean));
        if trial.bound < best.bound {
            std::mem::swap(&mut best, &mut trial);
            if agrees {
                stride = (stride * up).min(2.0);
            }
        } else {
            stride *= down;
        }
    }
    best
}
