//! Roads from a table of nodes and a table of edges, from GraphML, or from a MATSim network. The
//! order of the rows plays no part.

mod directions;
mod edge_columns;
mod edges;
mod fleetpy;
mod foreign;
mod gmns;
mod graphml;
mod matsim;
mod nodes;
mod period_cells;
mod period_names;
mod periods;
mod plausibility;
#[cfg(test)]
mod tests;
mod timing;
mod units;
mod uses;

use std::collections::BTreeMap;
use std::path::Path;

use edges::Edges;
use gmns::Config;
use nodes::Nodes;

use super::names::Legend;
use super::report::Notes;
use super::{Kind, LonLat, NetworkSettings};
use crate::error::{Error, Result};
use crate::input::{Column, Row, Table};
use crate::units::Time;

const DAY: Time = Time(86_400_000);

/// What the files hold. The first four lists have an entry for each node.
pub(super) struct Tables {
    pub ids: Vec<String>,
    pub names: Vec<String>,
    pub places: Vec<LonLat>,
    /// Where a route may start or end, but not pass through.
    pub stop_only: Vec<bool>,
    pub legend: Legend,
    pub edges: Vec<TableEdge>,
    /// Empty if the times do not vary.
    pub periods: Vec<Period>,
    pub repeats_daily: bool,
    /// The files, as the report names them.
    pub origin: String,
}

/// One direction of a road that is open to the fleet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TableEdge {
    pub from: usize,
    pub to: usize,
    pub metres: f64,
    pub seconds: f64,
    pub is_motorway: bool,
}

/// For a kind of way, such as `highway.motorway_link`.
fn names_a_motorway(kind: &str) -> bool {
    let kind = crate::input::letters(kind);
    ["motorway", "freeway", "expressway", "interstate"].iter().any(|word| kind.contains(word))
}

/// It holds until the next one starts.
#[derive(Debug, PartialEq)]
pub(super) struct Period {
    /// Since midnight of the first day. The first period starts then.
    pub from: Time,
    pub times: PeriodTimes,
}

#[derive(Debug, PartialEq)]
pub(super) enum PeriodTimes {
    Factor(f64),
    /// One for each edge.
    Seconds(Vec<f64>),
}

pub(super) fn are_given(settings: &NetworkSettings) -> bool {
    named_files(settings).next().is_some()
}

fn named_files(settings: &NetworkSettings) -> impl Iterator<Item = (&'static str, &Path)> {
    let NetworkSettings { nodes, edges, matsim, graphml, .. } = settings;
    let files = [
        ("network.nodes", nodes),
        ("network.edges", edges),
        ("network.matsim", matsim),
        ("network.graphml", graphml),
    ];
    files.into_iter().filter_map(|(key, path)| Some((key, path.as_deref()?)))
}

pub(super) fn read(settings: &NetworkSettings, notes: &mut Notes) -> Result<Tables> {
    let read = match (&settings.nodes, &settings.edges, &settings.matsim, &settings.graphml) {
        (Some(nodes), Some(edges), None, None) => read_pair(nodes, edges, settings, notes),
        (None, None, Some(path), None) => {
            matsim::read(path, settings, notes).and_then(|(nodes, edges)| {
                assemble(path.display().to_string(), nodes, edges, settings, notes)
            })
        }
        (None, None, None, Some(path)) => graphml::read(path)
            .and_then(|[nodes, edges]| from_pair(&nodes, &edges, settings, notes)),
        (_, _, None, None) => Err(Error::new(
            "only one of `network.nodes` and `network.edges` is set",
            "set both, to the two tables of the network",
        )),
        _ => {
            let keys: Vec<_> = named_files(settings).map(|(key, _)| key).collect();
            let cause =
                format!("`{}` are set, which are files of several networks", keys.join("`, `"));
            Err(Error::new(cause, "keep the two tables, or the one MATSim or GraphML file"))
        }
    };
    read.map_err(|error| {
        named_files(settings).find_map(|(key, path)| foreign::recognise(key, path)).unwrap_or(error)
    })
}

/// For tables that are no files. The settings that describe files play no part.
pub(super) fn from_text(
    nodes: &Table,
    edges: &Table,
    settings: &NetworkSettings,
) -> Result<Tables> {
    let settings = NetworkSettings { kind: settings.kind, ..NetworkSettings::default() };
    from_pair(nodes, edges, &settings, &mut Notes::default())
}

