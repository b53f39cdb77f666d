//! Makes the named tuples of `odtsim._values`.

use odtsim::{Limit, NodeId, Position, RequestId, Time, VehicleId};
use pyo3::prelude::*;

use crate::Rejected;

pub(crate) type Record<'py> = Bound<'py, PyAny>;
pub(crate) type Point = (f64, f64);

macro_rules! record {
    ($py:expr, $name:literal, $fields:expr) => {{
        static CLASS: pyo3::sync::GILOnceCell<PyObject> = pyo3::sync::GILOnceCell::new();
        CLASS.import($py, "odtsim._values", $name)?.call1($fields)
    }};
}
pub(crate) use record;

pub(crate) fn point(position: Position) -> Point {
    (position.x, position.y)
}

pub(crate) fn claim(py: Python<'_>, claim: odtsim::Claim) -> PyResult<Record<'_>> {
    record!(py, "Claim", (claim.vehicle.index(), claim.pickup_tick, claim.ride_share))
}

pub(crate) fn battery(py: Python<'_>, it: odtsim::Battery) -> PyResult<Record<'_>> {
    let (charger, turn) = (it.charger.map(NodeId::index), it.turn.map(Time::seconds));
    record!(py, "Battery", (it.kwh, it.charge, it.spare, charger, turn))
}

pub(crate) fn charger(py: Python<'_>, it: odtsim::Charger) -> PyResult<Record<'_>> {
    record!(py, "Charger", (it.node.index(), it.name, it.plugs, it.power_kw))
}

pub(crate) fn event(py: Python<'_>, it: odtsim::Event, tick: Time) -> PyResult<Record<'_>> {
    let fields = (
        it.time.in_ticks(tick),
        it.time.seconds(),
        it.kind,
        it.vehicle.index(),
        it.request.map(RequestId::index),
        it.other_vehicle.map(VehicleId::index),
        it.source.map(NodeId::index),
        it.link,
        it.until.map(Time::seconds),
        it.cost,
        it.sent_bytes,
        it.busy_bytes,
    );
    record!(py, "Event", fields)
}

pub(crate) fn score(py: Python<'_>, it: odtsim::Score) -> PyResult<Record<'_>> {
    record!(py, "Score", (it.requests, it.served, it.profit, it.distance_km))
}

pub(crate) fn refusal(py: Python<'_>, it: odtsim::Refusal) -> PyResult<Record<'_>> {
    let (limit, excess) = match it.limit {
        Limit::Window(by) => ("window", Some(by.seconds())),
        Limit::Deadline(by) => ("deadline", Some(by.seconds())),
        Limit::Shift(by) => ("shift", Some(by.seconds())),
        Limit::Ride(by) => ("ride", Some(by.seconds())),
        Limit::Seats(by) => ("seats", Some(by.into())),
        Limit::Pooling => ("pooling", None),
        Limit::Unavailable => ("unavailable", None),
        Limit::OnBoard => ("on_board", None),
        Limit::NoPickup => ("no_pickup", None),
        Limit::NoDropoff => ("no_dropoff", None),
        Limit::Promise => ("promise", None),
        Limit::Route => ("route", None),
        Limit::Battery(by) => ("battery", Some(by.metres())),
        Limit::Depot(by) => ("depot", Some(by.seconds())),
        Limit::Wheelchairs(by) => ("wheelchairs", Some(by.into())),
        Limit::Walk => ("walk", None),
        Limit::Away => ("away", None),
        _ => ("other", None),
    };
    record!(
        py,
        "Refusal",
        (it.vehicle.index(), it.stop, it.request.index(), limit, excess, it.to_string())
    )
}

/// Raises `Rejected` if a schedule was refused.
pub(crate) fn unless_refused(
    py: Python,
    refused: Result<(), Option<odtsim::Refusal>>,
) -> PyResult<()> {
    let Err(why) = refused else { return Ok(()) };
    let error = Rejected::new_err(
        why.map_or("the fleet has no such vehicle".to_owned(), |why| why.to_string()),
    );
    error.value(py).setattr("refusal", why.map(|why| refusal(py, why)).transpose()?)?;
    Err(error)
}

pub(crate) fn cannot_move(_: odtsim::Rejected) -> PyErr {
    Rejected::new_err(
        "only a vehicle with no stops can be sent, and only to a source or to its schedule's start",
    )
}
