//! The best plan among given routes, as an integer program.

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, SolveOptions};

use super::problem::{Objective, Problem, Route};

pub(super) struct Packed {
    pub plan: Vec<Route>,
    /// No plan of these routes is worth more.
    pub bound: f64,
}

/// Starts from the plan `known`, whose routes it may use too. `None` if the solver fails, which
/// costs a proof but leaves the bound valid.
pub(super) fn pack(
    problem: &Problem,
    objective: &Objective,
    known: &[Route],
    others: &[Route],
    max_nodes: u32,
) -> Option<Packed> {
    let mut program = microlp::Problem::new(OptimizationDirection::Maximize);
    let mut by_job = vec![LinearExpr::empty(); problem.jobs.len()];
    let mut by_depot = vec![LinearExpr::empty(); problem.depots.len()];
    let mut choices = Vec::new();
    for route in known.iter().chain(others) {
        let chosen = program.add_binary_var(problem.value(objective, route));
        route.jobs.iter().for_each(|&job| by_job[job].add(chosen, 1.0));
        by_depot[route.depot].add(chosen, 1.0);
        choices.push((chosen, route));
    }
    for routes in by_job {
        program.add_constraint(routes, ComparisonOp::Le, 1.0);
    }
    for (routes, depot) in by_depot.into_iter().zip(&problem.depots) {
        program.add_constraint(routes, ComparisonOp::Le, depot.vehicles.len() as f64);
    }
    let mut options = SolveOptions::default();
    options.node_limit = Some(max_nodes.into());
    let start =
        choices.iter().enumerate().map(|(i, &(chosen, _))| (chosen, f64::from(i < known.len())));
    options.warm_start = Some(start.collect());
    let outcome = program.solve_with(options).ok()?;
    let solution = outcome.solution()?;
    let plan = choices.into_iter().filter(|&(chosen, _)| solution.var_value(chosen) > 0.5);
    Some(Packed {
        plan: plan.map(|(_, route)| route.clone()).collect(),
        bound: if outcome.is_optimal() {
            solution.objective()
        } else {
            outcome.stats().best_bound?
        },
    })
}
