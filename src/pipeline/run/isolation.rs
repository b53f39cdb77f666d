//! Keeps the failure of one run, a panic included, from ending the others.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Error, Result};
use crate::pipeline::console::{self, count};

const MOST_SHOWN: usize = 5;

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
    static PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Turns a panic into an error that says where it arose.
pub(crate) fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            PANIC.set(info.to_string().replace('\n', " "));
            if !CONTAINING.get() || std::env::var("RUST_BACKTRACE").is_ok_and(|on| on != "0") {
                usual(info);
            }
        }));
    });
    let outer = CONTAINING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CONTAINING.set(outer);
    result.unwrap_or_else(|payload| match payload.downcast::<Error>() {
        Ok(error) => Err(*error),
        Err(payload) => Err(Error::new(
            describe(&*payload),
            "correct the code there; RUST_BACKTRACE=1 shows the calls",
        )),
    })
}

/// A panic on another thread has printed where it arose, and brings only its message.
fn describe(payload: &dyn Any) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let message = text.or(payload.downcast_ref().copied()).unwrap_or_default().replace('\n', " ");
    Some(PANIC.take()).filter(|here| here.contains(&message)).unwrap_or(message)
}

/// Ends the work that [`contain`] was given, from anywhere inside it.
pub(crate) fn fail(error: Error) -> ! {
    panic::resume_unwind(Box::new(error))
}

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
