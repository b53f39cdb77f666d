//! Groups the runs into cells, and the offline bounds likewise.

use arrow_array::Array;
use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_schema::DataType;
use polars::df;
use polars::prelude::{DataFrame, Float64Chunked, IntoColumn, PolarsResult};

use super::estimate::Estimate;
use super::grouping::{Group, Measured, SOUND, Seeds};
use super::metric::{DISTANCE_EACH, LABELS, LEADING, Measure, QOB, QOS, UNSERVED, is_share};
use crate::results::{BoundRow, RunRow};
use crate::store::row::Row;

/// The runs of one scenario, strategy and fleet size. Its measures are in the summary's order.
pub(super) type Cell<'a> = Group<&'a RunRow>;

impl Cell<'_> {
    pub(super) fn estimate(&self, column: &str) -> Option<Estimate> {
        let estimate = self.sample(column).estimate()?;
        Some(if is_share(column) { estimate.cut_to(0.0, 1.0) } else { estimate })
    }
}

pub(super) fn of_runs<'a>(runs: &'a [RunRow], seeds: &Seeds) -> Vec<Cell<'a>> {
    let keys = df!(
        "scenario" => runs.iter().map(|run| run.scenario_id).collect::<Vec<_>>(),
        "strategy" => runs.iter().map(|run| run.strategy.as_str()).collect::<Vec<_>>(),
        "fleet_size" => runs.iter().map(|run| run.fleet_size).collect::<Vec<_>>(),
    );
    let (keys, measures) = (keys.expect(SOUND), measures(runs).expect(SOUND));
    Measured { rows: runs.iter().collect(), keys, seed: |run| run.seed, measures }.groups(seeds)
}

/// By scenario and fleet size. The measures are QoS in percent, and QoB.
pub(super) fn of_bounds(rows: Vec<BoundRow>, seeds: &Seeds) -> Vec<Group<BoundRow>> {
    let keys = df!(
        "scenario" => rows.iter().map(|row| row.scenario_id).collect::<Vec<_>>(),
        "fleet_size" => rows.iter().map(|row| row.fleet_size).collect::<Vec<_>>(),
    );
    let share = |row: &BoundRow| f64::from(row.served_bound) / f64::from(row.requests.max(1));
    let measures = df!(
        QOS.column => rows.iter().map(|row| 100.0 * share(row)).collect::<Vec<_>>(),
        QOB.column => rows.iter().map(|row| row.profit_bound).collect::<Vec<_>>(),
    );
    let (keys, measures) = (keys.expect(SOUND), measures.expect(SOUND));
    Measured { rows, keys, seed: |row| row.seed, measures }.groups(seeds)
}

/// Every measure of `runs.parquet` as real numbers, and those that are derived from them.
fn measures(runs: &[RunRow]) -> PolarsResult<DataFrame> {
    let batch = RunRow::to_batch(runs);
    let named = batch.schema_ref().fields().iter().map(|field| field.name().as_str());
    let mut columns: Vec<_> = named
        .zip(batch.columns())
        .filter(|(name, _)| !LABELS.contains(name))
        .filter_map(|(name, array)| Some(numbers(array)?.with_name(name.into()).into_column()))
        .collect();
    columns.sort_by_key(|column| {
        LEADING.split(' ').position(|name| name == column.name().as_str()).unwrap_or(usize::MAX)
    });
    type Derived = (&'static Measure, fn(&RunRow) -> Option<f64>);
    let derived: [Derived; 2] = [
        (DISTANCE_EACH, |run| (run.served > 0).then(|| run.distance_km / f64::from(run.served))),
        (UNSERVED, |run| (run.requests > 0).then_some(1.0 - run.qos)),
    ];
    for (measure, of) in derived {
        let values: Float64Chunked = runs.iter().map(of).collect();
        columns.push(values.with_name(measure.column.into()).into_column());
    }
    DataFrame::new(runs.len(), columns)
}

fn numbers(array: &dyn Array) -> Option<Float64Chunked> {
    Some(match array.data_type() {
        DataType::Float64 => array.as_primitive::<Float64Type>().iter().collect(),
        DataType::Int32 => {
            array.as_primitive::<Int32Type>().iter().map(|value| value.map(f64::from)).collect()
        }
        DataType::Int64 => {
            array.as_primitive::<Int64Type>().iter().map(|value| Some(value? as f64)).collect()
        }
        _ => return None,
    })
}
