//! The rate of Poisson demand, which may change in steps.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure_within};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number, or a list of [from_s, rate] pairs")]
pub enum Rate {
    Constant(f64),
    /// Each rate holds from its time in seconds until the next one's.
    Steps(Vec<(f64, f64)>),
}

impl Rate {
    /// Each step's start in seconds, and its rate per hour.
    pub(crate) fn steps(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Constant(rate) => vec![(0.0, *rate)],
            Self::Steps(steps) => steps.clone(),
        }
    }

    pub(crate) fn validate(&self, longest_s: f64) -> Result<()> {
        const KEY: &str = "demand.rate_per_hour";
        let steps = self.steps();
        let in_order = steps.first().is_some_and(|first| first.0 == 0.0)
            && steps.is_sorted_by(|a, b| a.0 < b.0 && b.0 <= longest_s);
        if !in_order {
            let wanted =
                "[from_s, rate] pairs whose times rise from 0, such as [[0, 100], [1800, 400]]";
            return Err(Error::setting(KEY, "that list", wanted));
        }
        steps.iter().try_for_each(|&(_, rate)| ensure_within(KEY, rate, 0.0..=1e8))
    }
}
