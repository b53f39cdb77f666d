//! What `odtsim.Simulation` steps.

use std::path::PathBuf;
use std::sync::Arc;

use odtsim::{NodeId, Setup, Simulation, Status, Time, VehicleId};
use pyo3::prelude::*;

use crate::adapters::Description;
use crate::held::Held;
use crate::network::Network;
use crate::records::{self, Record, point, record};
use crate::request::{Request, requests};
use crate::schedule::Schedule;
use crate::watch::Watch;

/// What `odtsim._simulation.Start` says.
#[derive(FromPyObject)]
pub(crate) struct Start {
    pipeline: Option<PathBuf>,
    network: Option<Network>,
    sets: Vec<String>,
    strategy: Option<String>,
    repositioner: Option<String>,
    classes: Vec<Description>,
    fleet_size: Option<u32>,
    seed: Option<u64>,
    vehicles: Option<Vec<u32>>,
    requests: Option<Vec<Request>>,
}

impl Start {
    pub(crate) fn into_setup(self, watch: &Arc<Watch>) -> PyResult<Setup> {
        let setup = match self.network {
            Some(network) => network.with(Setup::on)?,
            None => Setup::of(self.pipeline.unwrap_or_else(|| "paper".into())),
        };
        let mut setup = self.sets.iter().fold(setup, |setup, set| setup.set(set));
        for class in self.classes {
            setup = setup.own(class.into_strategy(watch)?);
        }
        let setup = self.strategy.as_deref().into_iter().fold(setup, Setup::strategy);
        let setup = self.repositioner.as_deref().into_iter().fold(setup, Setup::repositioner);
        let setup = self.fleet_size.into_iter().fold(setup, Setup::fleet_size);
        let setup = self.seed.into_iter().fold(setup, Setup::seed);
        let starts = self.vehicles.map(|all| all.into_iter().map(NodeId::from_index));
        let setup = starts.into_iter().fold(setup, Setup::vehicles);
        let requests = self.requests.map(|all| all.into_iter().map(|request| request.0));
        Ok(requests.into_iter().fold(setup, Setup::requests))
    }
}

#[pyclass(frozen, module = "odtsim._native")]
pub(crate) struct Run {
    held: Held,
    watch: Arc<Watch>,
    tick_length: Time,
    #[pyo3(get)]
    longest_wait: f64,
}

impl Run {
    fn of(
        py: Python,
        watch: Arc<Watch>,
        started: Result<Simulation, odtsim::Error>,
    ) -> PyResult<Self> {
        let run = started.map(|simulation| {
            let (tick_length, wait) = simulation.tick_and_wait();
            Self {
                held: Held::new(simulation),
                watch: watch.clone(),
                tick_length,
                longest_wait: wait.seconds(),
            }
        });
        watch.conclude(py, run)
    }

    fn read<T: Send>(&self, py: Python, read: impl FnOnce(&Simulation) -> T + Send) -> PyResult<T> {
        self.change(py, |run| Ok(read(run)))
    }

    fn change<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Simulation) -> Result<T, odtsim::Error> + Send,
    ) -> PyResult<T> {
        self.watch.conclude(py, self.held.with(py, work)?)
    }

    fn listed<'py>(
        &self,
        py: Python<'py>,
        events: Vec<odtsim::Event>,
    ) -> PyResult<Vec<Record<'py>>> {
        events.into_iter().map(|event| records::event(py, event, self.tick_length)).collect()
    }
}

#[pymethods]
impl Run {
    #[new]
    fn new(py: Python, start: Start) -> PyResult<Self> {
        let watch = Arc::<Watch>::default();
        let (setup, waiting) = (start.into_setup(&watch)?, watch.clone());
        let setup =
            setup.while_waiting(move || _ = Python::with_gil(|py| waiting.heed_signals(py)));
        Self::of(py, watch, py.allow_threads(|| Simulation::new(setup)))
    }

    fn copy(&self, py: Python) -> PyResult<Self> {
        Self::of(py, self.watch.clone(), self.held.anywhere(py, |run| run.copy())?)
    }

    fn step<'py>(&self, py: Python<'py>) -> PyResult<Option<Vec<Record<'py>>>> {
        self.change(py, Simulation::step)?.map(|events| self.listed(py, events)).transpose()
    }

    /// The tick, its start, and whether the run is over.
    fn clock(&self, py: Python) -> PyResult<(u32, f64, bool)> {
        self.held.anywhere(py, |run| (run.tick(), run.now().seconds(), run.is_over()))
    }

    fn network(&self, py: Python) -> PyResult<Network> {
        self.read(py, |run| Network::of(run.network().clone()))
    }

    fn vehicles<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        let network = self.network(py)?;
        let vehicle = |it: odtsim::VehicleState| {
            let schedule = Schedule(it.schedule, network.clone());
            record!(
                py,
                "VehicleState",
                (
                    it.id.index(),
                    point(it.position),
                    schedule,
                    it.target.map(NodeId::index),
                    it.charge
                )
            )
        };
        self.read(py, Simulation::vehicles)?.into_iter().map(vehicle).collect()
    }

    fn requests(&self, py: Python) -> PyResult<Vec<Request>> {
        Ok(requests(&self.read(py, Simulation::requests)?))
    }

    fn statuses(&self, py: Python) -> PyResult<Vec<&'static str>> {
        let label = |status| match status {
            Status::ToCome => "to_come",
            Status::Waiting => "waiting",
            Status::Assigned(_) => "assigned",
            Status::OnBoard(_) => "on_board",
            Status::Delivered => "delivered",
            Status::Missed => "missed",
            _ => "other",
        };
        Ok(self.read(py, Simulation::statuses)?.into_iter().map(label).collect())
    }

    fn heard<'py>(&self, py: Python<'py>, vehicle: u32) -> PyResult<Option<Vec<Record<'py>>>> {
        let heard = |(request, claim): (_, Option<_>)| {
            let claim = claim.map(|claim| records::claim(py, claim)).transpose()?;
            record!(py, "Heard", (Request(request), claim))
        };
        let all = self.read(py, |run| run.heard(VehicleId::from_index(vehicle)))?;
        all.map(|all| all.into_iter().map(heard).collect()).transpose()
    }

    fn refusals<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        self.read(py, Simulation::refusals)?
            .into_iter()
            .map(|it| records::refusal(py, it))
            .collect()
    }

    fn events<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        self.listed(py, self.read(py, Simulation::events)?)
    }

    fn score<'py>(&self, py: Python<'py>) -> PyResult<Record<'py>> {
        records::score(py, self.read(py, Simulation::score)?)
    }

    fn svg(&self, py: Python) -> PyResult<String> {
        self.read(py, Simulation::svg)
    }

    fn add_request(&self, py: Python, request: Request) -> PyResult<Request> {
        self.change(py, |run| run.add_request(request.0)).map(Request)
    }

    fn save(&self, py: Python, out: PathBuf) -> PyResult<()> {
        self.change(py, |run| run.save(out))
    }
}
