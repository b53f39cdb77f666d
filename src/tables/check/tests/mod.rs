//! The checker passes what the engine makes, and catches what is tampered with.

mod measures;
mod operations;
mod passengers;
mod radio;
mod streets;
mod tampering;
mod upkeep;

use std::collections::BTreeSet;

use super::violation::Rule;
use super::{check_layout, check_run};
use crate::results::testing::{RunTables, tables_and_hours_of, tables_of};
use odtsim_strategies::testing::Case;

fn broken_rules(case: &Case, tables: &RunTables) -> BTreeSet<Rule> {
    check_run(&case.network, &case.settings, tables).iter().map(|found| found.rule).collect()
}

fn assert_all_pass(case: &Case) {
    for strategy in case.strategies() {
        let (tables, hours) = tables_and_hours_of(&case.scenario(), &strategy);
        let violations = check_layout(case.network.layout(), &case.settings, &tables, Some(&hours));
        assert_eq!(violations.first(), None, "{}, seed {}", strategy.name(), case.seed);
    }
}

#[test]
fn every_strategy_passes_with_an_ideal_radio() {
    (1000..1120).for_each(|seed| assert_all_pass(&Case::random(seed)));
}

#[test]
fn every_strategy_passes_with_a_poor_radio() {
    (2000..2200).for_each(|seed| assert_all_pass(&Case::random(seed).with_poor_radio()));
}

#[test]
fn every_strategy_passes_at_any_loss() {
    for step in 0..=100_u32 {
        let mut case = Case::random(3000 + u64::from(step));
        case.settings.radio.loss = f64::from(step) / 100.0;
        assert_all_pass(&case);
    }
}
