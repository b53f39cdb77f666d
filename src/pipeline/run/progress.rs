//! Shows how far a sweep is, and lets it be stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use indicatif::ProgressBar;

use crate::error::{Error, Result};
use crate::pipeline::console;

/// So that a long run moves the bar before it ends.
const STEPS_PER_RUN: u64 = 1000;

/// Stops a job from another thread, within a tick of each run. Finished runs stay in the cache.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Returns at once. The job then ends with an error.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.0.load(Ordering::Relaxed) {
            true => Err(Error::new("the sweep was cancelled", "run it again to resume it")),
            false => Ok(()),
        }
    }
}

pub(super) struct Progress {
    bar: ProgressBar,
    total: usize,
    finished: AtomicUsize,
}

/// One run's part of the bar, which is full once this is dropped.
pub(super) struct RunProgress<'a> {
    of: &'a Progress,
    steps: u64,
}

impl Progress {
    pub(super) fn new(stage: &'static str, total: usize) -> Self {
        let bar =
            console::bar(stage, total as u64 * STEPS_PER_RUN).with_prefix(format!("0/{total}"));
        Self { bar, total, finished: 0.into() }
    }

    pub(super) fn start_run(&self) -> RunProgress<'_> {
        RunProgress { of: self, steps: 0 }
    }
}

impl RunProgress<'_> {
    pub(super) fn reach(&mut self, tick: u32, ticks: u32) {
        let steps = (STEPS_PER_RUN * u64::from(tick) / u64::from(ticks)).min(STEPS_PER_RUN);
        // The bar moves by no less than a thousandth of the sweep.
        if steps >= self.steps + self.of.total as u64 {
            self.of.bar.inc(steps - std::mem::replace(&mut self.steps, steps));
        }
    }
}

impl Drop for RunProgress<'_> {
    fn drop(&mut self) {
        let Progress { bar, total, finished } = self.of;
        bar.set_prefix(format!("{}/{total}", finished.fetch_add(1, Ordering::Relaxed) + 1));
        bar.inc(STEPS_PER_RUN - self.steps);
    }
}
