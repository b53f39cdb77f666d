//! The `[report]` section of a pipeline.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, ensure_within};
use crate::sim::FleetSettings;

const LONGEST_TITLE: usize = 300;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ReportSettings {
    pub title: String,
    pub study: Option<Study>,
    /// The fleet that is followed over time, replayed, and compared across scenarios.
    pub focus_fleet_size: Option<u32>,
    /// The strategies that the replay page plays side by side.
    pub replay: Vec<String>,
    /// The strategy that the others are compared with.
    pub baseline: Option<String>,
    pub challenger: String,
    /// The central strategy that marks what coordination could achieve.
    pub yardstick: String,
}

/// The question that a report answers, beyond comparing strategies and scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Study {
    Paper,
    Gap,
    Messages,
    Sensitivity,
    Challenger,
    Power,
    Assumptions,
    Capacity,
    Infrastructure,
    Shortfall,
}

impl Default for ReportSettings {
    fn default() -> Self {
        Self {
            title: "On-demand transport simulation".to_owned(),
            study: None,
            focus_fleet_size: None,
            replay: Vec::new(),
            baseline: None,
            challenger: "pull-plus".to_owned(),
            yardstick: "central-batch".to_owned(),
        }
    }
}

impl ReportSettings {
    pub fn validate(&self) -> Result<()> {
        let length = self.title.trim().chars().count();
        if !(1..=LONGEST_TITLE).contains(&length) {
            let wanted = format!("a text of 1 to {LONGEST_TITLE} characters");
            return Err(Error::setting("report.title", format!("{length} characters"), &wanted));
        }
        if self.replay.len() > 2 {
            let given = format!("{:?}", self.replay);
            return Err(Error::setting("report.replay", given, "at most two strategies"));
        }
        let size = self.focus_fleet_size.unwrap_or(1);
        ensure_within("report.focus_fleet_size", size, 1..=FleetSettings::MOST_VEHICLES)
    }

    /// The one of `sizes` that is nearest to `focus_fleet_size`, or else the middle one.
    pub fn focus_among(&self, sizes: &[u32]) -> Option<u32> {
        let mut sizes = sizes.to_vec();
        sizes.sort_unstable();
        sizes.dedup();
        match self.focus_fleet_size {
            Some(wanted) => sizes.into_iter().min_by_key(|size| size.abs_diff(wanted)),
            None => sizes.get(sizes.len() / 2).copied(),
        }
    }
}
