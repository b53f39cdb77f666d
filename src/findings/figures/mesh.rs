//! The axes, grid, ticks and labels of a panel, which a plotters chart draws.

use std::ops::Range;

use plotters::chart::ChartBuilder;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::style::TRANSPARENT;

use super::canvas::{Canvas, Rect, Stroke, fine_length};
use super::plot::{GUTTER, Plot, WIDEST_NAME};
use super::style::{FAINT, LABEL, MUTED, TICK};
use super::text::printable;

const GRID: Stroke = Stroke::solid(FAINT, 0.8);
const SPINE: Stroke = Stroke::solid(MUTED, 0.8);
const TICK_LENGTH: f64 = 3.5;
/// Under the x axis, for its ticks and its label.
const X_LABELS_HEIGHT: f64 = 35.0;

/// One axis as plotters takes it. Its values are shares of its length.
struct Marks {
    ticks: Vec<(f64, String)>,
    grid: Vec<f64>,
}

impl Ranged for Marks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, share: &f64, (from, to): (i32, i32)) -> i32 {
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        match hint.weight().allow_light_points() {
            true => self.grid.clone(),
            false => self.ticks.iter().map(|&(share, _)| share).collect(),
        }
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

impl ValueFormatter<f64> for Marks {
    fn format_ext(&self, share: &f64) -> String {
        let tick = self.ticks.iter().find(|tick| tick.0 == *share);
        tick.map(|(_, label)| printable(label)).unwrap_or_default()
    }
}

/// The y axis has its labels from `left` on, and reaches down to the x axis at `foot`.
pub(super) fn draw_mesh(canvas: &Canvas, plot: &Plot, left: f64, foot: f64) {
    let area = Rect { bottom: foot, ..plot.area };
    let part = canvas.part(Rect { left, bottom: foot + X_LABELS_HEIGHT, ..area });
    let chart = ChartBuilder::on(&part)
        .x_label_area_size(fine_length(X_LABELS_HEIGHT))
        .y_label_area_size(fine_length(area.left - left))
        .build_cartesian_2d(x_marks(plot), y_marks(plot, area));
    let drawn = chart.and_then(|mut chart| {
        let mut mesh = chart.configure_mesh();
        if !plot.in_rows {
            mesh.y_desc(printable(&LABEL.shorten(plot.y.label, area.height() + 20.0)));
        }
        mesh.x_desc(printable(&LABEL.shorten(plot.x.label, area.width() + GUTTER - 6.0)))
            .axis_desc_style(LABEL.style())
            .x_label_style(TICK.style())
            .y_label_style(if plot.in_rows { LABEL } else { TICK }.style())
            .axis_style(SPINE.style())
            .set_all_tick_mark_size(fine_length(TICK_LENGTH))
            .light_line_style(GRID.style())
            .bold_line_style(TRANSPARENT)
            .draw()
    });
    drawn.expect("a string takes any drawing");
}

/// Where the labels would touch, only some ticks have one.
fn x_marks(plot: &Plot) -> Marks {
    let ticks = &plot.x.ticks;
    let widest = ticks.iter().map(|(_, label)| TICK.width(label)).fold(0.0, f64::max);
    let stride = ((widest + 8.0) * ticks.len() as f64 / plot.area.width()).ceil().max(1.0) as usize;
    let tick = |(index, (value, label)): (usize, &(f64, String))| {
        let label = if index.is_multiple_of(stride) { label.clone() } else { String::new() };
        (plot.x.share(*value), label)
    };
    let ticks: Vec<_> = ticks.iter().enumerate().map(tick).collect();
    let grid = ticks.iter().map(|&(share, _)| share).filter(|_| plot.in_rows).collect();
    Marks { ticks, grid }
}

/// Named rows have a line between them, and numbers a line at each tick.
fn y_marks(plot: &Plot, area: Rect) -> Marks {
    let share = |value: f64| (area.bottom - plot.at(0.0, value).1) / area.height();
    let (ticks, shift) = (plot.y.ticks.iter(), if plot.in_rows { 0.5 } else { 0.0 });
    let tick = |(value, label): &(f64, String)| (share(*value), LABEL.shorten(label, WIDEST_NAME));
    Marks {
        ticks: ticks.clone().map(tick).collect(),
        grid: ticks.map(|(value, _)| share(value - shift)).collect(),
    }
}
