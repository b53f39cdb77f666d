//! A request in Python.

use odtsim::{Distance, Leg, NodeId, RequestId, Time};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error;
use crate::network::Network;
use crate::records::Record;

const USUAL_WAIT_S: f64 = 300.0;
/// Anything later is no limit.
const LATEST_S: f64 = 1e12;

pub(crate) fn requests<'a>(all: impl IntoIterator<Item = &'a odtsim::Request>) -> Vec<Request> {
    all.into_iter().copied().map(Request).collect()
}

fn limit(time: Time) -> f64 {
    if time < Time::UNLIMITED { time.seconds() } else { f64::INFINITY }
}

pub(crate) fn time(name: &str, seconds: f64) -> PyResult<Time> {
    match seconds {
        0.0..=LATEST_S => Ok(Time::from_seconds(seconds)),
        _ if seconds > LATEST_S => Ok(Time::UNLIMITED),
        _ => Err(error(format!("`{name}` cannot be {seconds}\n  fix: give seconds, from 0 on"))),
    }
}

/// One that its user made has no direct leg until it meets a network.
#[derive(Clone, PartialEq, Hash)]
#[pyclass(frozen, eq, hash, module = "odtsim")]
pub(crate) struct Request(pub odtsim::Request);

impl Request {
    pub(crate) fn is_routed(&self) -> bool {
        self.0.direct != Leg::default()
    }

    pub(crate) fn on(&self, network: &Network) -> PyResult<odtsim::Request> {
        let mut request = self.0;
        network.node(request.origin.max(request.destination).index() as u32)?;
        if !self.is_routed() {
            request.direct = network.with(|it| it.leg(request.origin, request.destination))?;
        }
        Ok(request)
    }
}

#[pymethods]
impl Request {
    #[new]
    #[pyo3(signature = (origin, destination, *, id=0, seats=1, released=0.0, window=None, deadline=f64::INFINITY, longest_ride=f64::INFINITY, direct=None, wheelchairs=0, earliest_dropoff=0.0))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        origin: u32,
        destination: u32,
        id: u32,
        seats: u32,
        released: f64,
        window: Option<[f64; 2]>,
        deadline: f64,
        longest_ride: f64,
        direct: Option<[f64; 2]>,
        wheelchairs: u32,
        earliest_dropoff: f64,
    ) -> PyResult<Self> {
        let [open, close] = window.unwrap_or([released, released + USUAL_WAIT_S]);
        let [direct_s, direct_m] = direct.unwrap_or_default();
        let mut it = odtsim::Request::unrouted(
            RequestId::from_index(id),
            NodeId::from_index(origin),
            NodeId::from_index(destination),
        );
        (it.seats, it.released) = (seats, time("released", released)?);
        (it.window_open, it.window_close) = (time("window", open)?, time("window", close)?);
        (it.deadline, it.longest_ride) =
            (time("deadline", deadline)?, time("longest_ride", longest_ride)?);
        (it.wheelchairs, it.earliest_dropoff) =
            (wheelchairs, time("earliest_dropoff", earliest_dropoff)?);
        it.direct =
            Leg { time: time("direct", direct_s)?, distance: Distance::from_metres(direct_m) };
        if ![it.released, it.window_open, it.window_close].is_sorted() {
            return Err(error(format!(
                "a request that is made at {released} s cannot have the window ({open}, {close})\n  \
                 fix: give its earliest and its latest pickup, in seconds since the run's start"
            )));
        }
        Ok(Self(it))
    }

    #[getter]
    fn id(&self) -> usize {
        self.0.id.index()
    }

    #[getter]
    fn origin(&self) -> usize {
        self.0.origin.index()
    }

    #[getter]
    fn destination(&self) -> usize {
        self.0.destination.index()
    }

    #[getter]
    fn seats(&self) -> u32 {
        self.0.seats
    }

    #[getter]
    fn wheelchairs(&self) -> u32 {
        self.0.wheelchairs
    }

    #[getter]
    fn may_walk(&self) -> bool {
        self.0.may_walk()
    }

    #[getter]
    fn earliest_dropoff(&self) -> f64 {
        self.0.earliest_dropoff.seconds()
    }

    #[getter]
    fn released(&self) -> f64 {
        self.0.released.seconds()
    }

    #[getter]
    fn window(&self) -> (f64, f64) {
        (self.0.window_open.seconds(), limit(self.0.window_close))
    }

    #[getter]
    fn deadline(&self) -> f64 {
        limit(self.0.deadline)
    }

    #[getter]
    fn longest_ride(&self) -> f64 {
        limit(self.0.longest_ride)
    }

    #[getter]
    fn direct(&self) -> (f64, f64) {
        let Leg { time, distance } = self.0.direct;
        if self.is_routed() { (time.seconds(), distance.metres()) } else { (f64::NAN, f64::NAN) }
    }

    /// Bytes rather than JSON, since a message is as large on the air as its pickle.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Record<'py>, (Vec<u8>,))> {
        let bytes = postcard::to_stdvec(&self.0).map_err(error)?;
        Ok((py.get_type::<Self>().getattr("_load")?, (bytes,)))
    }

    #[staticmethod]
    fn _load(bytes: &[u8]) -> PyResult<Self> {
        postcard::from_bytes(bytes).map(Self).map_err(error)
    }

    fn __repr__(&self, py: Python) -> PyResult<String> {
        let keywords = PyDict::new(py);
        keywords.set_item("id", self.id())?;
        keywords.set_item("seats", self.seats())?;
        keywords.set_item("released", self.released())?;
        keywords.set_item("window", self.window())?;
        for (name, limit) in [("deadline", self.deadline()), ("longest_ride", self.longest_ride())]
        {
            if limit.is_finite() {
                keywords.set_item(name, limit)?;
            }
        }
        if self.wheelchairs() > 0 {
            keywords.set_item("wheelchairs", self.wheelchairs())?;
        }
        if self.earliest_dropoff() > 0.0 {
            keywords.set_item("earliest_dropoff", self.earliest_dropoff())?;
        }
        if self.is_routed() {
            keywords.set_item("direct", self.direct())?;
        }
        let keywords: Vec<_> =
            keywords.iter().map(|(name, value)| format!("{name}={value}")).collect();
        Ok(format!("Request({}, {}, {})", self.origin(), self.destination(), keywords.join(", ")))
    }
}
