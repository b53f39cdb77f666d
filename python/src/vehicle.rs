//! What a Python agent sees and does.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Mutex;

use odtsim::{Cost, Message, NodeId, Position, Reach, RequestId, Spreading, VehicleId};
use pyo3::prelude::*;
use pyo3::sync::GILOnceCell;
use pyo3::types::PyBytes;

use crate::network::Network;
use crate::records::{self, Point, Record, cannot_move, point, unless_refused};
use crate::request::{Request, requests};
use crate::schedule::Schedule;
use crate::turn::{self, vehicle};

/// A message travels as bytes, so that no object is shared between vehicles.
#[derive(Clone)]
pub(crate) struct Pickled {
    kind: &'static str,
    size: u32,
    content: Rc<[u8]>,
}

impl Message for Pickled {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn bytes(&self) -> u32 {
        self.size
    }
}

static DUMPS: GILOnceCell<PyObject> = GILOnceCell::new();
static LOADS: GILOnceCell<PyObject> = GILOnceCell::new();

/// Kinds of message are few, so each name is kept for good.
fn intern(kind: &str) -> &'static str {
    static KINDS: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let mut kinds = crate::lock(&KINDS);
    let kind = kinds.get(kind).copied().unwrap_or_else(|| kind.to_owned().leak());
    kinds.insert(kind);
    kind
}

/// An agent may have a plain value of its own under that name.
fn size_by_agent(message: &Bound<PyAny>) -> PyResult<Option<u32>> {
    let py = message.py();
    let size_of = turn::agent(py)?.into_bound(py).getattr(pyo3::intern!(py, "message_bytes"))?;
    if size_of.is_callable() { size_of.call1((message,))?.extract() } else { Ok(None) }
}

/// An `odtsim.Reach`.
#[derive(FromPyObject)]
struct GivenReach {
    hops: Option<u32>,
    within: Option<([f64; 2], f64)>,
    unless_heard: Option<u8>,
}

impl From<GivenReach> for Reach {
    fn from(GivenReach { hops, within, unless_heard }: GivenReach) -> Self {
        let reach = hops.into_iter().fold(Self::EVERYONE, Self::hops);
        let reach = unless_heard.into_iter().fold(reach, Self::unless_heard);
        within.map_or(reach, |([x, y], radius_m)| reach.within(Position { x, y }, radius_m))
    }
}

/// An `odtsim.Spreading`.
#[derive(FromPyObject)]
pub(crate) struct GivenSpreading {
    announcements: GivenReach,
    claims: GivenReach,
    digests: Option<GivenReach>,
}

impl From<GivenSpreading> for Spreading {
    fn from(GivenSpreading { announcements, claims, digests }: GivenSpreading) -> Self {
        Self {
            announcements: announcements.into(),
            claims: claims.into(),
            digests: digests.map(Into::into),
        }
    }
}

#[pyclass(frozen, module = "odtsim")]
pub(crate) struct Vehicle;

#[pymethods]
impl Vehicle {
    #[getter]
    fn id(&self) -> PyResult<usize> {
        vehicle(|me| me.id().index())
    }

    #[getter]
    fn now(&self) -> PyResult<f64> {
        vehicle(|me| me.now().seconds())
    }

    #[getter]
    fn tick_length(&self) -> PyResult<f64> {
        vehicle(|me| me.tick_length().seconds())
    }

    #[getter]
    fn network(&self) -> Network {
        Network::default()
    }

    #[getter]
    fn position(&self) -> PyResult<Point> {
        vehicle(|me| point(me.position()))
    }

    #[getter]
    fn schedule(&self) -> PyResult<Schedule> {
        vehicle(|me| Schedule::of(me.schedule()))
    }

    #[getter]
    fn target(&self) -> PyResult<Option<usize>> {
        vehicle(|me| me.target().map(NodeId::index))
    }

    fn neighbours(&self) -> PyResult<Vec<(usize, Point)>> {
        vehicle(|me| me.neighbours().map(|(id, at)| (id.index(), point(at))).collect())
    }

    fn open_requests(&self) -> PyResult<Vec<Request>> {
        vehicle(|me| requests(me.open_requests()))
    }

    fn request(&self, id: u32) -> PyResult<Option<Request>> {
        vehicle(|me| me.request(RequestId::from_index(id)).copied().map(Request))
    }

    fn holder(&self, id: u32) -> PyResult<Option<usize>> {
        vehicle(|me| me.holder(RequestId::from_index(id)).map(VehicleId::index))
    }

