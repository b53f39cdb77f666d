//! A network drawn to scale, at a size that depends on the picture and not on the network.

use geo::{BoundingRect, LineString, Simplify};

use crate::figures::canvas::{Align, Canvas, Point, Rect, Stroke};
use crate::figures::style::{INK, NOTE};
use crate::network::{LonLat, Network, Position};

const PADDING: f64 = 16.0;
/// Past this many points in a figure, the roads are drawn with less detail.
const MOST_POINTS: usize = 60_000;
/// Ends of segments that are this close, in pixels, are one.
const GRAIN: f64 = 0.2;

/// A network fitted into a rectangle whose top left corner is the origin. North is up.
pub(super) struct Chart<'a> {
    network: &'a Network,
    centre: Position,
    pixels_per_metre: f64,
    pub width: f64,
    pub height: f64,
}

/// A point of the chart, in grains.
type Knot = (u16, u16);

impl<'a> Chart<'a> {
    /// As high as the network needs, up to `tallest`.
    pub(super) fn fit(network: &'a Network, width: f64, tallest: f64) -> Self {
        let layout = network.layout();
        let bends = layout.edges.iter().flat_map(|edge| &edge.waypoints).map(|point| point.place);
        let places = layout.nodes.iter().copied().chain(bends);
        let (low, high) = places
            .map(|place| network.plane().project(place))
            .map(|at| (at, at))
            .reduce(|(low, high), (at, _)| {
                let corner = |pick: fn(f64, f64) -> f64, from: Position| Position {
                    x: pick(from.x, at.x),
                    y: pick(from.y, at.y),
                };
                (corner(f64::min, low), corner(f64::max, high))
            })
            .expect("a network has nodes");
        let (across, up) = ((high.x - low.x).max(1.0), (high.y - low.y).max(1.0));
        let pixels_per_metre =
            ((width - 2.0 * PADDING) / across).min((tallest - 2.0 * PADDING) / up);
        let height = (up * pixels_per_metre + 2.0 * PADDING).max(100.0);
        Self { network, centre: low.toward(high, 0.5), pixels_per_metre, width, height }
    }

    pub(super) fn at(&self, place: LonLat) -> Point {
        self.at_position(self.network.plane().project(place))
    }

    pub(super) fn at_position(&self, Position { x, y }: Position) -> Point {
        (
            self.width / 2.0 + (x - self.centre.x) * self.pixels_per_metre,
            self.height / 2.0 - (y - self.centre.y) * self.pixels_per_metre,
        )
    }

    /// Long lines that cover each road once, for `copies` drawings of it.
    pub(super) fn roads(&self, copies: usize) -> Vec<Vec<Point>> {
        let point = |(x, y): Knot| (f64::from(x) * GRAIN, f64::from(y) * GRAIN);
        let line = |knots: Vec<Knot>| knots.into_iter().map(point).collect();
        let mut lines: Vec<LineString> = trails(self.segments()).into_iter().map(line).collect();
        let count = |lines: &[LineString]| lines.iter().map(|line| line.0.len()).sum::<usize>();
        let mut tolerance = GRAIN;
        while count(&lines) * copies > MOST_POINTS {
            let is_visible = |line: &&LineString| {
                line.bounding_rect()
                    .is_some_and(|span| span.width() + span.height() > 4.0 * tolerance)
            };
            lines = lines.iter().filter(is_visible).map(|line| line.simplify(tolerance)).collect();
            tolerance *= 1.3;
        }
        lines.iter().map(|line| line.coords().map(|point| point.x_y()).collect()).collect()
    }

    fn segments(&self) -> Vec<(Knot, Knot)> {
        let layout = self.network.layout();
        let knot = |place| {
            let (x, y) = self.at(place);
            ((x / GRAIN).round() as u16, (y / GRAIN).round() as u16)
        };
        let mut segments = Vec::new();
        for edge in &layout.edges {
            let mut from = knot(layout.nodes[edge.from.index()]);
            let places = edge.waypoints.iter().map(|point| point.place);
            for to in places.chain([layout.nodes[edge.to.index()]]).map(knot) {
                if from != to {
                    segments.push((from, to));
                }
                from = to;
            }
        }
        segments
    }

    /// A round distance, in the bottom left corner of `area`.
    pub(super) fn draw_scale(&self, canvas: &Canvas, area: Rect) {
        let lengths = (0..7).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u32.pow(power)));
        let pixels = |metres: u32| f64::from(metres) * self.pixels_per_metre;
        let Some(metres) = lengths.take_while(|&metres| pixels(metres) <= 110.0).last() else {
            return;
        };
        let (left, right, y) =
            (area.left + 1.0, area.left + 1.0 + pixels(metres), area.bottom - 4.0);
        let bar = [(left, y - 4.0), (left, y), (right, y), (right, y - 4.0)];
        canvas.line(&bar, Stroke::solid(INK, 1.0));
        let label =
            if metres < 1000 { format!("{metres} m") } else { format!("{} km", metres / 1000) };
        canvas.text(&label, (right + 5.0, y - 2.0), NOTE, Align::Left);
    }
}

/// Joins segments into lines that cover each once, whichever way and however often it is given.
fn trails(mut segments: Vec<(Knot, Knot)>) -> Vec<Vec<Knot>> {
    let number = |(x, y): Knot| u32::from(x) << 16 | u32::from(y);
    let sort = |segments: &mut Vec<(Knot, Knot)>| {
        radsort::sort_by_key(segments, |&(from, to)| (number(from), number(to)));
        segments.dedup();
    };
    segments.iter_mut().for_each(|ends| *ends = (ends.0.min(ends.1), ends.0.max(ends.1)));
    sort(&mut segments);
    segments.extend(segments.clone().into_iter().map(|(from, to)| (to, from)));
    sort(&mut segments);

    let (mut is_drawn, mut trails) = (vec![false; segments.len()], Vec::new());
    for first in 0..segments.len() {
        let (mut next, mut trail) = ((!is_drawn[first]).then_some(first), Vec::new());
        trail.extend(next.map(|at| segments[at].0));
        while let Some(at) = next {
            let (from, to) = segments[at];
            trail.push(to);
            let start = segments.partition_point(|other| number(other.0) < number(to));
            let onward = || (start..segments.len()).take_while(|&at| segments[at].0 == to);
            is_drawn[at] = true;
            onward().for_each(|back| is_drawn[back] |= segments[back].1 == from);
            next = onward().find(|&at| !is_drawn[at]);
        }
        trails.extend(Some(trail).filter(|trail| !trail.is_empty()));
    }
    trails
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::{Knot, trails};

    #[test]
    fn trails_cover_each_segment_once() {
        let knot = |number: u32| ((number % 5 * 300) as u16, (number % 7 * 300) as u16);
        let segments = (0..400).map(|it| (knot(it * it / 3), knot(it * 31 / 7)));
        let segments: Vec<_> = segments.filter(|(from, to)| from != to).collect();
        let either_way = |&(a, b): &(Knot, Knot)| (a.min(b), a.max(b));
        let distinct: BTreeSet<_> = segments.iter().map(either_way).collect();
        assert!(distinct.len() < segments.len());

        let trails = trails(segments);
        let steps = trails.iter().flat_map(|trail| trail.windows(2));
        let mut drawn: Vec<_> = steps.map(|step| either_way(&(step[0], step[1]))).collect();
        drawn.sort_unstable();
        assert!(trails.len() < drawn.len() / 4, "they are joined");
        assert_eq!(drawn, Vec::from_iter(distinct));
    }
}
