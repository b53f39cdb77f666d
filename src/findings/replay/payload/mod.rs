//! The data of the page, as `page/data.js` types it. Times are in milliseconds, and places in
//! centimetres east and north. Long series are stored as differences, which compress well.

mod run;

use serde::Serialize;

use super::choice::{describe, report_settings};
use super::recording::Recording;
use super::span::Ticks;
use super::story;
use crate::check::{Roads, roadside_units};
use crate::error::Result;
use crate::event::EventKind;
use crate::network::{Edge, LonLat, Network};
use crate::results::{Folder, RequestRow};
use crate::units::{Distance, Time};
use run::Run;

#[derive(Serialize)]
pub(super) struct Payload<'a> {
    title: String,
    scenario: String,
    /// As text: JavaScript's numbers do not hold 64 bits.
    seed: String,
    credit: &'a str,
    caveat: &'a str,
    tick_ms: i64,
    first_tick: u32,
    last_tick: u32,
    source_range_m: f64,
    sources_relay: bool,
    roadside_units: Vec<[i64; 2]>,
    /// What the channel carries in a tick, if it has a capacity.
    bytes_per_tick: Option<f64>,
    /// The first nodes are the sources.
    source_names: &'a [String],
    nodes: Vec<[i64; 2]>,
    links: Vec<Link>,
    /// Those that wait or ride in these ticks. Elsewhere a request is its index in this list.
    requests: Vec<Request>,
    /// What the numbers in the `kind` of a run's events stand for.
    kinds: &'static [EventKind],
    runs: Vec<Run<'a>>,
}

#[derive(Serialize)]
struct Link {
    from: u32,
    to: u32,
    duration: i64,
    /// East, north, and when it is passed.
    waypoints: Vec<[i64; 3]>,
}

#[derive(Serialize)]
struct Request {
    id: u32,
    origin: u32,
    destination: u32,
    released: i64,
    open: i64,
    close: i64,
    trip: String,
}

impl<'a> Payload<'a> {
    /// There is at least one recording, and all are of one scenario and seed.
    pub(super) fn new(
        folder: &Folder,
        network: &'a Network,
        roads: &Roads,
        recordings: &'a [Recording],
        ticks: &Ticks,
    ) -> Result<Self> {
        let (first, layout) = (&recordings[0], network.layout());
        let radio = folder.settings(first.run.scenario_id)?.radio;
        let units = roadside_units(folder, first.run.scenario_id)?;
        Ok(Self {
            title: report_settings(folder).title,
            scenario: describe(folder.scenario(first.run.scenario_id)?),
            seed: first.run.seed.to_string(),
            credit: &layout.credit,
            caveat: &layout.caveat,
            tick_ms: ms(first.run.tick_s),
            first_tick: *ticks.start(),
            last_tick: *ticks.end(),
            source_range_m: radio.range_m,
            sources_relay: radio.sources_relay,
            roadside_units: units.into_iter().map(|unit| place(network, unit)).collect(),
            bytes_per_tick: radio.capacity_mbit_s.map(|rate| rate * 1e6 / 8.0 * first.run.tick_s),
            source_names: &layout.source_names,
            nodes: layout.nodes.iter().map(|&node| place(network, node)).collect(),
            links: layout.edges.iter().map(|edge| Link::new(network, edge)).collect(),
            requests: first.requests.iter().map(|row| Request::new(roads, row)).collect(),
            kinds: EventKind::ALL,
            runs: recordings.iter().map(|recording| Run::new(roads, recording)).collect(),
        })
    }
}

fn ms(seconds: f64) -> i64 {
    Time::from_seconds(seconds).0
}

fn place(network: &Network, place: LonLat) -> [i64; 2] {
    let position = network.plane().project(place);
    [position.x, position.y].map(|metres| Distance::from_metres(metres).0)
}

impl Link {
    fn new(network: &Network, edge: &Edge) -> Self {
        let waypoints = edge.waypoints.iter().map(|point| {
            let [x, y] = place(network, point.place);
            [x, y, point.after.0]
        });
        let waypoints = waypoints.collect();
        Self { from: edge.from.0, to: edge.to.0, duration: edge.duration.0, waypoints }
    }
}

impl Request {
    fn new(roads: &Roads, row: &RequestRow) -> Self {
        Self {
            id: row.request_id,
            origin: row.origin,
            destination: row.destination,
            released: ms(row.released_s),
            open: ms(row.window_open_s),
            close: ms(row.window_close_s),
            trip: story::trip(roads, row),
        }
    }
}
