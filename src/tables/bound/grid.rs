//! The time-expanded graph. Each route is a path in it.
//!
//! Times are rounded down to whole steps. That can only let more paths through, so bounds stay
//! valid; and if all times are whole ticks, as in the paper, nothing is rounded.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::problem::{Job, Problem};
use super::too_large;
use crate::error::Result;
use crate::network::Leg;
use crate::units::Time;

/// Steps are made as long as it takes for the mean window to have no more than this many.
const STEPS_PER_WINDOW: i64 = 50;
const MOST_ARCS: usize = 2_000_000;
/// The node at which every path ends.
const END: usize = 0;

/// Every arc leads to a node with a lower number.
pub(super) struct Grid {
    step: Time,
    nodes: Vec<Node>,
    arcs: Vec<Arc>,
    /// For each job and each step of its window, the node at which it leaves the vehicle.
    after: Vec<Vec<u32>>,
    /// By depot.
    pub starts: Vec<usize>,
}

struct Node {
    /// The same place, later.
    wait: u32,
    /// The job that its one arc serves. With none, its arcs are empty drives.
    job: Option<u32>,
    arcs: std::ops::Range<u32>,
}

#[derive(Clone, Copy, PartialEq)]
struct Arc {
    head: u32,
    km: f64,
}

/// At one step, pickups are numbered first, since a vehicle that is free there may make them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Pickup { job: usize },
    Free { place: usize },
}

/// The best path from each node, for one class of vehicles.
#[derive(Clone, Default)]
pub(super) struct Paths {
    pub values: Vec<f64>,
    next: Vec<u32>,
}

impl Grid {
    pub(super) fn new(problem: &Problem) -> Result<Self> {
        let step = step(problem);
        let steps = |time: Time| time.0 / step.0;
        let window = |job: &Job| steps(job.earliest)..=steps(job.latest);
        let freed = |job: &Job, at| {
            (Reverse(at + steps(job.duration)), State::Free { place: job.destination })
        };
        let pickups: i64 =
            problem.jobs.iter().map(|job| steps(job.latest) - steps(job.earliest) + 1).sum();
        ensure_size(pickups as usize)?;

        let starts = problem
            .depots
            .iter()
            .map(|depot| (Reverse(steps(depot.leaves)), State::Free { place: depot.place }));
        let mut numbers: BTreeMap<_, u32> = starts.clone().map(|state| (state, 0)).collect();
        for (index, job) in problem.jobs.iter().enumerate() {
            for at in window(job) {
                numbers.extend([
                    ((Reverse(at), State::Pickup { job: index }), 0),
                    (freed(job, at), 0),
                ]);
            }
        }
        numbers.values_mut().zip(1..).for_each(|(number, next)| *number = next);

        let mut grid = Self {
            step,
            nodes: vec![Node { wait: END as u32, job: None, arcs: 0..0 }],
            arcs: Vec::new(),
            after: problem
                .jobs
                .iter()
                .map(|job| window(job).map(|at| numbers[&freed(job, at)]).collect())
                .collect(),
            starts: starts.map(|state| numbers[&state] as usize).collect(),
        };
        grid.connect(problem, numbers.keys().map(|&(Reverse(at), state)| (at, state)))?;
        Ok(grid)
    }

    /// Adds the nodes, latest first, with their arcs.
    fn connect(
        &mut self,
        problem: &Problem,
        states: impl Iterator<Item = (i64, State)>,
    ) -> Result<()> {
        let mut pickups: Vec<Vec<(i64, u32)>> = vec![Vec::new(); problem.origins];
        let mut later_at_place: BTreeMap<usize, (i64, u32)> = BTreeMap::new();
        for (number, (at, state)) in (1..).zip(states) {
            let first_arc = self.arcs.len() as u32;
            let (wait, job) = match state {
                State::Pickup { job: index } => {
                    let job = &problem.jobs[index];
                    let head = self.after(problem, index, Time(at * self.step.0)) as u32;
                    self.arcs.push(Arc { head, km: job.distance.km() });
                    let later = pickups[job.origin].last().copied();
                    pickups[job.origin].push((at, number));
                    (later, Some(index as u32))
                }
                State::Free { place } => {
                    let later = later_at_place.insert(place, (at, number));
                    for (origin, pickups) in pickups.iter().enumerate() {
                        self.add_drives(
                            problem.drives.between(place, origin),
                            pickups,
                            at,
                            later.map(|(at, _)| at),
                        );
                    }
                    (later, None)
                }
            };
            let wait = wait.map_or(END as u32, |(_, node)| node);
            self.nodes.push(Node { wait, job, arcs: first_arc..self.arcs.len() as u32 });
            ensure_size(self.arcs.len())?;
        }
        Ok(())
    }

