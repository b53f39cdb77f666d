//! Lower bounds from the triangle inequality.
//!
//! For any landmark L, a route from A to B is at least d(L, B) − d(L, A) and at least
//! d(A, L) − d(B, L). Each node keeps these terms as 16-bit numbers in one cache line, so a bound
//! takes a few vector instructions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};
use wide::i16x8;

use super::lists::Lists;
use super::{Graph, Leg};
use crate::units::NodeId;

const LANDMARKS: usize = 16;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[repr(align(64))]
pub(super) struct Terms([i16; 2 * LANDMARKS]);

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Landmarks {
    terms: Vec<Terms>,
    /// What one unit of a term stands for.
    step: i64,
}

impl Landmarks {
    /// The graph must be strongly connected.
    pub(super) fn new(graph: &Graph, period: usize, weight: fn(Leg) -> i64) -> Self {
        let arcs =
            || graph.arcs(period).map(|(tail, head, leg)| (tail.0, head.0, weight(leg) as u32));
        let forward: Vec<_> = arcs().map(|(tail, head, weight)| (tail, (head, weight))).collect();
        let backward: Vec<_> = arcs().map(|(tail, head, weight)| (head, (tail, weight))).collect();
        let [forward, backward] =
            [forward, backward].map(|arcs| Lists::grouped(graph.nodes, &arcs));
        // Each landmark is the node farthest from those before it.
        let mut nearest = least_from(0, &forward);
        let mut trees = Vec::new();
        for _ in 0..LANDMARKS {
            let farthest = (0..).zip(&nearest).max_by_key(|&(_, &d)| d).map_or(0, |(node, _)| node);
            let (from, to) = (least_from(farthest, &forward), least_from(farthest, &backward));
            for (node, nearest) in nearest.iter_mut().enumerate() {
                let round_trip = from[node].saturating_add(to[node]);
                *nearest = if trees.is_empty() { round_trip } else { round_trip.min(*nearest) };
            }
            trees.extend([from, to]);
        }
        let step = trees.iter().flatten().max().map_or(1, |most| most / i16::MAX as u32 + 1);
        let term = |node: usize, lane: usize| {
            let steps = (trees[lane][node] / step) as i16;
            if lane.is_multiple_of(2) { steps } else { -steps }
        };
        let terms =
            (0..nearest.len()).map(|node| Terms(std::array::from_fn(|lane| term(node, lane))));
        Self { terms: terms.collect(), step: step.into() }
    }

    #[inline(always)]
    pub(super) fn scale(&self) -> Scale<'_> {
        Scale { terms: &self.terms, step: self.step }
    }
}

/// [`Landmarks`], borrowed so that a loop can keep them in registers.
#[derive(Clone, Copy)]
pub(super) struct Scale<'a> {
    terms: &'a [Terms],
    step: i64,
}

impl<'a> Scale<'a> {
    #[inline(always)]
    pub(super) fn at_least(self, from: NodeId, to: NodeId) -> i64 {
        self.between(self.terms(from), self.terms(to))
    }

    #[inline(always)]
    pub(super) fn terms(self, node: NodeId) -> &'a Terms {
        &self.terms[node.index()]
    }

    #[inline(always)]
    pub(super) fn between(self, from: &Terms, to: &Terms) -> i64 {
        let gap = |part| to.lanes(part) - from.lanes(part);
        let steps = gap(0).max(gap(1)).max(gap(2).max(gap(3))).reduce_max().max(1);
        // Rounding the terms down can add up to one step to their difference.
        i64::from(steps - 1) * self.step
    }
}

impl Terms {
    #[inline(always)]
    fn lanes(&self, part: usize) -> i16x8 {
        i16x8::from_array(self.0.as_chunks().0[part])
    }

    /// Makes these the terms of a place that is no farther from any node than it was, or than `other` is.
    #[inline]
    pub(super) fn cover(&mut self, other: &Self) {
        for part in 0..2 * LANDMARKS / 8 {
            self.0.as_chunks_mut().0[part] = self.lanes(part).max(other.lanes(part)).to_array();
        }
    }
}

/// Dijkstra's algorithm on one weight, which is much quicker than on whole legs.
fn least_from(start: u32, arcs: &Lists<(u32, u32)>) -> Vec<u32> {
    let mut least = vec![u32::MAX; arcs.len()];
    least[start as usize] = 0;
    let mut queue = BinaryHeap::from([Reverse(u64::from(start))]);
    while let Some(Reverse(key)) = queue.pop() {
        let (so_far, node) = ((key >> 32) as u32, key as u32);
        if so_far > least[node as usize] {
            continue;
        }
        for &(next, weight) in &arcs[node] {
            let through = so_far.saturating_add(weight);
            if through < least[next as usize] {
                least[next as usize] = through;
                queue.push(Reverse(u64::from(through) << 32 | u64::from(next)));
            }
        }
    }
    least
}
