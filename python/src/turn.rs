//! Lends the engine's view to Python for the length of one call.
//!
//! Python's `Vehicle`, `Fleet` and `Situation` hold nothing. Each reaches whatever view has its turn
//! on this thread, so one that is kept for later cannot see another vehicle or an earlier tick.

use odtsim::{Fleet, Network, Situation, Vehicle};
use pyo3::{PyObject, PyResult, Python};
use scoped_tls_hkt::scoped_thread_local;

use crate::Error;
use crate::vehicle::Pickled;

pub(crate) enum View<'v, 'a> {
    /// With the agent whose it is.
    Vehicle(&'v mut Vehicle<'a, Pickled>, &'v PyObject),
    Fleet(&'v mut Fleet<'a>),
    Situation(&'v mut Situation<'a>),
}

/// Hides a view's lifetimes.
trait Lender {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut View));
}

impl Lender for View<'_, '_> {
    fn lend(&mut self, borrower: &mut dyn FnMut(&mut View)) {
        borrower(self);
    }
}

scoped_thread_local!(static mut TURN: for<'a> &'a mut (dyn Lender + 'a));

pub(crate) fn during<T>(mut view: View, call: impl FnOnce() -> T) -> T {
    TURN.set(&mut view, call)
}

/// `read` gives `None` for a view of the wrong kind.
fn with<T>(read: impl FnOnce(&mut View) -> Option<T>) -> PyResult<T> {
    let (mut read, mut result) = (Some(read), None);
    if TURN.is_set() {
        TURN.with(|turn| turn.lend(&mut |view| result = read.take().and_then(|read| read(view))));
    }
    result.ok_or_else(|| {
        Error::new_err(
            "the simulation was used outside a strategy's turn\n  \
             fix: use it only within `act`, `dispatch` or `reposition`, and on their thread",
        )
    })
}

pub(crate) fn vehicle<T>(read: impl FnOnce(&mut Vehicle<Pickled>) -> T) -> PyResult<T> {
    with(|view| if let View::Vehicle(vehicle, _) = view { Some(read(vehicle)) } else { None })
}

pub(crate) fn agent(py: Python) -> PyResult<PyObject> {
    with(|view| if let View::Vehicle(_, agent) = view { Some(agent.clone_ref(py)) } else { None })
}

pub(crate) fn fleet<T>(read: impl FnOnce(&mut Fleet) -> T) -> PyResult<T> {
    with(|view| if let View::Fleet(fleet) = view { Some(read(fleet)) } else { None })
}

pub(crate) fn situation<T>(read: impl FnOnce(&mut Situation) -> T) -> PyResult<T> {
    with(|view| if let View::Situation(situation) = view { Some(read(situation)) } else { None })
}

pub(crate) fn network<T>(read: impl FnOnce(&Network) -> T) -> PyResult<T> {
    with(|view| {
        Some(read(match view {
            View::Vehicle(vehicle, _) => vehicle.network(),
            View::Fleet(fleet) => fleet.network(),
            View::Situation(situation) => situation.network(),
        }))
    })
}
