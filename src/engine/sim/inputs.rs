//! What all the runs of a scenario share beside the network and the demand. It is prepared once.

use super::ModelSettings;
use super::fleet_file::FleetFile;
use crate::demand::{self, DemandSettings};
use crate::error::Result;
use crate::input::Reading;
use crate::network::{Built, LonLat};
use crate::radio::place_roadside_units;
use crate::units::{NodeId, Time};

#[derive(Debug)]
pub struct Inputs {
    pub(super) fleet: Option<FleetFile>,
    pub(super) history: Vec<(Time, NodeId)>,
    pub(super) clock: Time,
    pub roadside_units: Vec<LonLat>,
    pub readings: Vec<Reading>,
}

impl Inputs {
    /// `clock` is the time of day at which the runs start.
    pub fn prepare(
        settings: &ModelSettings,
        demand: &DemandSettings,
        built: &Built,
        clock: Time,
    ) -> Result<Self> {
        let roadside_units = place_roadside_units(&settings.radio, &built.network)?;
        let mut inputs =
            Self { fleet: None, history: Vec::new(), clock, roadside_units, readings: Vec::new() };
        if let Some(path) = &settings.fleet.file {
            let (file, reading) =
                FleetFile::read(path, &settings.fleet, built, demand.snap_m, clock)?;
            inputs.fleet = Some(file);
            inputs.readings.push(reading);
        }
        if let Some(path) = &settings.fleet.history {
            let history = demand::history(path, demand, built, clock)?;
            // Of several days, each stands in for its share of one.
            inputs.history =
                history.origins.into_iter().step_by(history.days.max(1) as usize).collect();
            inputs.readings.push(history.reading);
        }
        Ok(inputs)
    }
}
