//! What is due in a delivery, by the millisecond, and within one in the order of entry.

use std::collections::{BTreeMap, VecDeque};

use super::pacing::Micros;

#[derive(Debug)]
pub(super) struct Agenda<T> {
    millisecond: u64,
    due: VecDeque<T>,
    later: BTreeMap<u64, VecDeque<T>>,
}

impl<T> Agenda<T> {
    pub(super) fn new() -> Self {
        Self { millisecond: 0, due: VecDeque::new(), later: BTreeMap::new() }
    }

    #[inline]
    pub(super) fn push(&mut self, time: Micros, item: T) {
        match time / 1000 {
            millisecond if millisecond <= self.millisecond => self.due.push_back(item),
            millisecond => self.later.entry(millisecond).or_default().push_back(item),
        }
    }

    /// Once it is empty, its clock starts again.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<T> {
        if self.due.is_empty() {
            self.millisecond = 0;
            (self.millisecond, self.due) = self.later.pop_first()?;
        }
        self.due.pop_front()
    }
}
