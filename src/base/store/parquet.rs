//! Reads and writes tables of [`Row`]s, with the pipeline's [`Metadata`] in each file.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::{ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder};
use parquet::basic::{Compression, ZstdLevel};
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};

use super::row::{Row, stored_schema};
use super::{AtomicFile, FORMAT_VERSION, Metadata};
use crate::error::{Error, Result};

const METADATA_KEY: &str = "odtsim";
const ROWS_PER_BATCH: usize = 1 << 11;

pub fn properties(metadata: &Metadata) -> WriterPropertiesBuilder {
    let json = serde_json::to_string(metadata).expect("metadata is plain data");
    WriterProperties::builder()
        .set_compression(Compression::ZSTD(ZstdLevel::default()))
        .set_key_value_metadata(Some(vec![KeyValue::new(METADATA_KEY.to_owned(), json)]))
}

pub fn write_rows<R: Row>(path: &Path, rows: &[R], metadata: &Metadata) -> Result<()> {
    write_batch(path, &R::to_batch(rows), properties(metadata).build())
}

pub fn write_batch(path: &Path, batch: &RecordBatch, properties: WriterProperties) -> Result<()> {
    let failed = |e| write_error(path, e);
    let file = AtomicFile::create(path)?;
    let mut writer =
        ArrowWriter::try_new(file, stored_schema(batch), Some(properties)).map_err(failed)?;
    writer.write(batch).map_err(failed)?;
    writer.into_inner().map_err(failed)?.commit()
}

pub fn write_error(path: &Path, error: ParquetError) -> Error {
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
    path: PathBuf,
    batches: ParquetRecordBatchReader,
    batch: std::vec::IntoIter<R>,
}

impl<R: Row> Rows<R> {
    pub fn open(path: &Path) -> Result<Self> {
        let batches =
            open(path)?.with_batch_size(ROWS_PER_BATCH).build().map_err(|e| damaged(path, e))?;
        Ok(Self { path: path.to_owned(), batches, batch: Vec::new().into_iter() })
    }
}

impl<R: Row> Iterator for Rows<R> {
    type Item = Result<R>;

    fn next(&mut self) -> Option<Result<R>> {
        loop {
            if let Some(row) = self.batch.next() {
                return Some(Ok(row));
            }
            let rows = self.batches.next()?.map_err(|e| damaged(&self.path, e)).and_then(|batch| {
                R::from_batch(&batch).map_err(|column| {
                    damaged(
                        &self.path,
                        format!("column `{column}` is missing or holds wrong values"),
                    )
                })
            });
            match rows {
                Ok(rows) => self.batch = rows.into_iter(),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

fn open(path: &Path) -> Result<ParquetRecordBatchReaderBuilder<File>> {
    let file = File::open(path).map_err(|e| Error::io("read", path, &e))?;
    ParquetRecordBatchReaderBuilder::try_new(file).map_err(|e| damaged(path, e))
}

fn damaged(path: &Path, why: impl std::fmt::Display) -> Error {
    Error::new(
        format!("{} is not a table as odtsim writes it: {why}", path.display()),
        "remove it, and run the pipeline again to write it anew",
    )
}
