//! The share served and the wait, by zone or hexagon.

use geo::{Area as _, LineString, Simplify};
use plotters::style::{RGBColor, WHITE};

use super::Studio;
use super::maps::{FOOT, SHADES, draw_roads, shifted};
use super::roads::Chart;
use crate::analysis::{Area, Tally, fixed};
use crate::figures::canvas::{Align, Canvas, Point, Rect, Stroke};
use crate::figures::figure::{BODY_WIDTH, Figure};
use crate::figures::style::{HEADING, NOTE};
use crate::network::LonLat;

const MOST_STRATEGIES: usize = 4;
const HEAD: f64 = 18.0;
const KEY_HEIGHT: f64 = 34.0;
const ROAD: Stroke = Stroke::solid(RGBColor(0x9a, 0xa2, 0xab), 0.25);
/// From light to dark (ColorBrewer's PuBu).
const BLUES: [RGBColor; 5] = [
    RGBColor(0xec, 0xe7, 0xf2),
    RGBColor(0xbd, 0xc9, 0xe1),
    RGBColor(0x74, 0xa9, 0xcf),
    RGBColor(0x2b, 0x8c, 0xbe),
    RGBColor(0x04, 0x5a, 0x8d),
];

/// One column of maps. Darker is worse.
struct Layer {
    name: &'static str,
    value: fn(&Tally) -> Option<f64>,
    shades: [RGBColor; 5],
    /// The values at the light end and at the dark one.
    ends: (f64, f64),
}

pub(super) fn service(studio: &Studio) -> Option<Figure> {
    let (areas, details) =
        (studio.areas, &studio.details[..studio.details.len().min(MOST_STRATEGIES)]);
    areas.first()?;
    let telling =
        |it: Tally| if it.requests < Area::FEWEST_REQUESTS { Tally::default() } else { it };
    let tallies: Vec<Vec<_>> = details
        .iter()
        .map(|detail| areas.iter().map(|area| telling(area.tally(detail))).collect())
        .collect();
    let all = || tallies.iter().flatten();
    let least = all().filter_map(Tally::served_share).fold(1.0, f64::min);
    let longest = all().filter_map(Tally::wait_mean_s).fold(0.0, f64::max);
    let layers = [
        Layer {
            name: "share served (%)",
            value: |tally| Some(100.0 * tally.served_share()?),
            shades: SHADES,
            ends: (100.0, (5.0 * (20.0 * least).floor()).min(95.0)),
        },
        Layer {
            name: "mean wait (s)",
            value: Tally::wait_mean_s,
            shades: BLUES,
            ends: (0.0, (50.0 * (longest / 50.0).ceil()).max(50.0)),
        },
    ];
    let width = BODY_WIDTH / 2.0;
    let chart = Chart::fit(studio.network, width, 420.0);
    let (roads, shapes) = (chart.roads(2 * details.len()), shapes(&chart, areas));
    let frame =
        studio.credited(studio.focus_frame("service-map", "Who is served")).noting(format!(
            "By the origin of the requests, over {} together. An area with fewer than {} is blank.",
            studio.sweep.seeds(),
            Area::FEWEST_REQUESTS
        ));
    let row = chart.height + HEAD;
    Some(frame.around(KEY_HEIGHT + row * details.len() as f64 + FOOT, |canvas, body| {
        for (left, layer) in [0.0, width].into_iter().zip(&layers) {
            layer.draw_key(canvas, shifted(body, (left + width / 2.0, 0.0)));
            for (index, (detail, tallies)) in details.iter().zip(&tallies).enumerate() {
                let top = KEY_HEIGHT + index as f64 * row + HEAD;
                let map = Rect::at(shifted(body, (left, top)), width, chart.height);
                let name =
                    format!("{}: {}", HEADING.shorten(detail.strategy, width / 2.0), layer.name);
                canvas.text(&name, (map.centre().0, map.top - 8.0), HEADING, Align::Centre);
                for (area, corners) in &shapes {
                    let corners: Vec<_> = corners.iter().map(|&at| shifted(map, at)).collect();
                    canvas.fill(&corners, layer.shade(&tallies[*area]).into());
                    canvas.line(&corners, Stroke::solid(WHITE, 0.6));
                }
                draw_roads(canvas, map, &roads, ROAD);
            }
        }
        chart.draw_scale(canvas, body);
    }))
}

/// The rings of the areas on the chart, each with its area's place. The largest comes first, so that one
/// in another's hole shows.
fn shapes(chart: &Chart, areas: &[Area]) -> Vec<(usize, Vec<Point>)> {
    let mut parts: Vec<_> = areas
        .iter()
        .enumerate()
        .flat_map(|(place, area)| area.outline.iter().map(move |it| (place, it)))
        .collect();
    parts.sort_by(|a, b| b.1.unsigned_area().total_cmp(&a.1.unsigned_area()));
    let ring = |(place, part): (usize, &geo::Polygon)| {
        let corners = part.exterior().coords().map(|at| chart.at(LonLat { lon: at.x, lat: at.y }));
        let inside = corners.map(|(x, y)| (x.clamp(0.0, chart.width), y.clamp(0.0, chart.height)));
        (place, inside.collect::<LineString>().simplify(0.2).coords().map(|at| at.x_y()).collect())
    };
    parts.into_iter().map(ring).collect()
}

impl Layer {
    fn shade(&self, tally: &Tally) -> RGBColor {
        let ((light, dark), value) = (self.ends, (self.value)(tally));
        value.map_or(WHITE, |value| {
            self.shades[((5.0 * (value - light) / (dark - light)) as usize).min(4)]
        })
    }

    fn draw_key(&self, canvas: &Canvas, (middle, top): Point) {
        let ((light, dark), step) = (self.ends, 44.0);
        for edge in 0..=5_u8 {
            let x = middle + step * (f64::from(edge) - 2.5);
            if let Some(&shade) = self.shades.get(usize::from(edge)) {
                canvas.fill(&Rect::at((x, top), step, 10.0).corners(), shade.into());
            }
            let value = light + (dark - light) * f64::from(edge) / 5.0;
            canvas.text(&fixed(value, 0), (x, top + 19.0), NOTE, Align::Centre);
        }
    }
}
