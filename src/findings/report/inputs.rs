//! What the network and demand stages say of their input files.

use std::io::ErrorKind;
use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::analysis::{Sweep, distinct};
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::network::{Calibration, Layout, Network};
use crate::results::Folder;
use crate::store::parquet::read_rows;

/// The main scenario's network, and what must be said of all the sweep's inputs.
pub(super) struct Inputs {
    pub network: Network,
    pub calibration: Option<Calibration>,
    pub caveats: Vec<String>,
    pub credits: Vec<String>,
    pub readings: Vec<Reading>,
    /// What was done to the demand, such as scaling it.
    pub demand_notes: Vec<String>,
}

/// The parts of `network/report.json` that the report shows.
#[derive(Default, Deserialize)]
#[serde(default)]
struct NetworkReport {
    calibration: Option<Calibration>,
    readings: Vec<Reading>,
}

/// The parts of `demand/report.json` that the report shows.
#[derive(Default, Deserialize)]
#[serde(default)]
struct DemandReport {
    readings: Vec<Reading>,
    notes: Vec<String>,
}

impl Inputs {
    pub(super) fn read(folder: &Folder, sweep: &Sweep) -> Result<Self> {
        let words = |Layout { caveat, credit, .. }: &Layout| (caveat.clone(), credit.clone());
        let network = folder.network(sweep.main)?;
        let (mut seen, mut said) =
            (vec![&sweep.scenario(sweep.main).network], vec![words(network.layout())]);
        for id in sweep.scenario_ids() {
            if !seen.contains(&&sweep.scenario(id).network) {
                seen.push(&sweep.scenario(id).network);
                said.push(words(folder.network(id)?.layout()));
            }
        }
        let (mut readings, mut notes) = (Vec::new(), Vec::new());
        for name in seen {
            readings.extend(report_in::<NetworkReport>(&folder.path.join(name))?.readings);
        }
        let first = folder.path.join("demand");
        let others = (1..).map(|place: u32| first.join(place.to_string()));
        for demand in [first.clone()].into_iter().chain(others.take_while(|path| path.is_dir())) {
            let report: DemandReport = report_in(&demand)?;
            readings.extend(report.readings);
            notes.extend(report.notes);
        }
        let (caveats, credits) = said.into_iter().unzip();
        let kept = |texts: Vec<String>| distinct(texts.into_iter().filter(|text| !text.is_empty()));
        Ok(Self {
            network,
            calibration: calibration_in(&folder.path.join(&sweep.scenario(sweep.main).network))?,
            caveats: kept(caveats),
            credits: kept(credits),
            readings: distinct(readings),
            demand_notes: kept(notes),
        })
    }
}

fn calibration_in(folder: &Path) -> Result<Option<Calibration>> {
    let with_rides = |calibration| {
        Ok(Calibration { held_back: read_rows(&folder.join("held_back.parquet"))?, ..calibration })
    };
    report_in::<NetworkReport>(folder)?.calibration.map(with_rides).transpose()
}

/// A folder of model version 1 has no report, or one without these parts.
fn report_in<T: DeserializeOwned + Default>(folder: &Path) -> Result<T> {
    let path = folder.join("report.json");
    match std::fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(T::default()),
        Err(error) => Err(Error::io("read", &path, &error)),
        Ok(bytes) => serde_json::from_slice(&bytes).map_err(|error| {
            let cause = format!("{} is damaged: {error}", path.display());
            Error::new(cause, "run the pipeline again to write it anew")
        }),
    }
}
