//! Turns one run's events into batches of rows, as they come.

use super::{Batch, Ledger, Tables, event_rows};
use crate::error::Result;
use crate::event::Event;
use crate::sim::{Scenario, Totals};

type Emit<'a> = &'a mut (dyn FnMut(Batch) -> Result<()> + Send);

pub struct Tabulator<'a> {
    run_id: u64,
    scenario: &'a Scenario<'a>,
    with_events: bool,
    ledger: Ledger<'a>,
    next_id: usize,
}

impl<'a> Tabulator<'a> {
    pub fn new(run_id: u64, scenario: &'a Scenario<'a>, with_events: bool) -> Self {
        Self { run_id, scenario, with_events, ledger: Ledger::new(run_id, scenario), next_id: 0 }
    }

    /// Takes the run's next events, and emits their rows.
    pub fn enter(&mut self, events: &[Event], emit: Emit) -> Result<()> {
        let stored = if self.with_events { events } else { &[] };
        let rows = event_rows(self.run_id, self.scenario, stored, self.next_id);
        self.next_id += events.len();
        rayon::join(|| Batch::all(rows).try_for_each(emit), || self.ledger.enter(events)).0
    }

    /// Emits the rows of every other table but `runs`.
    pub fn finish(self, totals: Totals, emit: Emit) -> Result<Tables<'a>> {
        let tables = Tables::new(self.ledger, totals);
        Batch::of_run(&tables).try_for_each(emit)?;
        Ok(tables)
    }
}
