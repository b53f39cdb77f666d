//! Chooses a given number of links, so that trips over them are barely longer than over all streets.
//!
//! A trip's *detour* is its length over the links divided by its length over the streets. The greedy
//! spanner goes through the pairs of sources from near to far, and links each pair whose detour is
//! still above a bound. Bisection finds the least bound that the links suffice for, and any links
//! left over go to the worst detours.

use crate::units::Distance;

const BISECTIONS: usize = 20;

pub(crate) type Pair = (usize, usize);

/// The links so far, and the shortest trips over them.
pub(crate) struct Spanner<'a> {
    /// From each source to each, over the streets.
    direct: &'a [Vec<Distance>],
    over_links: Vec<Vec<Distance>>,
    pub links: Vec<Pair>,
}

impl<'a> Spanner<'a> {
    /// `count` must be at least the number of sources, and at most the number of pairs.
    pub(crate) fn choose(direct: &'a [Vec<Distance>], count: usize) -> Self {
        let mut pairs: Vec<_> = all_pairs(direct.len()).collect();
        pairs.sort_by_key(|&(from, to)| direct[from][to]);
        let mut best = None;
        // The inverse of the bound lies between 0 and 1, which suits bisection.
        let (mut reached, mut missed) = (0.0_f64, 1.0);
        for _ in 0..BISECTIONS {
            let middle = reached.midpoint(missed);
            match Self::greedy(direct, &pairs, 1.0 / middle, count) {
                Some(spanner) => (best, reached) = (Some(spanner), middle),
                None => missed = middle,
            }
        }
        let mut spanner = best.unwrap_or_else(|| Self::ring(direct));
        spanner.top_up(&pairs, count);
        spanner.links.sort_unstable();
        spanner
    }

    pub(crate) fn detours(&self) -> impl Iterator<Item = f64> + Clone {
        all_pairs(self.direct.len()).map(|pair| self.detour(pair))
    }

    fn new(direct: &'a [Vec<Distance>]) -> Self {
        let mut over_links = vec![vec![Distance::UNLIMITED; direct.len()]; direct.len()];
        (0..direct.len()).for_each(|source| over_links[source][source] = Distance::ZERO);
        Self { direct, over_links, links: Vec::new() }
    }

    /// `None` if it takes more than `most` links.
    fn greedy(
        direct: &'a [Vec<Distance>],
        pairs: &[Pair],
        bound: f64,
        most: usize,
    ) -> Option<Self> {
        let mut spanner = Self::new(direct);
        for &pair in pairs {
            if spanner.detour(pair) > bound {
                if spanner.links.len() == most {
                    return None;
                }
                spanner.add(pair);
            }
        }
        Some(spanner)
    }

    /// The fewest links that connect all sources: a round trip, always to the nearest one left.
    fn ring(direct: &'a [Vec<Distance>]) -> Self {
        let mut spanner = Self::new(direct);
        let mut left: Vec<_> = (1..direct.len()).collect();
        let mut here = 0;
        while let Some(slot) = (0..left.len()).min_by_key(|&slot| direct[here][left[slot]]) {
            let next = left.remove(slot);
            spanner.add((here, next));
            here = next;
        }
        spanner.add((here, 0));
        spanner
    }

    fn top_up(&mut self, pairs: &[Pair], count: usize) {
        let mut longer = pairs.to_vec();
        while self.links.len() < count {
            longer.retain(|&pair| self.detour(pair) > 1.0);
            let worst = longer.iter().min_by(|&&a, &&b| self.detour(b).total_cmp(&self.detour(a)));
            let Some(&worst) = worst else { break };
            self.add(worst);
        }
        self.links.sort_unstable();
        let unlinked = pairs.iter().filter(|pair| self.links.binary_search(pair).is_err());
        let nearest: Vec<_> = unlinked.take(count - self.links.len()).copied().collect();
        self.links.extend(nearest);
    }

    fn add(&mut self, (from, to): Pair) {
        self.links.push((from, to));
        let onward = self.over_links[to].clone();
        for row in &mut self.over_links {
            let there = row[from] + self.direct[from][to];
            if there < row[to] {
                for (known, &rest) in row.iter_mut().zip(&onward) {
                    *known = (*known).min(there + rest);
                }
            }
        }
    }

    fn detour(&self, (from, to): Pair) -> f64 {
        self.over_links[from][to].0.max(1) as f64 / self.direct[from][to].0.max(1) as f64
    }
}

fn all_pairs(sources: usize) -> impl Iterator<Item = Pair> + Clone {
    (0..sources).flat_map(move |a| (0..sources).filter(move |&b| a != b).map(move |b| (a, b)))
}
