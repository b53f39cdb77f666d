//! The `[report]` section of a pipeline.

use std::path::PathBuf;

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
    /// The level of service for which the cheapest fleet is sought.
    pub target_qos: Option<f64>,
    pub target_wait_s: Option<f64>,
    /// The areas by which the service is mapped, and the property that names each zone.
    pub zones: Option<PathBuf>,
    pub zone_name: Option<String>,
    pub hexagon_m: Option<f64>,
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
            target_qos: None,
            target_wait_s: None,
            zones: None,
            zone_name: None,
            hexagon_m: None,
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
        if self.zones.is_some() && self.hexagon_m.is_some() {
            let cause = "`report.zones` and `report.hexagon_m` both say how to map the service";
            return Err(Error::new(cause, "keep one of the two"));
        }
        if let Some(qos) = self.target_qos.filter(|qos| !(0.0..=1.0).contains(qos)) {
            return Err(Error::setting("report.target_qos", qos, "a share, such as 0.95 for 95%"));
        }
        ensure_within("report.target_wait_s", self.target_wait_s.unwrap_or(0.0), 0.0..=1e7)?;
        ensure_within("report.hexagon_m", self.hexagon_m.unwrap_or(50.0), 50.0..=100_000.0)?;
        let size = self.focus_fleet_size.unwrap_or(1);
        ensure_within("report.focus_fleet_size", size, 1..=FleetSettings::MOST_VEHICLES)
    }

    pub(super) fn has_target(&self) -> bool {
        self.target_qos.or(self.target_wait_s).is_some()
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
