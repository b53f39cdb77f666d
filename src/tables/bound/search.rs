//! Closes in on the optimum of one goal, with plans from below and bounds from above.

use super::grid::Grid;
use super::packing::pack;
use super::prices::Relaxation;
use super::problem::{Goal, Problem, Route};
use super::{BoundSettings, TOLERANCE, routes};

/// A profit counts as the optimum if the bound is above it by less than this part.
const PROFIT_GAP: f64 = 1e-5;

pub(super) struct Search {
    goal: Goal,
    /// The best plan found.
    pub plan: Vec<Route>,
    pub value: f64,
    /// No plan is worth more.
    pub upper: f64,
}

impl Search {
    /// Starts from a known `plan`, which may be empty.
    pub(super) fn run(
        problem: &Problem,
        grid: &Grid,
        goal: Goal,
        plan: Vec<Route>,
        settings: &BoundSettings,
    ) -> Self {
        let objective = &problem.objective(goal);
        let relaxation = &Relaxation::new(problem, grid, objective);
        let mut search =
            Self { goal, plan: Vec::new(), value: 0.0, upper: objective.rewards.iter().sum() };
        search.offer(relaxation, plan);
        let (mut priced, favourites) = relaxation.settle(search.better());
        search.limit(priced.bound);
        if !search.is_optimum() {
            search.offer(relaxation, relaxation.dive(&priced, &favourites));
        }
        if !search.is_optimum() {
            search.pack(relaxation, &favourites, settings);
            relaxation.polish(&mut priced, search.value, search.better());
            search.limit(priced.bound);
        }
        if !search.is_optimum() {
            let better = search.better();
            let most = settings.max_routes as usize;
            let candidates = routes::list(relaxation, &priced, priced.bound - better, most);
            if let Some(bound) =
                candidates.and_then(|routes| search.pack(relaxation, &routes, settings))
            {
                // A plan with any other route is worth less than `better`.
                search.limit(if goal == Goal::Served { bound } else { bound.max(better) });
            }
        }
        search
    }

    fn is_optimum(&self) -> bool {
        self.is_reached_by(self.value)
    }

    /// Whether a plan of this value is as good as any.
    pub(super) fn is_reached_by(&self, value: f64) -> bool {
        self.upper <= self.better_than(value)
    }

    /// The value above which a plan counts as better than the best so far.
    fn better(&self) -> f64 {
        self.better_than(self.value)
    }

    fn better_than(&self, value: f64) -> f64 {
        match self.goal {
            Goal::Served => value + 1.0 - 2.0 * TOLERANCE,
            Goal::Profit => value * (1.0 + PROFIT_GAP) + TOLERANCE,
        }
    }

    fn limit(&mut self, bound: f64) {
        let rounded = if self.goal == Goal::Served { (bound + TOLERANCE).floor() } else { bound };
        self.upper = self.upper.min(rounded).max(self.value);
    }

    fn offer(&mut self, relaxation: &Relaxation, plan: Vec<Route>) {
        let value =
            plan.iter().map(|route| relaxation.problem.value(relaxation.objective, route)).sum();
        if value > self.value {
            (self.plan, self.value) = (plan, value);
        }
    }

    /// Improves the plan with `routes`, and gives a value that no plan of them exceeds.
    fn pack(
        &mut self,
        relaxation: &Relaxation,
        routes: &[Route],
        settings: &BoundSettings,
    ) -> Option<f64> {
        let packed =
            pack(relaxation.problem, relaxation.objective, &self.plan, routes, settings.max_nodes)?;
        self.offer(relaxation, packed.plan);
        Some(packed.bound)
    }
}
