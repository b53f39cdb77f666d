//! The runs of a sweep, in order, each with the hash that identifies it.

use std::fmt;
use std::sync::Arc;

use super::identity::Identity;
use super::sweep::{Combination, Sweep};
use crate::error::{Error, Result};
use crate::input::files::Opened;
use crate::settings::{Offered, PipelineSettings, Strategies};
use crate::store::{InputHash, sha256_bytes};

const MOST_RUNS: usize = 1_000_000;
/// A double holds such a number exactly, so ids are safe in JavaScript and pandas.
const ID_BITS: u32 = 53;

pub(crate) struct Plan {
    pub scenarios: Vec<Planned>,
    pub inputs: Vec<InputHash>,
}

pub(crate) struct Planned {
    pub id: u32,
    pub combination: Arc<Combination>,
    pub strategies: Vec<Offered>,
    /// Of all that decides a run, but for its strategy with its settings, its fleet size and its seed.
    /// Preparing the inputs completes it.
    pub hash: String,
    /// How many earlier scenarios have the same hash.
    repeats: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub scenario: &'a Planned,
    pub offered: &'a Offered,
    pub fleet_size: u32,
    pub seed: u64,
}

impl Plan {
    pub(crate) fn new(sweep: &Sweep, strategies: &Strategies) -> Result<Self> {
        let all = || sweep.scenarios.iter().map(|scenario| &scenario.settings.sweep);
        let runs = all().map(|sweep| sweep.run_count(&sweep.seeds)).fold(0, usize::saturating_add);
        // Only one scenario gets a verdict.
        let runs = all().map(|sweep| sweep.run_count(&sweep.verdict_seeds)).fold(runs, usize::max);
        if runs > MOST_RUNS {
            return Err(Error::new(
                format!("the sweep has {runs} runs; the limit is {MOST_RUNS}"),
                "shorten the lists of [sweep], or split the sweep into several pipelines",
            ));
        }
        for name in &sweep.settings.report.replay {
            strategies.find("report.replay", name)?;
        }
        let mut plan = Self { scenarios: Vec::new(), inputs: Vec::new() };
        for (id, combination) in (0..).zip(&sweep.scenarios) {
            let PipelineSettings { sweep, sim, strategy, .. } = &combination.settings;
            let offered =
                sweep.strategies.iter().map(|name| strategies.configure(name, sim, strategy));
            let strategies = offered.collect::<Result<_>>().map_err(|e| combination.blame(e))?;
            combination.settings.ensure_paths_exist()?;
            let (combination, (hash, repeats)) = (combination.clone(), Default::default());
            plan.scenarios.push(Planned { id, combination, strategies, hash, repeats });
        }
        Ok(plan)
    }

    /// Gives each scenario its hash, by the files that have been `opened` for it so far.
    pub(crate) fn identify(&mut self, opened: impl Fn(&Planned) -> Opened) {
        self.inputs.clear();
        for index in 0..self.scenarios.len() {
            let (earlier, [scenario, ..]) = self.scenarios.split_at_mut(index) else { break };
            let Identity { hash, inputs } = Identity::of(scenario.settings(), &opened(scenario));
            scenario.repeats = earlier.iter().filter(|earlier| earlier.hash == hash).count();
            scenario.hash = hash;
            for input in inputs {
                if !self.inputs.contains(&input) {
                    self.inputs.push(input);
                }
            }
        }
    }

    /// By scenario, strategy, fleet size and seed, each in the order that the pipeline lists them.
    pub(crate) fn runs(&self) -> impl Iterator<Item = Run<'_>> + Send {
        self.scenarios.iter().flat_map(|scenario| scenario.runs(&scenario.settings().sweep.seeds))
    }
}

impl Planned {
    pub(crate) fn settings(&self) -> &PipelineSettings {
        &self.combination.settings
    }

    pub(crate) fn runs<'s>(&'s self, seeds: &'s [u64]) -> impl Iterator<Item = Run<'s>> + Send {
        self.strategies.iter().flat_map(move |offered| {
            self.settings().sweep.fleet_sizes.iter().flat_map(move |&fleet_size| {
                seeds.iter().map(move |&seed| Run { scenario: self, offered, fleet_size, seed })
            })
        })
    }

    pub(crate) fn fleets_and_seeds(&self) -> impl Iterator<Item = (u32, u64)> + Send {
        let sweep = &self.settings().sweep;
        sweep.fleet_sizes.iter().flat_map(|&size| sweep.seeds.iter().map(move |&seed| (size, seed)))
    }

    /// Names a fleet size and a seed of this scenario, in a message.
    pub(crate) fn describe(&self, fleet_size: u32, seed: u64) -> String {
        let name = self.combination.name();
        let comma = if name.is_empty() { "" } else { ", " };
        format!("{fleet_size} vehicles, seed {seed}{comma}{name}")
    }
}

impl Run<'_> {
    pub(crate) fn hash(&self) -> String {
        let Self { scenario, offered, fleet_size, seed } = self;
        let text = format!("{} {fleet_size} {seed} {}", scenario.hash, offered.identity);
        sha256_bytes(text.as_bytes())
    }

    /// The start of its hash. Scenarios that come to the same settings count up from there, so
    /// that no id is used twice.
    pub(crate) fn id(&self) -> u64 {
        (id_of(&self.hash()) + self.scenario.repeats as u64) % (1 << ID_BITS)
    }
}

pub(crate) fn id_of(hash: &str) -> u64 {
    u64::from_str_radix(&hash[..16], 16).expect("a hash is hexadecimal") >> (u64::BITS - ID_BITS)
}

impl fmt::Display for Run<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rest = self.scenario.describe(self.fleet_size, self.seed);
        write!(f, "{}, {rest}", self.offered.strategy.name())
    }
}
