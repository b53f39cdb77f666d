//! The network, the demand and the other inputs of each scenario.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use super::output;
use super::shared::Shared;
use super::timings::Timings;
use crate::calibration;
use crate::demand::{Demand, Request};
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::network::{self, Built, Network};
use crate::pipeline::console::{self, count};
use crate::pipeline::plan::{Plan, Planned};
use crate::pipeline::settings::PipelineSettings;
use crate::results::{ROUTING_CACHE, RoadsideUnitRow, Table};
use crate::sim::{self, Scenario};
use crate::store::parquet::write_rows;
use crate::store::{Metadata, Staging, write_atomic};

/// They are all in memory at once.
const MOST_NETWORKS: usize = 200;

fn network_key(settings: &PipelineSettings) -> impl PartialEq {
    // Only links, at one point a tick, depend on the length of a tick.
    let tick = (settings.network.kind == network::Kind::Links).then(|| settings.sim.time.tick());
    // The rides that it is calibrated on are read as the demand's are.
    let rides = settings.network.calibrate.as_ref().map(|_| &settings.demand);
    (&settings.map, &settings.network, tick, rides)
}

fn demand_key(settings: &PipelineSettings) -> impl PartialEq {
    (network_key(settings), &settings.demand, &settings.sim.service, &settings.sim.time)
}

pub(super) fn build_network(
    PipelineSettings { map, network, demand, sim, .. }: &PipelineSettings,
) -> Result<Built> {
    calibration::apply(network::build(map, network, sim.time.tick())?, network, demand)
}

pub(super) fn prepare_demand(
    PipelineSettings { demand, sim, .. }: &PipelineSettings,
    built: &Built,
) -> Result<Demand> {
    Demand::prepare(demand, &sim.service, built, sim.time.tick(), sim.time.ticks)
}

pub(crate) struct Networks(Shared<Built>);

impl Networks {
    pub(crate) fn build(plan: &Plan) -> Result<Self> {
        let shared = Shared::by(plan, network_key);
        if shared.distinct.len() > MOST_NETWORKS {
            let networks = count(shared.distinct.len(), "network");
            return Err(Error::new(
                format!("the sweep has {networks}; the limit is {MOST_NETWORKS}"),
                "vary [map] and [network] less, or split the sweep into several pipelines",
            ));
        }
        let build = |scenario: &Planned| build_network(scenario.settings());
        shared.make("Network", build, |built| built.report.to_string()).map(Self)
    }

    /// A large network's index is kept in the cache of `out`.
    pub(crate) fn prepare_routing(&self, out: &Path) {
        let _spinner = console::spinner("Routes");
        let folder = out.join(ROUTING_CACHE);
        self.0.distinct.iter().for_each(|built| built.network.prepare_routing_in(&folder));
    }

    /// Relative to the output folder.
    pub(crate) fn folder(&self, scenario: &Planned) -> String {
        output::NETWORK.folder(self.0.places[scenario.id as usize])
    }

    pub(crate) fn write(&self, staging: &mut Staging, metadata: &Metadata) -> Result<()> {
        for (place, built) in self.0.distinct.iter().enumerate() {
            network::write(&staging.path().join(output::NETWORK.folder(place)), built, metadata)?;
        }
        output::NETWORK.supersede(staging);
        Ok(())
    }
}

/// Networks with their demands, fleet files and roadside units.
pub(crate) struct Inputs<'a> {
    networks: &'a Networks,
    demands: Shared<Demand>,
    fleets: Shared<sim::Inputs>,
    timings: &'a Timings,
}

