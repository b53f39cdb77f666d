//! Reads and writes tables of [`Row`]s, with the pipeline's [`Metadata`] in each file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use parquet::arrow::{ArrowWriter, ProjectionMask};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::{KeyValue, RowGroupMetaData};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::statistics::Statistics;

use super::row::{Row, stored_schema};
use super::{AtomicFile, FORMAT_VERSION, Metadata};
use crate::error::{Error, Result};

const METADATA_KEY: &str = "odtsim";
const ROWS_PER_BATCH: usize = 1 << 11;
const ROWS_PER_GROUP: usize = 1 << 17;

pub(super) fn properties(metadata: &Metadata) -> WriterPropertiesBuilder {
    let json = serde_json::to_string(metadata).expect("metadata is plain data");
    WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_key_value_metadata(Some(vec![KeyValue::new(METADATA_KEY.to_owned(), json)]))
}

pub fn write_rows<R: Row>(path: &Path, rows: &[R], metadata: &Metadata) -> Result<()> {
    write(path, &R::to_batch(rows), &mut std::iter::empty(), properties(metadata))
}

/// For columns whose values seldom repeat.
pub fn write_batch(path: &Path, batch: &RecordBatch, metadata: &Metadata) -> Result<()> {
    write(path, batch, &mut std::iter::empty(), properties(metadata).set_dictionary_enabled(false))
}

/// Holds one row group in memory, however many rows there are.
pub fn write_in_groups<R: Row>(
    path: &Path,
    mut rows: impl Iterator<Item = R>,
    metadata: &Metadata,
) -> Result<()> {
    let mut group = || R::to_batch(&rows.by_ref().take(ROWS_PER_GROUP).collect::<Vec<_>>());
    let first = group();
    let mut rest = std::iter::repeat_with(group).take_while(|batch| batch.num_rows() > 0);
    let properties = properties(metadata).set_max_row_group_row_count(Some(ROWS_PER_GROUP));
    write(path, &first, &mut rest, properties)
}

fn write(
    path: &Path,
    first: &RecordBatch,
    rest: &mut dyn Iterator<Item = RecordBatch>,
    properties: WriterPropertiesBuilder,
) -> Result<()> {
    let failed = |e| write_error(path, e);
    let (file, properties) = (AtomicFile::create(path)?, Some(properties.build()));
    let mut writer =
        ArrowWriter::try_new(file, stored_schema(first), properties).map_err(failed)?;
    for batch in std::iter::once(first.clone()).chain(rest) {
        writer.write(&batch).map_err(failed)?;
    }
    writer.into_inner().map_err(failed)?.commit()
}

pub(super) fn write_error(path: &Path, error: ParquetError) -> Error {
    let io = match error {
        ParquetError::External(inner) => {
            inner.downcast::<std::io::Error>().map_or_else(std::io::Error::other, |io| *io)
        }
        other => std::io::Error::other(other),
    };
    Error::io("write", path, &io)
}

pub fn read_metadata(path: &Path) -> Result<Metadata> {
    let builder = open(path)?;
    let pairs = builder.metadata().file_metadata().key_value_metadata();
    let json = pairs
        .and_then(|pairs| pairs.iter().find(|pair| pair.key == METADATA_KEY)?.value.as_deref())
        .ok_or_else(|| damaged(path, "it has no odtsim metadata"))?;
    let value: serde_json::Value = serde_json::from_str(json).map_err(|e| damaged(path, e))?;
    if let Some(newer) = value["format_version"].as_u64().filter(|&v| v > FORMAT_VERSION.into()) {
        return Err(Error::new(
            format!(
                "{} has format version {newer}; this odtsim reads up to {FORMAT_VERSION}",
                path.display()
            ),
            "install a newer odtsim",
        ));
    }
    serde_json::from_value(value).map_err(|e| damaged(path, e))
}

/// Whether both files can be read, and differ before their footers, which hold the metadata.
pub fn rows_differ(one: &Path, other: &Path) -> bool {
    let pages = |path| -> io::Result<_> {
        // A file ends with its footer's length, and four letters.
        let (mut file, mut footer) = (File::open(path)?, [0; 4]);
        let end = file.seek(SeekFrom::End(-8))?;
        file.read_exact(&mut footer)?;
        file.rewind()?;
        let pages = file.take(end.saturating_sub(u32::from_le_bytes(footer).into()));
        Ok(BufReader::new(pages).bytes().map_while(io::Result::ok))
    };
    pages(one).and_then(|one| Ok(one.ne(pages(other)?))).unwrap_or(false)
}

