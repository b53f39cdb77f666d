//! Large neighbourhood search.
//!
//! A *step* takes a request and the pickups of a few vehicles that could serve it out of the plans,
//! puts them and some unassigned requests back one by one at least cost, and keeps the result if it
//! is better. That covers moving, swapping, bundling and chains of ejections. Jobs and vehicles are
//! known here by their places in the [`Problem`].

use std::iter::repeat_n;

use odtsim::{Action, Cost, Insertion, Schedule};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;
use smallvec::SmallVec;

use super::problem::{Job, Problem};

/// The most vehicles emptied in one step, beside the request's own.
const EMPTIED: u32 = 2;
/// The most unassigned requests tried again in one step.
const RETRIED: usize = 4;
/// A new request gets this many times the steps of any other, as most is to be gained around it.
const TURNS_IF_NEW: usize = 4;

type Few = SmallVec<[usize; 16]>;

/// A vehicle that is a candidate for a job.
#[derive(Clone, Copy)]
struct Candidate {
    vehicle: usize,
    /// What adding the job is known to cost at least, and to which version of the schedule. Most
    /// steps are undone, so this spares most of the routing.
    known: Option<(u64, Cost)>,
}

pub(super) struct Search<'a> {
    problem: Problem<'a>,
    /// By job.
    candidates: Vec<Vec<Candidate>>,
    holders: Vec<Option<usize>>,
    /// By vehicle: the jobs that it is a candidate for, and the step that last changed its schedule.
    suited: Vec<Few>,
    versions: Vec<u64>,
    step: u64,
    /// What the current step has gained, and how to undo it.
    gain: Cost,
    old_schedules: Vec<(usize, Schedule, u64)>,
    old_holders: Vec<(usize, Option<usize>)>,
}

impl<'a> Search<'a> {
    pub(super) fn new(problem: Problem<'a>) -> Self {
        let mut suited = vec![Few::new(); problem.schedules.len()];
        let candidates = problem.jobs.iter().enumerate().map(|(index, job)| {
            let vehicles = job.candidates.iter().filter_map(|&id| problem.place_of(id));
            let vehicles = vehicles.inspect(|&vehicle| suited[vehicle].push(index));
            vehicles.map(|vehicle| Candidate { vehicle, known: None }).collect()
        });
        Self {
            candidates: candidates.collect(),
            holders: problem.jobs.iter().map(|job| problem.place_of(job.holder?)).collect(),
            versions: vec![0; suited.len()],
            suited,
            problem,
            step: 1,
            gain: Cost::ZERO,
            old_schedules: Vec::new(),
            old_holders: Vec::new(),
        }
    }

