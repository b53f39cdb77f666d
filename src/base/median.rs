//! The middle of some values.

/// The two middle values. Of an odd number, they are the same one.
#[derive(Clone, Copy)]
pub struct Median {
    pub lower: f64,
    pub upper: f64,
}

impl Median {
    /// `None` if there are no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable_by(f64::total_cmp);
        let last = values.len().checked_sub(1)?;
        Some(Self { lower: values[last / 2], upper: values[last.div_ceil(2)] })
    }

    pub fn midpoint(self) -> f64 {
        self.lower.midpoint(self.upper)
    }
}
