//! Direct routes from a contraction hierarchy of `fast_paths`, which the engine does not use.

use fast_paths::{FastGraph, InputGraph, Params, PathCalculator};
use rayon::iter::{IndexedParallelIterator, IntoParallelRefIterator, ParallelIterator};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Route, Trip};
use crate::check::roads::Roads;
use crate::check::turns::{Stage, Trail};
use crate::units::{Distance, Time};

/// A weight has the time above this many bits of distance.
const DISTANCE_BITS: u32 = 32;
const TRIPS_PER_TASK: usize = 1024;

/// A node, and as much of the way there as the rules can ask about.
type State = (u32, Option<Trail>, Stage);

pub(super) struct Hierarchy {
    pub period: Option<usize>,
    graph: FastGraph,
    /// By source: its states' numbers. That of a vehicle which sets off there is the source's own.
    arrivals: Vec<SmallVec<[usize; 2]>>,
}

impl Hierarchy {
    pub(super) fn new(roads: &Roads, period: Option<usize>) -> Self {
        let (turns, sources) = (&roads.turns, roads.layout.source_names.len());
        let state = |node, trail: Option<Trail>, stage| -> State {
            let stage = turns.stage_that_matters(stage, roads.links_from(node));
            (node, trail.filter(|&trail| turns.matters(trail)), stage)
        };
        let mut states: Vec<_> =
            (0..sources as u32).map(|it| state(it, None, Stage::AtStop)).collect();
        let mut numbers: FxHashMap<_, _> = states.iter().copied().zip(0..).collect();
        let (mut input, mut arrivals) = (InputGraph::new(), vec![SmallVec::new(); sources]);
        let mut from = 0;
        while let Some(&(node, trail, stage)) = states.get(from) {
            arrivals.get_mut(node as usize).into_iter().for_each(|all| all.push(from));
            for &link in roads.links_from(node) {
                let Some(after) = turns.follow(trail, link).zip(turns.advance(stage, link)) else {
                    continue;
                };
                let edge = roads.link(link);
                let next = state(edge.to.0, Some(after.0), after.1);
                let to = *numbers.entry(next).or_insert_with(|| {
                    states.push(next);
                    states.len() - 1
                });
                let time = roads.time_of(trail.map(|trail| turns.last_link(trail)), link, period);
                input.add_edge(from, to, (time.0 << DISTANCE_BITS | edge.length.0) as usize);
            }
            from += 1;
        }
        input.freeze();
        // Short searches for witnesses, since few routes are asked of it for its size.
        let graph = fast_paths::prepare_with_params(&input, &Params::new(0.1, 20, 5, 100));
        Self { period, graph, arrivals }
    }

    pub(super) fn routes_of(&self, trips: &[Trip]) -> Vec<Option<Route>> {
        let route = |calculator: &mut PathCalculator, trip: &Trip| {
            let ends = self.arrivals[trip.destination as usize].iter().map(|&state| (state, 0));
            let (starts, ends) = (vec![(trip.origin as usize, 0)], ends.collect());
            let path =
                calculator.calc_path_multiple_sources_and_targets(&self.graph, starts, ends)?;
            let weight = path.get_weight() as i64;
            Some((Time(weight >> DISTANCE_BITS), Distance(weight & ((1 << DISTANCE_BITS) - 1))))
        };
        let trips = trips.par_iter().with_min_len(TRIPS_PER_TASK);
        trips.map_init(|| fast_paths::create_calculator(&self.graph), route).collect()
    }
}
