//! Shapes and text on an SVG page, in pixels from its top left corner.
//!
//! plotters draws on whole coordinates, so the page is drawn ten times as large and scaled back.

use plotters::coord::Shift;
use plotters::element::{
    Circle, DashedPathElement, Drawable, PathElement, PointCollection, Polygon, Text,
};
use plotters::prelude::{DrawingArea, IntoDrawingArea, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, RGBAColor, RGBColor, ShapeStyle, TextStyle, WHITE};

use super::font;
use super::text::{printable, shorten, wrap};

const FINE: f64 = 10.0;

pub(super) type Point = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub(super) fn at((left, top): Point, width: f64, height: f64) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    pub(super) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(super) fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub(super) fn centre(self) -> Point {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub(super) fn corners(self) -> [Point; 4] {
        let Self { left, top, right, bottom } = self;
        [(left, top), (right, top), (right, bottom), (left, bottom)]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dash: Option<(f64, f64)>,
}

impl Stroke {
    pub(super) const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, dash: None }
    }

    pub(super) fn style(self) -> ShapeStyle {
        self.colour.stroke_width((self.width * FINE) as u32)
    }
}

/// How text is set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Type {
    pub size: f64,
    pub bold: bool,
    pub colour: RGBColor,
}

impl Type {
    pub(super) fn style(self) -> TextStyle<'static> {
        font::describe(self.size * FINE, self.bold).color(&self.colour)
    }

    pub(super) fn width(self, text: &str) -> f64 {
        font::width(text, self.size * FINE, self.bold) / FINE
    }

    pub(super) fn shorten(self, text: &str, room: f64) -> String {
        shorten(text, |text| self.width(text) <= room)
    }

    pub(super) fn wrap(self, text: &str, room: f64) -> Vec<String> {
        let lines = wrap(text, |line| self.width(line) <= room);
        lines.iter().map(|line| self.shorten(line, room)).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
}

pub(super) struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

/// An SVG document whose root element has the `id`.
pub(super) fn svg(id: &str, width: f64, height: f64, draw: impl FnOnce(&Canvas)) -> String {
    let (height, mut drawn) = (height.ceil(), String::new());
    let (fine_width, fine_height) = ((width * FINE) as u32, (height * FINE) as u32);
    {
        let backend = SVGBackend::with_string(&mut drawn, (fine_width, fine_height));
        let canvas = Canvas(backend.into_drawing_area());
        canvas.fill(&Rect::at((0.0, 0.0), width, height).corners(), WHITE.into());
        draw(&canvas);
        canvas.0.present().expect("a string takes any drawing");
    }
    let (_, body) = drawn.split_once('\n').expect("the root element has a line of its own");
    // `opacity` makes a viewer paint each shape on a layer of its own, which is slow.
    let body = body.replace(" opacity=\"1\"", "").replace(" opacity=\"", " fill-opacity=\"");
    format!(
        "<svg id=\"{id}\" xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {fine_width} {fine_height}\" stroke-linejoin=\"round\">\n{body}"
    )
}

impl<'a> Canvas<'a> {
    /// For plotters to lay a chart out in.
    pub(super) fn part(&self, part: Rect) -> DrawingArea<SVGBackend<'a>, Shift> {
        self.0.clone().shrink(fine((part.left, part.top)), fine((part.width(), part.height())))
    }

    pub(super) fn line(&self, points: &[Point], stroke: Stroke) {
        let points: Vec<_> = points.iter().copied().map(fine).collect();
        let style = stroke.style();
        match stroke.dash.map(fine) {
            Some((dash, gap)) => self.draw(&DashedPathElement::new(points, dash, gap, style)),
            None => self.draw(&PathElement::new(points, style)),
        }
    }

    pub(super) fn outline(&self, corners: &[Point], stroke: Stroke) {
        self.line(&[corners, &corners[..2]].concat(), stroke);
    }

    pub(super) fn fill(&self, corners: &[Point], colour: RGBAColor) {
        self.draw(&Polygon::new(corners.iter().copied().map(fine).collect::<Vec<_>>(), colour));
    }

    pub(super) fn disc(&self, centre: Point, radius: f64, colour: RGBColor) {
        self.draw(&Circle::new(fine(centre), (radius * FINE) as i32, colour.filled()));
    }

    /// `at` is half-way up the text.
    pub(super) fn text(&self, text: &str, at: Point, face: Type, align: Align) {
        let side = match align {
            Align::Left => HPos::Left,
            Align::Centre => HPos::Center,
            Align::Right => HPos::Right,
        };
        let style = face.style().pos(Pos::new(side, VPos::Center));
        self.draw(&Text::new(printable(text), fine(at), style));
    }

    fn draw<'e, E>(&self, element: &'e E)
    where
        &'e E: PointCollection<'e, (i32, i32)>,
        E: Drawable<SVGBackend<'a>>,
    {
        self.0.draw(element).expect("a string takes any drawing");
    }
}

fn fine((x, y): Point) -> (i32, i32) {
    (fine_length(x), fine_length(y))
}

pub(super) fn fine_length(length: f64) -> i32 {
    (length * FINE).round() as i32
}
