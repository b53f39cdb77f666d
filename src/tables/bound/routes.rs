//! Lists the routes, in exact time, that have a small *loss*: how much less a vehicle keeps on the route than on
//! its best path. A plan that has a route is worth at most the bound less that route's loss.

use std::collections::{BTreeMap, BTreeSet};

use super::prices::{Priced, Relaxation};
use super::problem::Route;
use crate::units::{Distance, Time};

/// The search stops when it holds this many unfinished routes for each route asked for.
const LABELS_PER_ROUTE: usize = 20;

/// The beginning of a route.
#[derive(Clone, Copy)]
struct Label {
    depot: usize,
    /// Its last job, and the label before that.
    last: Option<(usize, usize)>,
    free_at: Time,
    distance: Distance,
    /// The loss if the route ends here.
    loss: f64,
}

/// A breadth-first search, which the grid's path values prune.
struct Lister<'a> {
    relaxation: &'a Relaxation<'a>,
    priced: &'a Priced,
    labels: Vec<Label>,
    most_loss: f64,
}

/// Every route that loses at most `most_loss`, or `None` if there are more than `most`. Of routes
/// with the same depot and jobs, only the shortest is given.
pub(super) fn list(
    relaxation: &Relaxation,
    priced: &Priced,
    most_loss: f64,
    most: usize,
) -> Option<Vec<Route>> {
    let Relaxation { problem, grid, .. } = relaxation;
    let roots = problem.depots.iter().enumerate().map(|(index, depot)| Label {
        depot: index,
        last: None,
        free_at: depot.leaves,
        distance: Distance::ZERO,
        loss: priced.paths[depot.class].values[grid.starts[index]],
    });
    let mut lister = Lister { relaxation, priced, labels: roots.collect(), most_loss };
    let mut routes = BTreeMap::new();
    let mut index = 0;
    while let Some(&label) = lister.labels.get(index) {
        let jobs = lister.jobs(label);
        lister.extend(index, &jobs);
        if !jobs.is_empty() && label.loss <= most_loss {
            let key = (label.depot, BTreeSet::from_iter(jobs.clone()));
            if routes.get(&key).is_none_or(|known: &Route| label.distance < known.distance) {
                routes.insert(key, Route { depot: label.depot, jobs, distance: label.distance });
            }
        }
        if routes.len() > most || lister.labels.len() > most * LABELS_PER_ROUTE {
            return None;
        }
        index += 1;
    }
    Some(routes.into_values().collect())
}

impl Lister<'_> {
    fn jobs(&self, label: Label) -> Vec<usize> {
        let steps = std::iter::successors(label.last, |&(_, before)| self.labels[before].last);
        let mut jobs: Vec<_> = steps.map(|(job, _)| job).collect();
        jobs.reverse();
        jobs
    }

    fn extend(&mut self, index: usize, done: &[usize]) {
        let (Relaxation { problem, grid, objective, .. }, label) =
            (self.relaxation, self.labels[index]);
        let depot = &problem.depots[label.depot];
        let place = done.last().map_or(depot.place, |&job| problem.jobs[job].destination);
        let (class, cost_per_km) =
            (problem.classes[depot.class], objective.costs_per_km[depot.class]);
        for (number, job) in problem.jobs.iter().enumerate() {
            if job.latest < label.free_at || !class.may_take(job) || done.contains(&number) {
                continue;
            }
            let gain = objective.rewards[number] - self.priced.prices[number];
            for drive in problem.drives.between(place, job.origin).iter().rev() {
                let pickup = job.earliest.max(label.free_at + drive.time);
                if pickup > job.latest {
                    continue;
                }
                let driven = drive.distance + job.distance;
                let loss = label.loss - gain + cost_per_km * driven.km();
                let to_come =
                    self.priced.paths[depot.class].values[grid.after(problem, number, pickup)];
                if loss - to_come <= self.most_loss {
                    let (last, free_at) = (Some((number, index)), pickup + job.duration);
                    let distance = label.distance + driven;
                    self.labels.push(Label { last, free_at, distance, loss, ..label });
                }
                if pickup == job.earliest {
                    break;
                }
            }
        }
    }
}
