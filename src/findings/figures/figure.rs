//! What every figure has around its body: a title, a legend and notes.

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::Tree;

use super::canvas::{self, Align, Canvas, Rect};
use super::font::svg_options;
use super::style::{LABEL, NOTE, Style, TITLE};

const WIDTH: f64 = 760.0;
const MARGIN: f64 = 14.0;
pub(crate) const BODY_WIDTH: f64 = WIDTH - 2.0 * MARGIN;
const LEGEND_LINE: f64 = 20.0;
const NOTE_LINE: f64 = 14.0;
const PNG_SCALE: f32 = 2.0;

pub(crate) struct Figure {
    /// The stem of its files.
    pub name: String,
    pub title: String,
    pub svg: String,
}

/// An entry of a legend.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Key {
    pub label: String,
    pub style: Style,
    pub with_line: bool,
}

pub(crate) struct Frame {
    pub name: String,
    pub title: String,
    pub legend: Vec<Key>,
    /// Each starts a line under the body. Empty ones are left out.
    pub notes: Vec<String>,
}

/// The output folder tells our figures by it, and by their width.
fn id(name: &str) -> String {
    format!("odtsim-{name}")
}

impl Frame {
    pub(crate) fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.insert(0, note.into());
        self
    }

    pub(crate) fn around(self, height: f64, body: impl FnOnce(&Canvas, Rect)) -> Figure {
        let notes = self.notes.iter().filter(|note| !note.is_empty());
        let notes: Vec<_> = notes.flat_map(|note| NOTE.wrap(note, BODY_WIDTH)).collect();
        let legend = self.legend_places();
        let legend_top = MARGIN + 34.0;
        let top = legend.last().map_or(legend_top - 4.0, |&(_, y)| legend_top + y + 16.0);
        let area = Rect::at((MARGIN, top), BODY_WIDTH, height);
        let bottom = area.bottom + NOTE_LINE * notes.len() as f64 + MARGIN + 2.0;
        let svg = canvas::svg(&id(&self.name), WIDTH, bottom, |canvas| {
            let title = TITLE.shorten(&self.title, BODY_WIDTH);
            canvas.text(&title, (MARGIN, MARGIN + 8.0), TITLE, Align::Left);
            for (key, (x, y)) in self.legend.iter().zip(legend) {
                key.draw(canvas, (MARGIN + x, legend_top + y));
            }
            body(canvas, area);
            for (line, note) in (0..).zip(&notes) {
                let y = area.bottom + 11.0 + NOTE_LINE * f64::from(line);
                canvas.text(note, (MARGIN, y), NOTE, Align::Left);
            }
        });
        Figure { name: self.name, title: self.title, svg }
    }

    fn legend_places(&self) -> Vec<(f64, f64)> {
        let (mut x, mut y) = (0.0, 0.0);
        let place = |key: &Key| {
            let width = key.swatch_width() + 6.0 + LABEL.width(&key.text());
            if x > 0.0 && x + width > BODY_WIDTH {
                (x, y) = (0.0, y + LEGEND_LINE);
            }
            let start = x;
            x += width + 18.0;
            (start, y)
        };
        self.legend.iter().map(place).collect()
    }
}

impl Key {
    pub(crate) fn marker(label: impl Into<String>, style: Style) -> Self {
        Self { label: label.into(), style, with_line: false }
    }

    pub(crate) fn line(label: impl Into<String>, style: Style) -> Self {
        Self { label: label.into(), style, with_line: true }
    }

    fn text(&self) -> String {
        LABEL.shorten(&self.label, BODY_WIDTH / 2.0)
    }

    fn swatch_width(&self) -> f64 {
        if self.with_line { 30.0 } else { self.style.marker.map_or(0.0, |m| 2.0 * m.radius + 3.0) }
    }

    fn draw(&self, canvas: &Canvas, (x, y): (f64, f64)) {
        let end = x + self.swatch_width();
        if self.with_line {
            canvas.line(&[(x, y), (end, y)], self.style.stroke());
        }
        self.style.mark(canvas, (x.midpoint(end), y));
        canvas.text(&self.text(), (end + 6.0, y), LABEL, Align::Left);
    }
}

impl Figure {
    /// The width, and the red, green and blue of each pixel, row by row.
    pub(super) fn pixels(&self, scale: f32) -> (u32, Vec<[u8; 3]>) {
        let tree = Tree::from_str(&self.svg, &svg_options()).expect("a canvas writes valid SVG");
        let [width, height] =
            [tree.size().width(), tree.size().height()].map(|side| (side * scale) as u32);
        let mut pixmap = Pixmap::new(width, height).expect("a figure has a modest size");
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
        // The page is opaque, so its premultiplied colours are the plain ones.
        let pixels = pixmap.data().as_chunks().0.iter();
        (width, pixels.map(|&[red, green, blue, _]| [red, green, blue]).collect())
    }

    pub(crate) fn png(&self) -> Vec<u8> {
        let ((width, pixels), mut bytes) = (self.pixels(PNG_SCALE), Vec::new());
        let mut encoder = png::Encoder::new(&mut bytes, width, pixels.len() as u32 / width);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Fast);
        encoder.set_filter(png::Filter::Up);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(pixels.as_flattened()))
            .expect("memory takes any image");
        bytes
    }
}
