//! One scenario, prepared once and then played seed after seed.

use std::sync::atomic::{AtomicBool, Ordering};

use odtsim::host::Session;
use odtsim::{Error, Network, Setup, Simulation};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::error;
use crate::held::Held;

pub(super) struct Episodes {
    held: Held,
    pub network: Network,
    pub fleet_size: usize,
    is_under_way: AtomicBool,
}

impl Episodes {
    pub(super) fn new(py: Python, setup: Setup) -> PyResult<Self> {
        let started =
            py.allow_threads(|| Simulation::new(setup).map(|run| (run.vehicles().len(), run)));
        let (fleet_size, run) = started.map_err(error)?;
        Ok(Self {
            network: run.network().clone(),
            held: Held::new(run),
            fleet_size,
            is_under_way: false.into(),
        })
    }

    pub(super) fn begin(&self, py: Python, seed: u64) -> PyResult<()> {
        self.held.anywhere(py, |run| run.with_seed(seed).map(|new| *run = new))?.map_err(error)?;
        self.is_under_way.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// Gives what `task` does, and whether the episode is over.
    pub(super) fn play<T: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&mut Session) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<(T, bool)> {
        if !self.is_under_way.swap(false, Ordering::Relaxed) {
            return Err(error("no episode is under way: call `reset`"));
        }
        let (result, is_over) =
            self.read(py, |run| (task(run), run.engine.tick() == run.engine.ticks()))?;
        self.is_under_way.store(result.is_ok() && !is_over, Ordering::Relaxed);
        Ok((result.map_err(error)?, is_over))
    }

    pub(super) fn read<T: Send + 'static>(
        &self,
        py: Python,
        task: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> PyResult<T> {
        self.held.with(py, |run| run.ask(task))
    }

    /// The width, and three bytes for each pixel.
    pub(super) fn picture<'py>(&self, py: Python<'py>) -> PyResult<(u32, Bound<'py, PyByteArray>)> {
        let (width, pixels) = self.read(py, |run| run.snapshot().pixels())?;
        Ok((width, PyByteArray::new(py, pixels.as_flattened())))
    }
}

pub(super) fn share_done(run: &Session) -> f32 {
    (f64::from(run.engine.tick()) / f64::from(run.engine.ticks())) as f32
}
