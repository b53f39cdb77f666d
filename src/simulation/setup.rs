//! Says which run to simulate.

use std::path::PathBuf;
use std::sync::Arc;

use super::worker::WhileWaiting;
use crate::demand::Request;
use crate::error::Result;
use crate::network::Network;
use crate::pipeline::{Choice, Recipe, Single, Source, on_threads, strategies_with};
use crate::sim::Strategy;
use crate::units::NodeId;

/// The run that [`Simulation::new`](crate::Simulation::new) starts. What is left unset is the pipeline's first:
/// its first scenario, strategy, fleet size and seed.
#[derive(Clone, Default)]
#[must_use]
pub struct Setup {
    pipeline: Option<PathBuf>,
    assignments: Vec<String>,
    own: Vec<Strategy>,
    choice: Choice,
    pub(super) while_waiting: Option<WhileWaiting>,
}

impl Setup {
    /// A run of a pipeline file, or of the built-in `paper` or `city`.
    pub fn of(pipeline: impl Into<PathBuf>) -> Self {
        Self { pipeline: Some(pipeline.into()), ..Self::default() }
    }

    /// A run for a test, with no pipeline and no requests but those that are given. Empty vehicles park. It
    /// lasts ten minutes, or until its passengers can have arrived. Other settings have their defaults.
    pub fn on(network: &Network) -> Self {
        let (network, requests) = (Some(network.clone()), Some(Vec::new()));
        Self { choice: Choice { network, requests, ..Choice::default() }, ..Self::default() }
    }

    /// Changes a setting as `--set` does, as in `"radio.loss=0.2"`.
    pub fn set(mut self, assignment: &str) -> Self {
        self.assignments.push(assignment.to_owned());
        self
    }

    /// Runs the built-in strategy of this name.
    pub fn strategy(mut self, name: &str) -> Self {
        self.choice.strategy = Some(name.to_owned());
        self
    }

    /// Has the built-in repositioner of this name in place of `fleet.idle`.
    pub fn repositioner(mut self, name: &str) -> Self {
        self.choice.repositioner = Some(name.to_owned());
        self
    }

    /// Runs a strategy of your own, or has a repositioner of your own in place of `fleet.idle`.
    pub fn own(mut self, strategy: Strategy) -> Self {
        let Choice { strategy: assigns, repositioner, .. } = &mut self.choice;
        let role = if strategy.is_repositioner() { repositioner } else { assigns };
        *role = Some(strategy.name().to_owned());
        self.own.push(strategy);
        self
    }

    /// The number of vehicles.
    pub fn fleet_size(mut self, size: u32) -> Self {
        self.choice.fleet_size = Some(size);
        self
    }

    /// It gives the requests and the chances that it gives in a sweep.
    pub fn seed(mut self, seed: u64) -> Self {
        self.choice.seed = Some(seed);
        self
    }

    /// One vehicle at each of these sources.
    pub fn vehicles(mut self, starts: impl IntoIterator<Item = NodeId>) -> Self {
        self.choice.starts = Some(starts.into_iter().collect());
        self
    }

    /// In place of the pipeline's. They get their ids in order of release, and the service's limit on rides.
    pub fn requests(mut self, requests: impl IntoIterator<Item = Request>) -> Self {
        self.choice.requests = Some(requests.into_iter().collect());
        self
    }

    /// For the Python package: is called every so often on the thread that waits for the run.
    #[doc(hidden)]
    pub fn while_waiting(self, call: impl Fn() + Send + Sync + 'static) -> Self {
        Self { while_waiting: Some(Arc::new(call)), ..self }
    }

    pub(super) fn prepare(self) -> Result<Single> {
        let Self { pipeline, assignments, own, choice, .. } = self;
        let source = pipeline.map_or_else(|| Ok(Source::blank()), |path| Source::read(&path))?;
        let program = vec!["odtsim".to_owned()];
        let recipe = Recipe { program, source, defaults: Vec::new(), assignments };
        on_threads(0, || Single::prepare(recipe, choice, &strategies_with(own)?))
    }
}
