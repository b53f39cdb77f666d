//! Calls into Python strategies on other threads: keeps their first exception, and lets Ctrl-C stop them.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use odtsim::host;
use pyo3::exceptions::PyKeyboardInterrupt;
use pyo3::prelude::*;

use crate::{error, lock};

/// A tick that ends within this time after Ctrl-C is left whole.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Default)]
pub(crate) struct Watch {
    raised: Mutex<Option<PyErr>>,
    signal: Mutex<Option<(PyErr, Instant)>>,
    /// The threads that are in a strategy's code.
    busy: Mutex<Vec<u64>>,
}

thread_local! {
    static IDENT: u64 = Python::with_gil(|py| py.import("threading")?.call_method0("get_ident")?.extract())
        .expect("a thread has an identity");
}

impl Watch {
    /// An exception fails the run, with its traceback.
    pub(crate) fn call<T>(&self, call: impl FnOnce(Python) -> PyResult<T>) -> T {
        let thread = IDENT.with(|it| *it);
        Python::with_gil(|py| {
            lock(&self.busy).push(thread);
            let result = call(py);
            lock(&self.busy).retain(|&other| other != thread);
            result.unwrap_or_else(|error| {
                let calls = error.traceback(py).and_then(|traceback| traceback.format().ok());
                let cause = format!("{}{error}", calls.unwrap_or_default());
                // Dropping an exception can run Python code, which must not happen under the lock.
                let first = lock(&self.raised).take().unwrap_or_else(|| error.clone_ref(py));
                let _later = lock(&self.raised).replace(first);
                host::fail(cause, "correct the strategy's code there")
            })
        })
    }

    /// For the thread that waits. Says whether a signal has come.
    pub(crate) fn heed_signals(&self, py: Python) -> bool {
        let since = lock(&self.signal).as_ref().map(|(_, since)| since.elapsed());
        let Some(since) = since else {
            let signal = py.check_signals().err().map(|error| (error, Instant::now()));
            let has_come = signal.is_some();
            *lock(&self.signal) = signal;
            return has_come;
        };
        if since > GRACE {
            let _ = self.interrupt(py);
        }
        true
    }

    fn interrupt(&self, py: Python) -> PyResult<()> {
        let (ctypes, busy) = (py.import("ctypes")?, lock(&self.busy).clone());
        let raise = ctypes.getattr("pythonapi")?.getattr("PyThreadState_SetAsyncExc")?;
        let exception =
            ctypes.call_method1("py_object", (py.get_type::<PyKeyboardInterrupt>(),))?;
        for thread in busy {
            raise.call1((ctypes.call_method1("c_ulong", (thread,))?, &exception))?;
        }
        Ok(())
    }

    /// Raises the signal if one came, or else the failure, with the strategy's exception as its cause.
    pub(crate) fn conclude<T>(&self, py: Python, result: Result<T, impl ToString>) -> PyResult<T> {
        let (signal, raised) = (lock(&self.signal).take(), lock(&self.raised).take());
        let failure = match (signal, result) {
            (Some((signal, _)), _) => signal,
            (None, Err(failure)) => error(failure),
            (None, Ok(value)) => return Ok(value),
        };
        failure.set_cause(py, raised);
        Err(failure)
    }
}
