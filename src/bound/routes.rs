//! Lists routes, in exact time, by their *loss*: how much less a vehicle keeps on the route than on
//! its best path. A plan that has a route is worth at most the bound less that route's loss.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::grid::Grid;
use super::prices::Priced;
use super::problem::{Objective, Problem, Route};
use crate::units::{Distance, Time};

/// The search stops when it holds this many unfinished routes for each route asked for.
const STEMS_PER_ROUTE: usize = 200;

/// The beginning of a route.
#[derive(Clone, Copy)]
struct Stem {
    depot: usize,
    /// Its last job, and the stem before that.
    last: Option<(usize, usize)>,
    free_at: Time,
    distance: Distance,
    /// The loss if the route ends here.
    loss: f64,
    is_finished: bool,
}

/// A best-first search, which the grid's path values guide.
pub(super) struct Lister<'a> {
    problem: &'a Problem,
    grid: &'a Grid,
    objective: &'a Objective,
    priced: &'a Priced,
    stems: Vec<Stem>,
    /// By the least loss that a stem can end with, whose bits order as it does; then newest first.
    queue: BinaryHeap<(Reverse<u64>, usize)>,
    /// Of routes with the same depot and jobs, the first is the best.
    seen: FxHashSet<(usize, Vec<usize>)>,
    listed: Vec<(f64, Route)>,
}

impl<'a> Lister<'a> {
    pub(super) fn new(
        problem: &'a Problem,
        grid: &'a Grid,
        objective: &'a Objective,
        priced: &'a Priced,
    ) -> Self {
        let (stems, queue, seen, listed) = Default::default();
        let mut lister = Self { problem, grid, objective, priced, stems, queue, seen, listed };
        for (index, depot) in problem.depots.iter().enumerate() {
            let loss = priced.paths[depot.class].values[grid.starts[index]];
            let stem = Stem {
                depot: index,
                last: None,
                free_at: depot.leaves,
                distance: Distance::ZERO,
                loss,
                is_finished: false,
            };
            lister.push(stem, 0.0);
        }
        lister
    }

    /// Goes on until `count` routes are listed, and gives those that lose at most `most_loss`, which
    /// must not rise from call to call.
    pub(super) fn list(&mut self, count: usize, most_loss: f64) -> Vec<Route> {
        while self.listed.len() < count
            && self.stems.len() < count * STEMS_PER_ROUTE
            && self.next_loss() <= most_loss
        {
            let Some((_, index)) = self.queue.pop() else { break };
            let stem = self.stems[index];
            let jobs = self.jobs(stem);
            if !stem.is_finished {
                self.extend(index, &jobs, most_loss);
                continue;
            }
            let mut sorted = jobs.clone();
            sorted.sort_unstable();
            if self.seen.insert((stem.depot, sorted)) {
                self.listed
                    .push((stem.loss, Route { depot: stem.depot, jobs, distance: stem.distance }));
            }
        }
        self.listed
            .iter()
            .filter(|(loss, _)| *loss <= most_loss)
            .map(|(_, route)| route.clone())
            .collect()
    }

    /// A route not yet listed loses at least this, or more than was asked for.
    pub(super) fn next_loss(&self) -> f64 {
        self.queue.peek().map_or(f64::INFINITY, |&(Reverse(bits), _)| f64::from_bits(bits))
    }

    fn push(&mut self, stem: Stem, least_loss: f64) {
        let bits = if least_loss > 0.0 { least_loss.to_bits() } else { 0 };
        self.queue.push((Reverse(bits), self.stems.len()));
        self.stems.push(stem);
    }

    fn jobs(&self, stem: Stem) -> Vec<usize> {
        let steps = std::iter::successors(stem.last, |&(_, before)| self.stems[before].last);
        let mut jobs: Vec<_> = steps.map(|(job, _)| job).collect();
        jobs.reverse();
        jobs
    }

    fn extend(&mut self, index: usize, done: &[usize], most_loss: f64) {
        let (problem, stem) = (self.problem, self.stems[index]);
        let depot = &problem.depots[stem.depot];
        let place = done.last().map_or(depot.place, |&job| problem.jobs[job].destination);
        let (seats, cost_per_km) =
            (problem.classes[depot.class].seats, self.objective.costs_per_km[depot.class]);
        for (number, job) in problem.jobs.iter().enumerate() {
            if job.latest < stem.free_at || job.seats > seats || done.contains(&number) {
                continue;
            }
            let gain = self.objective.rewards[number] - self.priced.prices[number];
            for drive in problem.drives.between(place, job.origin).iter().rev() {
                let pickup = job.earliest.max(stem.free_at + drive.time);
                if pickup > job.latest {
                    continue;
                }
                let driven = drive.distance + job.distance;
                let loss = stem.loss - gain + cost_per_km * driven.km();
                let to_come =
                    self.priced.paths[depot.class].values[self.grid.after(problem, number, pickup)];
                if loss - to_come <= most_loss {
                    let (last, free_at) = (Some((number, index)), pickup + job.duration);
                    self.push(
                        Stem { last, free_at, distance: stem.distance + driven, loss, ..stem },
                        loss - to_come,
                    );
                }
                if pickup == job.earliest {
                    break;
                }
            }
        }
        if !done.is_empty() && stem.loss <= most_loss {
            self.push(Stem { is_finished: true, ..stem }, stem.loss);
        }
    }
}
