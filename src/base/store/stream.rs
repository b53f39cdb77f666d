//! Writes a table of any length in bounded memory, with its columns encoded in parallel.

use std::path::{Path, PathBuf};

use arrow_array::RecordBatch;
use arrow_schema::{DataType, Schema, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, compute_leaves};
use parquet::basic::{Compression, Encoding};
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use rayon::iter::{
    IndexedParallelIterator, IntoParallelIterator, IntoParallelRefMutIterator, ParallelIterator,
};

use super::parquet::{properties, write_error};
use super::{AtomicFile, Metadata};
use crate::error::Result;

const ROWS_PER_GROUP: usize = 1 << 18;
const ROWS_PER_PAGE: usize = 1 << 15;
const ROWS_PER_STEP: usize = 1 << 12;

/// The file's bytes depend on the batches, but not on how many are given at a time, nor on threads.
pub struct TableWriter {
    path: PathBuf,
    schema: SchemaRef,
    file: SerializedFileWriter<AtomicFile>,
    factory: ArrowRowGroupWriterFactory,
    /// Those of the open row group. Empty between groups.
    columns: Vec<ArrowColumnWriter>,
    rows_in_group: usize,
}

impl TableWriter {
    pub fn create(path: &Path, schema: SchemaRef, metadata: &Metadata) -> Result<Self> {
        let properties = Some(encodings(&schema, metadata));
        let (file, factory) =
            ArrowWriter::try_new(AtomicFile::create(path)?, schema.clone(), properties)
                .and_then(ArrowWriter::into_serialized_writer)
                .map_err(|e| write_error(path, e))?;
        let path = path.to_owned();
        Ok(Self { path, schema, file, factory, columns: Vec::new(), rows_in_group: 0 })
    }

    pub fn write(&mut self, batches: &mut dyn Iterator<Item = &RecordBatch>) -> Result<()> {
        self.fill_groups(batches).map_err(|e| write_error(&self.path, e))
    }

    /// The whole table, which has yet to take its name.
    pub fn finish(mut self) -> Result<AtomicFile> {
        let closed = self.close_group();
        closed.and_then(|()| self.file.into_inner()).map_err(|e| write_error(&self.path, e))
    }

    fn fill_groups<'a>(&mut self, batches: impl Iterator<Item = &'a RecordBatch>) -> Written {
        let mut parts = Vec::new();
        for batch in batches {
            let mut start = 0;
            while start < batch.num_rows() {
                let rows = (batch.num_rows() - start).min(ROWS_PER_GROUP - self.rows_in_group);
                parts.push(batch.slice(start, rows));
                start += rows;
                self.rows_in_group += rows;
                if self.rows_in_group == ROWS_PER_GROUP {
                    self.encode(&std::mem::take(&mut parts))?;
                    self.close_group()?;
                }
            }
        }
        self.encode(&parts)
    }

    fn encode(&mut self, parts: &[RecordBatch]) -> Written {
        if self.columns.is_empty() && !parts.is_empty() {
            let group = self.file.flushed_row_groups().len();
            self.columns = self.factory.create_column_writers(group)?;
        }
        self.columns.par_iter_mut().enumerate().try_for_each(|(index, column)| {
            parts.iter().try_for_each(|part| {
                let leaves = compute_leaves(self.schema.field(index), part.column(index))?;
                leaves.iter().try_for_each(|leaf| column.write(leaf))
            })
        })
    }

    fn close_group(&mut self) -> Written {
        if self.columns.is_empty() {
            return Ok(());
        }
        self.rows_in_group = 0;
        let columns = std::mem::take(&mut self.columns);
        let chunks: Vec<_> = columns.into_par_iter().map(ArrowColumnWriter::close).collect();
        let mut group = self.file.next_row_group()?;
        for chunk in chunks {
            chunk?.append_to_row_group(&mut group)?;
        }
        group.close().map(drop)
    }
}

type Written = std::result::Result<(), ParquetError>;

/// A dictionary costs a look-up for each value, which pays only for text. A row group spans many
/// runs, so the least and the greatest value tell a reader little of any column but `run_id`.
/// Snappy is quicker than zstd, for about the same size of all tables together.
fn encodings(schema: &Schema, metadata: &Metadata) -> WriterProperties {
    let usual = properties(metadata)
        .set_compression(Compression::SNAPPY)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_column_statistics_enabled("run_id".into(), EnabledStatistics::Chunk)
        .set_write_batch_size(ROWS_PER_STEP)
        .set_data_page_row_count_limit(ROWS_PER_PAGE);
    let columns = schema.fields().iter().fold(usual, |properties, field| {
        let column = || field.name().as_str().into();
        match field.data_type() {
            DataType::Int32 | DataType::Int64 => properties
                .set_column_dictionary_enabled(column(), false)
                .set_column_encoding(column(), Encoding::DELTA_BINARY_PACKED),
            DataType::Float64 => properties.set_column_dictionary_enabled(column(), false),
            _ => properties,
        }
    });
    columns.build()
}
