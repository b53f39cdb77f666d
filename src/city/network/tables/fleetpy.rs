//! The files that FleetPy keeps around its two tables.

use std::fs;
use std::path::{Path, PathBuf};

use super::period_names;
use crate::error::Result;
use crate::input::Table;
use crate::network::NetworkSettings;
use crate::network::names::plain_id;
use crate::units::Time;

const EDGE_TIMES: &str = "edges_td_att.csv";

/// The file that names the coordinate system, if it is there and needed.
pub(super) fn crs_file(settings: &NetworkSettings) -> Option<PathBuf> {
    let path = settings.nodes.as_ref()?.with_file_name("crs.info");
    (settings.crs.is_none() && path.is_file()).then_some(path)
}

/// The tables in those folders of a network's folder that are named after a second of the simulation.
pub(super) fn numbered_tables(folder: &Path) -> Vec<(Time, PathBuf)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let table = |entry: fs::DirEntry| {
        let second: u32 = entry.file_name().to_str()?.parse().ok()?;
        Some((Time::from_seconds(second.into()), entry.path().join(EDGE_TIMES)))
    };
    let mut tables: Vec<_> = entries.filter_map(table).collect();
    tables.sort();
    tables
}

/// The tables that a dynamics file lists. Empty if the table at `path` is no such file.
pub(super) fn listed_tables(table: &Table, path: &Path) -> Result<Vec<(Time, PathBuf)>> {
    let Some(folder) = table.column(&["travel_time_folder"])? else { return Ok(Vec::new()) };
    let start = table.require(&["simulation_time"])?;
    let beside = path.parent().unwrap_or(path);
    let listed = table.rows().map(|row| {
        let file = beside.join(plain_id(row.text(folder))).join(EDGE_TIMES);
        Ok((period_names::start_of(table, row, start)?, file))
    });
    let mut tables = listed.collect::<Result<Vec<_>>>()?;
    tables.sort();
    Ok(tables)
}
