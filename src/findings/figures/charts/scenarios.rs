//! Figures along the dimensions of a sweep.

use super::{Studio, axis_of};
use crate::analysis::{
    Dimension, MESSAGES, Measure, NEAR_POINTS, QOB, QOS, Slice, WASTED, decentralised, dimensions,
    gap_to_dispatcher, vehicles,
};
use crate::figures::axis::{Axis, spacing};
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;
use crate::figures::style::LIMIT;

const MOST_SLICES: usize = 6;
const MOST_ROWS: usize = 40;
/// Any other axis goes by its key.
const AXIS_LABELS: [(&str, &str); 12] = [
    ("radio.range_m", "Radio range (m)"),
    ("radio.loss", "Chance of losing a transmission"),
    ("radio.delay_s", "Radio delay (s)"),
    ("radio.failure", "Chance that a radio fails"),
    ("radio.capacity_mbit_s", "Channel capacity (Mbit/s)"),
    ("radio.roadside_units", "Roadside units"),
    ("radio.cellular_share", "Share of vehicles with a cellular link"),
    ("service.wait_cost_per_hour", "Cost of an hour's wait"),
    ("demand.probability", "Chance of a request in a tick"),
    ("demand.rate_per_hour", "Requests an hour"),
    ("demand.lead_max_ticks", "Longest notice, l (ticks)"),
    ("demand.window_max_ticks", "Longest pickup window, u (ticks)"),
];

pub(super) fn effect(studio: &Studio, dimension: &Dimension) -> Figure {
    let (key, slices) = (&dimension.key, &dimension.slices);
    let measures: &[_] =
        if slices.len() == 1 { &[QOS, QOB, WASTED, MESSAGES] } else { &[QOS, QOB] };
    let mut panels = Vec::new();
    for slice in slices.iter().take(MOST_SLICES) {
        let of = |measure: &&Measure| {
            let axis = shared_axis(studio, slices, measure);
            panel(studio, key, slice, (measure, axis)).headed(&slice.fixed)
        };
        panels.extend(measures.iter().map(of));
    }
    let numeric = slices.iter().all(Slice::is_numeric);
    let mut note = studio.method(if numeric { "bands" } else { "whiskers" });
    if slices.len() > MOST_SLICES || slices.iter().any(|s| !numeric && s.steps.len() > MOST_ROWS) {
        note += " Only the first scenarios are drawn; the summary has them all.";
    }
    let title = format!("Effect of {key}, with {}", vehicles(studio.focus()));
    chart(
        studio.wide_frame(&Dimension::figure_name(&dimension.key, "by"), title).noting(note),
        2,
        &panels,
    )
}

/// It spans the measure in all the slices that are drawn, so that their panels compare by eye.
fn shared_axis(studio: &Studio, slices: &[Slice], measure: &Measure) -> Axis {
    let sweep = studio.sweep;
    let steps = slices.iter().take(MOST_SLICES).flat_map(|slice| &slice.steps);
    let curves = steps.flat_map(|step| sweep.curves(step.scenario));
    let estimates = curves.filter_map(|curve| curve.estimate(sweep.focus(curve.scenario), measure));
    let axis = if measure == QOS { Axis::share(QOS.label) } else { axis_of(measure) };
    estimates.flat_map(|estimate| <[f64; 2]>::from(estimate.ends())).fold(axis, Axis::including)
}

fn panel(studio: &Studio, key: &str, slice: &Slice, (measure, axis): (&Measure, Axis)) -> Panel {
    let sweep = studio.sweep;
    let steps = match slice.is_numeric() {
        true => slice.steps.as_slice(),
        false => &slice.steps[..slice.steps.len().min(MOST_ROWS)],
    };
    let values =
        |strategy| steps.iter().map(move |step| sweep.estimate(step.scenario, strategy, measure));
    let strategies = if measure == MESSAGES { decentralised(sweep) } else { sweep.strategies() };
    let strategies = strategies.into_iter();
    let Some((x, places)) = numeric_axis(key, slice) else {
        let dots = strategies.map(|name| Series::in_rows(studio.marker(name), values(name)));
        let labels = steps.iter().map(|step| step.label.clone()).collect();
        return Panel::new(axis, Axis::named("", labels), dots);
    };
    let line = |name| Series::along(studio.line(name), places.iter().copied().zip(values(name)));
    let bounds = steps.iter().map(|step| {
        let bounds = sweep.bounds(step.scenario, sweep.focus(step.scenario));
        let known = [(QOS, bounds.qos()), (QOB, bounds.qob())];
        known.into_iter().find(|(of, _)| *of == measure)?.1.estimate()
    });
    let limit =
        Series::along(Key::line("offline upper bound", LIMIT), places.iter().copied().zip(bounds));
    Panel::new(x, axis, strategies.map(line).chain([limit]))
}

/// Each decentralised strategy's gap in QoS to the yardstick, along each numeric dimension.
pub(super) fn gaps(studio: &Studio) -> Option<Figure> {
    let (sweep, yardstick) = (studio.sweep, &studio.sweep.report.yardstick);
    let panel = |key: &str, slice: &Slice| {
        let (x, places) = numeric_axis(key, slice)?;
        let line = |name| {
            let gaps = slice.steps.iter().map(|step| gap_to_dispatcher(sweep, step.scenario, name));
            Series::along(studio.line(name), places.iter().copied().zip(gaps))
        };
        let y = Axis::new("Gap in QoS (points)").including(0.0);
        let panel = Panel::new(x, y, decentralised(sweep).into_iter().map(line));
        (!panel.series.is_empty()).then(|| panel.headed(&slice.fixed).ruled(-NEAR_POINTS, ""))
    };
    let mut panels = Vec::new();
    for Dimension { key, slices } in dimensions(sweep) {
        panels.extend(slices.iter().take(MOST_SLICES).filter_map(|slice| panel(&key, slice)));
    }
    let title = format!("Gap to {yardstick}, with {}", vehicles(studio.focus()));
    let note = format!(
        "Paired by seed. The line is {NEAR_POINTS} points below {yardstick}. {}",
        studio.method("bands")
    );
    let frame = studio.wide_frame("gap-along-axes-to-yardstick", title).noting(note);
    (!panels.is_empty()).then(|| chart(frame, panels.len().min(2), &panels))
}

/// With the place of each step on it. `None` unless they are numbers.
fn numeric_axis(key: &str, slice: &Slice) -> Option<(Axis, Vec<f64>)> {
    let places = slice.steps.iter().map(|step| step.number).collect::<Option<Vec<_>>>()?;
    let label = AXIS_LABELS.iter().find(|known| known.0 == key).map_or(key, |known| known.1);
    if !is_lopsided(&places) {
        return Some((Axis::swept(label, &places), places));
    }
    let names = slice.steps.iter().map(|step| step.label.clone()).collect();
    let evenly = (0..).take(places.len()).map(f64::from).collect();
    Some((Axis::named(format!("{label}, not to scale"), names), evenly))
}

/// Whether a true scale would crowd some of these rising values together.
fn is_lopsided(values: &[f64]) -> bool {
    let (span, narrowest) = spacing(values);
    values.len() <= 15 && span > 25.0 * narrowest
}