    pub(super) fn finish(self) -> Problem<'a> {
        let mut problem = self.problem;
        for (job, holder) in problem.jobs.iter_mut().zip(self.holders) {
            job.holder = holder.map(|vehicle| problem.schedules[vehicle].0);
        }
        problem
    }

    pub(super) fn insert_unassigned(&mut self) {
        for job in 0..self.holders.len() {
            self.begin_step();
            self.insert(job);
        }
    }

    pub(super) fn improve(&mut self, effort: u32, random: &mut ChaCha8Rng) {
        let jobs = &self.problem.jobs;
        let turns = |job: usize| repeat_n(job, if jobs[job].is_new { TURNS_IF_NEW } else { 1 });
        let mut seeds: Vec<_> = (0..jobs.len()).flat_map(turns).collect();
        seeds.shuffle(random);
        for &seed in seeds.iter().cycle().take(effort as usize * jobs.len()) {
            self.ruin_and_repair(seed, random);
        }
        (0..self.versions.len()).for_each(|vehicle| self.reorder(vehicle));
    }

    /// Swaps neighbouring drop-offs where that pays. No step can do so for passengers on board.
    fn reorder(&mut self, vehicle: usize) {
        let Problem { network, objective, .. } = self.problem;
        let schedule = &mut self.problem.schedules[vehicle].1;
        for second in 1..schedule.stops().len() {
            if schedule.stops()[second - 1..=second].iter().any(|it| it.action == Action::Pickup) {
                continue;
            }
            let mut order: Few = (0..schedule.stops().len()).collect();
            order.swap(second - 1, second);
            if let Some(other) = schedule.reordered(network, &order)
                && objective.of(network, &other) < objective.of(network, schedule)
            {
                *schedule = other;
            }
        }
    }

    fn begin_step(&mut self) {
        self.step += 1;
        self.gain = Cost::ZERO;
        self.old_schedules.clear();
        self.old_holders.clear();
    }

    fn ruin_and_repair(&mut self, seed: usize, random: &mut ChaCha8Rng) {
        self.begin_step();
        let mut pool = self.neighbourhood(seed, random);
        pool.iter().for_each(|&job| self.remove(job));
        pool.shuffle(random);
        pool.iter().for_each(|&job| self.insert(job));
        let is_let_down =
            |&job: &usize| self.problem.jobs[job].is_promised && self.holders[job].is_none();
        let Problem { network, schedules, .. } = &self.problem;
        let is_stranded =
            |(vehicle, ..): &(usize, _, _)| !schedules[*vehicle].1.can_finish(network);
        if self.gain <= Cost::ZERO
            || pool.iter().any(is_let_down)
            || self.old_schedules.iter().any(is_stranded)
        {
            self.undo();
        }
    }

    /// The jobs that a step around `seed` places anew.
    fn neighbourhood(&self, seed: usize, random: &mut ChaCha8Rng) -> Few {
        let count = random.random_range(0..=EMPTIED) as usize;
        let mut emptied: Few =
            self.candidates[seed].sample(random, count).map(|other| other.vehicle).collect();
        let holder = self.holders[seed];
        emptied.extend(holder.filter(|_| random.random_bool(0.5)));

        let suited = emptied.iter().chain(&holder).flat_map(|&vehicle| &self.suited[vehicle]);
        let unassigned: Few = suited.copied().filter(|&job| self.holders[job].is_none()).collect();
        let mut pool: Few = unassigned.sample(random, RETRIED).copied().collect();
        pool.push(seed);
        let Problem { jobs, schedules, .. } = &self.problem;
        let pickups = emptied.iter().flat_map(|&vehicle| schedules[vehicle].1.pickups());
        let job_of = |id| jobs.binary_search_by_key(&id, |job| job.request.id).ok();
        pool.extend(pickups.filter_map(|stop| job_of(stop.request)));
        pool.sort_unstable();
        pool.dedup();
        pool
    }

    fn remove(&mut self, job: usize) {
        let Some(vehicle) = self.holders[job] else { return };
        let Job { request, worth, .. } = self.problem.jobs[job];
        self.gain -= worth;
        let rest = self.problem.schedules[vehicle].1.without(self.problem.network, request.id);
        self.change(job, None, vehicle, rest);
    }

    /// Gives an unassigned job to the candidate that it costs least.
    fn insert(&mut self, job: usize) {
        if self.holders[job].is_some() {
            return;
        }
        let Problem { network, objective, ref jobs, ref schedules } = self.problem;
        let Job { request, worth, .. } = jobs[job];
        let mut best: Option<(usize, Insertion)> = None;
        for Candidate { vehicle, known } in &mut self.candidates[job] {
            let limit = best.as_ref().map_or(worth, |(_, best)| best.cost);
            let version = self.versions[*vehicle];
            if known.is_some_and(|(of, at_least)| of == version && at_least >= limit) {
                continue;
            }
            let found = objective.insertion_below(&schedules[*vehicle].1, network, request, limit);
            if version < self.step {
                *known = Some((version, found.as_ref().map_or(limit, |found| found.cost)));
            }
            best = found.map(|found| (*vehicle, found)).or(best);
        }
        if let Some((vehicle, insertion)) = best {
            self.gain += worth;
            self.change(job, Some(vehicle), vehicle, insertion.schedule);
        }
    }

    fn change(&mut self, job: usize, holder: Option<usize>, vehicle: usize, schedule: Schedule) {
        let Problem { network, objective, .. } = self.problem;
        let slot = &mut self.problem.schedules[vehicle].1;
        self.gain += objective.of(network, slot) - objective.of(network, &schedule);
        let old = std::mem::replace(slot, schedule);
        if self.versions[vehicle] < self.step {
            let version = std::mem::replace(&mut self.versions[vehicle], self.step);
            self.old_schedules.push((vehicle, old, version));
        }
        self.old_holders.push((job, std::mem::replace(&mut self.holders[job], holder)));
    }

    fn undo(&mut self) {
        for (vehicle, schedule, version) in self.old_schedules.drain(..) {
            (self.problem.schedules[vehicle].1, self.versions[vehicle]) = (schedule, version);
        }
        for (job, holder) in self.old_holders.drain(..).rev() {
            self.holders[job] = holder;
        }
    }
}
