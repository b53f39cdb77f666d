//! What an interval says of a statement.

use std::ops::{Bound, RangeBounds};

use super::estimate::Estimate;
use crate::store::row::labels;

labels! {
    /// From worst to best, so that a statement of several parts has the least of their verdicts.
    pub(crate) enum Verdict {
        DoesNotHold = "does not hold",
        /// The sweep lacks the runs that it needs.
        NotTested = "not tested",
        Inconclusive = "inconclusive",
        Holds = "holds",
    }
}

impl Verdict {
    /// That the true value lies in `range`: the whole interval does, or none of it, or a part.
    pub(super) fn within(estimate: Option<Estimate>, range: impl RangeBounds<f64>) -> Self {
        let Some(estimate) = estimate else { return Self::NotTested };
        let Some((low, high)) = estimate.interval else { return Self::Inconclusive };
        let reaches_up = (range.start_bound(), Bound::Unbounded).contains(&high);
        let reaches_down = (Bound::Unbounded, range.end_bound()).contains(&low);
        Self::of(range.contains(&low) && range.contains(&high), !(reaches_up && reaches_down))
    }

    pub(super) fn positive(estimate: Option<Estimate>) -> Self {
        Self::within(estimate, (Bound::Excluded(0.0), Bound::Unbounded))
    }

    pub(super) fn of(shown: bool, refuted: bool) -> Self {
        match (shown, refuted) {
            (_, true) => Self::DoesNotHold,
            (true, false) => Self::Holds,
            (false, false) => Self::Inconclusive,
        }
    }

    pub(super) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().min().unwrap_or(Self::NotTested)
    }

    /// That more than half of the parts hold.
    pub(super) fn most(parts: &[Self]) -> Self {
        let twice = |verdict: Self| 2 * verdict.count_in(parts);
        Self::of(twice(Self::Holds) > parts.len(), twice(Self::DoesNotHold) >= parts.len())
    }

    pub(crate) fn count_in(self, parts: &[Self]) -> usize {
        parts.iter().filter(|&&part| part == self).count()
    }
}
