//! A run's events in parts, each of which is made while another thread has the one before.

use crate::error::Result;
use crate::event::Event;
use crate::results::Essentials;
use crate::sim::Totals;

const EVENTS_PER_PART: usize = 1 << 15;

/// The events of some whole ticks.
pub(super) struct Part {
    pub events: Vec<Event>,
    /// The last part has them.
    pub totals: Option<Totals>,
}

impl Part {
    pub(super) fn new() -> Self {
        // The tick that fills it is added whole.
        Self { events: Vec::with_capacity(2 * EVENTS_PER_PART), totals: None }
    }

    pub(super) fn add(&mut self, events: &[Event], only: Option<&mut Essentials>) {
        match only {
            Some(essentials) => self.events.extend(events.iter().filter(|e| essentials.include(e))),
            None => self.events.extend(events),
        }
    }

    pub(super) fn is_whole(&self) -> bool {
        self.events.len() >= EVENTS_PER_PART || self.totals.is_some()
    }

    /// Gives `each` this part and all later ones, and returns the last. `next` stays on this thread.
    pub(super) fn relay(
        mut self,
        mut next: impl FnMut() -> Result<Self>,
        mut each: impl FnMut(&Self) -> Result<()> + Send,
    ) -> Result<Self> {
        while self.totals.is_none() {
            let mut done = Ok(());
            let later = rayon::in_place_scope(|scope| {
                scope.spawn(|_| done = each(&self));
                next()
            });
            self = done.and(later)?;
        }
        each(&self).map(|()| self)
    }

    /// Of the last part.
    pub(super) fn into_totals(self) -> Totals {
        self.totals.expect("a run ends with its totals")
    }
}
