//! What every Parquet file says about how it was made.

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// The layout of the stored tables. A change that older files do not fit raises it, and comes with
/// a migration.
pub const FORMAT_VERSION: u32 = 1;

/// Stored as JSON under the Parquet key `odtsim`. It holds nothing of the clock, the thread count
/// or the output folder.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Metadata {
    pub format_version: u32,
    pub model_version: u32,
    /// The words of a command that makes these results again.
    pub command: Vec<String>,
    /// The whole pipeline, with defaults filled in and `--set` applied.
    pub settings: Value,
    pub inputs: Vec<InputHash>,
    /// Indexed by the `scenario_id` of the tables.
    pub scenarios: Vec<Scenario>,
    /// A hash of the settings, the model's version and the network's files, and unless the command
    /// stopped at the network, one of all files and the code of a user's strategies. Before model
    /// version 3 there are none.
    #[serde(default)]
    pub stamps: Vec<String>,
}

impl Metadata {
    /// Whether the two files may stand side by side, as parts of one sweep.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match self.stamps.is_empty() || other.stamps.is_empty() {
            true => self == other,
            false => self.stamps.iter().zip(&other.stamps).all(|(own, other)| own == other),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct InputHash {
    /// The setting that names the file, such as `map.osm`.
    pub key: String,
    /// The path as the user gave it.
    pub path: String,
    pub sha256: String,
}

/// One combination of settings, which the sweep runs for every strategy, fleet size and seed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Scenario {
    /// The name of its entry in `sweep.variants`, if the sweep has variants.
    pub variant: Option<String>,
    /// The dotted key of each sweep axis, and its value here.
    pub axes: Vec<(String, Value)>,
    /// The pipeline's settings with the variant and the axes applied.
    pub settings: Value,
    /// The folder of its network's tables, relative to the output folder.
    pub network: String,
    /// When the local clocks change, in seconds since the run's start, and by how many they go
    /// forward.
    #[serde(default)]
    pub clock_changes: Vec<(f64, f64)>,
}
