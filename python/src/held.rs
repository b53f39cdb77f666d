//! A simulation that a Python object holds.
//!
//! The run's thread may need the interpreter at any time, even to end. So whoever waits for it lets go.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, TryLockError};

use odtsim::Simulation;
use pyo3::prelude::*;

use crate::error;

static IS_EXITING: AtomicBool = AtomicBool::new(false);

/// A thread that asks for the interpreter while that shuts down is killed. So from now on, none is woken.
#[pyfunction]
pub(crate) fn leave_runs() {
    IS_EXITING.store(true, Ordering::Relaxed);
}

pub(crate) struct Held(Mutex<Option<Simulation>>);

impl Held {
    pub(crate) fn new(simulation: Simulation) -> Self {
        Self(Mutex::new(Some(simulation)))
    }

    pub(crate) fn with<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Simulation) -> T + Send,
    ) -> PyResult<T> {
        self.anywhere(py, |run| run.is_here().then(|| work(run)))?.ok_or_else(|| {
            error("this run belongs to the process that started it\n  fix: call `copy` or `reset` after the fork")
        })
    }

    /// Also in a forked process.
    pub(crate) fn anywhere<T: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Simulation) -> T + Send,
    ) -> PyResult<T> {
        let done = py.allow_threads(|| match self.0.try_lock() {
            Ok(mut held) => held.as_mut().map(work),
            Err(TryLockError::Poisoned(held)) => held.into_inner().as_mut().map(work),
            Err(TryLockError::WouldBlock) => None,
        });
        done.ok_or_else(|| {
            error("the simulation is in the middle of a step\n  fix: use it from one thread, and not from its own strategy")
        })
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        let simulation = crate::lock(&self.0).take();
        match IS_EXITING.load(Ordering::Relaxed) {
            true => std::mem::forget(simulation),
            false => Python::with_gil(|py| py.allow_threads(|| drop(simulation))),
        }
    }
}
