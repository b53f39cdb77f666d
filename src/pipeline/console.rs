//! What the user sees: results on standard output, progress and notes on standard error.

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// What would have gone to standard output, and to standard error.
#[derive(Default)]
pub(crate) struct Printed {
    pub said: String,
    pub noted: String,
}

static CAPTURED: Mutex<Option<Printed>> = Mutex::new(None);

fn captured() -> MutexGuard<'static, Option<Printed>> {
    CAPTURED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps what any thread prints during `work`. Calls take turns.
pub(crate) fn capture<T>(work: impl FnOnce() -> T) -> (T, Printed) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    *captured() = Some(Printed::default());
    let result = work();
    (result, captured().take().unwrap_or_default())
}

thread_local! {
    static IS_HUSHED: Cell<bool> = const { Cell::new(false) };
}

/// Drops what this thread says during `work`.
pub(super) fn hushed<T>(work: impl FnOnce() -> T) -> T {
    let before = IS_HUSHED.replace(true);
    let result = work();
    IS_HUSHED.set(before);
    result
}

pub(crate) fn is_captured() -> bool {
    captured().is_some()
}

/// A closed pipe or terminal is no reason to abandon a sweep, so failures are ignored.
pub(crate) fn say(text: impl Display) {
    if IS_HUSHED.get() {
        return;
    }
    let line = format!("{}\n", text.to_string().trim_end());
    match &mut *captured() {
        Some(printed) => printed.said += &line,
        None => drop(io::stdout().write_all(line.as_bytes())),
    }
}

pub(crate) fn note(text: impl Display) {
    let line = format!("{text}\n");
    match &mut *captured() {
        Some(printed) => printed.noted += &line,
        None => drop(io::stderr().write_all(line.as_bytes())),
    }
}

/// As in "1 run" and "2 runs".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Shown only on a terminal, until it is dropped.
pub(super) fn bar(stage: &'static str, steps: u64) -> ProgressBar {
    let template =
        "{spinner} {msg} {wide_bar} {percent}%  {prefix} done  {elapsed}, about {eta} left";
    start(ProgressBar::new(steps), template, stage)
}

pub(crate) fn spinner(stage: &'static str) -> ProgressBar {
    start(ProgressBar::new_spinner(), "{spinner} {msg}  {elapsed}", stage)
}

fn start(bar: ProgressBar, template: &str, stage: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are fixed");
    let bar = bar.with_style(style).with_message(stage).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}
