//! Whole runs as rows, for tests of what reads the tables.

use super::RunLabel;
pub(crate) use super::rows::RunTables;
use super::tabulate::{event_rows, tabulate};
use crate::sim::testing::Case;
use crate::sim::{Strategy, simulate};

pub(crate) fn tables_of(case: &Case, strategy: &Strategy) -> RunTables {
    let scenario = case.scenario();
    let trace = simulate(&scenario, strategy).unwrap();
    let label = RunLabel { run_id: 7, scenario_id: 0, strategy: strategy.name() };
    let events = event_rows(label.run_id, &scenario, &trace.events, 0).collect();
    RunTables { events, ..tabulate(label, &scenario, &trace) }
}
