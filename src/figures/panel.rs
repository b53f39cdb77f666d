//! A pair of axes with series on them, and figures made of several.

use plotters::style::Color;

use super::axis::{Axis, Scale};
use super::canvas::{Align, Canvas, Point, Rect, Stroke};
use super::figure::{Figure, Frame, Key};
use super::style::{FAINT, HEADING, LABEL, MUTED, NOTE, Style, TICK};
use crate::analysis::{Estimate, distinct};

const GUTTER: f64 = 18.0;
const HEADING_HEIGHT: f64 = 20.0;
const FOOT_HEIGHT: f64 = 42.0;
const WIDEST_NAME: f64 = 210.0;
const MOST_MARKERS: usize = 20;
const GRID: Stroke = Stroke::solid(FAINT, 0.8);
const SPINE: Stroke = Stroke::solid(MUTED, 0.8);

pub(super) struct Panel {
    pub heading: String,
    pub x: Axis,
    /// If it is named, its names are rows from the top down.
    pub y: Axis,
    pub series: Vec<Series>,
    /// A line to judge the values by, and its label. It runs across the rows, or else level.
    pub rule: Option<(f64, String)>,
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
struct Plot<'a> {
    area: Rect,
    x: Scale<'a>,
    y: Scale<'a>,
    in_rows: bool,
}

impl Plot<'_> {
    fn at(&self, x: f64, y: f64) -> Point {
        let down = if self.in_rows { self.y.share(y) } else { 1.0 - self.y.share(y) };
        let area = self.area;
        (area.left + area.width() * self.x.share(x), area.top + area.height() * down)
    }
}

/// Panels in rows of `columns`, under one legend. Panels of named rows share the first one's names.
pub(super) fn chart(mut frame: Frame, columns: usize, panels: &[Panel]) -> Figure {
    let series = panels.iter().flat_map(|panel| &panel.series).filter(|s| !s.points.is_empty());
    let keys = series.map(|series| series.key.clone()).filter(|key| !key.label.is_empty());
    frame.legend.splice(..0, distinct(keys));
    let rows: Vec<_> = panels.chunks(columns).collect();
    let height = |row: &[Panel]| row.iter().map(|panel| panel.height(columns)).fold(0.0, f64::max);
    frame.around(rows.iter().map(|row| height(row)).sum(), |canvas, body| {
        let mut top = body.top;
        for row in &rows {
            let names = row[0].names_width();
            let width = (body.width() - names - GUTTER * (columns - 1) as f64) / columns as f64;
            for (column, panel) in (0..).zip(*row) {
                let left = body.left + names + (width + GUTTER) * f64::from(column);
                panel.draw(canvas, Rect::at((left, top), width, height(row)), column == 0);
            }
            top += height(row);
        }
    })
}

impl Panel {
    pub(super) fn new(x: Axis, y: Axis, series: impl IntoIterator<Item = Series>) -> Self {
        let series = series.into_iter().filter(|series| !series.points.is_empty()).collect();
        Self { heading: String::new(), x, y, series, rule: None }
    }

    pub(super) fn headed(self, heading: impl Into<String>) -> Self {
        Self { heading: heading.into(), ..self }
    }

    pub(super) fn ruled(self, value: f64, label: &str) -> Self {
        Self { rule: Some((value, label.to_owned())), ..self }
    }

    fn head_height(&self) -> f64 {
        let has_label = self.y.names().is_some() && self.rule.iter().any(|rule| !rule.1.is_empty());
        let label = if has_label { 14.0 } else { 0.0 };
        label + if self.heading.is_empty() { 4.0 } else { HEADING_HEIGHT }
    }

    fn height(&self, columns: usize) -> f64 {
        let plot = match self.y.names() {
            Some(names) => {
                names.len() as f64 * (14.0 + 7.0 * self.series.len().clamp(1, 12) as f64)
            }
            None if columns == 1 => 300.0,
            None => 236.0,
        };
        self.head_height() + plot + FOOT_HEIGHT
    }

    fn names_width(&self) -> f64 {
        let widths = self.y.names().into_iter().flatten().map(|name| LABEL.width(name));
        widths.map(|width| width.min(WIDEST_NAME) + 10.0).fold(0.0, f64::max)
    }

    fn draw(&self, canvas: &Canvas, cell: Rect, is_first: bool) {
        let plot = self.plot(cell);
        let area = plot.area;
        if !self.heading.is_empty() {
            let heading = HEADING.shorten(&self.heading, area.width());
            canvas.text(&heading, (area.left, cell.top + 8.0), HEADING, Align::Left);
        }
        if plot.in_rows {
            draw_rows(canvas, &plot, is_first);
        } else {
            draw_y_axis(canvas, &plot, cell.left);
        }
        draw_x_axis(canvas, &plot);
        self.draw_rule(canvas, &plot);
        if self.series.is_empty() {
            canvas.text("nothing to show", area.centre(), TICK, Align::Centre);
        }
        self.series.iter().for_each(|series| draw_band(canvas, &plot, series));
        let count = self.series.len() as f64;
        for (index, series) in self.series.iter().enumerate() {
            let dodge = if plot.in_rows { (index as f64 + 1.5) / (count + 2.0) - 0.5 } else { 0.0 };
            draw_series(canvas, &plot, series, index, dodge);
        }
    }

