//! The summary: a row for each scenario, strategy and fleet size, with means and intervals.

use arrow_array::{ArrayRef, RecordBatch};

use super::curve::Curve;
use super::estimate::{Estimate, MISSING, Moments, fixed};
use super::metric::{EMPTY, MESSAGES, METRICS, QOB, QOS, WAIT, WASTED};
use super::prose::{Entry, Table};
use super::sweep::Sweep;
use crate::results::scenario_columns;
use crate::store::row::Column;

fn cells<'a>(sweep: &'a Sweep) -> impl Iterator<Item = (&'a Curve<'a>, u32)> + Clone {
    sweep.all_curves().flat_map(|curve| curve.sizes().map(move |size| (curve, size)))
}

/// Every metric, in the units of `runs.parquet`.
pub(crate) fn summary_batch(sweep: &Sweep) -> RecordBatch {
    let cells = cells(sweep);
    let scenarios = cells.clone().map(|(curve, _)| sweep.scenario(curve.scenario));
    let mut columns =
        vec![("scenario_id".to_owned(), array(cells.clone().map(|(curve, _)| curve.scenario)))];
    columns.extend(scenario_columns(&scenarios.collect::<Vec<_>>()));
    columns.extend([
        ("strategy".to_owned(), array(cells.clone().map(|(curve, _)| curve.strategy.to_owned()))),
        ("fleet_size".to_owned(), array(cells.clone().map(|(_, size)| size))),
        (
            "seeds".to_owned(),
            array(cells.clone().map(|(curve, size)| curve.runs(size).len() as u32)),
        ),
    ]);
    for metric in METRICS {
        let estimate = |(curve, size): (&Curve, u32)| {
            curve
                .runs(size)
                .iter()
                .filter_map(|run| (metric.of)(run))
                .collect::<Moments>()
                .estimate()
        };
        let estimates: Vec<_> = cells.clone().map(estimate).collect();
        let mut add = |suffix: &str, part: fn(Estimate) -> Option<f64>| {
            let values = array(estimates.iter().map(|estimate| estimate.and_then(part)));
            columns.push((format!("{}_{suffix}", metric.column), values));
        };
        add("mean", |estimate| Some(estimate.mean));
        add("low", |estimate| Some(estimate.interval?.0));
        add("high", |estimate| Some(estimate.interval?.1));
    }
    let nullable = columns.into_iter().map(|(name, values)| (name, values, true));
    RecordBatch::try_from_iter_with_nullable(nullable).expect("each column has a value a cell")
}

fn array<T: Column>(values: impl Iterator<Item = T>) -> ArrayRef {
    T::write(values.collect::<Vec<_>>().iter())
}

/// The main measures, rounded for reading.
pub(crate) fn summary_table(sweep: &Sweep) -> Table {
    let measures = [QOS, QOB, WAIT, EMPTY, WASTED, MESSAGES];
    let named = sweep.scenario_ids().any(|id| sweep.scenario_name(id).is_some());
    let row = |(curve, size): (&Curve, u32)| {
        let scenario = named.then(|| Entry::Text(sweep.scenario_label(curve.scenario)));
        let means = measures.map(|measure| {
            let show = |value| fixed(value, measure.digits);
            Entry::Number(match curve.estimate(size, measure) {
                None => MISSING.to_owned(),
                Some(Estimate { mean, interval: None }) => show(mean),
                Some(Estimate { mean, interval: Some((_, high)) }) => {
                    format!("{} ± {}", show(mean), show(high - mean))
                }
            })
        });
        let cell = [Entry::text(curve.strategy), Entry::whole(size)];
        scenario.into_iter().chain(cell).chain(means).collect()
    };
    let keys = &["Scenario", "Strategy", "Vehicles"][usize::from(!named)..];
    let caption = match sweep.has_intervals() {
        true => format!("Means over {}, ± half the width of the 95% interval", sweep.seeds()),
        false => "One seed, so no intervals".to_owned(),
    };
    Table::new(caption, &[keys, &measures.map(|m| m.label)].concat(), cells(sweep).map(row))
}
