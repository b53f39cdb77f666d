//! Each vehicle is a learner, and all choose at once when they have heard a tick's news.

use std::sync::{Arc, Mutex};

use odtsim::host::Session;
use odtsim::{Error, Network, Status, Vehicle, VehicleId};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::episodes::{Episodes, share_done};
use super::learner::{Bid, Chooser, Design};
use super::senses::{Seen, Senses, km, minutes};
use crate::adapters::Settings;
use crate::records::{self, Point, Record};
use crate::simulation::Start;
use crate::{error, lock};

/// The observations, the masks, each vehicle's profit so far, the score, and whether the episode is over.
type Report<'py> = (Bound<'py, PyByteArray>, Bound<'py, PyByteArray>, Vec<f64>, Record<'py>, bool);

/// By vehicle: its action in this tick.
#[derive(Clone, Default)]
struct Actions(Arc<Mutex<Vec<usize>>>);

impl Chooser for Actions {
    fn choose(&mut self, _: &Senses, vehicle: &mut Vehicle<'_, Bid>) -> usize {
        lock(&self.0)[vehicle.id().index()]
    }
}

#[pyclass(frozen, module = "odtsim._native")]
pub(crate) struct FleetGame {
    episodes: Episodes,
    senses: Arc<Senses>,
    actions: Actions,
}

impl FleetGame {
    fn report<'py>(
        &self,
        py: Python<'py>,
        after: fn(&mut Session) -> Result<(), Error>,
    ) -> PyResult<Report<'py>> {
        let (senses, fleet_size) = (self.senses.clone(), self.episodes.fleet_size as u32);
        let ((seen, profits, score), is_over) = self.episodes.play(py, move |run| {
            after(run)?;
            run.engine.open_tick()?;
            let mut seen = Seen::default();
            for vehicle in (0..fleet_size).map(VehicleId::from_index) {
                run.engine.look(vehicle, |vehicle| senses.observe(vehicle, &mut seen));
            }
            Ok((seen, run.profits(), run.score()))
        })?;
        let (values, masks) = seen.arrays(py);
        Ok((values, masks, profits, records::score(py, score)?, is_over))
    }
}

#[pymethods]
impl FleetGame {
    #[new]
    fn new(py: Python, start: Start, requests: usize, zones: usize) -> PyResult<Self> {
        let (design, actions) = (Design::new((requests, zones)), Actions::default());
        let shared = actions.clone();
        let learner =
            design.clone().strategy("learners", Settings::default(), move |_| shared.clone());
        let episodes = Episodes::new(py, start.into_setup(&Arc::default())?.own(learner))?;
        Ok(Self { senses: design.senses(&episodes.network), episodes, actions })
    }

    /// The vehicles, the values of an observation, and the actions.
    fn sizes(&self) -> (usize, usize, usize) {
        let (values, actions) = self.senses.sizes();
        (self.episodes.fleet_size, values, actions)
    }

    fn centres(&self) -> Vec<Point> {
        self.senses.zones.places(&self.episodes.network)
    }

    fn reset<'py>(&self, py: Python<'py>, seed: u64) -> PyResult<Report<'py>> {
        self.episodes.begin(py, seed)?;
        self.report(py, |_| Ok(()))
    }

    fn step<'py>(&self, py: Python<'py>, action: Vec<i64>) -> PyResult<Report<'py>> {
        let (vehicles, _, count) = self.sizes();
        let valid =
            action.iter().filter_map(|&it| usize::try_from(it).ok().filter(|&it| it < count));
        let valid: Vec<_> = valid.collect();
        if [action.len(), valid.len()] != [vehicles; 2] {
            return Err(error(format!(
                "each of {vehicles} vehicles takes an action from 0 to {}",
                count - 1
            )));
        }
        *lock(&self.actions.0) = valid;
        self.report(py, |run| run.step())
    }

    fn state(&self, py: Python) -> PyResult<Vec<f32>> {
        let (senses, network) = (self.senses.clone(), self.episodes.network.clone());
        self.episodes.read(py, move |run| state(run, &senses, &network))
    }

    fn picture<'py>(&self, py: Python<'py>) -> PyResult<(u32, Bound<'py, PyByteArray>)> {
        self.episodes.picture(py)
    }
}

fn state(run: &Session, Senses { zones, .. }: &Senses, network: &Network) -> Vec<f32> {
    let mut values = Vec::new();
    for vehicle in run.engine.vehicles() {
        let (schedule, last) = (&vehicle.schedule, vehicle.schedule.stops().last());
        let free_at = last.map(|stop| stop.node).or(vehicle.target).unwrap_or(schedule.start());
        values.extend([km(vehicle.position), km(network.position(free_at))].as_flattened());
        values.extend([
            schedule.stops().len() as f32,
            minutes(schedule.end() - run.engine.now()).max(0.0),
        ]);
    }
    let mut counts = vec![[0.0; 2]; zones.centres.len()];
    for (request, status) in run.engine.requests().iter().zip(run.engine.statuses()) {
        let [waiting, assigned] = &mut counts[zones.of(request.origin)];
        *waiting += f32::from(status == Status::Waiting);
        *assigned += f32::from(matches!(status, Status::Assigned(_)));
    }
    values.extend(counts.as_flattened());
    values.push(share_done(run));
    values
}
