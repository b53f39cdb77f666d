//! Direct routes by Dijkstra's algorithm, with one search for all the trips from a source.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::iter::ParallelIterator;
use rayon::slice::ParallelSlice;

use super::{Route, Trip};
use crate::check::roads::Roads;
use crate::check::turns::{Stage, Trail};
use crate::units::{Distance, Time};

/// The trips are of one period, and in order of origin.
pub(super) fn routes_of(roads: &Roads, trips: &[Trip]) -> Vec<Option<Route>> {
    let groups = trips.par_chunk_by(|a, b| a.origin == b.origin);
    groups.map_init(|| Search::new(roads), Search::routes_of).flatten_iter().collect()
}

/// A route so far: the node that it ends at, and what the rules need to know of it.
type Label = (Route, u32, Option<Trail>, Stage);

struct Search<'a> {
    roads: &'a Roads<'a>,
    has_rules: bool,
    /// By [`key`](Self::key): the best route so far.
    best: Vec<Route>,
    /// The keys that the last search reached.
    reached: Vec<usize>,
}

impl<'a> Search<'a> {
    const UNREACHED: Route = (Time::UNLIMITED, Distance::UNLIMITED);

    fn new(roads: &'a Roads<'a>) -> Self {
        let has_rules = !roads.layout.traffic.is_empty();
        let keys = if has_rules { 3 * roads.turns.trail_count() } else { roads.layout.nodes.len() };
        Self { roads, has_rules, best: vec![Self::UNREACHED; keys], reached: Vec::new() }
    }

    /// Routes with the same key can go on in the same ways.
    fn key(&self, node: u32, trail: Trail, stage: Stage) -> usize {
        match self.has_rules {
            true => (stage as usize - 1) * self.roads.turns.trail_count() + trail.0 as usize,
            false => node as usize,
        }
    }

    /// The route of each trip. All have one origin and one period.
    fn routes_of(&mut self, trips: &[Trip]) -> Vec<Option<Route>> {
        self.reached.drain(..).for_each(|key| self.best[key] = Self::UNREACHED);
        let Trip { origin, period, .. } = trips[0];
        let mut found: Vec<_> = trips.iter().map(|trip| (trip.destination, None)).collect();
        found.sort_unstable();
        found.dedup();
        let index_of = |found: &[(u32, _)], node| found.binary_search_by_key(&node, |to| to.0).ok();
        let mut left = found.len();
        let mut queue =
            BinaryHeap::from([Reverse((Route::default(), origin, None, Stage::AtStop))]);
        while let Some(Reverse(label)) = queue.pop().filter(|_| left > 0) {
            let (route, node, trail, stage) = label;
            if trail.is_some_and(|trail| self.best[self.key(node, trail, stage)] < route) {
                continue;
            }
            if let Some(index) = index_of(&found, node).filter(|&index| found[index].1.is_none()) {
                (found[index].1, left) = (Some(route), left - 1);
            }
            for &link in self.roads.links_from(node) {
                queue.extend(self.extend(label, link, period).map(Reverse));
            }
        }
        trips.iter().map(|trip| found[index_of(&found, trip.destination)?].1).collect()
    }

    /// `None` if the link may not follow, or a route as good is known.
    fn extend(&mut self, label: Label, link: u32, period: Option<usize>) -> Option<Label> {
        let ((time, distance), _, before, stage) = label;
        let (turns, edge) = (&self.roads.turns, self.roads.link(link));
        let (trail, stage) = (turns.follow(before, link)?, turns.advance(stage, link)?);
        let takes = self.roads.time_of(before.map(|trail| turns.last_link(trail)), link, period);
        let (route, key) =
            ((time + takes, distance + edge.length), self.key(edge.to.0, trail, stage));
        (route < self.best[key]).then(|| {
            self.best[key] = route;
            self.reached.push(key);
            (route, edge.to.0, Some(trail), stage)
        })
    }
}
