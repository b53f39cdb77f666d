//! Whole runs as rows, for tests of what reads the tables.

use std::collections::BTreeSet;

use super::{
    ChargeRow, EventRow, HourRow, Ledger, MessageRow, RequestRow, RunRow, ShiftRow, StationRow,
    Tables, TickRow, VehicleRow, event_rows,
};
use crate::sim::{self, Scenario, Strategy};

const RUN_ID: u64 = 7;

/// One run's rows of every table.
#[derive(Clone, Debug, PartialEq)]
pub struct RunTables {
    pub run: RunRow,
    /// By id.
    pub requests: Vec<RequestRow>,
    pub ticks: Vec<TickRow>,
    /// By id.
    pub vehicles: Vec<VehicleRow>,
    pub shifts: Vec<ShiftRow>,
    pub stations: Vec<StationRow>,
    pub charges: Vec<ChargeRow>,
    pub stops: BTreeSet<u32>,
    pub messages: Vec<MessageRow>,
    /// In order of time.
    pub events: Vec<EventRow>,
}

pub fn tables_of(scenario: &Scenario, strategy: &Strategy) -> RunTables {
    tables_and_hours_of(scenario, strategy).0
}

pub(crate) fn tables_and_hours_of(
    scenario: &Scenario,
    strategy: &Strategy,
) -> (RunTables, Vec<HourRow>) {
    let (mut ledger, mut events) = (Ledger::new(RUN_ID, scenario), Vec::new());
    let totals = sim::run(scenario, strategy, |engine| {
        while let Some(new) = engine.step()? {
            ledger.enter(new);
            events.extend(event_rows(RUN_ID, scenario, new, events.len()));
        }
        Ok(engine.totals())
    });
    let tables = Tables::new(ledger, totals.unwrap());
    let rows = RunTables {
        run: tables.run(0, strategy.name()),
        requests: tables.requests().collect(),
        ticks: tables.ticks().to_vec(),
        vehicles: tables.vehicles().collect(),
        shifts: tables.shifts().collect(),
        stations: tables.stations().collect(),
        charges: tables.charges().collect(),
        stops: scenario
            .network
            .sources()
            .flat_map(|it| scenario.network.walks(it))
            .map(|it| it.stop.0)
            .collect(),
        messages: tables.messages().collect(),
        events,
    };
    (rows, tables.hours().collect())
}
