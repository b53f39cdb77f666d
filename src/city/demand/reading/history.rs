//! Trip files read whole as evidence: of how long rides took, and of where trips start when.

use std::collections::BTreeSet;
use std::path::Path;

use rand::RngExt;
use rustc_hash::FxHashSet;

use super::records::ensure_few;
use super::ride_times::RideColumns;
use super::selection::{MOST_READ_WHOLE, Selection};
use super::snapping::Snapper;
use super::time_units::Ground;
use super::trip_columns::UsableRow;
use super::trip_file::{Usable, usable};
use crate::demand::clock::{Clock, DAY};
use crate::demand::settings::DemandSettings;
use crate::error::Result;
use crate::input::Reading;
use crate::network::Built;
use crate::random::Stream;
use crate::units::{NodeId, Time};

/// A ride as it was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Ride {
    pub line: u32,
    pub origin: NodeId,
    pub destination: NodeId,
    /// Of the pickup, since midnight on the file's clocks.
    pub time_of_day: Time,
    pub duration: Time,
}

/// Where trips started on other days.
#[derive(Debug)]
pub struct History {
    /// When the clock of the run's first day shows each trip's time of day, and the trip's origin.
    /// In order.
    pub origins: Vec<(Time, NodeId)>,
    /// How many days they are from.
    pub days: u32,
    pub reading: Reading,
    pub(crate) signatures: FxHashSet<u64>,
}

/// Every usable row that says how long its ride took. Zones give the sources of one fixed draw.
pub(crate) fn recorded_rides(
    path: &Path,
    settings: &DemandSettings,
    built: &Built,
) -> Result<(Vec<Ride>, Reading)> {
    let file = whole(path, settings)?;
    let columns = file.columns.ride.ok_or_else(|| {
        file.table.lacks(
            "column that is known to hold how long rides took",
            "name it in `demand.columns.ride_time`, or the drop-off's time in `demand.columns.dropoff_time`",
        )
    })?;
    let (Usable { rows, areas, doubt, .. }, reading) = rows(&file, settings, built)?;
    if let Some(doubt) =
        doubt.filter(|_| !matches!(columns, RideColumns::Duration(_, _, Ground::Set)))
    {
        return Err(doubt.error());
    }
    let mut random = Stream::Zones.generator(0);
    let ride = |row: &UsableRow| {
        let (pickup, duration) = columns.of(row.row, &file.times, row.timing.open)?;
        let (origin, destination) = areas.draw(row.ends, &mut random);
        Some(Ride {
            line: row.row.line(),
            origin,
            destination,
            time_of_day: pickup.time_of_day(),
            duration,
        })
    };
    Ok((rows.iter().filter_map(ride).collect(), reading))
}

/// The trips of a file, laid over a run by its `clock`.
pub fn history(
    path: &Path,
    settings: &DemandSettings,
    built: &Built,
    clock: &Clock,
) -> Result<History> {
    let file = whole(path, settings)?;
    let (Usable { rows, areas, .. }, reading) = rows(&file, settings, built)?;
    ensure_few(rows.iter().map(|row| row.count).sum(), rows.len())?;
    let (mut random, mut origins) = (Stream::Zones.generator(0), Vec::new());
    for row in &rows {
        let start = clock.at(Time::ZERO);
        let shown = start + Time((row.timing.open.time_of_day() - start).0.rem_euclid(DAY.0));
        for _ in 0..(row.count + random.random::<f64>()) as u32 {
            let origin = areas.draw(row.ends, &mut random).0;
            origins.extend(clock.times_showing(shown).map(|time| (time, origin)));
        }
    }
    origins.sort_unstable();
    // Days are counted from the first trip, so that one night is one day.
    let first = rows.first().map_or(Time::ZERO, |row| row.timing.open.instant());
    let first = Time(first.0 - first.0.rem_euclid(DAY.0 / 24));
    let days: BTreeSet<_> =
        rows.iter().map(|row| (row.timing.open.instant() - first).0 / DAY.0).collect();
    let signatures = rows.iter().map(|row| file.columns.signature(row)).collect();
    Ok(History { origins, days: days.len() as u32, reading, signatures })
}

fn whole(path: &Path, settings: &DemandSettings) -> Result<Selection> {
    let uncut = DemandSettings { start: None, duration_s: None, ..settings.clone() };
    Selection::read(path, &uncut, None, MOST_READ_WHOLE)
}

/// In the order of their times.
fn rows<'a>(
    file: &'a Selection,
    settings: &DemandSettings,
    built: &Built,
) -> Result<(Usable<'a>, Reading)> {
    let mut usable = usable(file, settings, &Snapper::new(built, settings.snap_m))?;
    usable.ledger.close()?;
    usable.rows.sort_by_key(|row| (row.timing.open.instant(), row.ends));
    let report = usable.ledger.report();
    let mut reading = report.readings.into_iter().next().unwrap_or_default();
    reading.add("usable rows", format!("{} of {}", report.used, report.rows));
    Ok((usable, reading))
}
