//! Colours, type, and the look of each strategy. The colours are Okabe and Ito's and Paul Tol's,
//! which colour-blind readers can tell apart; markers and dashes do the same in grey.

use plotters::style::{RGBColor, WHITE};

use super::canvas::{Canvas, Point, Stroke, Type};

pub(super) const INK: RGBColor = RGBColor(0x22, 0x26, 0x2b);
pub(super) const MUTED: RGBColor = RGBColor(0x5b, 0x63, 0x6c);
pub(super) const FAINT: RGBColor = RGBColor(0xe6, 0xe9, 0xec);
pub(super) const BLUE: RGBColor = RGBColor(0x00, 0x72, 0xb2);
pub(super) const VERMILION: RGBColor = RGBColor(0xd5, 0x5e, 0x00);

pub(super) const TITLE: Type = Type { size: 15.0, bold: true, colour: INK };
pub(super) const HEADING: Type = Type { size: 12.0, bold: true, colour: INK };
pub(super) const LABEL: Type = Type { size: 12.0, bold: false, colour: INK };
pub(super) const TICK: Type = Type { size: 11.0, bold: false, colour: MUTED };
pub(super) const NOTE: Type = Type { size: 10.5, bold: false, colour: MUTED };

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Bowtie,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Marker {
    pub shape: Shape,
    pub hollow: bool,
    pub radius: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub colour: RGBColor,
    /// The lengths of a dash and of a gap.
    pub dash: Option<(f64, f64)>,
    pub marker: Option<Marker>,
}

const LONG: Option<(f64, f64)> = Some((8.0, 3.5));
const SHORT: Option<(f64, f64)> = Some((4.0, 2.5));
const DOTS: Option<(f64, f64)> = Some((1.6, 2.4));

const fn look(rgb: u32, dash: Option<(f64, f64)>, shape: Shape, hollow: bool) -> Style {
    let [_, red, green, blue] = rgb.to_be_bytes();
    let marker = Some(Marker { shape, hollow, radius: 3.1 });
    Style { colour: RGBColor(red, green, blue), dash, marker }
}

const BUILT_IN: [(&str, Style); 12] = [
    ("selfish", look(0x858585, DOTS, Shape::Down, false)),
    ("greedy", look(0xe69f00, LONG, Shape::Square, false)),
    ("auction", look(0x009e73, SHORT, Shape::Up, false)),
    ("pull-demand", look(0x0072b2, None, Shape::Circle, false)),
    ("pull-plus", look(0xd55e00, None, Shape::Diamond, false)),
    ("dsa", look(0xcc79a7, LONG, Shape::Bowtie, false)),
    ("central", look(0x56b4e9, SHORT, Shape::Square, true)),
    ("central-batch", look(0x000000, LONG, Shape::Circle, true)),
    ("pull-local", look(0xcc3311, None, Shape::Up, false)),
    ("mgm2", look(0x117733, DOTS, Shape::Diamond, false)),
    ("cbba", look(0x663333, SHORT, Shape::Circle, false)),
    ("alonso-mora", look(0x004488, DOTS, Shape::Diamond, true)),
];

const SPARE: [Style; 5] = [
    look(0x882255, None, Shape::Diamond, true),
    look(0x999933, LONG, Shape::Up, true),
    look(0x332288, SHORT, Shape::Down, true),
    look(0x44aa99, DOTS, Shape::Bowtie, true),
    look(0xaa4499, None, Shape::Square, true),
];

/// For the offline bound.
pub(super) const LIMIT: Style = Style { colour: INK, dash: DOTS, marker: None };

impl Style {
    /// A user's strategy takes a spare look by its place among those of the sweep. Past five, the
    /// colours come round again under other markers.
    pub(super) fn of(strategy: &str, all: &[&str]) -> Self {
        let built_in = |name: &str| BUILT_IN.iter().find(|(known, _)| *known == name);
        built_in(strategy).map(|&(_, style)| style).unwrap_or_else(|| {
            let before = all.iter().take_while(|&&name| name != strategy);
            let place = before.filter(|name| built_in(name).is_none()).count();
            let marker = SPARE[(place + place / SPARE.len()) % SPARE.len()].marker;
            Self { marker, ..SPARE[place % SPARE.len()] }
        })
    }

    pub(super) fn dot(colour: RGBColor, shape: Shape, hollow: bool, radius: f64) -> Self {
        Self { colour, dash: None, marker: Some(Marker { shape, hollow, radius }) }
    }

    /// With its marker enlarged.
    pub(super) fn large(self) -> Self {
        Self { marker: self.marker.map(|marker| Marker { radius: 5.8, ..marker }), ..self }
    }

    pub(super) fn stroke(self) -> Stroke {
        Stroke { colour: self.colour, width: 1.6, dash: self.dash }
    }

    pub(super) fn mark(self, canvas: &Canvas, (x, y): Point) {
        let Some(Marker { shape, hollow, radius }) = self.marker else { return };
        let corners: &[Point] = match shape {
            Shape::Circle => {
                canvas.disc((x, y), radius + if hollow { 0.5 } else { 0.0 }, self.colour);
                if hollow {
                    canvas.disc((x, y), radius - 0.8, WHITE);
                }
                return;
            }
            Shape::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Shape::Diamond => &[(0.0, -1.35), (1.2, 0.0), (0.0, 1.35), (-1.2, 0.0)],
            Shape::Up => &[(0.0, -1.35), (1.25, 0.85), (-1.25, 0.85)],
            Shape::Down => &[(0.0, 1.35), (1.25, -0.85), (-1.25, -0.85)],
            Shape::Bowtie => &[(-1.1, -1.1), (1.1, -1.1), (-1.1, 1.1), (1.1, 1.1)],
        };
        let corners: Vec<_> =
            corners.iter().map(|c| (x + radius * c.0, y + radius * c.1)).collect();
        canvas.fill(&corners, if hollow { WHITE } else { self.colour }.into());
        if hollow {
            canvas.outline(&corners, Stroke::solid(self.colour, 1.3));
        }
    }
}
