//! The demand stage's Parquet tables: the requests, and the rows that were unusable.

use std::path::Path;

use parquet::arrow::ArrowWriter;

use super::Request;
use super::report::Rejected;
use crate::error::Result;
use crate::store::parquet::{properties, write_error, write_rows};
use crate::store::row::{Row, table};
use crate::store::{AtomicFile, Metadata, remove_file};
use crate::units::Time;

const REJECTED_FILE: &str = "unusable_rows.parquet";
/// The writer holds one group in memory, however many seeds there are.
const ROWS_PER_GROUP: usize = 1 << 17;

table! {
    struct DemandRow {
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
    }
}

impl DemandRow {
    fn new(scenario_id: u32, seed: u64, request: &Request, tick: Time) -> Self {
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
        }
    }
}

/// Writes the requests of each scenario id and seed.
pub(crate) fn write(
    path: &Path,
    streams: impl Iterator<Item = (u32, u64, Vec<Request>)>,
    tick: Time,
    metadata: &Metadata,
) -> Result<()> {
    let failed = |e| write_error(path, e);
    let schema = DemandRow::to_batch(&[]).schema();
    let properties = properties(metadata).set_max_row_group_row_count(Some(ROWS_PER_GROUP)).build();
    let mut writer = ArrowWriter::try_new(AtomicFile::create(path)?, schema, Some(properties))
        .map_err(failed)?;
    for (scenario_id, seed, requests) in streams {
        for part in requests.chunks(ROWS_PER_GROUP) {
            let rows: Vec<_> = part
                .iter()
                .map(|request| DemandRow::new(scenario_id, seed, request, tick))
                .collect();
            writer.write(&DemandRow::to_batch(&rows)).map_err(failed)?;
        }
    }
    writer.into_inner().map_err(failed)?.commit()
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
