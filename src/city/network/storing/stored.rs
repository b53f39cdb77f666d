//! A network as tables in a folder, and back.

use std::fs;
use std::path::Path;

use super::geojson;
use super::stored_rules::RuleTables;
use crate::error::{Error, Result};
use crate::network::{Built, Edge, Layout, LonLat, Network, Report, Waypoint};
use crate::store::parquet::{read_rows, write_rows};
use crate::store::row::table;
use crate::store::{Metadata, write_atomic};
use crate::units::{Distance, NodeId, Time};

const SOURCES: &str = "sources.parquet";
const LINKS: &str = "links.parquet";
const POINTS: &str = "points.parquet";
const REPORT: &str = "report.json";

table! {
    pub(crate) struct SourceRow {
        source_id: u32,
        name: String,
        lon: f64,
        lat: f64,
    }
}

table! {
    /// A link or a street.
    pub(crate) struct LinkRow {
        link_id: u32,
        /// Null where a street's end is no source.
        from_source: Option<u32>,
        to_source: Option<u32>,
        length_m: f64,
        hops: u32,
        duration_s: f64,
        from_point: u32,
        to_point: u32,
        walkable: bool = true,
    }
}

table! {
    /// The nodes come first, then the waypoints of each link in driving order.
    pub(crate) struct PointRow {
        point_id: u32,
        lon: f64,
        lat: f64,
        /// Null for a node.
        link_id: Option<u32>,
        after_s: Option<f64>,
        /// What the map or the node table calls a node.
        map_id: Option<String>,
    }
}

pub fn write(dir: &Path, built: &Built, metadata: &Metadata) -> Result<()> {
    let layout = built.network.layout();
    let (sources, links) = (source_rows(layout), link_rows(layout));
    let (tables, shapes) = rayon::join(
        || {
            write_rows(&dir.join(SOURCES), &sources, metadata)?;
            write_rows(&dir.join(LINKS), &links, metadata)?;
            write_rows(&dir.join(POINTS), &point_rows(built), metadata)
        },
        || geojson::write(&dir.join("network.geojson"), layout, &sources, &links),
    );
    tables.and(shapes)?;
    built.report.write_tables(dir, metadata)?;
    RuleTables::of(layout).write(dir, metadata)?;
    let report = serde_json::to_string_pretty(&built.report).expect("a report is plain data");
    write_atomic(&dir.join(REPORT), (report + "\n").as_bytes())
}

fn source_rows(layout: &Layout) -> Vec<SourceRow> {
    let sources = (0..).zip(layout.source_names.iter().cloned().zip(&layout.nodes));
    sources
        .map(|(source_id, (name, at))| SourceRow { source_id, name, lon: at.lon, lat: at.lat })
        .collect()
}

fn link_rows(layout: &Layout) -> Vec<LinkRow> {
    let source = |node: NodeId| (node.index() < layout.source_names.len()).then_some(node.0);
    let row = |(link_id, edge): (u32, &Edge)| LinkRow {
        link_id,
        from_source: source(edge.from),
        to_source: source(edge.to),
        length_m: edge.length.metres(),
        hops: edge.waypoints.len() as u32 + 1,
        duration_s: edge.duration.seconds(),
        from_point: edge.from.0,
        to_point: edge.to.0,
        walkable: edge.is_walkable,
    };
    (0..).zip(&layout.edges).map(row).collect()
}

fn point_rows(built: &Built) -> Vec<PointRow> {
    let layout = built.network.layout();
    let nodes = layout.nodes.iter().map(|&place| (place, None));
    let waypoints = (0..).zip(&layout.edges).flat_map(|(link, edge)| {
        edge.waypoints.iter().map(move |point| (point.place, Some((link, point.after.seconds()))))
    });
    let row = |(point_id, (LonLat { lon, lat }, on)): (u32, (_, Option<_>))| {
        let (link_id, after_s) = on.unzip();
        let map_id = built.names.id(point_id as usize).map(str::to_owned);
        PointRow { point_id, lon, lat, link_id, after_s, map_id }
    };
    (0..).zip(nodes.chain(waypoints)).map(row).collect()
}

/// The network that [`write`] put in `dir`.
pub fn read(dir: &Path) -> Result<Network> {
    let damaged = |why: String| {
        let cause = format!("the network in {} is damaged: {why}", dir.display());
        Error::new(cause, "run the pipeline again to write it anew")
    };
    let sources: Vec<SourceRow> = read_rows(&dir.join(SOURCES))?;
    let links: Vec<LinkRow> = read_rows(&dir.join(LINKS))?;
    let points: Vec<PointRow> = read_rows(&dir.join(POINTS))?;
    let rules = RuleTables::read(dir)?;
    let path = dir.join(REPORT);
    let json = fs::read(&path).map_err(|e| Error::io("read", &path, &e))?;
    let Report { credit, caveat, .. } =
        serde_json::from_slice(&json).map_err(|e| damaged(format!("{REPORT}: {e}")))?;
    let layout = assemble(&sources, &links, &points)
        .map(|layout| Layout { traffic: rules.traffic(), periods: rules.periods(), ..layout })
        .filter(|layout| source_rows(layout) == sources && link_rows(layout) == links)
        .filter(|layout| RuleTables::of(layout) == rules)
        .ok_or_else(|| damaged("its tables do not agree with each other".to_owned()))?;
    Network::new(Layout { credit, caveat, ..layout }).map_err(|e| e.within(dir.display()))
}

fn assemble(sources: &[SourceRow], links: &[LinkRow], points: &[PointRow]) -> Option<Layout> {
    let edge = |link: &LinkRow| Edge {
        from: NodeId(link.from_point),
        to: NodeId(link.to_point),
        length: Distance::from_metres(link.length_m),
        duration: Time::from_seconds(link.duration_s),
        waypoints: Vec::new(),
        is_walkable: link.walkable,
    };
    let mut layout = Layout {
        source_names: sources.iter().map(|source| source.name.clone()).collect(),
        edges: links.iter().map(edge).collect(),
        ..Layout::default()
    };
    for (index, point) in (0..).zip(points) {
        if point.point_id != index || !(point.lon.abs() <= 180.0 && point.lat.abs() <= 90.0) {
            return None;
        }
        let place = LonLat { lon: point.lon, lat: point.lat };
        let Some(link) = point.link_id else {
            layout.nodes.push(place);
            continue;
        };
        let (edge, after) =
            (layout.edges.get_mut(link as usize)?, Time::from_seconds(point.after_s?));
        let earliest = edge.waypoints.last().map_or(Time::ZERO, |before| before.after);
        (earliest..=edge.duration).contains(&after).then_some(())?;
        edge.waypoints.push(Waypoint { place, after });
    }
    Some(layout)
}
