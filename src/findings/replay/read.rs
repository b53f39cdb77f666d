//! Reads one run's rows of a table, and decodes nothing else but `run_id`.

use std::fmt::Display;
use std::fs::File;
use std::ops::Range;
use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder as Builder;
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::statistics::Statistics;

use crate::error::{Error, Result};
use crate::results::{Folder, Table};

const ROWS_PER_BATCH: usize = 1 << 12;

/// Those that are `wanted`.
pub(super) fn rows<T: Table>(
    folder: &Folder,
    run_id: u64,
    wanted: impl Fn(&T) -> bool,
) -> Result<Vec<T>> {
    let mut rows = Vec::new();
    for_each(folder, run_id, |row| {
        rows.extend(Some(row).filter(&wanted));
        Ok(())
    })?;
    Ok(rows)
}

pub(super) fn for_each<T: Table>(
    folder: &Folder,
    run_id: u64,
    mut visit: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let path = folder.file::<T>()?;
    let span = locate(&path, run_id as i64)?;
    let reader = open(&path)?.with_offset(span.start).with_limit(span.len()).build();
    for batch in reader.map_err(|e| damaged(&path, e))? {
        let rows = T::from_batch(&batch.map_err(|e| damaged(&path, e))?);
        let rows = rows.map_err(|column| damaged(&path, format!("it has a bad `{column}`")))?;
        rows.into_iter().try_for_each(&mut visit)?;
    }
    Ok(())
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
            let ids = ids.ok_or_else(|| damaged(path, "it has a bad `run_id`"))?.values();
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

fn open(path: &Path) -> Result<Builder<File>> {
    let file = File::open(path).map_err(|e| Error::io("read", path, &e))?;
    Ok(Builder::try_new(file).map_err(|e| damaged(path, e))?.with_batch_size(ROWS_PER_BATCH))
}

pub(super) fn damaged(path: &Path, why: impl Display) -> Error {
    Error::new(
        format!("cannot replay {}: {why}", path.display()),
        "see what `odtsim check` says of the folder, then run the pipeline again",
    )
}
