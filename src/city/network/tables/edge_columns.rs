//! From a row of the edge table to an edge, and what stands in for an empty cell.

use super::directions::Directions;
use super::nodes::Nodes;
use super::timing::Timing;
use super::units::{Chosen, amount};
use super::{TableEdge, names_a_motorway};
use crate::error::Result;
use crate::input::{Column, Row, Table};
use crate::median::Median;
use crate::network::report::Notes;
use crate::network::settings::LengthUnit;
use crate::spatial::metres_between;

/// Those that make an edge of a row.
pub(super) struct Columns {
    pub ends: [Column; 2],
    pub length: Option<(Column, Chosen<LengthUnit>)>,
    pub timing: Option<Timing>,
    pub directions: Directions,
    /// The kind of way.
    pub kind: Option<Column>,
}

impl Columns {
    /// The way forward, or else the way back. An empty length is the straight line, and an empty time 0.
    pub(super) fn edge(&self, row: Row, nodes: &Nodes) -> Result<TableEdge> {
        let node = |column| {
            nodes.number(row.text(column)).ok_or_else(|| {
                let cause = format!("{} is not in the node table", row.quote(column));
                row.error(cause, format!("correct that cell, or add the node to {}", nodes.file))
            })
        };
        let (from, to) = (node(self.ends[0])?, node(self.ends[1])?);
        let straight = || Ok(metres_between(nodes.places[from], nodes.places[to]));
        let length = self.length.filter(|&(column, _)| !is_gap(row, column));
        let metres =
            length.map_or_else(straight, |(column, chosen)| amount(row, column, chosen.unit))?;
        let is_forward = self.directions.of(row)?[0];
        let timing = if is_forward { self.timing } else { self.timing_back().or(self.timing) };
        let timing = timing.filter(|timing| !is_gap(row, timing.column()));
        let seconds = timing.map_or(Ok(0.0), |timing| timing.seconds(row, metres))?;
        let (from, to) = if is_forward { (from, to) } else { (to, from) };
        let is_motorway = self.kind.is_some_and(|kind| names_a_motorway(row.text(kind)));
        Ok(TableEdge { from, to, metres, seconds, is_motorway })
    }

    /// `None` unless the way back has a time of its own.
    pub(super) fn timing_back(&self) -> Option<Timing> {
        Some(self.timing?.in_column(self.directions.reverse_of(self.timing?.column())?))
    }

    /// Counts the empty cells, and gives an edge with no time the median speed of the others.
    pub(super) fn account_for_gaps(
        &self,
        table: &Table,
        rows: &[Row],
        edges: &mut [TableEdge],
        notes: &mut Notes,
    ) -> Result<()> {
        let mut gaps = |column: Column, filler: &str| {
            let gaps: Vec<_> =
                (0..rows.len()).filter(|&index| is_gap(rows[index], column)).collect();
            let Some(&first) = gaps.first() else { return Ok(gaps) };
            if 2 * gaps.len() > rows.len() {
                let cause = format!("`{}` is empty here, as in most rows", table.heading(column));
                return Err(rows[first].error(cause, "fill that column, or remove it"));
            }
            notes.warn(format!(
                "{}: `{}` is empty in {} of the rows, first on {} {}; they take {filler}",
                table.name(),
                table.heading(column),
                gaps.len(),
                table.row_word(),
                rows[first].line()
            ));
            Ok(gaps)
        };
        self.length.map(|(column, _)| gaps(column, "the straight line")).transpose()?;
        // Among pgRouting's costs, an empty one closes the way.
        let Some(timing) = self.timing.filter(|_| self.timing_back().is_none()) else {
            return Ok(());
        };
        let paces = edges.iter().filter(|edge| edge.seconds > 0.0 && edge.metres > 0.0);
        let pace =
            Median::of(paces.map(|edge| edge.seconds / edge.metres)).map_or(0.0, |pace| pace.lower);
        for index in gaps(timing.column(), "the median speed of the others")? {
            edges[index].seconds = edges[index].metres * pace;
        }
        Ok(())
    }
}

/// The cells of a row that overflows are not in their columns.
fn is_gap(row: Row, column: Column) -> bool {
    row.is_blank(column) && !row.overflows()
}
