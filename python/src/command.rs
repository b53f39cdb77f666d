//! Runs a command of `odtsim` from Python, and says which sweep a table is of.

use std::ffi::OsString;
use std::path::PathBuf;
use std::thread;
use std::time::Duration;

use odtsim::{Strategy, host};
use pyo3::prelude::*;

use crate::Error;
use crate::adapters::{Description, Raised};

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

fn strategies(classes: Vec<Description>, raised: &Raised) -> PyResult<Vec<Strategy>> {
    classes.into_iter().map(|class| class.into_strategy(raised)).collect()
}

/// The work is done on another thread, so that this one can heed Ctrl-C.
#[pyfunction]
pub(crate) fn execute(
    py: Python,
    args: Vec<String>,
    classes: Vec<Description>,
) -> PyResult<String> {
    let (raised, cancel, caller) = (Raised::default(), host::Cancel::default(), thread::current());
    let (strategies, watched) = (strategies(classes, &raised)?, cancel.clone());
    let (done, result) = std::sync::mpsc::channel();
    let worker = thread::spawn(move || {
        let _ = done.send(host::execute(args, strategies, &watched));
        caller.unpark();
    });
    let mut signals = Ok(());
    let result = loop {
        let has_ended = worker.is_finished();
        match result.try_recv() {
            Ok(result) => break result,
            Err(_) if has_ended => break Err("odtsim stopped at a fault of its own".to_owned()),
            Err(_) => py.allow_threads(|| thread::park_timeout(BETWEEN_SIGNAL_CHECKS)),
        }
        signals = signals.and_then(|()| py.check_signals()).inspect_err(|_| cancel.cancel());
    };
    signals?;
    result.map_err(|message| {
        let error = Error::new_err(message);
        error.set_cause(py, raised.get().map(|cause| cause.clone_ref(py)));
        error
    })
}

#[pyfunction]
pub(crate) fn main(py: Python, args: Vec<OsString>, classes: Vec<Description>) -> PyResult<u8> {
    let strategies = strategies(classes, &Raised::default())?;
    Ok(py.allow_threads(|| host::main(args, strategies)))
}

#[pyfunction]
pub(crate) fn origin(table: PathBuf) -> Option<String> {
    host::origin(&table)
}

#[pyfunction]
pub(crate) fn agree(one: &str, other: &str) -> bool {
    host::agree(one, other)
}
