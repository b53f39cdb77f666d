//! The network, the demand and the other inputs of each scenario.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde_json::{Value, json};

use super::shared::Shared;
use super::timings::Timings;
use crate::calibration;
use crate::demand::{Clock, Demand, Request};
use crate::error::{Error, Result};
use crate::network::{self, Built, Network};
use crate::pipeline::console::{self, count};
use crate::pipeline::output::{self, DEMAND_FILE, REPORT_FILE};
use crate::pipeline::plan::{Plan, Planned};
use crate::results::{ROUTING_CACHE, RoadsideUnitRow, StopRow, Table};
use crate::settings::PipelineSettings;
use crate::sim::{self, Scenario};
use crate::store::parquet::write_rows;
use crate::store::{Metadata, write_atomic};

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

fn build_network(
    PipelineSettings { map, network, demand, sim, .. }: &PipelineSettings,
) -> Result<Built> {
    calibration::apply(network::build(map, network, sim.time.tick())?, network, demand)
}

fn prepare_demand(
    PipelineSettings { demand, sim, .. }: &PipelineSettings,
    built: &Built,
) -> Result<Demand> {
    Demand::prepare(demand, &sim.service, built, sim.time.tick(), sim.time.ticks)
}

pub(crate) struct Networks(Shared<Built>);

impl Networks {
    /// One that is `given` stands in for those of the settings.
    pub(crate) fn build(plan: &mut Plan, given: Option<&Network>) -> Result<Self> {
        let shared = Shared::by(plan, network_key);
        if shared.distinct.len() > MOST_NETWORKS {
            let networks = count(shared.distinct.len(), "network");
            return Err(Error::new(
                format!("the sweep has {networks}; the limit is {MOST_NETWORKS}"),
                "vary [map] and [network] less, or split the sweep into several pipelines",
            ));
        }
        let build = |scenario: &Planned| {
            given.map_or_else(|| build_network(scenario.settings()), |it| Ok(it.clone().into()))
        };
        let networks = shared.make("Network", build, |built| built.report.to_string())?;
        plan.identify(|scenario| networks.opened_for(scenario));
        Ok(Self(networks))
    }

    /// A large network's index is kept in the cache of `out`.
    pub(crate) fn prepare_routing(&self, out: &Path) {
        let _spinner = console::spinner("Routes");
        let folder = out.join(ROUTING_CACHE);
        self.0.distinct.iter().for_each(|built| built.network.prepare_routing_in(&folder));
    }

    /// Relative to the output folder.
    pub(crate) fn folder(&self, scenario: &Planned) -> String {
        output::numbered(output::NETWORK, self.0.places[scenario.id as usize])
    }

    pub(crate) fn write(&self, into: &Path, metadata: &Metadata) -> Result<()> {
        for (place, built) in self.0.distinct.iter().enumerate() {
            network::write(&into.join(output::numbered(output::NETWORK, place)), built, metadata)?;
        }
        Ok(())
    }
}

/// Networks with their demands, fleet files and roadside units.
pub(crate) struct Inputs {
    networks: Networks,
    demands: Shared<Demand>,
    fleets: Shared<sim::Inputs>,
    timings: Arc<Timings>,
}

impl Inputs {
    pub(crate) fn prepare(
        plan: &mut Plan,
        networks: Networks,
        timings: Arc<Timings>,
    ) -> Result<Self> {
        let built = |scenario: &Planned| networks.0.of(scenario);
        let prepare = |scenario: &Planned| prepare_demand(scenario.settings(), built(scenario));
        let report = |demand: &Demand| format!("Demand: {}", demand.report());
        let shared = Shared::by(plan, demand_key);
        let demands = timings.demand_s.time(|| shared.make("Demand", prepare, report))?;

        let prepare = |scenario: &Planned| {
            let PipelineSettings { sim, demand, .. } = scenario.settings();
            sim::Inputs::prepare(sim, demand, built(scenario), demands.of(scenario))
        };
        let report = |inputs: &sim::Inputs| {
            let readings = inputs.readings.iter().map(|reading| format!("Fleet:\n{reading}\n"));
            readings.chain(inputs.notes.iter().map(|note| format!("  note: {note}\n"))).collect()
        };
        let shared = Shared::by(plan, |s| {
            (demand_key(s), &s.sim.fleet, &s.sim.radio, &s.sim.charging, &s.sim.money)
        });
        let fleets = timings.demand_s.time(|| shared.make("Fleet", prepare, report))?;
        for scenario in &plan.scenarios {
            let fleets = fleets.of(scenario).ensure_fleets(&scenario.settings().sweep.fleet_sizes);
            fleets.map_err(|e| scenario.combination.blame(e))?;
        }
        plan.identify(|scenario| {
            let all = [
                networks.0.opened_for(scenario),
                demands.opened_for(scenario),
                fleets.opened_for(scenario),
            ];
            all.into_iter().flatten().collect()
        });
        Ok(Self { networks, demands, fleets, timings })
    }

