//! A run's measures hour by hour, from `hours.parquet`.

use super::estimate::Estimate;
use super::observations::Observations;
use super::wanted::{Rows, Wanted};
use crate::error::Result;
use crate::results::{HourRow, RunRow};

const HOUR_S: f64 = 3600.0;

/// Each measure is a list of hours that have it: the hour's middle on the clock, in hours since the
/// first midnight, and the value.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hours {
    pub requests: Vec<(f64, Estimate)>,
    /// In percent.
    pub qos: Vec<(f64, Estimate)>,
    pub wait_s: Vec<(f64, Estimate)>,
    /// The percentage of the fleet's time with a stop in its schedule.
    pub busy: Vec<(f64, Estimate)>,
}

impl Hours {
    /// Whether they are enough to show a course through the day.
    pub(crate) fn make_a_day(&self) -> bool {
        self.requests.len() >= 3
    }
}

/// For each strategy. The hours after the last request, in which the last rides end, are left out.
pub(super) fn hours(wanted: &Wanted) -> Result<Vec<Hours>> {
    let add = |gathered: &mut [Observations<2>; 4], run: &RunRow, rows: Rows<HourRow>| {
        let rows: Vec<_> = rows.collect();
        let count = rows.iter().rposition(|row| row.requests > 0).map_or(0, |last| last + 1);
        for row in &rows[..count] {
            let ahead = row.clock_s.map_or(run.clock_s, |shown| shown - row.start_s);
            let middle = ahead / HOUR_S + f64::from(row.hour) + 0.5;
            let values =
                [Some(row.requests.into()), row.qos, row.wait_mean_s, Some(row.utilisation)];
            for (measure, value) in gathered.iter_mut().zip(values) {
                value.into_iter().for_each(|value| measure.add(row.hour, [middle, value]));
            }
        }
    };
    let line = |measure: Observations<2>, show: fn(Estimate) -> Estimate| {
        measure
            .estimates()
            .into_values()
            .map(|[middle, value]| (middle.mean, show(value)))
            .collect()
    };
    let of_strategy = |[requests, qos, wait_s, busy]: [Observations<2>; 4]| Hours {
        requests: line(requests, |count| count),
        qos: line(qos, Estimate::percentage),
        wait_s: line(wait_s, |wait| wait),
        busy: line(busy, Estimate::percentage),
    };
    Ok(wanted.gather(|row: &HourRow| row.run_id, add)?.into_iter().map(of_strategy).collect())
}
