//! A schedule in Python.

use std::hash::{DefaultHasher, Hash, Hasher};

use odtsim::{Action, RequestId};
use pyo3::prelude::*;

use crate::error;
use crate::network::Network;
use crate::records::{Record, record};
use crate::request::{Request, time};

#[pyclass(frozen, module = "odtsim")]
pub(crate) struct Schedule(pub odtsim::Schedule, pub Network);

impl Schedule {
    /// On the network of the strategy whose turn it is.
    pub(crate) fn of(schedule: &odtsim::Schedule) -> Self {
        Self(schedule.clone(), Network::default())
    }

    fn request(&self, given: &Request) -> PyResult<odtsim::Request> {
        let (id, ends) = (given.0.id, [given.0.origin, given.0.destination]);
        let is_namesake = |stop: &odtsim::Stop| {
            stop.request == id && stop.node != ends[usize::from(stop.action == Action::Dropoff)]
        };
        if !given.is_routed() && self.0.stops().iter().any(is_namesake) {
            let cause = format!("the schedule has another request {}", id.index());
            return Err(error(cause + "\n  fix: give each request an `id` of its own"));
        }
        given.on(&self.1)
    }
}

pub(crate) fn insertion<'py>(
    py: Python<'py>,
    it: odtsim::Insertion,
    on: &Network,
) -> PyResult<Record<'py>> {
    record!(
        py,
        "Insertion",
        (Schedule(it.schedule, on.clone()), it.cost.raw(), it.pickup.seconds())
    )
}

#[pymethods]
impl Schedule {
    #[new]
    #[pyo3(signature = (network, start, seats=4))]
    fn new(network: &Network, start: u32, seats: u32) -> PyResult<Self> {
        Ok(Self(odtsim::Schedule::empty(network.node(start)?, seats), network.clone()))
    }

    #[getter]
    fn start(&self) -> usize {
        self.0.start().index()
    }

    #[getter]
    fn ready(&self) -> f64 {
        self.0.ready().seconds()
    }

    #[getter]
    fn end(&self) -> f64 {
        self.0.end().seconds()
    }

    #[getter]
    fn cost(&self) -> i64 {
        self.0.cost().raw()
    }

    #[getter]
    fn distance(&self) -> f64 {
        self.0.distance().metres()
    }

    #[getter]
    fn stops<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        let stop = |it: &odtsim::Stop| {
            record!(
                py,
                "Stop",
                (
                    it.request.index(),
                    it.action == Action::Pickup,
                    it.node.index(),
                    it.time.seconds()
                )
            )
        };
        self.0.stops().iter().map(stop).collect()
    }

    fn best_insertion<'py>(
        &self,
        py: Python<'py>,
        request: &Request,
    ) -> PyResult<Option<Record<'py>>> {
        let request = self.request(request)?;
        let best = self.1.with(|network| self.0.best_insertion(network, &request))?;
        best.map(|best| insertion(py, best, &self.1)).transpose()
    }

    fn insertions<'py>(&self, py: Python<'py>, request: &Request) -> PyResult<Vec<Record<'py>>> {
        let request = self.request(request)?;
        let all = self.1.with(|network| self.0.insertions(network, &request))?;
        all.into_iter().map(|one| insertion(py, one, &self.1)).collect()
    }

    fn without(&self, request: u32) -> PyResult<Self> {
        self.1.with(|network| {
            Self(self.0.without(network, RequestId::from_index(request)), self.1.clone())
        })
    }

    fn reordered(&self, order: Vec<usize>) -> PyResult<Option<Self>> {
        self.1.with(|network| Some(Self(self.0.reordered(network, &order)?, self.1.clone())))
    }

    fn is_on_shift(&self, at: f64) -> PyResult<bool> {
        Ok(self.0.is_on_shift(time("at", at)?))
    }

    fn __len__(&self) -> usize {
        self.0.stops().len()
    }

    fn __eq__(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.0.start(), self.0.end(), self.0.distance()).hash(&mut hasher);
        hasher.finish()
    }

    fn __repr__(&self) -> String {
        let stops = self.0.stops().iter().map(|stop| {
            let verb = if stop.action == Action::Pickup { "pick up" } else { "drop off" };
            format!(
                "; {verb} {} at {}, {} s",
                stop.request.index(),
                stop.node.index(),
                stop.time.seconds()
            )
        });
        format!("<Schedule from {}, {} s{}>", self.start(), self.ready(), stops.collect::<String>())
    }

    /// One from a strategy's turn travels without the map, which every vehicle has.
    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Record<'py>, (String, Option<Network>))> {
        let (text, network) = (serde_json::to_string(&self.0).map_err(error)?, self.1.clone());
        Ok((
            py.get_type::<Self>().getattr("_load")?,
            (text, network.0.is_some().then_some(network)),
        ))
    }

    #[staticmethod]
    fn _load(text: &str, network: Option<Network>) -> PyResult<Self> {
        Ok(Self(serde_json::from_str(text).map_err(error)?, network.unwrap_or_default()))
    }
}