    pub(crate) fn network(&self, scenario: &Planned) -> &Network {
        &self.fleets.of(scenario).network
    }

    pub(crate) fn clock(&self, scenario: &Planned) -> &Clock {
        self.demands.of(scenario).clock()
    }

    pub(crate) fn footprint(&self, scenario: &Planned) -> &sim::Footprint {
        &self.fleets.of(scenario).footprint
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

    pub(crate) fn write(&self, plan: &Plan, into: &Path, metadata: &Metadata) -> Result<()> {
        self.networks.write(into, metadata)?;
        for (place, demand) in self.demands.distinct.iter().enumerate() {
            let folder = into.join(output::numbered(output::DEMAND, place));
            let uses = |scenario: &&Planned| self.demands.places[scenario.id as usize] == place;
            let users: Vec<_> = plan.scenarios.iter().filter(uses).collect();
            let runs = users.iter().flat_map(|scenario| {
                scenario.settings().sweep.seeds.iter().map(|&seed| (scenario.id, seed))
            });
            let tick = users[0].settings().sim.time.tick();
            let (path, network) = (folder.join(DEMAND_FILE), self.network(users[0]));
            demand.write_requests(&path, network, runs, tick, metadata)?;
            demand.write_rejected(&folder, metadata)?;
            add_fleets(
                &folder.join(REPORT_FILE),
                users.iter().map(|scenario| self.fleets.of(scenario)),
            )?;
        }
        self.write_sites(plan, into, metadata)
    }

    fn write_sites(&self, plan: &Plan, into: &Path, metadata: &Metadata) -> Result<()> {
        let rows = plan.scenarios.iter().flat_map(|scenario| {
            (0..).zip(&self.fleets.of(scenario).roadside_units).map(|(unit_id, at)| {
                RoadsideUnitRow { scenario_id: scenario.id, unit_id, lon: at.lon, lat: at.lat }
            })
        });
        let stops = plan.scenarios.iter().flat_map(|scenario| {
            self.fleets
                .of(scenario)
                .stops
                .iter()
                .map(|it| StopRow { scenario_id: scenario.id, source_id: it.0 })
        });
        write_if_any(rows.collect(), into, metadata).and(write_if_any(
            stops.collect(),
            into,
            metadata,
        ))
    }
}

fn write_if_any<T: Table>(rows: Vec<T>, into: &Path, metadata: &Metadata) -> Result<()> {
    if rows.is_empty() { Ok(()) } else { write_rows(&into.join(T::FILE), &rows, metadata) }
}

/// The demand's report also keeps how the fleets' files were read, and the notes on them.
fn add_fleets<'a>(report: &Path, fleets: impl Iterator<Item = &'a sim::Inputs>) -> Result<()> {
    let additions = fleets.flat_map(|fleet| {
        let readings = fleet.readings.iter().map(|reading| ("readings", json!(reading)));
        readings.chain(fleet.notes.iter().map(|note| ("notes", json!(note))))
    });
    let mut additions = additions.peekable();
    if additions.peek().is_none() {
        return Ok(());
    }
    let stored = fs::read(report).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let mut json: Value = stored.map_err(|e| Error::io("read", report, &e))?;
    for (list, addition) in additions {
        if let Some(all) = json[list].as_array_mut().filter(|all| !all.contains(&addition)) {
            all.push(addition);
        }
    }
    write_atomic(report, format!("{json:#}\n").as_bytes())
}
