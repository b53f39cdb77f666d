//! Keeps the hub labels of the periods in use, and of as many others as fit in a fixed memory.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use super::hub_labels::{HubLabels, Query};
use crate::units::NodeId;

static SERIALS: AtomicU64 = AtomicU64::new(0);

// The serial number and the period that a thread last asked about.
thread_local!(static QUERY: RefCell<Option<((u64, usize), Query)>> = const { RefCell::new(None) });

#[derive(Debug)]
pub(super) struct Recent {
    /// Tells these labels from those of other networks.
    serial: u64,
    most_bytes: usize,
    by_period: Vec<Mutex<Weak<HubLabels>>>,
    /// The one last turned to comes first.
    kept: Mutex<VecDeque<Arc<HubLabels>>>,
}

impl Recent {
    pub(super) fn new(periods: usize, most_bytes: usize) -> Self {
        Self {
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            most_bytes,
            by_period: (0..periods).map(|_| Mutex::default()).collect(),
            kept: Mutex::default(),
        }
    }

    #[inline]
    pub(super) fn between(
        &self,
        period: usize,
        from: NodeId,
        to: NodeId,
        build: impl FnOnce() -> HubLabels,
    ) -> u64 {
        QUERY.with_borrow_mut(|last| match last {
            Some((of, query)) if *of == (self.serial, period) => query.between(from, to),
            _ => {
                let query = Query::new(self.labels(period, build), last.take().map(|last| last.1));
                last.insert(((self.serial, period), query)).1.between(from, to)
            }
        })
    }

    #[cold]
    pub(super) fn labels(
        &self,
        period: usize,
        build: impl FnOnce() -> HubLabels,
    ) -> Arc<HubLabels> {
        let mut known = lock(&self.by_period[period]);
        let labels = known.upgrade().unwrap_or_else(|| Arc::new(build()));
        *known = Arc::downgrade(&labels);
        let mut kept = lock(&self.kept);
        kept.retain(|other| !Arc::ptr_eq(other, &labels));
        kept.push_front(Arc::clone(&labels));
        // Two always stay, since the plans near the end of a period reach into the next.
        while kept.len() > 2
            && kept.iter().map(|kept| kept.bytes()).sum::<usize>() > self.most_bytes
        {
            kept.pop_back();
        }
        labels
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
