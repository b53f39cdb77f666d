//! Counts the runs that were computed, found or failed, so that one failure does not end the others.

use std::fmt::Display;

use crate::error::{Error, Result};
use crate::pipeline::console::{self, count};

const MOST_SHOWN: usize = 5;

/// What became of one piece of work.
pub(crate) enum Attempt<T> {
    Computed(T),
    Cached(T),
    Failed(Error),
}

impl<T> Attempt<T> {
    pub(crate) fn try_map<U>(self, change: impl FnOnce(T) -> Result<U>) -> Result<Attempt<U>> {
        match self {
            Self::Computed(value) => change(value).map(Attempt::Computed),
            Self::Cached(value) => change(value).map(Attempt::Cached),
            Self::Failed(error) => Ok(Attempt::Failed(error)),
        }
    }
}

/// Counts attempts, and keeps the first few failures.
pub(crate) struct Tally {
    noun: &'static str,
    computed: usize,
    cached: usize,
    failed: usize,
    first_failures: Vec<Error>,
}

impl Tally {
    pub(crate) fn of(noun: &'static str) -> Self {
        Self { noun, computed: 0, cached: 0, failed: 0, first_failures: Vec::new() }
    }

    pub(crate) fn add<T>(&mut self, what: impl Display, attempt: Attempt<T>) -> Option<T> {
        let (counter, value) = match attempt {
            Attempt::Computed(value) => (&mut self.computed, Some(value)),
            Attempt::Cached(value) => (&mut self.cached, Some(value)),
            Attempt::Failed(error) => {
                if self.first_failures.len() < MOST_SHOWN {
                    self.first_failures.push(error.within(what));
                }
                (&mut self.failed, None)
            }
        };
        *counter += 1;
        value
    }

    /// Prints the counts and the failures, and fails if there were any.
    pub(crate) fn report(&self) -> Result<()> {
        let Self { noun, computed, cached, failed, first_failures } = self;
        if computed + cached + failed == 0 {
            return Ok(());
        }
        let all = count(computed + cached + failed, noun);
        console::say(format!(
            "{all}: {computed} computed, {cached} from the cache, {failed} failed"
        ));
        for failure in first_failures {
            console::note(format!("failed: {failure}"));
        }
        if *failed == 0 {
            return Ok(());
        }
        Err(Error::new(
            format!(
                "{failed} of {all} failed, so no figures were drawn; those that finished are kept"
            ),
            "remove the cause and run the same command again, which computes only what is missing",
        ))
    }
}
