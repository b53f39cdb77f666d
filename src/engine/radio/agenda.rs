//! What is due in a delivery, by the millisecond, and within one in the order of entry.

use std::collections::BTreeMap;

use super::pacing::Micros;

/// Nearly everything is due within this many milliseconds.
const SOON: usize = 16;

#[derive(Debug)]
pub(super) struct Agenda<T> {
    millisecond: u64,
    due: Vec<T>,
    /// How many of those have been taken.
    taken: usize,
    /// By millisecond, in a ring.
    soon: [Vec<T>; SOON],
    later: BTreeMap<u64, Vec<T>>,
}

impl<T: Copy> Agenda<T> {
    pub(super) fn new() -> Self {
        let (due, soon, later) = Default::default();
        Self { millisecond: 0, due, taken: 0, soon, later }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time: Micros, item: T) {
        let millisecond = time / 1000;
        match millisecond.saturating_sub(self.millisecond) {
            0 => self.due.push(item),
            ahead if ahead < SOON as u64 => self.soon[millisecond as usize % SOON].push(item),
            _ => self.push_later(millisecond, item),
        }
    }

    #[inline(never)]
    fn push_later(&mut self, millisecond: u64, item: T) {
        self.later.entry(millisecond).or_default().push(item);
    }

    /// Once it is empty, its clock starts again.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<T> {
        if self.taken == self.due.len() {
            self.advance()?;
        }
        self.taken += 1;
        Some(self.due[self.taken - 1])
    }

    /// To the next millisecond in which anything is due.
    fn advance(&mut self) -> Option<()> {
        self.due.clear();
        self.taken = 0;
        let now = std::mem::take(&mut self.millisecond);
        let soon =
            (now + 1..now + SOON as u64).find(|&at| !self.soon[at as usize % SOON].is_empty());
        self.millisecond = soon.into_iter().chain(self.later.keys().next().copied()).min()?;
        if soon == Some(self.millisecond) {
            std::mem::swap(&mut self.due, &mut self.soon[self.millisecond as usize % SOON]);
        }
        // What was entered when it was still far off comes first.
        if let Some(earlier) = self.later.remove(&self.millisecond) {
            self.due.splice(..0, earlier);
        }
        Some(())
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
                plain.sort_unstable();
                let first = (!plain.is_empty()).then(|| plain.remove(0));
                assert_eq!(agenda.pop(), first.map(|(_, item)| item));
                now = first.map_or(0, |(millisecond, _)| millisecond);
            }
        }
    }
}
