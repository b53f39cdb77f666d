//! Series, and how they are drawn.

use plotters::style::Color;

use super::axis::Scale;
use super::canvas::{Align, Canvas, Point, Rect, Stroke};
use super::figure::Key;
use super::style::{FAINT, NOTE, Style};
use crate::analysis::Estimate;

const MOST_MARKERS: usize = 20;
pub(super) const LANE_HEIGHT: f64 = 9.0;
pub(super) const WIDEST_NAME: f64 = 210.0;
pub(super) const GUTTER: f64 = 18.0;

/// Places along the x axis, each in a lane of its own under the plot, with its range.
pub(super) struct Strip {
    pub label: &'static str,
    pub marks: Vec<(Style, Estimate)>,
}

pub(super) struct Series {
    /// With a line, the points are joined and their intervals form a band. Without, each has whiskers.
    /// An empty label keeps it out of the legend.
    pub key: Key,
    pub points: Vec<(Estimate, Estimate)>,
}

impl Series {
    /// Leaves out the missing values.
    pub(super) fn along(key: Key, points: impl Iterator<Item = (f64, Option<Estimate>)>) -> Self {
        Self { key, points: points.filter_map(|(x, y)| Some((Estimate::exact(x), y?))).collect() }
    }

    /// A value for each row, from the top.
    pub(super) fn in_rows(key: Key, values: impl Iterator<Item = Option<Estimate>>) -> Self {
        let points =
            (0..).zip(values).filter_map(|(row, x)| Some((x?, Estimate::exact(row.into()))));
        Self { key, points: points.collect() }
    }
}

/// Where a panel's values fall on the page.
pub(super) struct Plot<'a> {
    pub area: Rect,
    pub x: Scale<'a>,
    pub y: Scale<'a>,
    pub in_rows: bool,
}

impl Plot<'_> {
    pub(super) fn at(&self, x: f64, y: f64) -> Point {
        let down = if self.in_rows { self.y.share(y) } else { 1.0 - self.y.share(y) };
        let area = self.area;
        (area.left + area.width() * self.x.share(x), area.top + area.height() * down)
    }
}

pub(super) fn draw_strip(canvas: &Canvas, plot: &Plot, strip: &Strip, foot: f64) {
    let area = Rect { top: plot.area.bottom, bottom: foot, ..plot.area };
    canvas.fill(&area.corners(), FAINT.mix(0.55));
    let middle = area.centre().1;
    for (lane, (style, place)) in (0..).zip(&strip.marks) {
        let y = middle + LANE_HEIGHT * (f64::from(lane) - (strip.marks.len() - 1) as f64 / 2.0);
        let at = |x: f64| (plot.at(x, 0.0).0, y);
        canvas.line(&[at(place.ends().0), at(place.ends().1)], Stroke::solid(style.colour, 1.3));
        style.mark(canvas, at(place.mean));
    }
    let ends = strip.marks.iter().map(|(_, place)| place.ends());
    let free = ends.fold((1.0_f64, 1.0_f64), |(left, right), (low, high)| {
        (left.min(plot.x.share(low)), right.min(1.0 - plot.x.share(high)))
    });
    let (x, align) = if free.0 >= free.1 {
        (area.left + 5.0, Align::Left)
    } else {
        (area.right - 5.0, Align::Right)
    };
    if free.0.max(free.1) * area.width() > NOTE.width(strip.label) + 10.0 {
        canvas.text(strip.label, (x, middle), NOTE, align);
    }
}

impl Series {
    fn is_joined(&self) -> bool {
        self.key.with_line && self.points.len() > 1
    }

    fn is_banded(&self) -> bool {
        self.is_joined() && self.points.iter().all(|(x, _)| x.interval.is_none())
    }
}

pub(super) fn draw_band(canvas: &Canvas, plot: &Plot, series: &Series) {
    if series.is_banded() && series.points.iter().any(|(_, y)| y.interval.is_some()) {
        let lows = series.points.iter().map(|(x, y)| plot.at(x.mean, y.ends().0));
        let highs = series.points.iter().rev().map(|(x, y)| plot.at(x.mean, y.ends().1));
        let Style { colour, .. } = series.key.style;
        let is_dark = u32::from(colour.0) + u32::from(colour.1) + u32::from(colour.2) < 150;
        canvas.fill(
            &lows.chain(highs).collect::<Vec<_>>(),
            colour.mix(if is_dark { 0.07 } else { 0.14 }),
        );
    }
}

/// `dodge` moves it down within its row. `index` staggers the markers of a long series.
pub(super) fn draw_series(canvas: &Canvas, plot: &Plot, series: &Series, index: usize, dodge: f64) {
    let (style, at) = (series.key.style, |x: f64, y: f64| plot.at(x, y + dodge));
    let means: Vec<_> = series.points.iter().map(|(x, y)| at(x.mean, y.mean)).collect();
    if series.is_joined() {
        canvas.line(&means, style.stroke());
    } else if let (None, [(x, y)]) = (style.marker, means.as_slice()) {
        canvas.line(&[(x - 15.0, *y), (x + 15.0, *y)], style.stroke());
    }
    if !series.is_banded() {
        let whisker = Stroke::solid(style.colour, if series.is_joined() { 0.6 } else { 1.3 });
        for (x, y) in &series.points {
            if let Some((low, high)) = x.interval {
                canvas.line(&[at(low, y.mean), at(high, y.mean)], whisker);
            }
            if let Some((low, high)) = y.interval {
                canvas.line(&[at(x.mean, low), at(x.mean, high)], whisker);
            }
        }
    }
    let is_crowded = series.is_joined() && means.len() > MOST_MARKERS;
    let stride = if is_crowded { means.len().div_ceil(8) } else { 1 };
    let first = (stride / 2 + index * stride.div_ceil(4)) % stride;
    means.iter().skip(first).step_by(stride).for_each(|&mean| style.mark(canvas, mean));
}
