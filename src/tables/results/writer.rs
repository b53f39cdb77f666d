//! Streams the tables of a sweep into their files, run after run.

use std::path::Path;
use std::sync::Arc;

use arrow_array::RecordBatch;
use arrow_schema::{Field, Schema};
use rayon::iter::{
    IndexedParallelIterator, IntoParallelIterator, IntoParallelRefMutIterator, ParallelIterator,
};

use super::rows::{MessageRow, RequestRow, RunRow, ShiftRow, Table, TickRow, VehicleRow};
use super::{ChargeRow, EventRow, HourRow, MeasureRow, StationRow, Tables, scenario_columns};
use crate::error::Result;
use crate::store::parquet::write_batch;
use crate::store::row::{Row, stored_schema};
use crate::store::{Metadata, TableWriter};

/// Rows are turned into columns this many at a time, so that they stay in the CPU's cache.
const ROWS_PER_BATCH: usize = 4096;
/// Enough to keep the threads that encode a large run's tables busy.
const BATCHES_PER_WRITE: usize = 8;

/// Some rows of one table, as columns.
pub struct Batch {
    file: &'static str,
    columns: RecordBatch,
}

impl Batch {
    fn of<T: Table>(rows: &[T]) -> Self {
        Self { file: T::FILE, columns: T::to_batch(rows) }
    }

    /// Any number of rows, a batch at a time.
    pub(super) fn all<T: Table>(mut rows: impl Iterator<Item = T>) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let rows: Vec<_> = rows.by_ref().take(ROWS_PER_BATCH).collect();
            (!rows.is_empty()).then(|| Self::of(&rows))
        })
    }

    /// A run's rows of every table but `events` and `runs`.
    pub(super) fn of_run(tables: &Tables) -> impl Iterator<Item = Self> {
        Self::all(tables.requests())
            .chain(tables.ticks().chunks(ROWS_PER_BATCH).map(Self::of))
            .chain(Self::all(tables.vehicles()))
            .chain(Self::all(tables.shifts()))
            .chain(Self::all(tables.stations()))
            .chain(Self::all(tables.charges()))
            .chain(Self::all(tables.messages()))
            .chain(Self::all(tables.hours()))
            .chain(Self::all(tables.measures()))
    }
}

/// Writes every table but `runs`, which is small enough for [`write_runs`].
pub struct SweepWriter {
    files: Vec<(&'static str, TableWriter)>,
    waiting: Vec<Batch>,
}

impl SweepWriter {
    pub fn create(into: &Path, metadata: &Metadata, with_events: bool) -> Result<Self> {
        let events = with_events.then(|| Batch::of::<EventRow>(&[]));
        let others = [
            Batch::of::<RequestRow>(&[]),
            Batch::of::<TickRow>(&[]),
            Batch::of::<VehicleRow>(&[]),
            Batch::of::<ShiftRow>(&[]),
            Batch::of::<StationRow>(&[]),
            Batch::of::<ChargeRow>(&[]),
            Batch::of::<MessageRow>(&[]),
            Batch::of::<HourRow>(&[]),
            Batch::of::<MeasureRow>(&[]),
        ];
        let writers = events.into_iter().chain(others).map(|Batch { file, columns }| {
            let path = into.join(file);
            Ok((file, TableWriter::create(&path, stored_schema(&columns), metadata)?))
        });
        Ok(Self { files: writers.collect::<Result<_>>()?, waiting: Vec::new() })
    }

    /// They wait for the next write.
    pub fn hold(&mut self, batches: Vec<Batch>) {
        self.waiting.extend(batches);
    }

    /// Writes once enough are waiting.
    pub fn add(&mut self, batch: Batch) -> Result<()> {
        self.waiting.push(batch);
        if self.waiting.len() < BATCHES_PER_WRITE { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<()> {
        let batches = std::mem::take(&mut self.waiting);
        self.files.par_iter_mut().with_max_len(1).try_for_each(|(file, writer)| {
            let its_own = batches.iter().filter(|batch| batch.file == *file);
            writer.write(&mut its_own.map(|batch| &batch.columns))
        })
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.files.into_par_iter().try_for_each(|(_, writer)| writer.finish()?.commit())
    }
}

/// With a further column for the variant and for each axis.
pub fn write_runs(path: &Path, runs: &[RunRow], metadata: &Metadata) -> Result<()> {
    let batch = RunRow::to_batch(runs);
    let (mut fields, mut columns) = (batch.schema().fields().to_vec(), batch.columns().to_vec());
    let scenarios = runs.iter().map(|run| &metadata.scenarios[run.scenario_id as usize]);
    for (name, values) in scenario_columns(&scenarios.collect::<Vec<_>>()) {
        fields.push(Arc::new(Field::new(name, values.data_type().clone(), true)));
        columns.push(values);
    }
    let batch = RecordBatch::try_new(Arc::new(Schema::new(fields)), columns)
        .expect("each field was made from its column");
    write_batch(path, &batch, metadata)
}
