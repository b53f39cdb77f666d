//! The summary: a row for each scenario, strategy and fleet size, with means and intervals.

use arrow_array::{ArrayRef, RecordBatch};

use super::cells::Cell;
use super::curve::Curve;
use super::estimate::{Estimate, MISSING, fixed};
use super::metric::{EMPTY, MESSAGES, Measure, QOB, QOS, WAIT, WASTED};
use super::prose::{Entry, Table};
use super::sweep::Sweep;
use crate::results::scenario_columns;
use crate::store::row::{Column, Filling};

const SHOWN: [&Measure; 6] = [QOS, QOB, WAIT, EMPTY, WASTED, MESSAGES];
/// What a printed page holds in small type, beside a caption.
const PAGE_LINES: usize = 56;
const PAGE_LINE_LENGTH: usize = 75;

/// Every measure, in the units of `runs.parquet`.
pub(crate) fn summary_batch(sweep: &Sweep) -> RecordBatch {
    let cells: Vec<&Cell> = sweep.all_curves().flat_map(Curve::cells).collect();
    let runs = cells.iter().map(|cell| cell.rows[0]);
    let scenarios = runs.clone().map(|run| sweep.scenario(run.scenario_id));
    let mut columns =
        vec![("scenario_id".to_owned(), array(runs.clone().map(|run| run.scenario_id)))];
    columns.extend(scenario_columns(&scenarios.collect::<Vec<_>>()));
    columns.extend([
        ("strategy".to_owned(), array(runs.clone().map(|run| run.strategy.clone()))),
        ("fleet_size".to_owned(), array(runs.map(|run| run.fleet_size))),
        ("seeds".to_owned(), array(cells.iter().map(|cell| cell.rows.len() as u32))),
    ]);
    for measure in cells[0].measures() {
        let estimates: Vec<_> = cells.iter().map(|cell| cell.estimate(measure)).collect();
        let mut add = |suffix: &str, part: fn(Estimate) -> Option<f64>| {
            let values = array(estimates.iter().map(|estimate| estimate.and_then(part)));
            columns.push((format!("{measure}_{suffix}"), values));
        };
        add("mean", |estimate| Some(estimate.mean));
        add("low", |estimate| Some(estimate.interval?.0));
        add("high", |estimate| Some(estimate.interval?.1));
    }
    let nullable = columns.into_iter().map(|(name, values)| (name, values, true));
    RecordBatch::try_from_iter_with_nullable(nullable).expect("each column has a value a cell")
}

fn array<T: Column>(values: impl Iterator<Item = T>) -> ArrayRef {
    let values: Vec<_> = values.collect();
    let mut column = Filling::new(values.len());
    values.iter().enumerate().for_each(|(row, value)| column.set(row, value));
    column.finish()
}

/// The main measures, rounded for reading.
pub(crate) fn summary_table(sweep: &Sweep) -> Table {
    let named = sweep.scenario_ids().any(|id| sweep.scenario_name(id).is_some());
    let rows = sweep.all_curves().flat_map(|curve| {
        let scenario = named.then(|| Entry::Text(sweep.scenario_label(curve.scenario)));
        let row = move |size| scenario.clone().into_iter().chain(row(curve, size, in_full));
        curve.sizes().map(row).map(Iterator::collect)
    });
    let keys = &["Scenario", "Strategy", "Vehicles"][usize::from(!named)..];
    Table::new(caption(sweep), &[keys, &SHOWN.map(|m| m.label)].concat(), rows)
}

/// As much of [`summary_table`] as a printed page holds: fewer fleet sizes first, then fewer
/// scenarios. A row of one entry names the scenario of the rows below it.
pub(crate) fn summary_page(sweep: &Sweep) -> Table {
    let height = |id, stride| {
        let name = sweep.scenario_name(id).unwrap_or_default().chars().count();
        name.div_ceil(PAGE_LINE_LENGTH) + kept(sweep, id, stride).len()
    };
    let most_sizes = sweep.scenario_ids().map(|id| sweep.sizes(id).len()).max().unwrap_or(1);
    let fits = |&stride: &usize| {
        sweep.scenario_ids().map(|id| height(id, stride)).sum::<usize>() <= PAGE_LINES
    };
    let stride = (1..most_sizes).find(fits).unwrap_or(most_sizes);
    let (mut rows, mut lines) = (Vec::new(), 0);
    for id in sweep.scenario_ids() {
        lines += height(id, stride);
        if lines > PAGE_LINES && !rows.is_empty() {
            break;
        }
        rows.extend(sweep.scenario_name(id).map(|name| vec![Entry::Text(name)]));
        rows.extend(
            kept(sweep, id, stride).into_iter().map(|(curve, size)| row(curve, size, brief)),
        );
    }
    rows.truncate(PAGE_LINES);
    let shown = rows.iter().filter(|row| row.len() > 1).count();
    let caption = match sweep.all_curves().flat_map(Curve::sizes).count() {
        all if all == shown => caption(sweep),
        all => format!("{}. These are {shown} of the {all} rows of summary.csv", caption(sweep)),
    };
    let header = [["Strategy", "Vehicles"].as_slice(), &SHOWN.map(|m| m.label)].concat();
    Table::new(caption, &header, rows)
}

/// The focus fleet size, and every `stride`th size on either side of it.
fn kept<'a>(sweep: &'a Sweep, scenario: u32, stride: usize) -> Vec<(&'a Curve<'a>, u32)> {
    let (sizes, focus) = (sweep.sizes(scenario), sweep.focus(scenario));
    let first = sizes.partition_point(|&size| size < focus) % stride;
    let sizes = sizes[first..].iter().step_by(stride);
    let cells = |curve: &'a Curve<'a>| sizes.clone().map(move |&size| (curve, size));
    let cells = sweep.curves(scenario).iter().flat_map(cells);
    cells.filter(|&(curve, size)| !curve.runs(size).is_empty()).collect()
}

fn caption(sweep: &Sweep) -> String {
    match sweep.has_intervals() {
        true => format!("Means over {}, ± half the width of the 95% interval", sweep.seeds()),
        false => "One seed, so no intervals".to_owned(),
    }
}

/// Writes a value, given the mean that it belongs to and the measure's digits.
type Rounding = fn(f64, f64, usize) -> String;

fn in_full(value: f64, _: f64, digits: usize) -> String {
    fixed(value, digits)
}

fn brief(value: f64, mean: f64, digits: usize) -> String {
    match mean.abs() {
        1e8.. => fixed(value / 1e6, 0) + "M",
        1e5.. => fixed(value / 1e3, 0) + "k",
        1e3.. => fixed(value, 0),
        _ => fixed(value, digits),
    }
}

fn row(curve: &Curve, size: u32, rounding: Rounding) -> Vec<Entry> {
    let means = SHOWN.map(|measure| {
        let sample = curve.sample(size, measure);
        let Some(Estimate { mean, interval }) = sample.estimate() else {
            return Entry::Number(MISSING.to_owned());
        };
        let show = |value| rounding(value, mean, measure.digits);
        let half = interval.map(|(_, high)| format!(" ± {}", show(high - mean)));
        Entry::Number(show(mean) + half.unwrap_or_default().as_str())
    });
    [Entry::text(curve.strategy), Entry::whole(size)].into_iter().chain(means).collect()
}
