//! What is due in a delivery, by the millisecond, and within one in the order of entry.

use std::collections::BTreeMap;

use super::pacing::Micros;
use crate::bits::mask;

/// Nearly everything is due within this many milliseconds.
const SOON: usize = 16;

#[derive(Debug)]
pub(super) struct Agenda<T> {
    millisecond: u64,
    /// How many of its items have been taken.
    taken: usize,
    /// A bit for each of those from `sifted_from` on that was wanted then, and is yet to be given out.
    wanted: u64,
    sifted_from: usize,
    /// By millisecond, in a ring.
    soon: [Vec<T>; SOON],
    later: BTreeMap<u64, Vec<T>>,
}

impl<T: Copy> Agenda<T> {
    pub(super) fn new() -> Self {
        let (soon, later) = Default::default();
        Self { millisecond: 0, taken: 0, wanted: 0, sifted_from: 0, soon, later }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time: Micros, item: T) {
        let millisecond = (time / 1000).max(self.millisecond);
        let is_soon = millisecond - self.millisecond < SOON as u64;
        if is_soon { self.soon(millisecond) } else { self.later(millisecond) }.push(item);
    }

    /// The next item that `is_wanted`. One that is not must never be again. Once the agenda is empty, its
    /// clock starts again.
    #[inline(always)]
    pub(super) fn pop(&mut self, is_wanted: impl Fn(&T) -> bool) -> Option<T> {
        loop {
            let due = &self.soon[self.millisecond as usize % SOON];
            if self.wanted != 0 {
                let item = due[self.sifted_from + self.wanted.trailing_zeros() as usize];
                self.wanted &= self.wanted - 1;
                if is_wanted(&item) {
                    return Some(item);
                }
            } else if self.taken < due.len() {
                let some = &due[self.taken..due.len().min(self.taken + u64::BITS as usize)];
                self.wanted = mask(some.iter().map(&is_wanted));
                (self.sifted_from, self.taken) = (self.taken, self.taken + some.len());
            } else {
                self.advance()?;
            }
        }
    }

    /// To the next millisecond in which anything is due.
    fn advance(&mut self) -> Option<()> {
        let now = std::mem::take(&mut self.millisecond);
        self.soon(now).clear();
        self.taken = 0;
        let soon = (now + 1..now + SOON as u64).find(|&at| !self.soon(at).is_empty());
        self.millisecond = soon.into_iter().chain(self.later.keys().next().copied()).min()?;
        // What was entered when it was still far off comes first.
        if let Some(earlier) = self.later.remove(&self.millisecond) {
            self.soon(self.millisecond).splice(..0, earlier);
        }
        Some(())
    }

    #[inline(always)]
    fn soon(&mut self, millisecond: u64) -> &mut Vec<T> {
        &mut self.soon[millisecond as usize % SOON]
    }

    #[inline(never)]
    fn later(&mut self, millisecond: u64) -> &mut Vec<T> {
        self.later.entry(millisecond).or_default()
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::Agenda;
    use crate::random::Stream;

    #[test]
    fn it_gives_the_order_of_a_sorted_list() {
        let mut random = Stream::RadioLoss.generator(0);
        let (mut agenda, mut plain, mut now) = (Agenda::new(), Vec::new(), 0_u64);
        for item in 0..50_000 {
            if random.random_bool(0.5) {
                let time = (now * 1000 + random.random_range(0..40_000)).saturating_sub(3000);
                agenda.push(time, item);
                plain.push(((time / 1000).max(now), item));
            } else {
                let is_wanted = |earlier: &i32| earlier % 3 != 0 || earlier + 100 > item;
                plain.retain(|(_, earlier)| is_wanted(earlier));
                plain.sort_unstable();
                let first = (!plain.is_empty()).then(|| plain.remove(0));
                assert_eq!(agenda.pop(is_wanted), first.map(|(_, item)| item));
                now = first.map_or(0, |(millisecond, _)| millisecond);
            }
        }
    }
}
