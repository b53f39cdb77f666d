//! One run of a pipeline, prepared and stored as a sweep of that run alone would.

use std::path::Path;
use std::sync::Arc;

use super::output::{DEMAND, DEMAND_FILE, Output, Part};
use super::plan::{Plan, Planned, Recipe, Run, id_of};
use super::run::{Inputs, Memory, Networks};
use super::{console, metadata};
use crate::demand::{self, Request};
use crate::error::{Error, Result};
use crate::event::Event;
use crate::network::Network;
use crate::results::{RunRow, SweepWriter, Table, Tabulator, write_runs};
use crate::settings::Strategies;
use crate::sim::{ModelSettings, Scenario, Totals};
use crate::store::{Metadata, sha256_bytes};
use crate::units::{NodeId, RequestId, Time};

const PARTS: &[Part] = &[Part::Network, Part::Demand, Part::Tables];

/// Which of a pipeline's runs, and what stands in for its inputs. Unset is its first, or its own.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    pub strategy: Option<String>,
    pub repositioner: Option<String>,
    pub fleet_size: Option<u32>,
    pub seed: Option<u64>,
    pub network: Option<Network>,
    pub requests: Option<Vec<Request>>,
    pub starts: Option<Vec<NodeId>>,
}

pub(crate) struct Single {
    plan: Plan,
    inputs: Inputs,
    metadata: Metadata,
    choice: Choice,
}

impl Single {
    /// It prints and writes nothing.
    pub(crate) fn prepare(
        mut recipe: Recipe,
        choice: Choice,
        strategies: &Strategies,
    ) -> Result<Self> {
        let first = recipe.sweep(strategies)?.scenarios.swap_remove(0);
        let listed = &first.settings.sweep;
        recipe.assignments.extend(first.only(
            choice.strategy.as_ref().unwrap_or(&listed.strategies[0]),
            choice.fleet_size()?.unwrap_or(listed.fleet_sizes[0]),
            choice.seed.unwrap_or(listed.seeds[0]),
        ));
        let idle =
            choice.repositioner.iter().filter(|&name| *name != first.settings.sim.charging.rule);
        let idle = idle.map(|name| toml::Value::from(name.as_str()));
        recipe.assignments.extend(idle.map(|name| format!("fleet.idle={name}")));
        recipe.assignments.extend(["output.events=true", "report.replay=[]"].map(str::to_owned));
        let sweep = recipe.sweep(strategies)?;
        sweep.ensure_needs_met()?;
        let mut plan = Plan::new(&sweep, strategies)?;
        let networks = console::hushed(|| Networks::build(&mut plan, choice.network.as_ref()))?;
        // No command line has a program's own strategies, unless that program says which.
        let is_plain = strategies.own().next().is_none();
        let command = if is_plain { recipe.command("simulate") } else { Vec::new() };
        let metadata = metadata::begun(command, &sweep, &plan, &networks);
        let inputs = console::hushed(|| Inputs::prepare(&mut plan, networks, Arc::default()))?;
        let metadata = metadata::completed(metadata, &plan, &inputs);
        let single = Self { plan, inputs, metadata, choice };
        let (run, footprint) =
            (single.run(single.seed()), single.inputs.footprint(single.planned()));
        Memory::find()?.ensure_room(footprint, &run.offered.strategy, run.fleet_size, 1)?;
        single.inputs.network(single.planned()).prepare_routing();
        Ok(single)
    }

    fn planned(&self) -> &Planned {
        &self.plan.scenarios[0]
    }

    pub(crate) fn settings(&self) -> &ModelSettings {
        &self.planned().settings().sim
    }

    pub(crate) fn seed(&self) -> u64 {
        self.planned().settings().sweep.seeds[0]
    }

