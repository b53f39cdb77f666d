//! Closes in on the optimum of one goal, with plans from below and bounds from above.

use super::grid::Grid;
use super::packing::pack;
use super::prices::{self, Priced};
use super::problem::{Goal, Objective, Problem, Route};
use super::routes::Lister;
use super::{Settings, TOLERANCE};

const FIRST_ROUTES: usize = 250;

pub(super) struct Search<'a> {
    problem: &'a Problem,
    grid: &'a Grid,
    goal: Goal,
    objective: Objective,
    priced: Priced,
    /// The best plan found.
    pub plan: Vec<Route>,
    /// No plan is worth more.
    pub upper: f64,
}

impl<'a> Search<'a> {
    pub(super) fn start(
        problem: &'a Problem,
        grid: &'a Grid,
        goal: Goal,
        plan: Vec<Route>,
    ) -> Self {
        let objective = problem.objective(goal);
        let enough = worth(problem, &objective, &plan) + least_gain(goal);
        let priced = prices::lowest(problem, grid, &objective, enough);
        let upper = round_down(goal, priced.bound);
        Self { problem, grid, goal, objective, priced, plan, upper }
    }

    pub(super) fn is_optimum(&self) -> bool {
        self.upper < self.worth(&self.plan) + least_gain(self.goal)
    }

    /// Keeps `plan` if it is the best so far.
    pub(super) fn offer(&mut self, plan: Vec<Route>) {
        if self.worth(&plan) > self.worth(&self.plan) {
            self.plan = plan;
        }
    }

    /// Packs ever longer lists of routes, until a plan is proven best or the lists reach their limit.
    pub(super) fn finish(mut self, settings: &Settings) -> Self {
        let (objective, priced) = (self.problem.objective(self.goal), self.priced.clone());
        let mut lister = Lister::new(self.problem, self.grid, &objective, &priced);
        let (mut count, most) = (0, settings.max_routes as usize);
        while !self.is_optimum() && count < most {
            count = (2 * count).max(FIRST_ROUTES).min(most);
            let routes =
                lister.list(count, priced.bound - self.worth(&self.plan) - least_gain(self.goal));
            let Some(packed) =
                pack(self.problem, &objective, &self.plan, &routes, settings.max_nodes)
            else {
                break;
            };
            let with_others = priced.bound - lister.next_loss();
            self.upper = self.upper.min(round_down(self.goal, packed.bound.max(with_others)));
            self.offer(packed.plan);
            if routes.len() < count && with_others <= packed.bound {
                break;
            }
        }
        self
    }

    fn worth(&self, plan: &[Route]) -> f64 {
        worth(self.problem, &self.objective, plan)
    }
}

fn worth(problem: &Problem, objective: &Objective, plan: &[Route]) -> f64 {
    plan.iter().map(|route| problem.value(objective, route)).sum()
}

/// A plan that is better at all is better by this much.
fn least_gain(goal: Goal) -> f64 {
    if goal == Goal::Served { 1.0 - TOLERANCE } else { TOLERANCE / 2.0 }
}

fn round_down(goal: Goal, bound: f64) -> f64 {
    if goal == Goal::Served { (bound + TOLERANCE).floor() } else { bound }
}
