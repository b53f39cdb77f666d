//! A pipeline's output folder, opened for reading.

use std::path::{Path, PathBuf};

use serde::Deserialize;

use super::rows::{RunRow, Table};
use crate::error::{Error, Result};
use crate::network::{self, Network};
use crate::sim;
use crate::store::parquet::{self, Rows};
use crate::store::{Metadata, Scenario};

/// Where an output folder keeps the routing indexes of its networks.
pub const ROUTING_CACHE: &str = "cache/routing";

pub struct Folder {
    pub path: PathBuf,
    /// That of `runs.parquet`.
    pub metadata: Metadata,
    /// The other tables list their runs in this order too.
    pub runs: Vec<RunRow>,
}

impl Folder {
    pub fn open(path: &Path) -> Result<Self> {
        let runs = path.join(RunRow::FILE);
        if !runs.exists() {
            return Err(Error::new(
                format!("{} holds no results: it has no {}", path.display(), RunRow::FILE),
                "name a pipeline's output folder, or fill this one with `odtsim run`",
            ));
        }
        Ok(Self {
            path: path.to_owned(),
            metadata: parquet::read_metadata(&runs)?,
            runs: parquet::read_rows(&runs)?,
        })
    }

    pub fn has<T: Table>(&self) -> bool {
        self.path.join(T::FILE).exists()
    }

    /// Before model version 3, a vehicle had at most the one shift in its own row.
    pub fn lists_shifts(&self) -> bool {
        self.metadata.model_version >= 3
    }

    /// Whether it has the tables and columns of costs, depots and charging.
    pub fn lists_upkeep(&self) -> bool {
        self.metadata.model_version >= 9
    }

    /// Refuses a table that was written for another sweep than `runs.parquet` was.
    pub fn rows<T: Table>(&self) -> Result<Rows<T>> {
        Rows::open(&self.file::<T>()?)
    }

    /// The path of a table, once it is known to belong to this sweep.
    pub fn file<T: Table>(&self) -> Result<PathBuf> {
        let path = self.path.join(T::FILE);
        self.ensure_own(&path).map(|()| path)
    }

    fn ensure_own(&self, table: &Path) -> Result<()> {
        if parquet::read_metadata(table)?.agrees_with(&self.metadata) {
            return Ok(());
        }
        Err(Error::new(
            format!("{} is from another sweep than {}", table.display(), RunRow::FILE),
            "run the pipeline again to finish writing the tables",
        ))
    }

    pub fn scenario(&self, id: u32) -> Result<&Scenario> {
        self.metadata
            .scenarios
            .get(id as usize)
            .ok_or_else(|| self.damaged(format!("it has no scenario {id}")))
    }

    pub fn settings(&self, scenario: u32) -> Result<sim::ModelSettings> {
        let settings = sim::ModelSettings::deserialize(&self.scenario(scenario)?.settings)
            .map_err(|e| self.damaged(e))?;
        settings.validate().map(|()| settings)
    }

    pub fn network(&self, scenario: u32) -> Result<Network> {
        let folder = self.path.join(&self.scenario(scenario)?.network);
        let network = network::read(&folder)?;
        // Without stamps, a network that was written again cannot be told from another one.
        if !self.metadata.stamps.is_empty() {
            self.ensure_own(&folder.join("links.parquet"))?;
        }
        network.look_for_routing_in(&self.path.join(ROUTING_CACHE));
        Ok(network)
    }

    fn damaged(&self, why: impl std::fmt::Display) -> Error {
        Error::new(
            format!("the metadata of {} is damaged: {why}", self.path.join(RunRow::FILE).display()),
            "run the pipeline again to write it anew",
        )
    }
}
