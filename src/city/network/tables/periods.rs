//! `network.times`: travel times by period, as a column for each period, a row for each edge and
//! period, a factor for each period, or FleetPy's folders.

use std::collections::BTreeMap;
use std::path::Path;

use super::edges::{self, Edges};
use super::nodes::Nodes;
use super::period_cells::{Cells, Reader};
use super::{Period, PeriodTimes, ensure_rows, fleetpy, period_names};
use crate::error::{Error, Result};
use crate::input::{Reading, Table};
use crate::network::NetworkSettings;
use crate::network::report::Notes;
use crate::units::Time;

/// Edges without a time of their own get their mean over the periods.
pub(super) fn read(
    path: &Path,
    nodes: &Nodes,
    edges: &mut Edges,
    settings: &NetworkSettings,
    notes: &mut Notes,
) -> Result<Vec<Period>> {
    let mut reader =
        Reader { nodes, edges, settings, notes, cells: Cells::new(), reading: Reading::default() };
    let mut folders = fleetpy::numbered_tables(path);
    if folders.is_empty() {
        let table = Table::read(path)?;
        ensure_rows(&table, "period or edge")?;
        if let Some(factors) = factors(&table, reader.edges)? {
            return Ok(conclude(factors, table.reading(), notes));
        }
        folders = fleetpy::listed_tables(&table, path)?;
        if folders.is_empty() {
            reader.one_table(&table)?;
        }
    }
    reader.folders(path, &folders)?;
    let Reader { cells, mut reading, .. } = reader;
    if cells.values().flatten().all(Option::is_none) {
        let cause = format!("{} has no time above 0", path.display());
        return Err(Error::new(cause, "fill in the times, or leave out `network.times`"));
    }
    if !edges.are_timed {
        take_means(&cells, nodes, edges).map_err(|e| e.within(path.display()))?;
    }
    let gaps = cells.values().flatten().filter(|cell| cell.is_none()).count();
    let filler = if edges.are_timed { "the edge table's time" } else { "the edge's mean" };
    if gaps > 0 {
        reading.add("times that are missing or 0", format!("{gaps}, replaced by {filler}"));
    }
    let periods = cells.iter().map(|(&from, times)| {
        let filled = times.iter().zip(&edges.list).map(|(time, edge)| time.unwrap_or(edge.seconds));
        Period { from, times: PeriodTimes::Seconds(filled.collect()) }
    });
    Ok(conclude(periods.collect(), reading, notes))
}

/// Before the first period, edges take their own times.
fn conclude(mut periods: Vec<Period>, mut reading: Reading, notes: &mut Notes) -> Vec<Period> {
    let clock = |period: &Period| {
        format!("{:02}:{:02}", period.from.0 / 3_600_000, period.from.0 / 60_000 % 60)
    };
    if let (Some(first), Some(last)) = (periods.first(), periods.last()) {
        reading.add(
            "periods",
            format!("{}, starting from {} to {}", periods.len(), clock(first), clock(last)),
        );
        if first.from > Time::ZERO {
            periods.insert(0, Period { from: Time::ZERO, times: PeriodTimes::Factor(1.0) });
        }
    }
    notes.reading(reading);
    periods
}

fn factors(table: &Table, edges: &Edges) -> Result<Option<Vec<Period>>> {
    let Some(factor) = table.column(&["travel_time_factor", "factor"])? else { return Ok(None) };
    if table.column(&[edges::ID, edges::FROM].concat())?.is_some() {
        table.ignore(factor);
        return Ok(None);
    }
    let start = period_names::start_column(table)?
        .ok_or_else(|| table.lacks("periods", "add `hour`, or `from_s` in seconds"))?;
    if !edges.are_timed {
        return Err(Error::new(
            format!("{} has factors, but the edge table no times", table.name()),
            "add `duration_s` to the edge table",
        ));
    }
    let mut factors = BTreeMap::new();
    for row in table.rows() {
        let value = Some(row.number(factor)?).filter(|value| (0.1..=10.0).contains(value));
        let value = value.ok_or_else(|| row.unfit(factor, "from 0.1 to 10"))?;
        if factors.insert(period_names::start_of(table, row, start)?, value).is_some() {
            return Err(row.error(
                format!("{} is there twice", row.quote(start)),
                "give each period one row",
            ));
        }
    }
    Ok(Some(
        factors
            .into_iter()
            .map(|(from, value)| Period { from, times: PeriodTimes::Factor(value) })
            .collect(),
    ))
}

fn take_means(cells: &Cells, nodes: &Nodes, edges: &mut Edges) -> Result<()> {
    for (index, edge) in edges.list.iter_mut().enumerate() {
        let times = cells.values().filter_map(|times| times[index]);
        let count = times.clone().count();
        if count == 0 && edge.metres > 0.0 {
            let (from, to) = (&nodes.ids[edge.from], &nodes.ids[edge.to]);
            return Err(Error::new(
                format!("the edge from {from:?} to {to:?} has no time above 0 in any period"),
                "give it one, or add a `duration_s` to the edge table to fall back on",
            ));
        }
        edge.seconds = times.sum::<f64>() / count.max(1) as f64;
    }
    Ok(())
}
