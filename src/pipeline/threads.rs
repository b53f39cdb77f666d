//! The threads that work runs on. They are never rayon's global ones, which a forked process would lack.

use std::sync::OnceLock;

use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result};

/// Is called on each thread that runs strategies, with all of that thread's work.
pub static AROUND_THREAD: OnceLock<fn(Work)> = OnceLock::new();

type Work = Box<dyn FnOnce() + Send>;

/// A `count` of 0 is one for each core. They have ended when this returns.
pub(crate) fn on_threads<T: Send>(
    count: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let unavailable = |e| Error::new(format!("cannot start the threads: {e}"), "lower `--jobs`");
    let serve = |thread: ThreadBuilder| match AROUND_THREAD.get() {
        Some(around) => around(Box::new(|| thread.run())),
        None => thread.run(),
    };
    let threads = ThreadPoolBuilder::new().num_threads(count);
    threads.build_scoped(serve, |pool: &ThreadPool| pool.install(work)).map_err(unavailable)?
}