fn read_pair(
    nodes: &Path,
    edges: &Path,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Tables> {
    from_pair(&Table::read(nodes)?, &Table::read(edges)?, settings, notes)
}

fn from_pair(
    nodes: &Table,
    edges: &Table,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Tables> {
    let mut files = vec![nodes.name(), edges.name()];
    files.dedup();
    let origin = files.join(" and ");
    let config = Config::read(settings)?;
    let nodes = nodes::read(nodes, settings, &config, notes)?;
    let edges = edges::read(edges, &nodes, settings, &config, notes)?;
    assemble(origin, nodes, edges, settings, notes)
}

fn assemble(
    origin: String,
    nodes: Nodes,
    mut edges: Edges,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Tables> {
    let periods = match &settings.times {
        Some(_) if !needs_times(settings) => {
            return Err(Error::new(
                "`network.times` is set, but times come from `network.speed_m_per_s` or from links' hops",
                "set `network.kind` to \"streets\" and leave out the speed, or leave out `network.times`",
            ));
        }
        Some(path) => periods::read(path, &nodes, &mut edges, settings, notes)?,
        None => Vec::new(),
    };
    let Nodes { ids, names, places, mut stop_only, zones, crs, .. } = nodes;
    let Edges { list: edges, link_ends, centroids, .. } = edges;
    centroids.into_iter().for_each(|node| stop_only[node] = true);
    notes.read("nodes", ids.len());
    notes.read("edges", edges.len());
    let mut used = vec![false; ids.len()];
    for edge in edges.iter().filter(|edge| edge.from != edge.to) {
        (used[edge.from], used[edge.to]) = (true, true);
    }
    notes.dropped("nodes with no edge", used.iter().filter(|&&used| !used).count());
    notes.dropped("loops", edges.iter().filter(|edge| edge.from == edge.to).count());
    let crs = Some(crs).filter(|crs| !crs.is_degrees());
    let legend = Legend { crs, link_ends, zones: nodes_of_zones(zones, &ids, &stop_only) };
    let repeats_daily = periods.last().is_none_or(|last| last.from < DAY);
    Ok(Tables { ids, names, places, stop_only, legend, edges, periods, repeats_daily, origin })
}

/// A zone's centroids, or all its nodes if it has none.
fn nodes_of_zones(
    zones: Vec<String>,
    ids: &[String],
    is_centroid: &[bool],
) -> BTreeMap<String, Vec<String>> {
    let mut members = BTreeMap::<_, Vec<_>>::new();
    zones
        .into_iter()
        .enumerate()
        .filter(|(_, zone)| !zone.is_empty())
        .for_each(|(node, zone)| members.entry(zone).or_default().push(node));
    let chosen = |(zone, nodes): (String, Vec<usize>)| {
        let has_centroid = nodes.iter().any(|&node| is_centroid[node]);
        (
            zone,
            nodes
                .into_iter()
                .filter(|&node| is_centroid[node] == has_centroid)
                .map(|node| ids[node].clone())
                .collect(),
        )
    };
    members.into_iter().map(chosen).collect()
}

/// Not if the times come from one given speed, or from the points of a link.
fn needs_times(settings: &NetworkSettings) -> bool {
    settings.kind == Kind::Streets && settings.speed_m_per_s.is_none()
}

fn ensure_rows(table: &Table, what: &str) -> Result<()> {
    if table.rows().len() > 0 {
        return Ok(());
    }
    let cause = format!("{} has a header, but no rows", table.name());
    Err(Error::new(cause, format!("give it a row for each {what}, or export it again")))
}

/// A cell that says yes or no. `None` if it is empty.
fn truth(row: Row, column: Column) -> Result<Option<bool>> {
    match super::names::plain_id(row.text(column)).to_lowercase().as_str() {
        _ if row.is_blank(column) => Ok(None),
        "1" | "true" | "t" | "yes" | "y" | "wahr" | "vrai" => Ok(Some(true)),
        "0" | "false" | "f" | "no" | "n" | "falsch" | "faux" => Ok(Some(false)),
        _ => Err(row.unfit(column, "true or false")),
    }
}
