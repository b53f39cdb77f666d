//! The network, and where requests go unserved on it.

use std::collections::BTreeMap;

use plotters::style::{RGBColor, WHITE};

use super::Studio;
use super::roads::Chart;
use crate::analysis::{Detail, Tally, fixed, setting};
use crate::figures::canvas::{Align, Canvas, Point, Rect, Stroke, Type};
use crate::figures::figure::{BODY_WIDTH, Figure, Frame, Key};
use crate::figures::style::{BLUE, HEADING, INK, MUTED, NOTE, Shape, Style, VERMILION};

pub(super) const ROAD: RGBColor = RGBColor(0xb9, 0xc0, 0xc7);
pub(super) const MOST_NAMED_SOURCES: usize = 30;
const MOST_DRAWN_POINTS: usize = 3000;
const MOST_MAPS: usize = 12;
/// With more origins than this, those in one square of the picture are drawn as one.
const MOST_ORIGINS: usize = 60;
const NAME_LINE: f64 = 14.0;
pub(super) const FOOT: f64 = 16.0;
/// From light to dark, each for a fifth of the range (ColorBrewer's OrRd).
pub(super) const SHADES: [RGBColor; 5] = [
    RGBColor(0xfe, 0xe8, 0xc8),
    RGBColor(0xfd, 0xbb, 0x84),
    RGBColor(0xef, 0x65, 0x48),
    RGBColor(0xb3, 0x00, 0x00),
    RGBColor(0x5c, 0x00, 0x00),
];

impl Studio<'_> {
    /// Whether the network is the paper's kind, on which time is counted in ticks.
    pub(super) fn network_is_links(&self) -> bool {
        setting(&self.sweep.scenario(self.sweep.main).settings, "network.kind") == "links"
    }

    pub(super) fn credited(&self, mut frame: Frame) -> Frame {
        frame.notes.push(self.network.layout().credit.clone());
        frame
    }
}

pub(super) fn shifted(area: Rect, (x, y): Point) -> Point {
    (area.left + x, area.top + y)
}

pub(super) fn draw_roads(canvas: &Canvas, area: Rect, roads: &[Vec<Point>], stroke: Stroke) {
    for road in roads {
        canvas.line(&road.iter().map(|&point| shifted(area, point)).collect::<Vec<_>>(), stroke);
    }
}

pub(super) fn network(studio: &Studio) -> Option<Figure> {
    let (layout, is_links) = (studio.network.layout(), studio.network_is_links());
    let (names, sources) = (&layout.source_names, &layout.nodes[..layout.source_names.len()]);
    let points: Vec<_> = layout.edges.iter().flat_map(|edge| &edge.waypoints).collect();
    let is_named = sources.len() <= MOST_NAMED_SOURCES;
    let chart = Chart::fit(studio.network, BODY_WIDTH, 520.0);
    let edges =
        format!("{} directed {}", layout.edges.len(), if is_links { "links" } else { "streets" });
    let mut frame = studio.credited(
        studio.frame("network", format!("The network: {} sources and {edges}", sources.len())),
    );
    let source = Style::dot(VERMILION, Shape::Circle, false, if is_named { 8.5 } else { 2.2 });
    let point = Style::dot(BLUE, Shape::Circle, false, 1.4);
    let shows_sources = sources.len() <= MOST_DRAWN_POINTS
        && (is_links || sources.len() < layout.nodes.len() || is_named);
    let shows_points = is_links && points.len() <= MOST_DRAWN_POINTS;
    let road = Stroke::solid(if is_links { ROAD } else { MUTED }, if is_links { 1.3 } else { 0.4 });
    let keys = [
        shows_sources.then(|| Key::marker("source", source)),
        Some(Key::line(
            if is_links { "link" } else { "street" },
            Style { colour: road.colour, dash: None, marker: None },
        )),
        shows_points.then(|| {
            Key::marker(format!("point, one a tick ({} between the sources)", points.len()), point)
        }),
    ];
    frame.legend.extend(keys.into_iter().flatten());
    let name_rows = if is_named { names.len().div_ceil(2) } else { 0 };
    Some(frame.around(chart.height + FOOT + NAME_LINE * name_rows as f64 + 8.0, |canvas, body| {
        let area = Rect { bottom: body.top + chart.height + FOOT, ..body };
        draw_roads(canvas, area, &chart.roads(1), road);
        for waypoint in points.iter().filter(|_| shows_points) {
            point.mark(canvas, shifted(area, chart.at(waypoint.place)));
        }
        for (id, &place) in sources.iter().enumerate().filter(|_| shows_sources) {
            let at = shifted(area, chart.at(place));
            source.mark(canvas, at);
            if is_named {
                let number = Type { size: 10.0, bold: true, colour: WHITE };
                canvas.text(&id.to_string(), (at.0, at.1 + 0.8), number, Align::Centre);
                let x = body.left + (id / name_rows) as f64 * body.width() / 2.0 + 14.0;
                let y = area.bottom + NAME_LINE * ((id % name_rows) as f64 + 1.0);
                canvas.text(&id.to_string(), (x, y), Type { colour: INK, ..number }, Align::Right);
                let name = NOTE.shorten(&names[id], body.width() / 2.0 - 28.0);
                canvas.text(&name, (x + 6.0, y), Type { colour: INK, ..NOTE }, Align::Left);
            }
        }
        chart.draw_scale(canvas, area);
    }))
}

