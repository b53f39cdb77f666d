//! A running mean.

use super::share;

#[derive(Clone, Copy, Default)]
pub(super) struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    pub(super) fn add(&mut self, value: Option<f64>) {
        self.sum += value.unwrap_or(0.0);
        self.count += u32::from(value.is_some());
    }

    pub(super) fn value(self) -> Option<f64> {
        share(self.sum, self.count.into())
    }
}
