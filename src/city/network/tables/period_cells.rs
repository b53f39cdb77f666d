//! From the rows of tables to a time for each edge and period.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::edges::{self, Edges, MOST_SECONDS};
use super::gmns::Config;
use super::nodes::Nodes;
use super::plausibility::Check;
use super::timing::Timing;
use super::{TableEdge, period_names};
use crate::error::{Error, Result};
use crate::input::{Reading, Row, Table};
use crate::network::NetworkSettings;
use crate::network::names::plain_id;
use crate::network::report::Notes;
use crate::units::Time;

/// A week of hours, or a day of five-minute periods.
const MOST_PERIODS: usize = 288;
const NO_TIME: [&str; 6] = ["", "na", "nan", "n/a", "null", "none"];

/// For each period's start, each edge's time if the table gives one.
pub(super) type Cells = BTreeMap<Time, Vec<Option<f64>>>;

pub(super) struct Reader<'a> {
    pub nodes: &'a Nodes,
    pub edges: &'a Edges,
    pub settings: &'a NetworkSettings,
    pub notes: &'a mut Notes,
    pub cells: Cells,
    pub reading: Reading,
}

impl Reader<'_> {
    fn timing(&self, table: &Table) -> Result<Timing> {
        let found = Timing::find(table, self.settings, &Config::default())?;
        found
            .ok_or_else(|| table.lacks("travel times", "add `duration_s` in seconds, or a `speed`"))
    }

    pub(super) fn one_table(&mut self, table: &Table) -> Result<()> {
        if let Some(start) = period_names::start_column(table)? {
            let timing = self.timing(table)?;
            return self.fill(table, timing, |row| {
                Ok(vec![(period_names::start_of(table, row, start)?, timing)])
            });
        }
        let columns = period_names::columns(table, self.settings)?;
        let &(_, first) = columns.first().ok_or_else(|| {
            table.lacks(
                "periods",
                "name a column after each period's start, such as `h07` or `07:30`, or add `hour`",
            )
        })?;
        for (_, timing) in &columns {
            table.column(&[table.heading(timing.column())])?;
        }
        self.fill(table, first, |_| Ok(columns.clone()))
    }

    /// As in FleetPy, an edge that a folder leaves out keeps the time that it had.
    pub(super) fn folders(&mut self, path: &Path, tables: &[(Time, PathBuf)]) -> Result<()> {
        let mut before = vec![None; self.edges.list.len()];
        for (from, file) in tables {
            let table = Table::read(file)?;
            let timing = self.timing(&table)?;
            self.fill(&table, timing, |_| Ok(vec![(*from, timing)]))?;
            let times = self.cells.entry(*from).or_insert_with(|| before.clone());
            times.iter_mut().zip(before).for_each(|(time, earlier)| *time = time.or(earlier));
            before = times.clone();
            self.reading.file = format!("{}, last {}", path.display(), table.name());
        }
        Ok(())
    }

    /// `cells_of` gives the periods that a row has a time for. `typical` stands for their units.
    fn fill(
        &mut self,
        table: &Table,
        typical: Timing,
        cells_of: impl Fn(Row) -> Result<Vec<(Time, Timing)>>,
    ) -> Result<()> {
        let (mut timed, mut strays) = (Vec::new(), Vec::new());
        for (row, matches) in table.rows().zip(self.matches(table)?) {
            strays.extend(matches.is_empty().then_some(row));
            for (from, timing) in cells_of(row)? {
                let text = row.text(timing.column()).to_lowercase();
                let is_missing = NO_TIME.contains(&&*text) || row.number(timing.column())? == 0.0;
                let times =
                    self.cells.entry(from).or_insert_with(|| vec![None; self.edges.list.len()]);
                for &index in matches.iter().filter(|_| !is_missing) {
                    let edge = self.edges.list[index];
                    let seconds = timing.seconds(row, edge.metres)?;
                    if times[index].replace(seconds).is_some_and(|earlier| earlier != seconds) {
                        return Err(row.error("an earlier row has another time for this edge and period", "keep one of them, or tell parallel edges apart by an `edge_id` in both tables"));
                    }
                    timed.push(TableEdge { seconds, ..edge });
                }
            }
            if self.cells.len() > MOST_PERIODS {
                return Err(row.error(
                    format!("there are over {MOST_PERIODS} periods"),
                    "merge them into longer ones",
                ));
            }
        }
        for times in self.cells.values_mut() {
            self.edges
                .reverses
                .iter()
                .for_each(|&(back, forth)| times[back] = times[back].or(times[forth]));
        }
        self.reading = table.reading();
        if let Some(first) = strays.first() {
            if strays.len() == table.rows().len() {
                return Err(first.error(
                    "neither this row nor any other is an edge of the network",
                    "use the edge table's ids",
                ));
            }
            let (file, count, line) = (table.name(), strays.len(), first.line());
            self.notes
                .warn(format!("{file}: {count} rows are no open edge, the first on line {line}"));
        }
        if !timed.is_empty() {
            Check { file: table.name(), edges: &timed }.timing(
                typical,
                &mut self.reading,
                self.notes,
            )?;
        }
        if timed.iter().any(|edge| edge.seconds > MOST_SECONDS) {
            return Err(Error::new(
                format!("{}: an edge takes over a day", table.name()),
                "correct the largest time",
            ));
        }
        Ok(())
    }

    /// The edges that each row is about: those with its id and its two nodes, as far as it has them.
    fn matches(&self, table: &Table) -> Result<Vec<Vec<usize>>> {
        let Edges { list, ids, .. } = self.edges;
        let id = if ids.is_empty() { None } else { table.column(edges::ID)? };
        let ends = match id {
            Some(_) => table.column(edges::FROM)?.zip(table.column(edges::TO)?),
            None => Some((table.require(edges::FROM)?, table.require(edges::TO)?)),
        };
        let mut by_key = FxHashMap::<_, Vec<usize>>::default();
        for (index, edge) in list.iter().enumerate() {
            let key = (id.map(|_| &*ids[index]), ends.map(|_| (Some(edge.from), Some(edge.to))));
            by_key.entry(key).or_default().push(index);
        }
        let of_row = |row: Row| {
            let node = |column| self.nodes.number(row.text(column));
            let key = (
                id.map(|id| plain_id(row.text(id))),
                ends.map(|(from, to)| (node(from), node(to))),
            );
            by_key.get(&key).cloned().unwrap_or_default()
        };
        Ok(table.rows().map(of_row).collect())
    }
}
