//! Runs a command of `odtsim` from Python, and says which sweep a table is of.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use odtsim::{Strategy, host};
use pyo3::prelude::*;

use crate::adapters::Description;
use crate::watch::Watch;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

fn strategies(classes: Vec<Description>, watch: &Arc<Watch>) -> PyResult<Vec<Strategy>> {
    classes.into_iter().map(|class| class.into_strategy(watch)).collect()
}

/// The work is done on another thread, so that this one can heed Ctrl-C.
#[pyfunction]
pub(crate) fn execute(
    py: Python,
    args: Vec<String>,
    called: Vec<String>,
    classes: Vec<Description>,
) -> PyResult<String> {
    let (watch, cancel, caller) =
        (Arc::<Watch>::default(), host::Cancel::default(), thread::current());
    let (strategies, watched) = (strategies(classes, &watch)?, cancel.clone());
    let (done, result) = std::sync::mpsc::channel();
    let worker = thread::spawn(move || {
        let _ = done.send(host::execute(args, called, strategies, &watched));
        caller.unpark();
    });
    let result = loop {
        let has_ended = worker.is_finished();
        match result.try_recv() {
            Ok(result) => break result,
            Err(_) if has_ended => break Err("odtsim stopped at a fault of its own".to_owned()),
            Err(_) => py.allow_threads(|| thread::park_timeout(BETWEEN_SIGNAL_CHECKS)),
        }
        if watch.heed_signals(py) {
            cancel.cancel();
        }
    };
    watch.conclude(py, result)
}

#[pyfunction]
pub(crate) fn main(
    py: Python,
    args: Vec<OsString>,
    called: Vec<String>,
    classes: Vec<Description>,
) -> PyResult<u8> {
    let strategies = strategies(classes, &Arc::default())?;
    Ok(py.allow_threads(|| host::main(args, called, strategies)))
}

#[pyfunction]
pub(crate) fn origin(table: PathBuf) -> Option<String> {
    host::origin(&table)
}

#[pyfunction]
pub(crate) fn agree(one: &str, other: &str) -> bool {
    host::agree(one, other)
}
