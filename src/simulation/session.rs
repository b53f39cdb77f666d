//! A run on its own thread: the engine, its events so far, and their totals.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::records::{Event, Score};
use crate::error::{Error, Result};
use crate::event;
use crate::figures::Snapshot;
use crate::pipeline::Single;
use crate::results::{Ledger, event_rows};
use crate::sim::{Engine, Scenario};

/// What a task on a run's thread works with.
pub struct Session<'s, 'a, 'c> {
    /// It is stepped only through [`Self::step`].
    pub engine: &'s mut Engine<'a, 'c>,
    single: &'s Single,
    scenario: &'s Scenario<'s>,
    events: &'s mut Vec<event::Event>,
    ledger: Ledger<'s>,
}

impl<'s, 'a, 'c> Session<'s, 'a, 'c> {
    /// `scenario` has the engine's requests and length.
    pub(super) fn new(
        engine: &'s mut Engine<'a, 'c>,
        single: &'s Single,
        scenario: &'s Scenario<'s>,
        events: &'s mut Vec<event::Event>,
    ) -> Self {
        let mut ledger = Ledger::new(0, scenario).without_ticks();
        ledger.enter(events);
        Self { engine, single, scenario, events, ledger }
    }

    /// Runs the next tick, or the rest of it, if there is one.
    pub fn step(&mut self) -> Result<()> {
        let run = self.single.run(self.scenario.seed);
        let new = self.engine.step().map_err(|e| e.within(run))?.unwrap_or_default();
        self.ledger.enter(new);
        self.events.extend_from_slice(new);
        Ok(())
    }

    /// Of the ticks that are over.
    pub fn score(&mut self) -> Score {
        let row = self.ledger.after(self.engine.tick());
        let (requests, served, profit) = (row.requests, row.served, row.profit);
        Score { requests, served, profit, distance_km: row.distance_km }
    }

    /// Each vehicle's share of the score's profit.
    pub fn profits(&mut self) -> Vec<f64> {
        self.ledger.profits_after(self.engine.tick()).collect()
    }

    /// The run on the map.
    pub fn snapshot(&self) -> Snapshot {
        let strategy = &self.single.run(self.scenario.seed).offered.strategy;
        Snapshot::of(self.engine, self.scenario.network, strategy.name())
    }

    pub(super) fn events_from(&self, first: usize) -> Vec<Event> {
        event_rows(0, self.scenario, &self.events[first..], first).map(Event::of).collect()
    }

    pub(super) fn event_count(&self) -> usize {
        self.events.len()
    }

    pub(super) fn digest_from(&self, first: usize) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.events[first..].hash(&mut hasher);
        hasher.finish()
    }

    pub(super) fn save(&self, out: &Path) -> Result<()> {
        let (tick, ticks) = (self.engine.tick(), self.engine.ticks());
        if tick < ticks {
            let cause = format!("the run has no tables yet, after {tick} of its {ticks} ticks");
            return Err(Error::new(cause, "finish it first, or finish a copy of it"));
        }
        self.single.save(out, self.scenario, self.events, self.engine.totals())
    }
}