    fn plot(&self, cell: Rect) -> Plot<'_> {
        let in_rows = self.y.names().is_some();
        let values = |of: fn(&(Estimate, Estimate)) -> Estimate, ruled: bool| {
            let points = self.series.iter().flat_map(|series| &series.points);
            let rule = self.rule.iter().filter(move |_| ruled).map(|&(value, _)| value);
            points.flat_map(move |point| <[f64; 2]>::from(of(point).ends())).chain(rule)
        };
        let y = self.y.fit(values(|point| point.1, !in_rows), 8);
        let widest = y.ticks.iter().map(|(_, label)| TICK.width(label)).fold(20.0, f64::max);
        let area = Rect {
            left: cell.left + if in_rows { 0.0 } else { widest + 26.0 },
            top: cell.top + self.head_height(),
            right: cell.right - 4.0,
            bottom: cell.bottom - FOOT_HEIGHT,
        };
        let most_ticks = ((area.width() / 36.0) as usize).clamp(5, 12);
        Plot { area, x: self.x.fit(values(|point| point.0, in_rows), most_ticks), y, in_rows }
    }

    fn draw_rule(&self, canvas: &Canvas, plot: &Plot) {
        let Some((value, label)) = &self.rule else { return };
        let ((x, y), area) = (plot.at(*value, *value), plot.area);
        let (ends, at, align) = if plot.in_rows {
            let half = NOTE.width(label) / 2.0;
            let centre = x.min(area.right - half).max(area.left + half);
            ([(x, area.top), (x, area.bottom)], (centre, area.top - 8.0), Align::Centre)
        } else {
            ([(area.left, y), (area.right, y)], (area.right, y - 8.0), Align::Right)
        };
        canvas.line(&ends, Stroke::solid(MUTED, 1.0));
        if !label.is_empty() {
            canvas.text(&NOTE.shorten(label, area.width()), at, NOTE, align);
        }
    }
}

fn draw_rows(canvas: &Canvas, plot: &Plot, with_names: bool) {
    let area = plot.area;
    for (row, name) in &plot.y.ticks {
        let (top, middle) = (plot.at(0.0, row - 0.5).1, plot.at(0.0, *row).1);
        canvas.line(&[(area.left, top), (area.right, top)], GRID);
        if with_names {
            let name = LABEL.shorten(name, WIDEST_NAME);
            canvas.text(&name, (area.left - 8.0, middle), LABEL, Align::Right);
        }
    }
}

fn draw_y_axis(canvas: &Canvas, plot: &Plot, left: f64) {
    let area = plot.area;
    for (value, label) in &plot.y.ticks {
        let y = plot.at(0.0, *value).1;
        canvas.line(&[(area.left, y), (area.right, y)], GRID);
        canvas.text(label, (area.left - 6.0, y), TICK, Align::Right);
    }
    canvas.line(&[(area.left, area.top), (area.left, area.bottom)], SPINE);
    let label = LABEL.shorten(plot.y.label, area.height() + 20.0);
    canvas.text(&label, (left + 6.0, area.centre().1), LABEL, Align::Upright);
}

fn draw_x_axis(canvas: &Canvas, plot: &Plot) {
    let (area, ticks) = (plot.area, &plot.x.ticks);
    let widest = ticks.iter().map(|(_, label)| TICK.width(label)).fold(0.0, f64::max);
    let stride = ((widest + 5.0) * ticks.len() as f64 / area.width()).ceil().max(1.0) as usize;
    for (index, (value, label)) in ticks.iter().enumerate() {
        let x = plot.at(*value, 0.0).0;
        if plot.in_rows {
            canvas.line(&[(x, area.top), (x, area.bottom)], GRID);
        }
        canvas.line(&[(x, area.bottom), (x, area.bottom + 4.0)], SPINE);
        if index.is_multiple_of(stride) {
            canvas.text(label, (x, area.bottom + 12.0), TICK, Align::Centre);
        }
    }
    canvas.line(&[(area.left, area.bottom), (area.right, area.bottom)], SPINE);
    let label = LABEL.shorten(plot.x.label, area.width() + GUTTER - 6.0);
    canvas.text(&label, (area.centre().0, area.bottom + 29.0), LABEL, Align::Centre);
}

impl Series {
    fn is_joined(&self) -> bool {
        self.key.with_line && self.points.len() > 1
    }

    fn is_banded(&self) -> bool {
        self.is_joined() && self.points.iter().all(|(x, _)| x.interval.is_none())
    }
}

fn draw_band(canvas: &Canvas, plot: &Plot, series: &Series) {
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
fn draw_series(canvas: &Canvas, plot: &Plot, series: &Series, index: usize, dodge: f64) {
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
