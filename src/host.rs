//! What the Python package drives the library through. It is not part of the public interface.
//!
//! An error is its text: the cause, and on a line of its own, the remedy.

use std::ffi::OsString;
use std::path::Path;

use crate::cli;
pub use crate::cli::AROUND_THREAD;
use crate::error::Error;
use crate::network::Network;
pub use crate::pipeline::Cancel;
use crate::pipeline::{self, Source, console, strategies_with};
use crate::sim::Strategy;
use crate::store::Metadata;
use crate::store::parquet::read_metadata;

/// The command line, whose first word is the program's name. Gives the exit status.
pub fn main(args: Vec<OsString>, strategies: Vec<Strategy>) -> u8 {
    cli::main(args, strategies, &Cancel::default())
}

/// As [`main`], but it gives what it would have printed. Calls take turns.
pub fn execute(
    args: Vec<String>,
    strategies: Vec<Strategy>,
    cancel: &Cancel,
) -> Result<String, String> {
    let args = args.into_iter().map(OsString::from).collect();
    match console::capture(|| cli::main(args, strategies, cancel)) {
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
    pipeline::fail(Error::new(cause, remedy))
}

/// A pipeline's first scenario, strategy and fleet size, prepared once for a learning environment.
pub struct Episodes(pipeline::Episodes);

/// A run's totals so far. The last are those of `runs.parquet`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Progress {
    /// Of the run's ticks.
    pub share_done: f64,
    /// Those announced.
    pub requests: u32,
    /// As `measures.served` counts them.
    pub served: u32,
    /// Fares less the cost of all driving.
    pub profit: f64,
    /// Of all vehicles.
    pub distance_km: f64,
}

impl Episodes {
    /// `sets` are the `KEY=VALUE` of `--set`. It prints and writes nothing.
    pub fn prepare(
        pipeline: &Path,
        sets: &[String],
        strategies: Vec<Strategy>,
    ) -> Result<Self, String> {
        let prepare = || {
            pipeline::Episodes::prepare(
                &Source::read(pipeline)?,
                sets,
                &strategies_with(strategies)?,
            )
        };
        prepare().map(Self).map_err(|error| error.to_string())
    }

    /// That of the scenario.
    pub fn network(&self) -> &Network {
        self.0.network()
    }

    /// Runs one seed under `repositioner`, whatever `fleet.idle` says, until `after_tick` gives `false`.
    pub fn play(
        &self,
        seed: u64,
        repositioner: &Strategy,
        after_tick: &mut dyn FnMut(Progress) -> bool,
    ) -> Result<(), String> {
        let played = self.0.play(seed, repositioner, |row, ticks| {
            after_tick(Progress {
                share_done: f64::from(row.tick) / f64::from(ticks),
                requests: row.requests,
                served: row.served,
                profit: row.profit,
                distance_km: row.distance_km,
            })
        });
        played.map_err(|error| error.to_string())
    }
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;
    use crate::results::Folder;
    use crate::{Dispatcher, Fleet};

    #[derive(Default)]
    struct Failing;

    impl Dispatcher for Failing {
        fn dispatch(&mut self, _: &mut Fleet) {
            fail("Traceback:\n  line 3".to_owned(), "correct it");
        }
    }

    const SETS: [&str; 3] = [
        "sweep={strategies='central',fleet_sizes=6,seeds=[1000]}",
        "time.ticks=80",
        "measures.warm_up_s=52",
    ];

    fn simulate(out: &Path, set: &str) -> Result<String, String> {
        let start = ["odtsim", "simulate", "paper", "--out", out.to_str().unwrap()];
        let sets = SETS.into_iter().chain([set]).flat_map(|set| ["--set", set]);
        let args = start.into_iter().chain(sets).map(str::to_owned).collect();
        execute(args, vec![Strategy::dispatcher::<Failing>("failing")], &Cancel::default())
    }

    #[test]
    fn a_command_gives_its_output_or_its_failures_as_text() {
        let out = TempDir::new().unwrap();
        assert!(simulate(out.path(), "radio.loss=0").unwrap().contains("1 run: 1 computed"));
        let error = simulate(out.path(), "sweep.strategies=failing").unwrap_err();
        assert!(error.contains("seed 1000: Traceback:\n  line 3\n  fix: correct it"), "{error}");
        let wrong = ["odtsim", "--wrong"].map(str::to_owned).into();
        assert!(execute(wrong, Vec::new(), &Cancel::default()).unwrap_err().contains("--wrong"));
    }

    #[test]
    fn an_episode_ends_with_the_totals_of_the_same_run_in_a_sweep() {
        let out = TempDir::new().unwrap();
        let repositioner = odtsim_strategies::testing::built_in("rebalance");
        simulate(out.path(), &format!("fleet.idle={}", repositioner.name())).unwrap();
        let run = &Folder::open(out.path()).unwrap().runs[0];
        let episodes =
            Episodes::prepare("paper".as_ref(), &SETS.map(str::to_owned), Vec::new()).unwrap();
        let mut seen = Vec::new();
        let mut keep = |progress| {
            seen.push(progress);
            true
        };
        episodes.play(1000, &repositioner, &mut keep).unwrap();
        let (requests, served, profit, distance_km) =
            (run.requests, run.served, run.profit, run.distance_km);
        assert_eq!(
            seen[79..],
            [Progress { share_done: 1.0, requests, served, profit, distance_km }]
        );
        assert!(served > 0);
    }
}
