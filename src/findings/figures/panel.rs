//! The layout of a panel, which is a pair of axes with series on them, and of a figure of panels.

use super::axis::Axis;
use super::canvas::{Align, Canvas, Rect, Stroke};
use super::figure::{Figure, Frame};
use super::mesh::draw_mesh;
use super::plot::{
    GUTTER, LANE_HEIGHT, Plot, Series, Strip, WIDEST_NAME, draw_band, draw_series, draw_strip,
};
use super::style::{HEADING, LABEL, MUTED, NOTE, TICK};
use crate::analysis::{Estimate, distinct};

const HEADING_HEIGHT: f64 = 20.0;
const FOOT_HEIGHT: f64 = 46.0;

pub(super) struct Panel {
    pub heading: String,
    pub x: Axis,
    /// If it is named, its names are rows from the top down.
    pub y: Axis,
    pub series: Vec<Series>,
    /// A line to judge the values by, and its label. It runs across the rows, or else level.
    pub rule: Option<(f64, String)>,
    pub strip: Option<Strip>,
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
        Self { heading: String::new(), x, y, series, rule: None, strip: None }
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
            Some(names) => names.len() as f64 * (14.0 + 7.0 * self.lanes().clamp(1, 12) as f64),
            None if columns == 1 => 300.0,
            None => 236.0,
        };
        self.head_height() + plot + self.strip_height() + FOOT_HEIGHT
    }

    fn strip_height(&self) -> f64 {
        self.strip
            .as_ref()
            .map_or(0.0, |strip| (LANE_HEIGHT * strip.marks.len() as f64).max(14.0) + 8.0)
    }

    /// In named rows: one for each series, unless each has rows of its own.
    fn lanes(&self) -> usize {
        let rows: Vec<_> =
            self.series.iter().flat_map(|s| &s.points).map(|(_, y)| y.mean).collect();
        if distinct(&rows).len() == rows.len() { 1 } else { self.series.len() }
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
        let foot = area.bottom + self.strip_height();
        draw_mesh(canvas, &plot, cell.left - if is_first { self.names_width() } else { 0.0 }, foot);
        self.strip.iter().for_each(|strip| draw_strip(canvas, &plot, strip, foot));
        self.draw_rule(canvas, &plot);
        if self.series.is_empty() {
            canvas.text("nothing to show", area.centre(), TICK, Align::Centre);
        }
        self.series.iter().for_each(|series| draw_band(canvas, &plot, series));
        let lanes = if plot.in_rows { self.lanes() } else { 1 };
        for (index, series) in self.series.iter().enumerate() {
            let dodge = ((index % lanes) as f64 + 1.5) / (lanes as f64 + 2.0) - 0.5;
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
            bottom: cell.bottom - FOOT_HEIGHT - self.strip_height(),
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
            ([(area.left, y), (area.right, y)], (area.left + 5.0, y - 8.0), Align::Left)
        };
        canvas.line(&ends, Stroke::solid(MUTED, 1.0));
        if !label.is_empty() {
            canvas.text(&NOTE.shorten(label, area.width()), at, NOTE, align);
        }
    }
}
