//! The edge table: ends, lengths, times, directions and uses.

use rustc_hash::{FxHashMap, FxHashSet};

use super::directions::Directions;
use super::edge_columns::Columns;
use super::gmns::Config;
use super::nodes::Nodes;
use super::units::{self, Chosen};
use super::uses::Uses;
use super::{TableEdge, ensure_rows, needs_times, period_names, plausibility, timing};
use crate::error::{Error, Result};
use crate::input::{Column, Reading, Row, Table, letters};
use crate::network::NetworkSettings;
use crate::network::names::plain_id;
use crate::network::report::Notes;
use crate::network::settings::LengthUnit;

pub(super) const ID: &[&str] = &["edge_id", "link_id"];
pub(super) const FROM: &[&str] =
    &["from_node", "from_source", "from_node_id", "from", "u", "source", "init_node"];
pub(super) const TO: &[&str] =
    &["to_node", "to_source", "to_node_id", "to", "v", "target", "term_node"];
const LENGTH: &[&str] = &["distance", "length"];
/// A shapefile cuts headings to ten letters.
const USES: &[&str] = &["allowed_uses", "allowed_us", "modes"];
const KIND: &[&str] = &["highway", "link_type_name", "facility_type", "fclass"];
/// Parts of the names of columns that a user may expect to count.
const TELLING: &str =
    "oneway twoway direction reversecost reversetime reversespeed backward closed access allowed";

pub(super) const MOST_METRES: f64 = 5e6;
pub(super) const MOST_SECONDS: f64 = 86_400.0;

#[derive(Default)]
pub(super) struct Edges {
    pub list: Vec<TableEdge>,
    /// What the file calls each edge. Empty if it has no ids.
    pub ids: Vec<String>,
    /// The edges that are the way back along a two-way row, each with that row's edge.
    pub reverses: Vec<(usize, usize)>,
    /// Whether the edges have times of their own, apart from those of `network.times`.
    pub are_timed: bool,
    /// The id of the node at which each of MATSim's links ends.
    pub link_ends: FxHashMap<String, String>,
    /// The nodes that only centroid connectors lead to.
    pub centroids: Vec<usize>,
}

pub(super) fn read(
    table: &Table,
    nodes: &Nodes,
    settings: &NetworkSettings,
    config: &Config,
    notes: &mut Notes,
) -> Result<Edges> {
    let ends = [table.require(FROM)?, table.require(TO)?];
    ensure_rows(table, "edge")?;
    let mut facts = Reading::default();
    let (kind, directions) = (table.column(KIND)?, Directions::find(table)?);
    let rows = open_rows(table, kind, directions, Uses::new(settings, config), &mut facts, notes)?;
    let (rows, by_period) = one_for_each_edge(table, rows, ends, settings)?;
    let length = units::find::<LengthUnit>(table, LENGTH)?;
    let length = length
        .map(|(column, unit)| (column, Chosen::first(settings.length_unit, unit, config.length)));
    let timing = if needs_times(settings) && !by_period {
        timing::of_edge_table(table, settings, config, length)?
    } else {
        None
    };
    let columns = Columns { ends, length, timing, directions, kind };
    let mut list = rows.iter().map(|&row| columns.edge(row, nodes)).collect::<Result<Vec<_>>>()?;
    let check = plausibility::Check { file: table.name(), edges: &list };
    check.lengths(nodes, length.map(|(_, chosen)| chosen), &mut facts, notes)?;
    timing.map_or(Ok(()), |timing| check.timing(timing, &mut facts, notes))?;
    columns.account_for_gaps(table, &rows, &mut list, notes)?;
    ensure_in_range(&rows, &list)?;
    warn_of_repeats(table, &list, notes);
    let id = settings.times.as_ref().map_or(Ok(None), |_| table.column(ID))?;
    let ids =
        id.iter().flat_map(|&id| rows.iter().map(move |row| plain_id(row.text(id)).to_owned()));
    let centroids = kind.map(|kind| centroids(&rows, &list, kind, nodes)).unwrap_or_default();
    let mut edges = Edges {
        list,
        ids: ids.collect(),
        are_timed: timing.is_some(),
        centroids,
        ..Edges::default()
    };
    if !matches!(directions, Directions::Listed) {
        edges.add_ways_back(&rows, &columns)?;
        facts.add("two-way rows", format!("{}, each two edges", edges.reverses.len()));
    }
    let advice = "directions are read from `oneway`, `directed` or `reverse_cost`, and who may drive from `allowed_uses`";
    // pgRouting's tables say the same in several columns.
    let words =
        if matches!(directions, Directions::Costs(..)) { "closed access allowed" } else { TELLING };
    table.overlooked(words, advice).into_iter().for_each(|note| notes.warn(note));
    if settings.times.is_none() && needs_times(settings) && period_names::are_columns_of(table) {
        notes.warn(format!(
            "{} has times by period; set `network.times` to it to use them",
            table.name()
        ));
    }
    let mut reading = table.reading();
    reading.facts.extend(facts.facts);
    notes.reading(reading);
    Ok(edges)
}