    /// Adds an arc to the first pickup that each drive is in time for, unless a shorter drive is in
    /// time for it too, or the same drive from the `later` node at this place.
    fn add_drives(&mut self, drives: &[Leg], pickups: &[(i64, u32)], at: i64, later: Option<i64>) {
        let mut reached = 0;
        for drive in drives.iter().rev() {
            let arrival = |leaves: i64| leaves + drive.time.0 / self.step.0;
            let in_time = pickups.partition_point(|&(pickup, _)| pickup >= arrival(at));
            if in_time > reached {
                reached = in_time;
                let (pickup, head) = pickups[in_time - 1];
                if later.is_none_or(|later| pickup < arrival(later)) {
                    self.arcs.push(Arc { head, km: drive.distance.km() });
                }
            }
        }
    }

    /// The node at which a vehicle is free again after this pickup.
    pub(super) fn after(&self, problem: &Problem, job: usize, pickup: Time) -> usize {
        let offset = pickup.0 / self.step.0 - problem.jobs[job].earliest.0 / self.step.0;
        self.after[job][offset as usize] as usize
    }

    /// `gains` is what each job brings, before the cost of driving it.
    pub(super) fn find_paths(&self, gains: &[f64], cost_per_km: f64, paths: &mut Paths) {
        paths.values.resize(self.nodes.len(), 0.0);
        paths.next.resize(self.nodes.len(), END as u32);
        for (number, node) in self.nodes.iter().enumerate() {
            let gain = node.job.map_or(0.0, |job| gains[job as usize]);
            let (mut best, mut next) = (paths.values[node.wait as usize], node.wait);
            for arc in &self.arcs[node.arcs.start as usize..node.arcs.end as usize] {
                let value = gain - cost_per_km * arc.km + paths.values[arc.head as usize];
                if value > best {
                    (best, next) = (value, arc.head);
                }
            }
            (paths.values[number], paths.next[number]) = (best, next);
        }
    }

    /// The jobs on the best path from `start`. One with a long window may come twice.
    pub(super) fn jobs_from(&self, start: usize, paths: &Paths) -> impl Iterator<Item = usize> {
        let path = std::iter::successors(Some(start), |&node| Some(paths.next[node] as usize));
        let served = |&number: &usize| paths.next[number] != self.nodes[number].wait;
        path.take_while(|&node| node != END)
            .filter(served)
            .filter_map(|node| Some(self.nodes[node].job? as usize))
    }
}

/// No longer than the shortest job, so that no path can go round in no time.
fn step(problem: &Problem) -> Time {
    let jobs = problem.jobs.iter();
    let times = jobs.clone().flat_map(|job| [job.earliest, job.duration]);
    let exact = times
        .chain(problem.drives.all().map(|leg| leg.time))
        .fold(0, |a, b| common_divisor(a, b.0));
    let windows: Time = jobs.clone().map(|job| job.latest - job.earliest).sum();
    let coarse = windows.0 / (STEPS_PER_WINDOW * problem.jobs.len().max(1) as i64);
    jobs.map(|job| job.duration)
        .min()
        .map_or(Time(1), |shortest| shortest.min(Time(exact.max(coarse))))
}

fn common_divisor(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

fn ensure_size(arcs: usize) -> Result<()> {
    if arcs > MOST_ARCS {
        return Err(too_large(format!("its time-expanded graph has more than {MOST_ARCS} arcs")));
    }
    Ok(())
}
