//! Small networks that a program makes for a test.

use super::geometry::METRES_PER_DEGREE;
use super::report::Notes;
use super::{Built, Edge, Kind, Layout, LonLat, Network, NodeNames, Position, Report};
use crate::error::{Error, Result, ensure_within};
use crate::units::{Distance, NodeId, Time};

const FARTHEST_M: f64 = 1e6;
const LONGEST_SIDE: u32 = 300;

impl Network {
    /// Straight two-way streets between `places`, which are metres east and north. Each place is a source,
    /// numbered in order, and a street names two. [`position`](Self::position) counts from their middle.
    ///
    /// # Errors
    /// If a street names no place or has no length, or some place cannot be reached.
    pub fn from_streets(
        places: &[(f64, f64)],
        streets: &[(u32, u32)],
        speed_m_per_s: f64,
    ) -> Result<Self> {
        ensure_within("speed_m_per_s", speed_m_per_s, 0.1..=100.0)?;
        let mut coordinates = places.iter().flat_map(|&(x, y)| [x, y]);
        coordinates.try_for_each(|it| ensure_within("places", it, -FARTHEST_M..=FARTHEST_M))?;
        let edge = |(from, to): (u32, u32)| {
            let at = |node: u32| places.get(node as usize).map(|&(x, y)| Position { x, y });
            let metres = at(from).zip(at(to)).map(|(from, to)| from.metres_to(to));
            let metres = metres.filter(|&metres| metres >= 0.1).ok_or_else(|| {
                Error::new(
                    format!("the street ({from}, {to}) does not join two places that are apart"),
                    format!("give two of the {} places, counted from 0", places.len()),
                )
            })?;
            Ok(Edge {
                from: NodeId(from),
                to: NodeId(to),
                length: Distance::from_metres(metres),
                duration: Time::from_seconds(metres / speed_m_per_s),
                waypoints: Vec::new(),
                is_walkable: true,
            })
        };
        let both_ways = streets.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
        let edges = both_ways.map(edge).collect::<Result<_>>()?;
        // On the equator, a degree is as long eastward as northward.
        let norths = places.iter().map(|&(_, y)| y);
        let middle =
            norths.clone().fold(FARTHEST_M, f64::min).midpoint(norths.fold(-FARTHEST_M, f64::max));
        let on_earth = |&(x, y): &(f64, f64)| LonLat {
            lon: x / METRES_PER_DEGREE,
            lat: (y - middle) / METRES_PER_DEGREE,
        };
        Self::new(Layout {
            nodes: places.iter().map(on_earth).collect(),
            source_names: (0..places.len()).map(|node| format!("source {node}")).collect(),
            edges,
            ..Layout::default()
        })
    }

    /// A grid of such streets. Its sources are numbered row by row, from the south-west.
    ///
    /// # Errors
    /// If it has under two sources, or a value is out of bounds.
    pub fn grid(columns: u32, rows: u32, spacing_m: f64, speed_m_per_s: f64) -> Result<Self> {
        ensure_within("columns", columns, 1..=LONGEST_SIDE)?;
        ensure_within("rows", rows, 1..=LONGEST_SIDE)?;
        ensure_within("spacing_m", spacing_m, 1.0..=3000.0)?;
        let nodes = 0..columns * rows;
        let place =
            |n: u32| (f64::from(n % columns) * spacing_m, f64::from(n / columns) * spacing_m);
        let across = nodes.clone().filter(|n| n % columns > 0).map(|n| (n - 1, n));
        let up = nodes.clone().skip(columns as usize).map(|n| (n - columns, n));
        let streets: Vec<_> = across.chain(up).collect();
        Self::from_streets(&nodes.map(place).collect::<Vec<_>>(), &streets, speed_m_per_s)
    }
}

impl From<Network> for Built {
    fn from(network: Network) -> Self {
        let layout = network.layout();
        let report = Report::new("a program".to_owned(), Kind::Streets, layout, Notes::default());
        let (nodes, places) = (0..layout.nodes.len(), layout.nodes.clone());
        let ids = nodes.clone().map(|node| node.to_string()).collect();
        Self { names: NodeNames::new(ids, places, nodes.collect()), network, report }
    }
}
