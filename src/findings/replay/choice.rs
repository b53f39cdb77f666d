//! Which of a folder's runs to show.

use std::collections::BTreeSet;
use std::fmt::Display;

use clap::Args;
use serde::Deserialize;

use crate::analysis::ReportSettings;
use crate::error::{Error, Result};
use crate::results::{Folder, RunRow};
use crate::store::Scenario;

const SIDE_BY_SIDE: usize = 2;
const MOST_LISTED: usize = 40;

#[derive(Args, Debug, Default, PartialEq)]
pub(super) struct Choice {
    /// Give it twice to compare two on the same requests [default: those of `report.replay`, or
    /// else the first two]
    #[arg(long, value_name = "NAME")]
    strategy: Vec<String>,
    /// The number of vehicles [default: the nearest to `report.focus_fleet_size`, or else the middle one]
    #[arg(long, value_name = "N")]
    fleet_size: Option<u32>,
    /// The seed of the requests [default: the first]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// A `scenario_id`, or the name of a variant [default: the first]
    #[arg(long, value_name = "ID")]
    scenario: Option<String>,
    /// A `run_id` of runs.parquet, in place of the options above. Give it twice to compare two
    #[arg(long, value_name = "RUN_ID", conflicts_with_all = ["strategy", "fleet_size", "seed", "scenario"])]
    run: Vec<u64>,
}

impl Choice {
    pub(super) fn of(strategies: &[String], fleet_size: u32) -> Self {
        Self { strategy: strategies.to_vec(), fleet_size: Some(fleet_size), ..Self::default() }
    }

    /// One or two runs, of one scenario and seed.
    pub(super) fn find<'a>(&self, folder: &'a Folder) -> Result<Vec<&'a RunRow>> {
        if self.strategy.len().max(self.run.len()) > SIDE_BY_SIDE {
            let remedy = "give `--strategy` or `--run` at most twice";
            return Err(Error::new("only two runs fit side by side", remedy));
        }
        let found = if self.run.is_empty() { self.by_settings(folder) } else { self.by_id(folder) };
        found.map_err(|error| error.within(folder.path.display()))
    }

    fn by_id<'a>(&self, folder: &'a Folder) -> Result<Vec<&'a RunRow>> {
        let find = |id: &u64| {
            folder.runs.iter().find(|run| run.run_id == *id).ok_or_else(|| {
                let ids = folder.runs.iter().map(|run| run.run_id);
                missing("--run", id, ids)
            })
        };
        let runs = self.run.iter().map(find).collect::<Result<Vec<_>>>()?;
        if runs.iter().any(|run| (run.scenario_id, run.seed) != (runs[0].scenario_id, runs[0].seed))
        {
            let remedy = "name two runs with the same `scenario_id` and `seed`";
            return Err(Error::new("the two runs are not on the same requests", remedy));
        }
        Ok(runs)
    }

    fn by_settings<'a>(&self, folder: &'a Folder) -> Result<Vec<&'a RunRow>> {
        let mut runs: Vec<_> = folder.runs.iter().collect();
        if let Some(wanted) = &self.scenario {
            let id = scenario_id(&folder.metadata.scenarios, wanted)?;
            runs.retain(|run| run.scenario_id == id);
        }
        narrow(&mut runs, "--strategy", &self.strategy, |run| run.strategy.clone())?;
        narrow(&mut runs, "--fleet-size", self.fleet_size.as_slice(), |run| run.fleet_size)?;
        narrow(&mut runs, "--seed", self.seed.as_slice(), |run| run.seed)?;

        let report = report_settings(folder);
        let mut strategies = self.strategy.clone();
        if strategies.is_empty() {
            let all: Vec<_> = distinct(runs.iter().map(|run| run.strategy.clone())).collect();
            strategies = report.replay.clone();
            if strategies.is_empty() || !strategies.iter().all(|name| all.contains(name)) {
                strategies = all.into_iter().take(SIDE_BY_SIDE).collect();
            }
        }
        let size = report.focus_among(&runs.iter().map(|run| run.fleet_size).collect::<Vec<_>>());
        runs.retain(|run| Some(run.fleet_size) == size);

        let with_siblings = |first: &&RunRow| {
            let cell = |run: &RunRow| (run.scenario_id, run.seed);
            let is =
                |run: &RunRow, name: &String| cell(run) == cell(first) && run.strategy == *name;
            strategies.iter().map(|name| runs.iter().copied().find(|run| is(run, name))).collect()
        };
        runs.iter().find_map(with_siblings).ok_or_else(|| {
            let cause = "no scenario, fleet size and seed has a run of each chosen strategy";
            Error::new(cause, "choose one strategy, or name runs of runs.parquet with `--run`")
        })
    }
}

/// They only give defaults and a title, so the usual ones stand in for any that cannot be read.
pub(super) fn report_settings(folder: &Folder) -> ReportSettings {
    ReportSettings::deserialize(&folder.metadata.settings["report"]).unwrap_or_default()
}

/// Keeps the runs that have one of the `wanted` values, if any are wanted.
fn narrow<T: Clone + Ord + Display>(
    runs: &mut Vec<&RunRow>,
    option: &str,
    wanted: &[T],
    value: impl Fn(&RunRow) -> T,
) -> Result<()> {
    if let Some(absent) = wanted.iter().find(|&one| runs.iter().all(|run| value(run) != *one)) {
        return Err(missing(option, absent, runs.iter().map(|run| value(run))));
    }
    runs.retain(|run| wanted.is_empty() || wanted.contains(&value(run)));
    Ok(())
}

fn scenario_id(scenarios: &[Scenario], wanted: &str) -> Result<u32> {
    let all = (0..).zip(scenarios);
    let by_id = all.clone().find(|(id, _): &(u32, _)| id.to_string() == wanted);
    let by_name = || all.clone().find(|(_, scenario)| scenario.variant.as_deref() == Some(wanted));
    by_id.or_else(by_name).map(|(id, _)| id).ok_or_else(|| {
        let labels = all.map(|(id, scenario)| match describe(scenario).as_str() {
            "" => id.to_string(),
            label => format!("{id} ({label})"),
        });
        missing("--scenario", wanted, labels)
    })
}

/// What sets a scenario apart from the others of its sweep. Empty if it is the only one.
pub(super) fn describe(scenario: &Scenario) -> String {
    let axes = scenario.axes.iter().map(|(key, value)| format!("{key} = {value}"));
    scenario.variant.iter().cloned().chain(axes).collect::<Vec<_>>().join(", ")
}

fn missing<T: Clone + Ord + Display>(
    option: &str,
    wanted: impl Display,
    existing: impl Iterator<Item = T>,
) -> Error {
    let mut listed: Vec<_> =
        distinct(existing).take(MOST_LISTED + 1).map(|v| v.to_string()).collect();
    if let Some(last) = listed.get_mut(MOST_LISTED) {
        *last = "and others in runs.parquet".to_owned();
    }
    let remedy = format!("choose one of: {}", listed.join(", "));
    Error::new(format!("no run matches `{option} {wanted}`"), remedy)
}

/// In order of first appearance.
fn distinct<T: Clone + Ord>(values: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut seen = BTreeSet::new();
    values.filter(move |value| seen.insert(value.clone()))
}
