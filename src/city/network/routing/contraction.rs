//! Shrinks a graph to its *core*, as a contraction hierarchy does.
//!
//! A node is *contracted* by joining its neighbours with *shortcuts* wherever a fastest route may
//! pass it. That is quick while nodes have few neighbours, so it stops where they have many.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem::replace;

use smallvec::SmallVec;

use super::Graph;
use super::leg::{Entry, FAR, INWARD, OUTWARD};

/// A node stays in the core if it has more pairs of an arc in and an arc out than this.
const MOST_PATHS: usize = 150;
/// Or if its shortcuts would outnumber its arcs by more than this.
const MOST_ARCS_GAINED: usize = 10;
const MOST_ROUNDS: u32 = 200;
/// How many nodes a search for a way around a node may visit.
const EFFORT: u32 = 30;

type Arcs = SmallVec<[Entry; 4]>;
type Shortcut = (u32, Entry);

pub(super) struct Contraction {
    /// By node and side. A contracted node keeps those that it had last, which lead to higher nodes.
    pub arcs: Vec<[Arcs; 2]>,
    /// In the order of contraction.
    pub contracted: Vec<u32>,
    reached: Vec<u64>,
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    shortcuts: Vec<Shortcut>,
}

impl Contraction {
    pub(super) fn new(graph: &Graph, period: usize) -> Self {
        let mut contraction = Self {
            arcs: vec![Default::default(); graph.nodes],
            contracted: Vec::new(),
            reached: vec![FAR; graph.nodes],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
            shortcuts: Vec::new(),
        };
        for (tail, head, leg) in graph.arcs(period).filter(|arc| arc.0 != arc.1) {
            contraction.join(tail.0, Entry { node: head.0, packed: leg.pack() });
        }
        contraction
    }

    /// Chooses nodes and contracts them, the cheapest first, until `core_nodes` or only costly ones
    /// are left. No two neighbours go in one round, so that a long street is halved again and again,
    /// and not eaten from one end.
    pub(super) fn shrink(&mut self, core_nodes: usize) {
        let mut candidates: Vec<u32> = (0..self.arcs.len() as u32).collect();
        // By node, the last round in which it became a candidate for the next.
        let mut put_off = vec![0; self.arcs.len()];
        let mut most_paths = 1;
        for round in 1..=MOST_ROUNDS {
            most_paths += 1 + most_paths / 4;
            let by_cost = candidates.drain(..).map(|node| (self.paths_through(node), node));
            let mut by_cost: Vec<_> = by_cost.filter(|&(paths, _)| paths <= MOST_PATHS).collect();
            by_cost.sort_unstable();
            for (paths, node) in by_cost {
                if self.arcs.len() - self.contracted.len() <= core_nodes {
                    return;
                }
                if put_off[node as usize] == round {
                    continue;
                }
                if paths > most_paths {
                    put_off[node as usize] = round;
                    candidates.push(node);
                    continue;
                }
                self.find_shortcuts(node);
                let arcs = self.arcs[node as usize].iter().flatten();
                if self.shortcuts.len() <= arcs.clone().count() + MOST_ARCS_GAINED {
                    let is_new = |&next: &u32| replace(&mut put_off[next as usize], round) != round;
                    candidates.extend(arcs.map(|arc| arc.node).filter(is_new));
                    self.contract(node);
                }
            }
        }
    }

    /// Contracts the nodes that were chosen for another period.
    pub(super) fn follow(&mut self, order: impl Iterator<Item = u32>) {
        for node in order {
            self.find_shortcuts(node);
            self.contract(node);
        }
    }

    fn paths_through(&self, node: u32) -> usize {
        self.arcs[node as usize].iter().map(Arcs::len).product()
    }

    fn contract(&mut self, node: u32) {
        for side in [OUTWARD, INWARD] {
            for index in 0..self.arcs[node as usize][side].len() {
                let next = self.arcs[node as usize][side][index].node;
                self.arcs[next as usize][1 - side].retain(|arc| arc.node != node);
            }
        }
        while let Some((tail, arc)) = self.shortcuts.pop() {
            self.join(tail, arc);
        }
        self.contracted.push(node);
    }

    fn join(&mut self, tail: u32, arc: Entry) {
        for (node, side, other) in [(tail, OUTWARD, arc.node), (arc.node, INWARD, tail)] {
            let arcs = &mut self.arcs[node as usize][side];
            match arcs.iter_mut().find(|known| known.node == other) {
                Some(known) => known.packed = arc.packed.min(known.packed),
                None => arcs.push(Entry { node: other, ..arc }),
            }
        }
    }

    fn find_shortcuts(&mut self, node: u32) {
        self.shortcuts.clear();
        let [outward, inward] = self.arcs[node as usize].clone();
        let Some(longest) = outward.iter().map(|arc| arc.packed).max() else { return };
        // Most nodes lie along a street, where a search would hardly ever find a way around.
        let effort = if outward.len() * inward.len() <= 4 { 1 } else { EFFORT };
        for first in inward {
            self.search_around(node, first.node, first.packed + longest, effort);
            for second in &outward {
                let packed = first.packed + second.packed;
                if packed < self.reached[second.node as usize] {
                    self.shortcuts.push((first.node, Entry { packed, ..*second }));
                }
            }
            self.touched.drain(..).for_each(|node| self.reached[node as usize] = FAR);
        }
    }

    /// A short run of Dijkstra's algorithm that avoids a node. What it misses only costs a shortcut.
    fn search_around(&mut self, avoided: u32, start: u32, limit: u64, mut effort: u32) {
        self.queue.clear();
        self.queue.push(Reverse((0, start)));
        self.reached[start as usize] = 0;
        self.touched.push(start);
        while effort > 0
            && let Some(Reverse((so_far, node))) = self.queue.pop()
        {
            if so_far > self.reached[node as usize] {
                continue;
            }
            effort -= 1;
            for &Entry { node: next, packed } in &self.arcs[node as usize][OUTWARD] {
                let through = so_far + packed;
                if next != avoided && through <= limit && through < self.reached[next as usize] {
                    self.reached[next as usize] = through;
                    self.touched.push(next);
                    self.queue.push(Reverse((through, next)));
                }
            }
        }
    }
}
