//! A dispatcher assigns, and the learner moves parked vehicles between zones.

use std::sync::Arc;

use odtsim::host::Session;
use odtsim::{Error, NodeId, Score, Situation, Time, VehicleId};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use super::episodes::{Episodes, share_done};
use super::zones::Zones;
use crate::error;
use crate::records::{self, Point, Record};
use crate::simulation::Start;

/// What is counted in each zone: parked vehicles, vehicles sent to it, busy vehicles whose last stop
/// is in it, requests that have no vehicle, and requests since the last step.
const COUNTS: usize = 5;

/// The observation, the score, and whether the episode is over.
type Report<'py> = (Vec<f32>, Record<'py>, bool);

#[pyclass(frozen, module = "odtsim._native")]
pub(crate) struct RepositionGame {
    episodes: Episodes,
    zones: Arc<Zones>,
    step: Time,
}

#[pymethods]
impl RepositionGame {
    #[new]
    fn new(py: Python, start: Start, zones: usize, step_s: f64) -> PyResult<Self> {
        let episodes = Episodes::new(py, start.into_setup(&Arc::default())?.repositioner("park"))?;
        let zones = Arc::new(Zones::new(&episodes.network, zones));
        Ok(Self { episodes, zones, step: Time::from_seconds(step_s).min(Time::UNLIMITED) })
    }

    fn centres(&self) -> Vec<Point> {
        self.zones.places(&self.episodes.network)
    }

    fn reset<'py>(&self, py: Python<'py>, seed: u64) -> PyResult<Report<'py>> {
        self.episodes.begin(py, seed)?;
        let zones = self.zones.clone();
        let ((seen, score), is_over) =
            self.episodes.play(py, move |run| go_on(run, &zones, Time::ZERO))?;
        Ok((seen, records::score(py, score)?, is_over))
    }

    /// For each zone, `action` has the zone that one of its parked vehicles goes to.
    fn step<'py>(&self, py: Python<'py>, action: Vec<usize>) -> PyResult<Report<'py>> {
        let (zones, count, step) = (self.zones.clone(), self.zones.centres.len(), self.step);
        if action.len() != count || action.iter().any(|&to| to >= count) {
            return Err(error(format!("an action is {count} zones, each from 0 to {}", count - 1)));
        }
        let ((seen, score), is_over) = self.episodes.play(py, move |run| {
            run.engine.reposition(|situation| send(situation, &zones, &action));
            let until = run.engine.now() + step;
            run.step().and_then(|()| go_on(run, &zones, until))
        })?;
        Ok((seen, records::score(py, score)?, is_over))
    }

    fn picture<'py>(&self, py: Python<'py>) -> PyResult<(u32, Bound<'py, PyByteArray>)> {
        self.episodes.picture(py)
    }
}

/// Runs into the first tick that starts at or after `until`, or to the end.
fn go_on(run: &mut Session, zones: &Zones, until: Time) -> Result<(Vec<f32>, Score), Error> {
    let mut counts = vec![0.0; zones.centres.len() * COUNTS];
    while run.engine.open_tick()? {
        let is_due = run.engine.now() >= until;
        let mut add = |node, column| counts[zones.of(node) * COUNTS + column] += 1.0;
        let counted = run.engine.reposition(|situation| {
            situation.new_requests().for_each(|request| add(request.origin, 4));
            if is_due {
                whereabouts(situation).for_each(|(_, node, column)| add(node, column));
                situation.open_requests().for_each(|request| add(request.origin, 3));
            }
        });
        let cause = "the environment sees the whole fleet, which no agent does";
        counted.ok_or_else(|| Error::new(cause, "give it a central `strategy`"))?;
        if is_due {
            break;
        }
        run.step()?;
    }
    counts.push(share_done(run));
    Ok((counts, run.score()))
}

/// Each vehicle, the node that it is counted at, and the column that it is counted in.
fn whereabouts(situation: &Situation) -> impl Iterator<Item = (VehicleId, NodeId, usize)> {
    situation.schedules().map(|(vehicle, schedule)| {
        let here = schedule.start();
        match (schedule.stops().last(), situation.target(vehicle).filter(|&to| to != here)) {
            (None, None) => (vehicle, here, 0),
            (None, Some(target)) => (vehicle, target, 1),
            (Some(last), _) => (vehicle, last.node, 2),
        }
    })
}

fn send(situation: &mut Situation, zones: &Zones, action: &[usize]) {
    let mut first_parked = vec![None; zones.centres.len()];
    for (vehicle, node, _) in whereabouts(situation).filter(|&(.., column)| column == 0) {
        first_parked[zones.of(node)].get_or_insert(vehicle);
    }
    for (zone, (vehicle, &to)) in first_parked.into_iter().zip(action).enumerate() {
        if let Some(vehicle) = vehicle.filter(|_| to != zone) {
            situation
                .move_to(vehicle, zones.centres[to])
                .expect("a parked vehicle can go to any source");
        }
    }
}
