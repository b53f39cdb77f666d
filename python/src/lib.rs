//! The compiled core of the Python package. `odtsim/_native.pyi` documents what it exports.
#![forbid(unsafe_code)]

mod adapters;
mod command;
mod episode;
mod fleet;
mod turn;
mod values;
mod vehicle;
mod zones;

use pyo3::prelude::*;

pyo3::create_exception!(odtsim, Error, pyo3::exceptions::PyException);
pyo3::create_exception!(odtsim, Rejected, Error);

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    // Python makes a state for a thread that calls it, and frees that when the outermost call ends. So all
    // of a thread's work is one such call, in which it lets go of the interpreter.
    odtsim::host::AROUND_THREAD
        .get_or_init(|| |work| Python::with_gil(|py| py.allow_threads(work)));
    module.add("Error", module.py().get_type::<Error>())?;
    module.add("Rejected", module.py().get_type::<Rejected>())?;
    module.add_function(wrap_pyfunction!(command::execute, module)?)?;
    module.add_function(wrap_pyfunction!(command::main, module)?)?;
    module.add_function(wrap_pyfunction!(command::origin, module)?)?;
    module.add_function(wrap_pyfunction!(command::agree, module)?)?;
    module.add_class::<episode::Simulator>()?;
    module.add_class::<fleet::Fleet>()?;
    module.add_class::<fleet::Situation>()?;
    module.add_class::<values::Insertion>()?;
    module.add_class::<values::Network>()?;
    module.add_class::<values::Request>()?;
    module.add_class::<values::Schedule>()?;
    module.add_class::<values::Stop>()?;
    module.add_class::<vehicle::Vehicle>()
}
