//! The demand stage's files: the requests, the rows that were unusable, and its report.

use std::path::Path;

use super::Request;
use super::report::{Rejected, Report};
use crate::error::Result;
use crate::store::parquet::write_rows;
use crate::store::row::table;
use crate::store::{Metadata, remove_file, write_atomic};
use crate::units::Time;

const REPORT_FILE: &str = "report.json";
const REJECTED_FILE: &str = "unusable_rows.parquet";

table! {
    pub(crate) struct DemandRow {
        scenario_id: u32,
        seed: u64,
        request_id: u32,
        origin: u32,
        destination: u32,
        seats: u32,
        released_tick: u32,
        released_s: f64,
        window_open_s: f64,
        window_close_s: f64,
        deadline_s: Option<f64>,
        longest_ride_s: Option<f64>,
        direct_s: f64,
        direct_km: f64,
        source_line: Option<u32>,
        trip_id: Option<String>,
        wheelchairs: u32 = 0,
        earliest_dropoff_s: Option<f64> = None,
        cancels_s: Option<f64> = None,
        no_show: bool = false,
    }
}

impl DemandRow {
    pub(super) fn new(scenario_id: u32, seed: u64, request: &Request, tick: Time) -> Self {
        let limit = |time: Time| (time != Time::UNLIMITED).then(|| time.seconds());
        Self {
            scenario_id,
            seed,
            request_id: request.id.0,
            origin: request.origin.0,
            destination: request.destination.0,
            seats: request.seats,
            released_tick: request.released.in_ticks(tick),
            released_s: request.released.seconds(),
            window_open_s: request.window_open.seconds(),
            window_close_s: request.window_close.seconds(),
            deadline_s: limit(request.deadline),
            longest_ride_s: limit(request.longest_ride),
            direct_s: request.direct.time.seconds(),
            direct_km: request.direct.distance.km(),
            source_line: None,
            trip_id: None,
            wheelchairs: request.wheelchairs,
            earliest_dropoff_s: Some(request.earliest_dropoff.seconds()).filter(|&s| s > 0.0),
            cancels_s: limit(request.cancels),
            no_show: request.is_absent,
        }
    }
}

/// For the one run of a folder, whose requests are not those of a seed.
pub fn write_listed(
    path: &Path,
    seed: u64,
    requests: &[Request],
    tick: Time,
    metadata: &Metadata,
) -> Result<()> {
    let rows: Vec<_> = requests.iter().map(|it| DemandRow::new(0, seed, it, tick)).collect();
    write_rows(path, &rows, metadata)
}

pub(super) fn write_report(dir: &Path, report: &Report) -> Result<()> {
    let json = serde_json::to_string_pretty(report).expect("a report is plain data");
    write_atomic(&dir.join(REPORT_FILE), json.as_bytes())
}

/// With no file to account for, removes the list that an earlier run may have left.
pub(super) fn write_rejected(
    dir: &Path,
    rows: Option<&[Rejected]>,
    metadata: &Metadata,
) -> Result<()> {
    let path = dir.join(REJECTED_FILE);
    match rows {
        Some(rows) => write_rows(&path, rows, metadata),
        None => remove_file(&path),
    }
}
