//! The map in Python.

use std::sync::Arc;

use odtsim::NodeId;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use crate::records::{Point, Record, charger, point};
use crate::{error, turn};

/// With none of its own, it is that of the strategy whose turn it is, with the travel times of that tick.
#[derive(Clone, Default)]
#[pyclass(frozen, module = "odtsim")]
pub(crate) struct Network(pub Option<Arc<odtsim::Network>>);

impl Network {
    pub(crate) fn of(network: odtsim::Network) -> Self {
        Self(Some(Arc::new(network)))
    }

    pub(crate) fn with<T>(&self, read: impl FnOnce(&odtsim::Network) -> T) -> PyResult<T> {
        match &self.0 {
            Some(network) => Ok(read(network)),
            None => turn::network(read),
        }
    }

    pub(crate) fn node(&self, index: u32) -> PyResult<NodeId> {
        let exists = self.with(|network| (index as usize) < network.node_count())?;
        let node = exists.then_some(NodeId::from_index(index));
        node.ok_or_else(|| PyIndexError::new_err(format!("the network has no node {index}")))
    }
}

#[pymethods]
impl Network {
    #[new]
    #[pyo3(signature = (places, streets, speed_m_per_s=10.0))]
    fn new(places: Vec<[f64; 2]>, streets: Vec<[u32; 2]>, speed_m_per_s: f64) -> PyResult<Self> {
        let places: Vec<(f64, f64)> = places.into_iter().map(Into::into).collect();
        let streets: Vec<(u32, u32)> = streets.into_iter().map(Into::into).collect();
        odtsim::Network::from_streets(&places, &streets, speed_m_per_s).map(Self::of).map_err(error)
    }

    #[staticmethod]
    #[pyo3(signature = (columns, rows=1, spacing_m=200.0, speed_m_per_s=10.0))]
    fn grid(columns: u32, rows: u32, spacing_m: f64, speed_m_per_s: f64) -> PyResult<Self> {
        odtsim::Network::grid(columns, rows, spacing_m, speed_m_per_s).map(Self::of).map_err(error)
    }

    #[getter]
    fn source_count(&self) -> PyResult<usize> {
        self.with(odtsim::Network::source_count)
    }

    #[getter]
    fn chargers<'py>(&self, py: Python<'py>) -> PyResult<Vec<Record<'py>>> {
        self.with(|network| network.chargers().to_vec())?
            .into_iter()
            .map(|it| charger(py, it))
            .collect()
    }

    fn stops_near(&self, source: u32) -> PyResult<Vec<usize>> {
        let source = self.node(source)?;
        self.with(|network| network.stops_near(source).map(NodeId::index).collect())
    }

    fn leg(&self, origin: u32, destination: u32) -> PyResult<(f64, f64)> {
        let (from, to) = (self.node(origin)?, self.node(destination)?);
        let leg = self.with(|network| network.leg(from, to))?;
        Ok((leg.time.seconds(), leg.distance.metres()))
    }

    fn position(&self, of: u32) -> PyResult<Point> {
        let of = self.node(of)?;
        self.with(|network| point(network.position(of)))
    }

    fn __eq__(&self, other: &Self) -> PyResult<bool> {
        let own = self.with(Clone::clone)?;
        other.with(|other| *other == own)
    }

    fn __hash__(&self) -> PyResult<u64> {
        self.with(|network| network.node_count() as u64)
    }

    fn __repr__(&self) -> String {
        let sizes = self.with(|it| {
            format!("{} sources and {} links", it.source_count(), it.layout().edges.len())
        });
        format!("<Network of {}>", sizes.as_deref().unwrap_or("a strategy's turn"))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Record<'py>, (String,))> {
        let text = self.with(|it| {
            serde_json::to_string(&(it.layout(), it.chargers(), it.terms_of_walking()))
        })?;
        Ok((py.get_type::<Self>().getattr("_load")?, (text.map_err(error)?,)))
    }

    #[staticmethod]
    fn _load(text: &str) -> PyResult<Self> {
        let (layout, chargers, walking): (_, _, Option<(_, _, Vec<_>)>) =
            serde_json::from_str(text).map_err(error)?;
        let network = odtsim::Network::new(layout).map_err(error)?.with_chargers(chargers);
        Ok(Self::of(match walking {
            Some((reach, speed, stops)) => network.with_walks(reach, speed, Some(&stops)),
            None => network,
        }))
    }
}
