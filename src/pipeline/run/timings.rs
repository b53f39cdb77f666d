//! Wall-clock seconds for each kind of work, for benchmarks. They never enter the tables.

use std::path::Path;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Instant;

use serde::{Serialize, Serializer};

use crate::error::Result;
use crate::store::write_atomic;

#[derive(Default, Serialize)]
pub(crate) struct Timings {
    pub import_s: Stopwatch,
    pub routing_s: Stopwatch,
    pub demand_s: Stopwatch,
    pub simulate_s: Stopwatch,
    pub bound_s: Stopwatch,
    pub tables_s: Stopwatch,
    pub figures_s: Stopwatch,
    pub total_s: Stopwatch,
}

/// Adds up what it times, on any number of threads.
#[derive(Default)]
pub(crate) struct Stopwatch {
    nanoseconds: AtomicI64,
}

impl Stopwatch {
    pub(crate) fn time<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.nanoseconds.fetch_add(start.elapsed().as_nanos() as i64, Ordering::Relaxed);
        result
    }

    /// Stops it during some of the work that it is timing.
    pub(crate) fn except<T>(&self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.nanoseconds.fetch_sub(start.elapsed().as_nanos() as i64, Ordering::Relaxed);
        result
    }
}

impl Serialize for Stopwatch {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        to.serialize_f64(self.nanoseconds.load(Ordering::Relaxed) as f64 / 1e9)
    }
}

impl Timings {
    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        let json = serde_json::to_string_pretty(self).expect("timings are plain data");
        write_atomic(path, (json + "\n").as_bytes())
    }
}
