//! A run at one moment: its vehicles, their next stops, and the requests that wait.

use plotters::style::{RGBColor, WHITE};

use super::maps::{FOOT, MOST_NAMED_SOURCES, ROAD, draw_roads, shifted};
use super::roads::Chart;
use crate::figures::canvas::{Align, Canvas, Point, Stroke, Type};
use crate::figures::figure::{BODY_WIDTH, Figure, Frame, Key};
use crate::figures::style::{BLUE, MUTED, NOTE, Shape, Style, VERMILION};
use crate::network::Network;
use crate::sim::{Engine, Status, VehicleState};
use crate::units::NodeId;

const GREEN: RGBColor = RGBColor(0x00, 0x7a, 0x58);
/// With more vehicles, nothing bears its number.
const MOST_NUMBERED: usize = 40;
const NUMBER: Type = Type { size: 9.5, bold: true, colour: WHITE };

/// For one network, each has the same size.
pub struct Snapshot(Figure);

impl Snapshot {
    pub fn of(engine: &Engine, network: &Network, strategy: &str) -> Self {
        let (vehicles, chart) = (engine.vehicles(), Chart::fit(network, BODY_WIDTH, 520.0));
        let is_numbered = vehicles.len() <= MOST_NUMBERED;
        let radius = if is_numbered { 8.0 } else { 2.2 };
        let [idle, fetching, carrying] =
            [MUTED, BLUE, GREEN].map(|colour| Style::dot(colour, Shape::Circle, false, radius));
        let [open, assigned] = [false, true]
            .map(|is_hollow| Style::dot(VERMILION, Shape::Up, is_hollow, 0.56 * radius));
        let way = Stroke { colour: BLUE, width: radius / 8.0, dash: Some((4.0, 2.5)) };
        let frame = Frame {
            name: "snapshot".to_owned(),
            title: format!(
                "{strategy} at {} s, before tick {}",
                engine.now().seconds(),
                engine.tick()
            ),
            legend: vec![
                Key::marker("idle", idle),
                Key::marker("on its way", fetching),
                Key::marker("carrying", carrying),
                Key::line("to its stops", Style { colour: BLUE, dash: way.dash, marker: None }),
                Key::marker("request", open),
                Key::marker("assigned request", assigned),
            ],
            notes: vec![network.layout().credit.clone()],
        };
        let road = Stroke::solid(ROAD, if network.node_count() < 1000 { 1.3 } else { 0.5 });
        Self(frame.around(chart.height + FOOT, |canvas, area| {
            let place = |position| shifted(area, chart.at_position(position));
            let node = |node: NodeId| place(network.position(node));
            draw_roads(canvas, area, &chart.roads(1), road);
            for source in network.sources().filter(|_| network.source_count() <= MOST_NAMED_SOURCES)
            {
                let (x, y) = node(source);
                canvas.text(&source.0.to_string(), (x - 9.0, y + 11.0), NOTE, Align::Right);
            }
            for VehicleState { position, schedule, .. } in &vehicles {
                let stops = schedule.stops().iter().map(|stop| node(stop.node));
                let mut points: Vec<_> = [place(*position)].into_iter().chain(stops).collect();
                points.dedup();
                if points.len() > 1 {
                    canvas.line(&points, way);
                }
            }
            let mut taken = Taken::new(if is_numbered { 2.0 * radius } else { 0.0 });
            for VehicleState { id, position, schedule, .. } in &vehicles {
                let style = match schedule.stops().len() {
                    0 => idle,
                    stops if stops == 2 * schedule.pickups().count() => fetching,
                    _ => carrying,
                };
                let at = taken.free_near(place(*position), (1.0, 0.0));
                style.mark(canvas, at);
                number(canvas, is_numbered.then_some(id.0), at, NUMBER, Align::Centre);
            }
            for (request, status) in engine.requests().iter().zip(engine.statuses()) {
                let style = match status {
                    Status::Waiting => open,
                    Status::Assigned(_) => assigned,
                    _ => continue,
                };
                let (x, y) = taken.free_near(node(request.origin), (0.0, -1.0));
                style.mark(canvas, (x, y));
                let face = Type { colour: VERMILION, ..NUMBER };
                number(
                    canvas,
                    is_numbered.then_some(request.id.0),
                    (x + 7.0, y),
                    face,
                    Align::Left,
                );
            }
            chart.draw_scale(canvas, area);
        }))
    }

    pub fn into_svg(self) -> String {
        self.0.svg
    }

    /// The width, and the red, green and blue of each pixel, row by row.
    pub fn pixels(&self) -> (u32, Vec<[u8; 3]>) {
        self.0.pixels(1.0)
    }
}

fn number(canvas: &Canvas, id: Option<u32>, (x, y): Point, face: Type, align: Align) {
    id.into_iter().for_each(|id| canvas.text(&id.to_string(), (x, y + 0.8), face, align));
}

/// Keeps marks that are in one place from hiding each other.
struct Taken {
    apart: f64,
    places: Vec<Point>,
}

impl Taken {
    fn new(apart: f64) -> Self {
        Self { apart, places: Vec::new() }
    }

    fn free_near(&mut self, (mut x, mut y): Point, toward: Point) -> Point {
        if self.apart > 0.0 {
            while self.places.iter().any(|&(a, b)| (a - x).hypot(b - y) < 0.8 * self.apart) {
                (x, y) = (x + toward.0 * self.apart / 4.0, y + toward.1 * self.apart / 4.0);
            }
            self.places.push((x, y));
        }
        (x, y)
    }
}