impl<'a> Inputs<'a> {
    pub(crate) fn prepare(
        plan: &Plan,
        networks: &'a Networks,
        timings: &'a Timings,
    ) -> Result<Self> {
        let built = |scenario: &Planned| networks.0.of(scenario);
        let prepare = |scenario: &Planned| prepare_demand(scenario.settings(), built(scenario));
        let report = |demand: &Demand| format!("Demand: {}", demand.report());
        let shared = Shared::by(plan, demand_key);
        let demands = timings.demand_s.time(|| shared.make("Demand", prepare, report))?;

        let prepare = |scenario: &Planned| {
            let PipelineSettings { sim, demand, .. } = scenario.settings();
            sim::Inputs::prepare(sim, demand, built(scenario), demands.of(scenario).clock())
        };
        let report = |inputs: &sim::Inputs| {
            inputs.readings.iter().map(|reading| format!("Fleet:\n{reading}\n")).collect()
        };
        let shared = Shared::by(plan, |s| (demand_key(s), &s.sim.fleet, &s.sim.radio));
        let fleets = timings.demand_s.time(|| shared.make("Fleet", prepare, report))?;
        Ok(Self { networks, demands, fleets, timings })
    }

    pub(crate) fn network(&self, scenario: &Planned) -> &Network {
        &self.networks.0.of(scenario).network
    }

    pub(crate) fn requests(&self, scenario: &Planned, seed: u64) -> Vec<Request> {
        let demand = self.demands.of(scenario);
        self.timings.demand_s.time(|| demand.requests(self.network(scenario), seed))
    }

    pub(crate) fn scenario<'s>(
        &'s self,
        planned: &'s Planned,
        requests: &'s [Request],
        fleet_size: u32,
        seed: u64,
    ) -> Result<Scenario<'s>> {
        let (network, settings) = (self.network(planned), &planned.settings().sim);
        Scenario::new(network, settings, requests, fleet_size, seed)?.with(self.fleets.of(planned))
    }

    pub(crate) fn write(
        &self,
        plan: &Plan,
        staging: &mut Staging,
        metadata: &Metadata,
    ) -> Result<()> {
        self.networks.write(staging, metadata)?;
        for (place, demand) in self.demands.distinct.iter().enumerate() {
            let folder = staging.path().join(output::DEMAND.folder(place));
            let uses = |scenario: &&Planned| self.demands.places[scenario.id as usize] == place;
            let users: Vec<_> = plan.scenarios.iter().filter(uses).collect();
            let runs = users.iter().flat_map(|scenario| {
                scenario.settings().sweep.seeds.iter().map(|&seed| (scenario.id, seed))
            });
            let tick = users[0].settings().sim.time.tick();
            let (path, network) = (folder.join(output::DEMAND_FILE), self.network(users[0]));
            demand.write_requests(&path, network, runs, tick, metadata)?;
            demand.write_rejected(&folder, metadata)?;
            let readings = users.iter().flat_map(|scenario| &self.fleets.of(scenario).readings);
            add_readings(&folder.join(output::REPORT_FILE), readings)?;
        }
        output::DEMAND.supersede(staging);
        self.write_roadside_units(plan, staging, metadata)
    }

    fn write_roadside_units(
        &self,
        plan: &Plan,
        staging: &mut Staging,
        metadata: &Metadata,
    ) -> Result<()> {
        let rows = plan.scenarios.iter().flat_map(|scenario| {
            (0..).zip(&self.fleets.of(scenario).roadside_units).map(|(unit_id, at)| {
                RoadsideUnitRow { scenario_id: scenario.id, unit_id, lon: at.lon, lat: at.lat }
            })
        });
        staging.supersede(RoadsideUnitRow::FILE);
        match rows.collect::<Vec<_>>().as_slice() {
            [] => Ok(()),
            rows => write_rows(&staging.path().join(RoadsideUnitRow::FILE), rows, metadata),
        }
    }
}

/// The demand's report also keeps how the fleet's files were read.
fn add_readings<'a>(report: &Path, readings: impl Iterator<Item = &'a Reading>) -> Result<()> {
    let mut readings = readings.map(|reading| json!(reading)).peekable();
    if readings.peek().is_none() {
        return Ok(());
    }
    let stored = fs::read(report).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let mut json: Value = stored.map_err(|e| Error::io("read", report, &e))?;
    let mut all = json["readings"].as_array().cloned().unwrap_or_default();
    for reading in readings {
        if !all.contains(&reading) {
            all.push(reading);
        }
    }
    json["readings"] = all.into();
    write_atomic(report, format!("{json:#}\n").as_bytes())
}
