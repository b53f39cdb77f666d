//! The batteries and the plugs over time, from `ticks.parquet`.

use super::estimate::Estimate;
use super::observations::Observations;
use super::wanted::{Rows, Wanted};
use crate::error::Result;
use crate::results::{RunRow, TickRow};

const MOST_INSTANTS: u32 = 100;

/// The means of a short time.
#[derive(Clone, Copy)]
pub(crate) struct Charging {
    /// Its middle, since the first midnight.
    pub hour: f64,
    /// In percent.
    pub charge: Estimate,
    /// How many vehicles.
    pub plugged: Estimate,
    pub queued: Estimate,
}

/// For each strategy. Empty without batteries.
pub(super) fn over_time(wanted: &Wanted) -> Result<Vec<Vec<Charging>>> {
    let electric = wanted.runs.values().filter(|(_, run)| run.lowest_charge.is_some());
    let Some(last) = electric.map(|(_, run)| run.ticks).min() else { return Ok(Vec::new()) };
    let add = |instants: &mut Observations<4>, run: &RunRow, rows: Rows<TickRow>| {
        let values = |row: TickRow| {
            let hour = (run.clock_s + row.time_s) / 3600.0;
            Some([hour, row.charge?, row.plugged_vehicles?.into(), row.queued_vehicles?.into()])
        };
        let all: Vec<_> = rows.filter(|row| row.tick <= last).filter_map(values).collect();
        for (key, step) in (0..).zip(all.chunks(last.div_ceil(MOST_INSTANTS) as usize)) {
            let mean = |column| {
                step.iter().map(|row: &[f64; 4]| row[column]).sum::<f64>() / step.len() as f64
            };
            instants.add(key, std::array::from_fn(mean));
        }
    };
    let instant = |[hour, charge, plugged, queued]: [Estimate; 4]| {
        let [plugged, queued] = [plugged, queued].map(|count| count.cut_to(0.0, f64::MAX));
        Charging { hour: hour.mean, charge: charge.percentage(), plugged, queued }
    };
    let gathered = wanted.gather(|row: &TickRow| row.run_id, add)?.into_iter();
    Ok(gathered.map(|all| all.estimates().into_values().map(instant).collect()).collect())
}
