//! What a sweep is made from, and the commands that make it, or one of its runs, again.

use std::path::Path;

use super::runs::Run;
use super::sweep::Sweep;
use crate::error::Result;
use crate::pipeline::Source;
use crate::report::command_line;
use crate::settings::Strategies;

pub(crate) struct Recipe {
    /// The words that start a program which has the sweep's strategies.
    pub program: Vec<String>,
    pub source: Source,
    /// The `KEY=VALUE` of each `--default`, and of each `--set`.
    pub defaults: Vec<String>,
    pub assignments: Vec<String>,
}

impl Recipe {
    pub(in crate::pipeline) fn sweep(&self, strategies: &Strategies) -> Result<Sweep> {
        Sweep::new(&self.defaults, &self.source, &self.assignments, strategies)
    }

    pub(in crate::pipeline) fn command(&self, stage: &str) -> Vec<String> {
        self.words(stage, self.assignments.iter())
    }

    /// It writes to a folder of its own in `out`, so that the sweep's results stay.
    pub(in crate::pipeline) fn repeat(&self, run: &Run, out: &Path) -> String {
        let Run { scenario, offered, fleet_size, seed } = *run;
        let only = scenario.combination.only(offered.strategy.name(), fleet_size, seed);
        let still_holds = |earlier: &&String| only.iter().all(|later| key(later) != key(earlier));
        let mut words =
            self.words("simulate", self.assignments.iter().filter(still_holds).chain(&only));
        words.extend(["--out".to_owned(), out.join("repeat").display().to_string()]);
        command_line(&words)
    }

    fn words<'a>(&self, stage: &str, assignments: impl Iterator<Item = &'a String>) -> Vec<String> {
        let mut words = self.program.clone();
        words.extend([stage.to_owned(), self.source.path.display().to_string()]);
        words.extend(self.defaults.iter().flat_map(|it| ["--default".to_owned(), it.clone()]));
        words.extend(assignments.flat_map(|it| ["--set".to_owned(), it.clone()]));
        words
    }
}

fn key(assignment: &str) -> &str {
    assignment.split_once('=').map_or(assignment, |(key, _)| key)
}
