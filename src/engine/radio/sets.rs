//! Finds the connected sets of one tick, and who has a new neighbour.

use smallvec::SmallVec;

use super::Antenna;
use super::pairs::PairFinder;
use crate::bits::{mask, ones};
use crate::network::Position;

/// Up to here, a set of antennas fits the bits of one integer.
pub(super) const FEW: usize = u64::BITS as usize;

/// The antennas of one tick.
#[derive(Clone, Copy)]
pub(super) struct Scene<'a> {
    /// The relays come first.
    pub antennas: &'a [Antenna],
    pub relays: usize,
    /// Where each antenna was in the last tick.
    pub before: &'a [Position],
}

/// A connected set goes by the index of its first antenna.
#[derive(Debug, Default)]
pub(super) struct Sets {
    /// By relay.
    pub of_relay: Vec<u32>,
    /// By listener: the connected sets that it is next to.
    pub around_listener: Vec<SmallVec<[u32; 4]>>,
    /// By antenna.
    pub has_new_neighbour: Vec<bool>,
    /// The neighbours, the lower index first.
    pub pairs: Vec<(u32, u32)>,
    finder: PairFinder,
}

impl Sets {
    pub(super) fn find(&mut self, scene: Scene) {
        if scene.antennas.len() <= FEW { self.by_bits(scene) } else { self.by_pairs(scene) }
    }

    /// Tries every pair, with no branch that depends on whether the two are in range.
    pub(super) fn by_bits(&mut self, scene: Scene) {
        let (mut sets, mut count, mut met) = ([0_u64; FEW], 0, 0_u64);
        self.reset(scene);
        for index in 0..scene.antennas.len() {
            let (near, before) = (scene.relays_near(index), scene.as_before(index));
            let mut new = 0;
            for relay in ones(near) {
                new |= u64::from(!before.reaches(&scene.as_before(relay as usize))) << relay;
                self.pairs.push((relay, index as u32));
            }
            met |= new | u64::from(new != 0) << index;
            if let Some(listener) = index.checked_sub(scene.relays) {
                let heard = sets[..count].iter().filter(|&set| set & near != 0);
                self.around_listener[listener].extend(heard.map(|set| set.trailing_zeros()));
                continue;
            }
            let (mut joined, mut kept) = (1 << index, 0);
            for place in 0..count {
                let (set, apart) = (sets[place], sets[place] & near == 0);
                joined |= if apart { 0 } else { set };
                sets[kept] = set;
                kept += usize::from(apart);
            }
            (sets[kept], count) = (joined, kept + 1);
        }
        for &set in &sets[..count] {
            ones(set).for_each(|relay| self.of_relay[relay as usize] = set.trailing_zeros());
        }
        (0..).zip(&mut self.has_new_neighbour).for_each(|(i, has)| *has = met >> i & 1 == 1);
    }

    /// A union-find in which a parent always comes before its child, so that it needs no ranks and
    /// one pass flattens it.
    pub(super) fn by_pairs(&mut self, scene: Scene) {
        self.reset(scene);
        self.finder.find(scene.antennas, scene.relays, &mut self.pairs);
        let (pairs, parents) = (&self.pairs, &mut self.of_relay);
        for (a, b) in pairs.iter().map(|&(a, b)| (a as usize, b as usize)) {
            let is_new = !scene.as_before(a).reaches(&scene.as_before(b));
            self.has_new_neighbour[a] |= is_new;
            self.has_new_neighbour[b] |= is_new;
            if b < scene.relays && parents[a] != parents[b] {
                let root = |mut at: usize| {
                    while parents[at] as usize != at {
                        at = parents[at] as usize;
                    }
                    at
                };
                let roots = (root(a), root(b));
                for member in [a, b, roots.0, roots.1] {
                    parents[member] = roots.0.min(roots.1) as u32;
                }
            }
        }
        for relay in 0..scene.relays {
            parents[relay] = parents[parents[relay] as usize];
        }
        for &(relay, listener) in pairs.iter().filter(|&&(_, b)| b as usize >= scene.relays) {
            let sets = &mut self.around_listener[listener as usize - scene.relays];
            if !sets.contains(&parents[relay as usize]) {
                sets.push(parents[relay as usize]);
            }
        }
    }

    /// Leaves each antenna on its own.
    fn reset(&mut self, Scene { antennas, relays, .. }: Scene) {
        self.pairs.clear();
        self.of_relay.clear();
        self.of_relay.extend(0..relays as u32);
        self.around_listener.clear();
        self.around_listener.resize_with(antennas.len() - relays, SmallVec::new);
        self.has_new_neighbour.clear();
        self.has_new_neighbour.resize(antennas.len(), false);
    }
}

impl Scene<'_> {
    fn as_before(&self, index: usize) -> Antenna {
        Antenna { position: self.before[index], ..self.antennas[index] }
    }

    /// Of the relays before this antenna, the bits of those in its range.
    fn relays_near(&self, index: usize) -> u64 {
        let (own, earlier) = (self.antennas[index], &self.antennas[..index.min(self.relays)]);
        mask(earlier.iter().map(|other| own.reaches(other)))
    }
}
