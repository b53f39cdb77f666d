//! The day by hour, and wait against distance.

use super::{Studio, axis_of};
use crate::analysis::{
    DISTANCE_EACH, Detail, Dimension, Estimate, Hours, QOS, Slice, WAIT, vehicles,
};
use crate::figures::axis::Axis;
use crate::figures::figure::{Figure, Key};
use crate::figures::panel::{Panel, chart};
use crate::figures::plot::Series;
use crate::figures::style::{INK, LIMIT, Shape, Style};

const MOST_SLICES: usize = 6;

pub(super) fn day(studio: &Studio) -> Option<Figure> {
    let first = studio.details.iter().find(|detail| detail.hours.make_a_day())?;
    let (start, end) = (first.hours.requests.first()?.0, first.hours.requests.last()?.0);
    let line = |key, hours: &[(f64, Estimate)]| {
        Series::along(key, hours.iter().map(|&(hour, value)| (hour, Some(value))))
    };
    let clock = || Axis::hours(start - 0.5, end + 0.5);
    let panel = |y: Axis, of: fn(&Hours) -> &[(f64, Estimate)]| {
        let of = |detail: &Detail| line(studio.line(detail.strategy), of(&detail.hours));
        Panel::new(clock(), y, studio.details.iter().map(of))
    };
    let demand = line(Key::line("", Style { dash: None, ..LIMIT }), &first.hours.requests);
    let panels = [
        Panel::new(clock(), Axis::new("Requests in the hour").including(0.0), [demand]),
        panel(axis_of(QOS), |hours| &hours.qos),
        panel(Axis::share("Vehicles with a request (%)").including(0.0), |hours| &hours.busy),
        panel(axis_of(WAIT), |hours| &hours.wait_s),
    ];
    let note = format!(
        "A request counts in the hour in which its pickup window opens. {}",
        studio.method("bands")
    );
    Some(chart(studio.focus_frame("day", "Hour by hour").noting(note), 2, &panels))
}

pub(super) fn wait_against_distance(studio: &Studio, dimension: &Dimension) -> Option<Figure> {
    let sweep = studio.sweep;
    let panel = |slice: &Slice| {
        let (mut lines, mut starts) = (Vec::new(), Vec::new());
        for strategy in sweep.strategies() {
            let points = slice.steps.iter().filter_map(|step| {
                let of = |measure| sweep.estimate(step.scenario, strategy, measure);
                of(DISTANCE_EACH).zip(of(WAIT))
            });
            let points: Vec<_> = points.collect();
            let start = points.first().map(|(x, y)| (x.mean, Some(Estimate::exact(y.mean))));
            let key = Key::marker("", studio.style(strategy).large());
            starts.push(Series::along(key, start.into_iter()));
            lines.push(Series { key: studio.line(strategy), points });
        }
        Panel::new(Axis::new(DISTANCE_EACH.label), axis_of(WAIT), lines.into_iter().chain(starts))
            .headed(&slice.fixed)
    };
    let panels: Vec<_> = dimension.slices.iter().take(MOST_SLICES).map(panel).collect();
    let (key, steps) = (&dimension.key, &dimension.slices.first()?.steps);
    let values: Vec<_> = steps.iter().map(|step| step.label.as_str()).collect();
    let note = format!(
        "Each line runs through {key} = {}. Only served requests have a wait. {}",
        values.join(", "),
        studio.method("whiskers")
    );
    let title = format!("Wait against distance, with {}", vehicles(studio.focus()));
    let mut frame = studio
        .wide_frame(&Dimension::figure_name(&dimension.key, "wait-and-distance-by"), title)
        .noting(note);
    frame
        .legend
        .push(Key::marker("lowest price", Style::dot(INK, Shape::Circle, false, 0.0).large()));
    Some(chart(frame, panels.len().min(2), &panels))
}
