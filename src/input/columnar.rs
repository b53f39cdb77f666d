//! Users' Parquet files, spelled out as text so that they are read exactly as CSV is.

use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use arrow_array::cast::AsArray;
use arrow_array::types::{self, ArrowTemporalType};
use arrow_array::{Array, ArrowPrimitiveType, RecordBatchReader, downcast_integer_array};
use arrow_schema::{DataType, TimeUnit};
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};

use super::Table;
use crate::error::{Error, Result};

/// Spells the value at an index that is not null.
type Speller<'a> = Box<dyn Fn(usize) -> String + 'a>;

pub(super) fn is_parquet(path: &Path) -> bool {
    let mut magic = [0; 4];
    // Looking into a pipe would use up its first bytes.
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok()
        && magic == *b"PAR1"
}

pub(super) fn read(path: &Path, name: &str) -> Result<Table> {
    // The decoder trusts some of the lengths that a file states, and panics if they are wrong.
    catch_unwind(AssertUnwindSafe(|| decode(path, name)))
        .unwrap_or_else(|_| Err(damaged("a page does not match its description")))
}

fn decode(path: &Path, name: &str) -> Result<Table> {
    let file = File::open(path).map_err(|e| Error::io("read", path, &e))?;
    // Without Arrow's own schema, dictionaries and other layouts come out as plain types.
    let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
    let builder =
        ParquetRecordBatchReaderBuilder::try_new_with_options(file, options).map_err(damaged)?;
    let rows = usize::try_from(builder.metadata().file_metadata().num_rows()).map_err(damaged)?;
    Table::ensure_size(rows, rows.saturating_mul(builder.schema().fields().len()))?;
    let batches = builder.build().map_err(damaged)?;
    let header = batches.schema().fields().iter().map(|field| field.name().clone()).collect();
    let mut table = Table::new(name, header, None);
    let mut line = 0;
    for batch in batches {
        let batch = batch.map_err(damaged)?;
        let columns: Vec<_> = batch.columns().iter().map(|array| (array, speller(array))).collect();
        for index in 0..batch.num_rows() {
            let cells: Vec<_> = columns
                .iter()
                .map(
                    |(array, spell)| {
                        if array.is_null(index) { String::new() } else { spell(index) }
                    },
                )
                .collect();
            line += 1;
            table.push(line, cells.iter().map(|cell| cell.trim()))?;
        }
    }
    Ok(table)
}

fn damaged(why: impl Display) -> Error {
    Error::new(
        format!("the Parquet file is cut short, damaged or of an unsupported kind: {why}"),
        "copy it again, or save it with snappy or zstd compression",
    )
}

fn speller(array: &dyn Array) -> Speller<'_> {
    downcast_integer_array! {
        array => Box::new(|i| array.value(i).to_string()),
        DataType::Float32 => plain::<types::Float32Type>(array),
        DataType::Float64 => plain::<types::Float64Type>(array),
        DataType::Decimal128(..) => {
            Box::new(|i| array.as_primitive::<types::Decimal128Type>().value_as_string(i))
        }
        DataType::Boolean => Box::new(|i| array.as_boolean().value(i).to_string()),
        DataType::Utf8 => Box::new(|i| array.as_string::<i32>().value(i).to_owned()),
        DataType::Binary => {
            Box::new(|i| String::from_utf8_lossy(array.as_binary::<i32>().value(i)).into_owned())
        }
        DataType::Date32 => temporal::<types::Date32Type>(array),
        DataType::Time32(TimeUnit::Millisecond) => temporal::<types::Time32MillisecondType>(array),
        DataType::Time64(TimeUnit::Microsecond) => temporal::<types::Time64MicrosecondType>(array),
        DataType::Time64(TimeUnit::Nanosecond) => temporal::<types::Time64NanosecondType>(array),
        DataType::Timestamp(TimeUnit::Millisecond, _) => temporal::<types::TimestampMillisecondType>(array),
        DataType::Timestamp(TimeUnit::Microsecond, _) => temporal::<types::TimestampMicrosecondType>(array),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => temporal::<types::TimestampNanosecondType>(array),
        _ => Box::new(|_| "(unsupported type)".to_owned()),
    }
}

fn plain<T: ArrowPrimitiveType<Native: Display>>(array: &dyn Array) -> Speller<'_> {
    Box::new(|i| array.as_primitive::<T>().value(i).to_string())
}

fn temporal<T: ArrowTemporalType>(array: &dyn Array) -> Speller<'_>
where
    i64: From<T::Native>,
{
    let values = array.as_primitive::<T>();
    Box::new(|i| {
        let text = match array.data_type() {
            DataType::Date32 => values.value_as_date(i).map(|date| date.to_string()),
            DataType::Timestamp(_, None) => values.value_as_datetime(i).map(|t| t.to_string()),
            DataType::Timestamp(_, Some(_)) => values.value_as_datetime(i).map(|t| format!("{t}Z")),
            _ => values.value_as_time(i).map(|time| time.to_string()),
        };
        text.unwrap_or_default()
    })
}
