//! The runs on `sweep.verdict_seeds`, which give the decisive verdict on one scenario.

use super::settings::Study;
use super::studies::best_reading;
use super::sweep::Sweep;
use crate::error::Result;
use crate::results::{Folder, RunRow};
use crate::store::parquet;

/// Their table in the output folder. It has the columns and the metadata of `runs.parquet`.
pub const VERDICT_RUNS: &str = "verdict_runs.parquet";

/// The scenario to run on those seeds. `None` if the study gives no verdict.
pub fn verdict_scenario(folder: &Folder) -> Result<Option<u32>> {
    let sweep = Sweep::read(folder)?;
    Ok(match sweep.report.study {
        Some(Study::Paper) => Some(sweep.main),
        Some(Study::Assumptions) => best_reading(&sweep).map(|reading| reading.scenario),
        _ => None,
    })
}

/// Empty if the folder has none, or only those of an earlier sweep.
pub(crate) fn verdict_runs(folder: &Folder) -> Result<Vec<RunRow>> {
    let path = folder.path.join(VERDICT_RUNS);
    if !path.exists() || !parquet::read_metadata(&path)?.agrees_with(&folder.metadata) {
        return Ok(Vec::new());
    }
    let runs: Vec<RunRow> = parquet::read_rows(&path)?;
    runs.iter().try_for_each(|run| folder.scenario(run.scenario_id).map(drop))?;
    Ok(runs)
}
