//! Turns a strategy's panic into an error that says where in the run it arose.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use crate::error::{Error, Result};
use crate::state::Log;

thread_local! {
    static CONTAINING: Cell<bool> = const { Cell::new(false) };
    static PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Turns a panic into an error that says where it arose.
pub fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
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
pub fn fail(error: Error) -> ! {
    panic::resume_unwind(Box::new(error))
}

/// Lets a strategy work. If it fails, the error names the `place`.
#[inline]
pub(super) fn blaming(log: &mut Log, place: impl FnOnce() -> String, work: impl FnOnce(&mut Log)) {
    let refused_before = log.refusals.len();
    let done = contain(|| {
        work(log);
        Ok(())
    });
    let Err(error) = done else { return };
    // All that unwrapping a `Rejected` prints is that word.
    let is_bare = error.to_string().contains(": Rejected");
    fail(match log.refusals[refused_before..].last().filter(|_| is_bare) {
        Some(refusal) => error.within(place()).noting(format!("last refused: {refusal}")),
        None => error.within(place()),
    })
}