    fn claims<'py>(&self, py: Python<'py>) -> PyResult<Vec<(Request, Record<'py>)>> {
        let all: Vec<_> =
            vehicle(|me| me.claims().map(|(request, claim)| (*request, claim)).collect())?;
        all.into_iter()
            .map(|(request, it)| Ok((Request(request), records::claim(py, it)?)))
            .collect()
    }

    fn news(&self) -> PyResult<Vec<usize>> {
        vehicle(|me| me.news().iter().map(|id| id.index()).collect())
    }

    fn take_change(&self) -> PyResult<bool> {
        vehicle(|me| me.take_change())
    }

    fn fare(&self, request: &Request) -> PyResult<i64> {
        let request = request.on(&self.network())?;
        vehicle(|me| me.fare(&request).raw())
    }

    fn random(&self) -> PyResult<f64> {
        vehicle(|me| me.random())
    }

    fn inbox<'py>(&self, py: Python<'py>) -> PyResult<Vec<(usize, Bound<'py, PyAny>)>> {
        let packets: Vec<_> =
            vehicle(|me| me.inbox().map(|(from, message)| (from, message.clone())).collect())?;
        let loads = LOADS.import(py, "pickle", "loads")?;
        let read = |(from, message): (VehicleId, Pickled)| {
            Ok((from.index(), loads.call1((PyBytes::new(py, &message.content),))?))
        };
        packets.into_iter().map(read).collect()
    }

    #[pyo3(signature = (message, *, to=None, hops=None, kind="message", size=None, reach=None))]
    fn send(
        &self,
        message: &Bound<PyAny>,
        to: Option<u32>,
        hops: Option<u32>,
        kind: &str,
        size: Option<u32>,
        reach: Option<GivenReach>,
    ) -> PyResult<()> {
        let py = message.py();
        let pickled = DUMPS.import(py, "pickle", "dumps")?.call1((message,))?;
        let content: Rc<[u8]> = pickled.downcast::<PyBytes>()?.as_bytes().into();
        let size = size.map_or_else(|| size_by_agent(message), |size| Ok(Some(size)))?;
        let size = size.unwrap_or(content.len() as u32);
        let reach = hops.into_iter().fold(reach.map_or(Reach::EVERYONE, Into::into), Reach::hops);
        let message = Pickled { kind: intern(kind), size, content };
        vehicle(|me| me.send_within(reach, to.map(VehicleId::from_index), message))
    }

    #[pyo3(signature = (ids, reach=None))]
    fn tell(&self, ids: Vec<u32>, reach: Option<GivenReach>) -> PyResult<()> {
        let reach = reach.map_or(Reach::EVERYONE, Into::into);
        vehicle(|me| me.tell(reach, ids.into_iter().map(RequestId::from_index)))
    }

    fn adopt(&self, py: Python, schedule: &Schedule) -> PyResult<()> {
        unless_refused(py, vehicle(|me| me.adopt(&schedule.0).map_err(|_| me.refusal()))?)
    }

    fn adopt_giving(&self, py: Python, taker: u32, schedule: &Schedule) -> PyResult<()> {
        let taker = VehicleId::from_index(taker);
        unless_refused(
            py,
            vehicle(|me| me.adopt_giving(taker, &schedule.0).map_err(|_| me.refusal()))?,
        )
    }

    fn agree_to_give(&self, taker: u32, ids: Vec<u32>) -> PyResult<()> {
        let ids: Vec<_> = ids.into_iter().map(RequestId::from_index).collect();
        vehicle(|me| me.agree_to_give(VehicleId::from_index(taker), &ids))
    }

    fn claim_from(&self, holder: u32, id: u32) -> PyResult<()> {
        vehicle(|me| me.claim_from(VehicleId::from_index(holder), RequestId::from_index(id)))
    }

    fn clear_next_pickups(&self) -> PyResult<()> {
        vehicle(|me| me.clear_next_pickups())
    }

    fn claim(&self, id: u32) -> PyResult<()> {
        vehicle(|me| me.claim(RequestId::from_index(id)))
    }

    fn move_to(&self, node: u32) -> PyResult<()> {
        vehicle(|me| me.move_to(NodeId::from_index(node)))?.map_err(cannot_move)
    }

    fn record_bid(&self, request: &Request, cost: i64) -> PyResult<()> {
        vehicle(|me| me.record_bid(&request.0, Cost::from_raw(cost)))
    }

    fn record_pull_bid(&self, holder: u32, id: u32, cost: i64) -> PyResult<()> {
        let (holder, id) = (VehicleId::from_index(holder), RequestId::from_index(id));
        vehicle(|me| me.record_pull_bid(holder, id, Cost::from_raw(cost)))
    }

    fn measure(&self, name: &str, value: f64) -> PyResult<()> {
        vehicle(|me| me.measure(name, value))
    }
}
