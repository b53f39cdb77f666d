//! The compiled core of the Python package. `odtsim/_native.pyi` documents what it exports.
//!
//! In Python, ids and costs are whole numbers, times are seconds and distances are metres.
#![forbid(unsafe_code)]

mod adapters;
mod command;
mod fleet;
mod held;
mod learning;
mod network;
mod records;
mod request;
mod schedule;
mod simulation;
mod turn;
mod vehicle;
mod watch;

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;

pyo3::create_exception!(odtsim, Error, pyo3::exceptions::PyException);
pyo3::create_exception!(odtsim, Rejected, Error);

fn error(cause: impl ToString) -> PyErr {
    Error::new_err(cause.to_string())
}

fn lock<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Python makes a state for a thread that calls it, and frees that when the outermost call ends. So all
/// of a thread's work is one such call, in which it lets go of the interpreter.
fn around_thread(work: Box<dyn FnOnce() + Send>) {
    Python::with_gil(|py| {
        // Debuggers and coverage see only the threads that take up their hook.
        let _ = py.run(
            c"import sys, threading; sys.settrace(threading.gettrace())",
            Some(&pyo3::types::PyDict::new(py)),
            None,
        );
        py.allow_threads(work);
    });
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    let py = module.py();
    odtsim::host::AROUND_THREAD.get_or_init(|| around_thread);
    py.import("atexit")?
        .call_method1("register", (wrap_pyfunction!(held::leave_runs, module)?,))?;
    py.get_type::<Rejected>().setattr("refusal", py.None())?;
    module.add("Error", py.get_type::<Error>())?;
    module.add("Rejected", py.get_type::<Rejected>())?;
    module.add_function(wrap_pyfunction!(command::execute, module)?)?;
    module.add_function(wrap_pyfunction!(command::main, module)?)?;
    module.add_function(wrap_pyfunction!(command::origin, module)?)?;
    module.add_function(wrap_pyfunction!(command::agree, module)?)?;
    module.add_class::<fleet::Fleet>()?;
    module.add_class::<fleet::Situation>()?;
    module.add_class::<learning::FleetGame>()?;
    module.add_class::<learning::RepositionGame>()?;
    module.add_class::<network::Network>()?;
    module.add_class::<request::Request>()?;
    module.add_class::<schedule::Schedule>()?;
    module.add_class::<simulation::Run>()?;
    module.add_class::<vehicle::Vehicle>()
}
