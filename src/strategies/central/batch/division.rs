//! Solves a problem, dividing a large one into parts that are searched side by side.
//!
//! The division depends on the problem alone, so the number of threads never changes a result.

use odtsim::{NodeId, Schedule, VehicleId};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::problem::Problem;
use super::search::Search;

/// A problem with more jobs than this is divided.
const MOST_JOBS: usize = 300;

impl Problem<'_> {
    /// Better schedules, after `effort` steps of search for each job.
    pub(super) fn solve(self, effort: u32, random: ChaCha8Rng) -> Vec<(VehicleId, Schedule)> {
        let mut search = Search::new(self);
        search.insert_unassigned();
        search.finish().improve(effort, random)
    }

    fn improve(self, effort: u32, mut random: ChaCha8Rng) -> Vec<(VehicleId, Schedule)> {
        if self.jobs.len() <= MOST_JOBS {
            return self.search(effort, random);
        }
        let count = self.jobs.len();
        let parts = self.divide(&mut random);
        // Jobs that are all in one place cannot be divided.
        let solve = |part: Self, random| match part.jobs.len() < count {
            true => part.improve(effort, random),
            false => part.search(effort, random),
        };
        let ([left, right], other) = (parts, ChaCha8Rng::from_rng(&mut random));
        let (mut left, right) = rayon::join(|| solve(left, random), || solve(right, other));
        left.extend(right);
        left
    }

    fn search(self, effort: u32, mut random: ChaCha8Rng) -> Vec<(VehicleId, Schedule)> {
        let mut search = Search::new(self);
        search.improve(effort, &mut random);
        search.finish().schedules
    }

    /// Cuts across the direction in which the jobs are spread most. The cut is near their middle, and
    /// moves from tick to tick so that no two vehicles stay apart. A job goes with its holder.
    fn divide(self, random: &mut ChaCha8Rng) -> [Self; 2] {
        let Self { network, objective, jobs, schedules } = self;
        let along = |(east, north): (i64, i64), node: NodeId| {
            let place = network.position(node);
            east * place.x as i64 + north * place.y as i64
        };
        let sorted = [(7, 0), (5, 5), (0, 7), (5, -5)].map(|direction| {
            let mut places: Vec<_> =
                jobs.iter().map(|job| along(direction, job.request.origin)).collect();
            places.sort_unstable();
            (direction, places)
        });
        let at = |places: &[i64], percent: u32| places[places.len() * percent as usize / 100];
        let widest = sorted.iter().max_by_key(|(_, places)| at(places, 90) - at(places, 10));
        let (direction, places) = widest.expect("there are four directions");
        let cut = at(places, random.random_range(42..=58));
        let side = |node| usize::from(along(*direction, node) >= cut);

        let mut parts =
            [(); 2].map(|()| Self { network, objective, jobs: Vec::new(), schedules: Vec::new() });
        for (id, schedule) in schedules {
            let node = schedule.pickups().next().map_or(schedule.start(), |stop| stop.node);
            parts[side(node)].schedules.push((id, schedule));
        }
        for job in jobs {
            let side_of = |holder| usize::from(parts[1].place_of(holder).is_some());
            let side = job.holder.map_or_else(|| side(job.request.origin), side_of);
            parts[side].jobs.push(job);
        }
        parts
    }
}