    pub(crate) fn run(&self, seed: u64) -> Run<'_> {
        let scenario = self.planned();
        let fleet_size = scenario.settings().sweep.fleet_sizes[0];
        Run { scenario, offered: &scenario.strategies[0], fleet_size, seed }
    }

    /// With the travel times of a moment of the run.
    pub(crate) fn network_at(&self, time: Time) -> &Network {
        self.inputs.network(self.planned()).at(self.inputs.clock(self.planned()).at(time))
    }

    pub(crate) fn requests(&self, seed: u64) -> Result<Vec<Request>> {
        let planned = self.planned();
        let Some(given) = &self.choice.requests else {
            return Ok(self.inputs.requests(planned, seed));
        };
        let (network, clock) = (self.inputs.network(planned), self.inputs.clock(planned));
        let admit = |&request| self.settings().service.admit(request, network, clock);
        let mut all = given.iter().map(admit).collect::<Result<Vec<_>>>()?;
        all.sort_by_key(|request| request.released);
        (0..).zip(&mut all).for_each(|(id, request)| request.id = RequestId(id));
        Ok(all)
    }

    pub(crate) fn scenario<'s>(
        &'s self,
        requests: &'s [Request],
        seed: u64,
    ) -> Result<Scenario<'s>> {
        let fleet_size = self.run(seed).fleet_size;
        let mut scenario = self.inputs.scenario(self.planned(), requests, fleet_size, seed)?;
        for request in requests.iter().filter(|_| self.choice.requests.is_some()) {
            self.settings().time.ensure_released(request, scenario.ticks)?;
        }
        let sources = scenario.network.source_count();
        for (spec, &start) in scenario.fleet.iter_mut().zip(self.choice.starts.iter().flatten()) {
            if start.index() >= sources {
                let cause = format!("a vehicle cannot start at {}, which is no source", start.0);
                return Err(Error::new(cause, format!("give a source from 0 to {}", sources - 1)));
            }
            spec.start = start;
        }
        Ok(scenario)
    }

    /// Writes a finished run's tables.
    pub(crate) fn save(
        &self,
        out: &Path,
        scenario: &Scenario,
        events: &[Event],
        totals: Totals,
    ) -> Result<()> {
        let (run, mut metadata) = (self.run(scenario.seed), self.metadata.clone());
        let changes = self.changes(scenario);
        let hash = changes
            .as_ref()
            .map_or(run.hash(), |it| sha256_bytes((run.hash() + it.as_str()).as_bytes()));
        if changes.is_some() {
            metadata.command.clear();
            metadata.stamps.fill(hash.clone());
        }
        let (run_id, output) = (id_of(&hash), Output::open(out, metadata, PARTS, false)?);
        let metadata = &output.metadata;
        output.replace(PARTS, |into| {
            self.inputs.write(&self.plan, into, metadata)?;
            if changes.is_some() {
                let (path, tick) =
                    (into.join(DEMAND).join(DEMAND_FILE), self.settings().time.tick());
                demand::write_listed(&path, run.seed, scenario.requests, tick, metadata)?;
            }
            let mut writer = SweepWriter::create(into, metadata, true)?;
            let mut tabulator = Tabulator::new(run_id, scenario, true);
            tabulator.enter(events, &mut |batch| writer.add(batch))?;
            let tables = tabulator.finish(totals, &mut |batch| writer.add(batch))?;
            let row = tables.run(0, run.offered.strategy.name());
            write_runs(&into.join(RunRow::FILE), &[row], metadata).and(writer.finish())
        })
    }

    /// What sets the run apart from the pipeline's, if anything does.
    fn changes(&self, scenario: &Scenario) -> Option<String> {
        let Choice { network, starts, .. } = &self.choice;
        let is_as_drawn = scenario.requests == self.inputs.requests(self.planned(), scenario.seed);
        let layout = network.as_ref().map(Network::layout);
        (layout.is_some() || starts.is_some() || !is_as_drawn)
            .then(|| format!("{layout:?} {starts:?} {:?}", scenario.requests))
    }
}

impl Choice {
    fn fleet_size(&self) -> Result<Option<u32>> {
        match (self.fleet_size, self.starts.as_ref().map(|starts| starts.len() as u32)) {
            (Some(size), Some(starts)) if size != starts => Err(Error::new(
                format!("the fleet has {size} vehicles, and {starts} places to start from"),
                "leave out the fleet's size",
            )),
            (size, starts) => Ok(size.or(starts)),
        }
    }
}
