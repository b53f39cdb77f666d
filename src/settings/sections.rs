//! All the sections of a pipeline.

use std::collections::BTreeSet;
use std::fmt::Debug;
use std::path::PathBuf;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::entries::{Entries, PATH_KEYS};
use super::strategies::Strategies;
use super::typed::{ensure_known, keys_of, typed};
use crate::analysis::{ReportSettings, setting};
use crate::bound;
use crate::demand::DemandSettings;
use crate::error::{Error, Result, ensure_within};
use crate::network::{MapSettings, NetworkSettings};
use crate::sim::{self, FleetSettings};

/// Seeds are stored as signed 64-bit numbers, and shown by JavaScript.
const HIGHEST_SEED: u64 = (1 << 53) - 1;

/// Unknown keys are refused before it is read, by [`ensure_known`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PipelineSettings {
    pub map: MapSettings,
    pub network: NetworkSettings,
    pub demand: DemandSettings,
    /// Read on its own, since serde loses the path of an error in a flattened field.
    #[serde(flatten, skip_deserializing)]
    pub sim: sim::ModelSettings,
    pub bound: bound::BoundSettings,
    pub sweep: SweepSettings,
    pub output: OutputSettings,
    pub report: ReportSettings,
    /// Each shorthand, and each `[strategy.NAME]`, with the defaults filled in.
    #[serde(skip_deserializing)]
    pub strategy: Map<String, Value>,
}

/// `[sweep]`, apart from its axes and variants.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SweepSettings {
    pub strategies: Vec<String>,
    pub fleet_sizes: Vec<u32>,
    pub seeds: Vec<u64>,
    /// Those that a study's verdict rests on, if not `seeds`.
    pub verdict_seeds: Vec<u64>,
    /// Takes this many points from the axes, and not all that they cross to.
    pub sample: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct OutputSettings {
    pub events: bool,
}

impl Default for SweepSettings {
    fn default() -> Self {
        Self {
            strategies: vec!["greedy".to_owned(), "pull-demand".to_owned()],
            fleet_sizes: vec![16],
            seeds: (1..=10).collect(),
            verdict_seeds: Vec::new(),
            sample: None,
        }
    }
}

impl Default for OutputSettings {
    fn default() -> Self {
        Self { events: true }
    }
}

impl PipelineSettings {
    /// Checks keys and types. Ranges are left to [`validate`](Self::validate).
    pub fn read(entries: &Entries, strategies: &Strategies) -> Result<Self> {
        static KEYS: LazyLock<Vec<String>> =
            LazyLock::new(|| keys_of(String::new(), &PipelineSettings::default().to_json()));
        let keys = [&KEYS[..], &strategies.keys(entries)].concat();
        entries.iter().try_for_each(|(key, value)| ensure_known(&keys, key, value))?;
        let mut entries = entries.clone();
        let strategy = strategies.take_settings(&mut entries)?;
        Ok(Self { sim: typed(&entries)?, strategy, ..typed(&entries)? })
    }

    pub fn validate(&self, strategies: &Strategies) -> Result<()> {
        self.map.validate()?;
        self.network.validate()?;
        self.demand.validate()?;
        self.sim.validate()?;
        strategies.validate_shorthands(&self.strategy)?;
        self.bound.validate_for(&self.sim)?;
        self.sweep.validate()?;
        self.report.validate()
    }

    pub fn to_json(&self) -> Value {
        serde_json::to_value(self).expect("settings are plain data")
    }

    /// The files and folders that they name, each with its key.
    pub fn paths(&self) -> Vec<(&'static str, PathBuf)> {
        let json = self.to_json();
        PATH_KEYS
            .into_iter()
            .filter_map(|key| Some((key, setting(&json, key).as_str()?.into())))
            .collect()
    }

    /// Finds a wrong path before any file is read.
    pub fn ensure_paths_exist(&self) -> Result<()> {
        let DemandSettings { file, od_table, .. } = &self.demand;
        let is_idle = |key| match key {
            "demand.od_table" => file.is_some(),
            "demand.zones" => file.is_none() && od_table.is_none(),
            _ => false,
        };
        self.paths().into_iter().filter(|&(key, _)| !is_idle(key)).try_for_each(|(key, path)| {
            path.metadata()
                .map(drop)
                .map_err(|e| Error::io("read", &path, &e).within(format!("`{key}`")))
        })
    }
}

impl SweepSettings {
    pub fn run_count(&self, seeds: &[u64]) -> usize {
        self.strategies.len().saturating_mul(self.fleet_sizes.len()).saturating_mul(seeds.len())
    }

    fn validate(&self) -> Result<()> {
        ensure_distinct("sweep.strategies", self.strategies.iter())?;
        ensure_distinct("sweep.fleet_sizes", self.fleet_sizes.iter())?;
        ensure_distinct("sweep.seeds", self.seeds.iter())?;
        for &size in &self.fleet_sizes {
            ensure_within("sweep.fleet_sizes", size, 1..=FleetSettings::MOST_VEHICLES)?;
        }
        if !self.verdict_seeds.is_empty() {
            ensure_distinct("sweep.verdict_seeds", self.verdict_seeds.iter())?;
        }
        for (key, seeds) in
            [("sweep.seeds", &self.seeds), ("sweep.verdict_seeds", &self.verdict_seeds)]
        {
            seeds.iter().try_for_each(|&seed| ensure_within(key, seed, 0..=HIGHEST_SEED))?;
        }
        Ok(())
    }
}

/// Refuses a list that is empty, or that would count a run twice.
pub fn ensure_distinct<T: Ord + Debug>(key: &str, values: impl Iterator<Item = T>) -> Result<()> {
    let mut seen = BTreeSet::new();
    for value in values {
        if let Some(twice) = seen.replace(value) {
            return Err(Error::new(format!("`{key}` lists {twice:?} twice"), "list it once"));
        }
    }
    if seen.is_empty() {
        return Err(Error::setting(key, "empty", "a list of one value or more"));
    }
    Ok(())
}