pub fn read_rows<R: Row>(path: &Path) -> Result<Vec<R>> {
    Rows::open(path)?.collect()
}

/// The rows of a file in order, read a batch at a time.
pub struct Rows<R> {
    batches: Batches,
    batch: std::vec::IntoIter<R>,
}

impl<R: Row> Rows<R> {
    pub fn open(path: &Path) -> Result<Self> {
        Batches::of(path, None).map(Self::from)
    }

    /// Decodes nothing of the other runs but their `run_id`.
    pub fn of_run(path: &Path, run_id: u64) -> Result<Self> {
        Batches::of(path, Some(locate(path, run_id as i64)?)).map(Self::from)
    }
}

impl<R> From<Batches> for Rows<R> {
    fn from(batches: Batches) -> Self {
        Self { batches, batch: Vec::new().into_iter() }
    }
}

impl<R: Row> Iterator for Rows<R> {
    type Item = Result<R>;

    fn next(&mut self) -> Option<Result<R>> {
        loop {
            if let Some(row) = self.batch.next() {
                return Some(Ok(row));
            }
            let rows = self.batches.next()?.and_then(|batch| {
                R::from_batch(&batch).map_err(|column| bad_column(&self.batches.path, column))
            });
            match rows {
                Ok(rows) => self.batch = rows.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

/// What [`Rows`] does for any kind of row. Parquet's reader is large, and so is compiled once.
struct Batches {
    path: PathBuf,
    reader: ParquetRecordBatchReader,
}

impl Batches {
    fn of(path: &Path, span: Option<Range<usize>>) -> Result<Self> {
        let builder = match span {
            Some(span) => open(path)?.with_offset(span.start).with_limit(span.len()),
            None => open(path)?,
        };
        Ok(Self { path: path.to_owned(), reader: builder.build().map_err(|e| damaged(path, e))? })
    }

    fn next(&mut self) -> Option<Result<RecordBatch>> {
        Some(self.reader.next()?.map_err(|e| damaged(&self.path, e)))
    }
}

/// A run's rows follow each other. Row groups whose statistics rule it out are not read.
fn locate(path: &Path, run_id: i64) -> Result<Range<usize>> {
    let file = open(path)?;
    let column = file.schema().index_of("run_id").map_err(|e| damaged(path, e))?;
    let may_hold = |group: &RowGroupMetaData| match group.column(column).statistics() {
        Some(Statistics::Int64(ids)) => {
            ids.min_opt() <= Some(&run_id) && ids.max_opt().is_none_or(|&max| run_id <= max)
        }
        _ => true,
    };
    let (mut span, mut row) = (0..0, 0);
    for (index, group) in file.metadata().row_groups().iter().enumerate() {
        if !may_hold(group) {
            row += group.num_rows() as usize;
            continue;
        }
        let only_ids = ProjectionMask::roots(file.parquet_schema(), [column]);
        let reader = open(path)?.with_projection(only_ids).with_row_groups(vec![index]).build();
        for batch in reader.map_err(|e| damaged(path, e))? {
            let batch = batch.map_err(|e| damaged(path, e))?;
            let ids = batch.column(0).as_primitive_opt::<Int64Type>();
            let ids = ids.ok_or_else(|| bad_column(path, "run_id"))?.values();
            if let Some(first) = ids.iter().position(|&id| id == run_id) {
                let count = ids[first..].iter().take_while(|&&id| id == run_id).count();
                span = if span.is_empty() { row + first } else { span.start }..row + first + count;
            }
            row += ids.len();
            if !span.is_empty() && span.end < row {
                return Ok(span);
            }
        }
    }
    Ok(span)
}

fn open(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    let file = File::open(path).map_err(|e| Error::io("read", path, &e))?;
    let builder = ParquetRecordBatchReaderBuilder::try_new(file).map_err(|e| damaged(path, e))?;
    Ok(builder.with_batch_size(ROWS_PER_BATCH))
}

fn bad_column(path: &Path, column: &str) -> Error {
    damaged(path, format!("column `{column}` is missing or holds wrong values"))
}

fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(
        format!("{} is not a table as odtsim writes it: {why}", path.display()),
        "remove it, and run the pipeline again to write it anew",
    )
}
