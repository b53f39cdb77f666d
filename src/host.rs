//! What the Python package drives the library through. It is not part of the public interface.
//!
//! An error is its text: the cause, and on a line of its own, the remedy.

use std::ffi::OsString;
use std::path::Path;

use crate::cli;
use crate::error::Error;
use crate::pipeline::console;
pub use crate::pipeline::{AROUND_THREAD, Cancel};
pub use crate::sim::Engine;
use crate::sim::{self, Strategy};
pub use crate::simulation::Session;
use crate::store::Metadata;
use crate::store::parquet::read_metadata;

/// The command line, whose first word is the program's name. `called` has the words with which a shell
/// starts a program that has these strategies, if that name does not. Gives the exit status.
pub fn main(args: Vec<OsString>, called: Vec<String>, strategies: Vec<Strategy>) -> u8 {
    cli::main(args, called, strategies, &Cancel::default())
}

/// As [`main`], but it gives what it would have printed. Calls take turns.
pub fn execute(
    args: Vec<String>,
    called: Vec<String>,
    strategies: Vec<Strategy>,
    cancel: &Cancel,
) -> Result<String, String> {
    let args = args.into_iter().map(OsString::from).collect();
    match console::capture(|| cli::main(args, called, strategies, cancel)) {
        (0, printed) => Ok(printed.said + printed.noted.as_str()),
        (_, printed) => Err(printed.noted.trim_end().to_owned()),
    }
}

/// Says which sweep a table is of. `None` if odtsim did not write it.
pub fn origin(table: &Path) -> Option<String> {
    serde_json::to_string(&read_metadata(table).ok()?).ok()
}

/// Whether two [`origin`]s are of one sweep.
pub fn agree(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|text| serde_json::from_str::<Metadata>(text).ok());
    one.zip(other).is_some_and(|(one, other)| one.agrees_with(&other))
}

/// From inside a strategy: fails its run with this text.
pub fn fail(cause: String, remedy: &str) -> ! {
    sim::fail(Error::new(cause, remedy))
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;
    use crate::{Dispatcher, Fleet};

    #[derive(Default)]
    struct Failing;

    impl Dispatcher for Failing {
        fn dispatch(&mut self, _: &mut Fleet) {
            fail("Traceback:\n  line 3".to_owned(), "correct it");
        }
    }

    const SETS: [&str; 2] =
        ["sweep={strategies='central',fleet_sizes=6,seeds=[1000]}", "time.ticks=80"];

    fn simulate(out: &Path, set: &str) -> Result<String, String> {
        let start = ["odtsim", "simulate", "paper", "--out", out.to_str().unwrap()];
        let sets = SETS.into_iter().chain([set]).flat_map(|set| ["--set", set]);
        let args = start.into_iter().chain(sets).map(str::to_owned).collect();
        execute(
            args,
            Vec::new(),
            vec![Strategy::dispatcher::<Failing>("failing")],
            &Cancel::default(),
        )
    }

    #[test]
    fn a_command_gives_its_output_or_its_failures_as_text() {
        let out = TempDir::new().unwrap();
        let printed = simulate(out.path(), "radio.loss=0").unwrap();
        assert!(
            printed.contains("1 run: 1 computed") && printed.contains("\"failing\" is not run")
        );
        let error = simulate(out.path(), "sweep.strategies=failing").unwrap_err();
        let place = "failing, 6 vehicles, seed 1000: tick 0 (0 s): the dispatcher";
        assert!(
            error.contains(&format!("{place}: Traceback:\n  line 3\n  fix: correct it")),
            "{error}"
        );
        assert!(!error.contains("is not run"));
        let wrong = ["odtsim", "--wrong"].map(str::to_owned).into();
        assert!(
            execute(wrong, Vec::new(), Vec::new(), &Cancel::default())
                .unwrap_err()
                .contains("--wrong")
        );
    }
}