pub(super) fn unserved(studio: &Studio) -> Option<Figure> {
    let details = studio.details.iter().filter(|detail| !detail.origins.is_empty());
    let details: Vec<_> = details.take(MOST_MAPS).collect();
    let columns = match details.len() {
        0 => return None,
        1 => 1,
        2 | 4 => 2,
        _ => 3,
    };
    let width = BODY_WIDTH / columns as f64;
    let chart = Chart::fit(studio.network, width, (1.1 * width).min(520.0));
    let is_binned = details.iter().any(|detail| detail.origins.len() > MOST_ORIGINS);
    let largest = if is_binned { (width / 80.0).max(5.0) } else { (width / 26.0).min(16.0) };
    let square = is_binned.then_some(2.0 * largest);
    let spots: Vec<_> =
        details.iter().map(|detail| spots(studio, &chart, detail, square)).collect();
    let most = spots.iter().flatten().map(|spot| spot.missed).fold(0.0, f64::max);
    let scale = match most > 0.0 {
        true => format!("A disc's area is their number; the largest is {} a run.", fixed(most, 1)),
        false => "There were none.".to_owned(),
    };
    let mut frame = studio.credited(studio.focus_frame("unserved-map", "Where requests go unserved")).noting(format!(
        "Requests whose window closed with no pickup, by origin{}, over {}. {scale} Its shade is their share of the requests made there.",
        if is_binned { " on a grid" } else { "" },
        studio.sweep.seeds(),
    ));
    frame.legend.extend((0..).zip(SHADES).map(|(fifth, shade)| {
        let label = format!(
            "{}–{}%{}",
            20 * fifth,
            20 * fifth + 20,
            if fifth == 4 { " missed" } else { "" }
        );
        Key::marker(label, Style::dot(shade, Shape::Circle, false, 6.0))
    }));
    let (roads, row) = (chart.roads(details.len()), chart.height + 16.0);
    let road = Stroke::solid(ROAD, if studio.network_is_links() { 0.9 } else { 0.5 });
    Some(frame.around(row * details.len().div_ceil(columns) as f64 + FOOT, |canvas, body| {
        for (index, (detail, spots)) in details.iter().zip(&spots).enumerate() {
            let corner = shifted(
                body,
                ((index % columns) as f64 * width, (index / columns) as f64 * row + 16.0),
            );
            let area = Rect::at(corner, width, chart.height);
            let name = HEADING.shorten(detail.strategy, width - 8.0);
            canvas.text(&name, (area.centre().0, area.top - 4.0), HEADING, Align::Centre);
            draw_roads(canvas, area, &roads, road);
            for spot in spots {
                let (at, radius) = (shifted(area, spot.at), largest * (spot.missed / most).sqrt());
                canvas.disc(at, radius + 0.5, MUTED);
                canvas.disc(at, radius, SHADES[((spot.share * 5.0) as usize).min(4)]);
            }
        }
        chart.draw_scale(canvas, body);
    }))
}

struct Spot {
    at: Point,
    /// In the mean run.
    missed: f64,
    share: f64,
}

/// The largest first, so that it hides no other. `square` is the side of a grid's squares.
fn spots(studio: &Studio, chart: &Chart, detail: &Detail, square: Option<f64>) -> Vec<Spot> {
    let mut places = BTreeMap::<(i64, i64), Tally>::new();
    let side = square.unwrap_or(0.1);
    for (&origin, tally) in &detail.origins {
        let Some(&place) = studio.network.layout().nodes.get(origin as usize) else { continue };
        let (x, y) = chart.at(place);
        let sum = places.entry(((x / side).round() as i64, (y / side).round() as i64)).or_default();
        *sum = [*sum, *tally].into_iter().sum();
    }
    let spot = |((x, y), tally): ((i64, i64), Tally)| Spot {
        at: (x as f64 * side, y as f64 * side),
        missed: tally.missed as f64 / detail.runs as f64,
        share: tally.missed as f64 / tally.requests as f64,
    };
    let mut spots: Vec<_> =
        places.into_iter().filter(|(_, tally)| tally.missed > 0).map(spot).collect();
    spots.sort_by(|a, b| b.missed.total_cmp(&a.missed));
    spots
}