fn centroids(rows: &[Row], edges: &[TableEdge], kind: Column, nodes: &Nodes) -> Vec<usize> {
    let mut only_connectors = vec![None; nodes.ids.len()];
    for (row, edge) in rows.iter().zip(edges) {
        let is_connector = letters(row.text(kind)).contains("centroid");
        for node in [edge.from, edge.to] {
            *only_connectors[node].get_or_insert(true) &= is_connector;
        }
    }
    (0..nodes.ids.len()).filter(|&node| only_connectors[node] == Some(true)).collect()
}

/// Comes after the check of the units, which has the better explanation if all rows are too large.
fn ensure_in_range(rows: &[Row], edges: &[TableEdge]) -> Result<()> {
    let is_too_long = |edge: &TableEdge| edge.metres > MOST_METRES || edge.seconds > MOST_SECONDS;
    edges.iter().position(is_too_long).map_or(Ok(()), |index| {
        Err(rows[index].error(
            "the edge is over 5,000 km long, or takes over a day",
            "correct or delete that row",
        ))
    })
}

fn warn_of_repeats(table: &Table, edges: &[TableEdge], notes: &mut Notes) {
    let pairs: FxHashSet<_> = edges.iter().map(|edge| (edge.from, edge.to)).collect();
    if pairs.len() * 2 <= edges.len() {
        notes.warn(format!(
            "{} has {} rows for {} pairs of nodes, and routes take the fastest; if the rows are \
             periods, call their column `period_start` and set `network.times`",
            table.name(),
            edges.len(),
            pairs.len()
        ));
    }
}

fn open_rows<'a>(
    table: &'a Table,
    kind: Option<Column>,
    directions: Directions,
    mut uses: Uses,
    facts: &mut Reading,
    notes: &mut Notes,
) -> Result<Vec<Row<'a>>> {
    let (list, mut rows, mut shut) = (table.column(USES)?, Vec::new(), 0);
    for row in table.rows() {
        let text = |column: Option<Column>| {
            column.filter(|&column| !row.is_blank(column)).map_or("", |column| row.text(column))
        };
        if uses.admit(text(list), text(kind)) {
            match directions.of(row)? {
                [false, false] => shut += 1,
                _ => rows.push(row),
            }
        }
    }
    notes.dropped("edges closed in both directions", shut);
    uses.conclude(table.name(), facts, notes).map(|()| rows)
}

/// A table with a row for each edge and period lists each edge many times. Also says if it is one.
fn one_for_each_edge<'a>(
    table: &Table,
    mut rows: Vec<Row<'a>>,
    ends: [Column; 2],
    settings: &NetworkSettings,
) -> Result<(Vec<Row<'a>>, bool)> {
    let Some(period) = period_names::start_column(table)?.filter(|_| needs_times(settings)) else {
        return Ok((rows, false));
    };
    let (id, all) = (table.column(ID)?, rows.clone());
    let mut seen = FxHashSet::default();
    rows.retain(|row| seen.insert((ends.map(|end| row.text(end)), id.map(|id| row.text(id)))));
    if rows.len() * 3 > all.len() * 2 {
        [Some(period), id].into_iter().flatten().for_each(|column| table.ignore(column));
        return Ok((all, false));
    }
    if settings.times.is_none() {
        return Err(Error::new(
            format!("{} has a row for each edge and `{}`", table.name(), table.heading(period)),
            "set `network.times` to it too, or keep the rows of one period",
        ));
    }
    Ok((rows, true))
}

impl Edges {
    /// Adds the way back along each two-way row, unless the table lists it too, as OSMnx does.
    fn add_ways_back(&mut self, rows: &[Row], columns: &Columns) -> Result<()> {
        let mut listed = FxHashMap::<_, Vec<f64>>::default();
        self.list.iter().for_each(|e| listed.entry((e.from, e.to)).or_default().push(e.metres));
        for (index, &row) in rows.iter().enumerate() {
            let edge = self.list[index];
            let mut lengths = listed.get(&(edge.to, edge.from)).into_iter().flatten();
            if columns.directions.of(row)? == [true; 2]
                && !lengths.any(|metres| (metres - edge.metres).abs() <= 0.01 * edge.metres)
            {
                let seconds = columns
                    .timing_back()
                    .map_or(Ok(edge.seconds), |back| back.seconds(row, edge.metres))?;
                self.reverses.push((self.list.len(), index));
                self.list.push(TableEdge { from: edge.to, to: edge.from, seconds, ..edge });
                self.ids.extend(self.ids.get(index).cloned());
            }
        }
        Ok(())
    }
}
