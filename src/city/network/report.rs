//! What building a network read, kept and dropped, and how well it was calibrated.

use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::{Kind, Layout};
use crate::error::Result;
use crate::input::Reading;
use crate::store::Metadata;
use crate::store::parquet::write_rows;
use crate::store::row::table;
use crate::units::Distance;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    /// The map or the tables that it was built from.
    pub origin: String,
    pub kind: Kind,
    pub sources: usize,
    pub nodes: usize,
    pub edges: usize,
    /// The nodes and the waypoints.
    pub points: usize,
    /// Of all edges, so a two-way street counts twice.
    pub length_km: f64,
    pub credit: String,
    pub caveat: String,
    /// How each file was read.
    #[serde(default)]
    pub readings: Vec<Reading>,
    pub notes: Notes,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub calibration: Option<Calibration>,
}

/// Travel times that were fitted to some recorded rides, and tested on the others.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Calibration {
    pub file: String,
    /// How many rides the fit saw, and how many tested it.
    pub fitted: usize,
    pub tested: usize,
    pub periods: Vec<FittedPeriod>,
    /// On the rides that were held back. The last is the calibrated network's.
    pub scores: Vec<Score>,
    /// Stored as a table of its own.
    #[serde(skip)]
    pub held_back: Vec<HeldBack>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FittedPeriod {
    /// Since midnight.
    pub from_s: f64,
    pub factor: f64,
    /// How many of the fitted rides started in it.
    pub rides: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Score {
    pub model: String,
    /// Of the direct time over the recorded one.
    pub median_ratio: f64,
    /// Of that ratio's distance from 1.
    pub median_error: f64,
}

table! {
    /// A ride that the fit did not see, with its direct time under each model.
    pub struct HeldBack {
        source_line: u32,
        time_of_day_s: f64,
        recorded_s: f64,
        free_flow_s: f64,
        single_factor_s: f64,
        hourly_factor_s: f64,
        calibrated_s: f64,
    }
}

/// What is noted on the way.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Notes {
    read: Vec<Tally>,
    dropped: Vec<Tally>,
    /// Of trips over chosen links, against the same trips over all streets.
    detour: Option<Detour>,
    warnings: Vec<String>,
    /// Until they move to the report.
    #[serde(skip)]
    readings: Vec<Reading>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Tally {
    what: String,
    count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
struct Detour {
    mean: f64,
    worst: f64,
}

impl Notes {
    pub(super) fn read(&mut self, what: &str, count: usize) {
        self.read.push(Tally { what: what.to_owned(), count });
    }

    pub(super) fn dropped(&mut self, what: &str, count: usize) {
        self.dropped.extend((count > 0).then(|| Tally { what: what.to_owned(), count }));
    }

    pub(super) fn reading(&mut self, reading: Reading) {
        self.readings.push(reading);
    }

    pub(super) fn warn(&mut self, warning: String) {
        self.warnings.push(warning);
    }

    pub(super) fn detours(&mut self, ratios: impl Iterator<Item = f64> + Clone) {
        let mean = ratios.clone().sum::<f64>() / ratios.clone().count() as f64;
        self.detour = Some(Detour { mean, worst: ratios.fold(1.0, f64::max) });
    }
}

impl Report {
    pub(super) fn new(origin: String, kind: Kind, layout: &Layout, mut notes: Notes) -> Self {
        let waypoints: usize = layout.edges.iter().map(|edge| edge.waypoints.len()).sum();
        Self {
            origin,
            kind,
            sources: layout.source_names.len(),
            nodes: layout.nodes.len(),
            edges: layout.edges.len(),
            points: layout.nodes.len() + waypoints,
            length_km: layout.edges.iter().map(|edge| edge.length).sum::<Distance>().km(),
            credit: layout.credit.clone(),
            caveat: layout.caveat.clone(),
            readings: std::mem::take(&mut notes.readings),
            notes,
            calibration: None,
        }
    }

    /// Writes what is too long for JSON.
    pub(super) fn write_tables(&self, dir: &Path, metadata: &Metadata) -> Result<()> {
        let Some(calibration) = &self.calibration else { return Ok(()) };
        write_rows(&dir.join("held_back.parquet"), &calibration.held_back, metadata)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { origin, sources, nodes, edges, points, length_km, notes, .. } = self;
        write!(f, "Network from {origin}: {sources} sources, ")?;
        match self.kind {
            Kind::Links => write!(f, "{edges} links, {points} points, {length_km:.1} km")?,
            Kind::Streets => write!(f, "{nodes} nodes, {edges} streets, {length_km:.1} km")?,
        }
        for (label, tallies) in [("read", &notes.read), ("dropped", &notes.dropped)] {
            let items: Vec<_> =
                tallies.iter().map(|t| format!("{} ({})", t.what, t.count)).collect();
            if !items.is_empty() {
                write!(f, "\n  {label}: {}", items.join(", "))?;
            }
        }
        if let Some(Detour { mean, worst }) = notes.detour {
            write!(f, "\n  detour over links: {mean:.3} on average, {worst:.3} at worst")?;
        }
        let caveat = Some(&self.caveat).filter(|caveat| !caveat.is_empty());
        notes.warnings.iter().chain(caveat).try_for_each(|note| write!(f, "\n  note: {note}"))?;
        self.readings.iter().try_for_each(|reading| write!(f, "\n{reading}"))?;
        self.calibration.iter().try_for_each(|calibration| write!(f, "\n{calibration}"))
    }
}

impl fmt::Display for Calibration {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { fitted, tested, periods, scores, .. } = self;
        write!(f, "  calibrated on {fitted} rides, and tested on {tested} others")?;
        write!(f, "\n    {:<16}{:>17}{:>14}", "model", "direct/recorded", "median error")?;
        for Score { model, median_ratio, median_error } in scores {
            write!(f, "\n    {model:<16}{median_ratio:>17.3}{:>13.1}%", median_error * 100.0)?;
        }
        let empty = periods.iter().filter(|period| period.rides == 0).count();
        if empty > 0 {
            write!(f, "\n    note: hours with no ride ({empty}) take the factor of all rides")?;
        }
        if let [others @ .., last] = &scores[..]
            && let Some(better) =
                others.iter().rfind(|other| other.median_error < last.median_error)
        {
            write!(f, "\n    note: \"{}\" does better; more rides may help", better.model)?;
        }
        Ok(())
    }
}
