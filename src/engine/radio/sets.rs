//! Finds the connected sets of one tick, and who has a new neighbour.

use smallvec::SmallVec;
use wide::f64x4;

use super::Antenna;
use super::pairs::PairFinder;
use crate::bits::ones;
use crate::network::Position;

/// Up to here, a set of antennas fits the bits of one integer.
const FEW: usize = u64::BITS as usize;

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
    columns: Box<Columns>,
}

impl Sets {
    pub(super) fn find(&mut self, scene: Scene) {
        if scene.antennas.len() <= FEW { self.by_bits(scene) } else { self.by_pairs(scene) }
    }

    /// Tries every pair, with no branch that depends on whether the two are in range.
    pub(super) fn by_bits(&mut self, scene: Scene) {
        let (mut sets, mut count, mut met) = ([0_u64; FEW], 0, 0_u64);
        self.reset(scene);
        self.columns.fill(scene);
        for index in 0..scene.antennas.len() {
            let [near, before] = self.columns.near(index, index.min(scene.relays));
            let new = near & !before;
            ones(near).for_each(|relay| self.pairs.push((relay, index as u32)));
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
}

/// A few antennas, laid out so that several pairs are tried at once.
#[derive(Debug)]
struct Columns {
    /// The x and the y of now, and of the last tick.
    places: [[[f64; FEW]; 2]; 2],
    squared_ranges: [f64; FEW],
}

impl Default for Columns {
    fn default() -> Self {
        Self { places: [[[0.0; FEW]; 2]; 2], squared_ranges: [0.0; FEW] }
    }
}

impl Columns {
    fn fill(&mut self, scene: Scene) {
        for (index, (antenna, &before)) in (0..FEW).zip(scene.antennas.iter().zip(scene.before)) {
            for ([xs, ys], place) in self.places.iter_mut().zip([antenna.position, before]) {
                (xs[index], ys[index]) = (place.x, place.y);
            }
            self.squared_ranges[index] = antenna.range_m * antenna.range_m;
        }
    }

    /// Of the first `count` antennas, the bits of those in this one's range: now, and in the last tick.
    #[inline]
    fn near(&self, index: usize, count: usize) -> [u64; 2] {
        let mut near = [0; 2];
        for part in 0..count.div_ceil(4).min(FEW / 4) {
            let others = |column: &[f64; FEW]| f64x4::from_array(column.as_chunks().0[part]);
            let own = |column: &[f64; FEW]| f64x4::splat(column[index]);
            let range = own(&self.squared_ranges).fast_min(others(&self.squared_ranges));
            for (near, [xs, ys]) in near.iter_mut().zip(&self.places) {
                let (dx, dy) = (own(xs) - others(xs), own(ys) - others(ys));
                *near |= u64::from((dx * dx + dy * dy).simd_le(range).to_bitmask()) << (4 * part);
            }
        }
        near.map(|near| near & ((1 << count) - 1))
    }
}
