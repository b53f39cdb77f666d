//! Parquet's typed values, spelled out as text so that they are read exactly as CSV is.

use std::fmt::Display;

use arrow_array::cast::AsArray;
use arrow_array::types;
use arrow_array::{Array, ArrowPrimitiveType, downcast_integer_array};
use arrow_schema::{DataType, IntervalUnit, TimeUnit};
use chrono::DateTime;

/// Gives the value at an index that is not null.
type Getter<'a, T> = Box<dyn Fn(usize) -> T + 'a>;

/// `meant` is the type that the writer had, which alone tells a duration from a whole number.
pub(super) fn speller<'a>(array: &'a dyn Array, meant: &DataType) -> Getter<'a, String> {
    if let Some(milliseconds) = milliseconds(array, meant) {
        let zone = match (array.data_type(), meant) {
            (DataType::Timestamp(_, Some(_)), _) => "Z",
            (DataType::Timestamp(..), _) | (_, DataType::Timestamp(..)) => "",
            _ => return Box::new(move |i| spell_duration(milliseconds(i))),
        };
        return Box::new(move |i| {
            let time = DateTime::from_timestamp_millis(milliseconds(i));
            time.map(|time| format!("{}{zone}", time.naive_utc())).unwrap_or_default()
        });
    }
    downcast_integer_array! {
        array => Box::new(|i| array.value(i).to_string()),
        DataType::Float16 => plain::<types::Float16Type>(array),
        DataType::Float32 => plain::<types::Float32Type>(array),
        DataType::Float64 => plain::<types::Float64Type>(array),
        DataType::Decimal128(..) => {
            Box::new(|i| array.as_primitive::<types::Decimal128Type>().value_as_string(i))
        }
        DataType::Boolean => Box::new(|i| array.as_boolean().value(i).to_string()),
        DataType::Utf8 => Box::new(|i| array.as_string::<i32>().value(i).to_owned()),
        DataType::Binary => Box::new(|i| spell_bytes(array.as_binary::<i32>().value(i))),
        DataType::FixedSizeBinary(_) => Box::new(|i| spell_bytes(array.as_fixed_size_binary().value(i))),
        DataType::Date32 => Box::new(|i| {
            let date = array.as_primitive::<types::Date32Type>().value_as_date(i);
            date.map(|date| date.to_string()).unwrap_or_default()
        }),
        // GeoParquet's other way to store a point.
        DataType::Struct(_) if ["x", "y"].iter().all(|axis| array.as_struct().column_by_name(axis).is_some()) => {
            let [x, y] = ["x", "y"].map(|axis| speller(&array.as_struct()[axis], &DataType::Null));
            Box::new(move |i| format!("POINT ({} {})", x(i), y(i)))
        }
        DataType::Null => Box::new(|_| String::new()),
        _ => Box::new(|_| "(unsupported type)".to_owned()),
    }
}

/// For a column of timestamps, times of day or durations, its values in milliseconds.
pub(super) fn milliseconds<'a>(array: &'a dyn Array, meant: &DataType) -> Option<Getter<'a, i64>> {
    use TimeUnit::{Microsecond, Millisecond, Nanosecond};
    Some(match (array.data_type(), meant) {
        (DataType::Int64, &DataType::Duration(unit) | &DataType::Timestamp(unit, _)) => {
            scaled::<types::Int64Type>(array, unit)
        }
        (DataType::Timestamp(Millisecond, _), _) => {
            scaled::<types::TimestampMillisecondType>(array, Millisecond)
        }
        (DataType::Timestamp(Microsecond, _), _) => {
            scaled::<types::TimestampMicrosecondType>(array, Microsecond)
        }
        (DataType::Timestamp(Nanosecond, _), _) => {
            scaled::<types::TimestampNanosecondType>(array, Nanosecond)
        }
        (DataType::Time32(Millisecond), _) => {
            scaled::<types::Time32MillisecondType>(array, Millisecond)
        }
        (DataType::Time64(Microsecond), _) => {
            scaled::<types::Time64MicrosecondType>(array, Microsecond)
        }
        (DataType::Time64(Nanosecond), _) => {
            scaled::<types::Time64NanosecondType>(array, Nanosecond)
        }
        (DataType::Interval(IntervalUnit::DayTime), _) => Box::new(|i| {
            let interval = array.as_primitive::<types::IntervalDayTimeType>().value(i);
            i64::from(interval.days) * 86_400_000 + i64::from(interval.milliseconds)
        }),
        _ => return None,
    })
}

fn scaled<T: ArrowPrimitiveType<Native: Into<i64>>>(
    array: &dyn Array,
    unit: TimeUnit,
) -> Getter<'_, i64> {
    let values = array.as_primitive::<T>();
    Box::new(move |i| {
        let count: i64 = values.value(i).into();
        match unit {
            TimeUnit::Second => count.saturating_mul(1000),
            TimeUnit::Millisecond => count,
            TimeUnit::Microsecond => count.saturating_add(500).div_euclid(1000),
            TimeUnit::Nanosecond => count.saturating_add(500_000).div_euclid(1_000_000),
        }
    })
}

fn plain<T: ArrowPrimitiveType<Native: Display>>(array: &dyn Array) -> Getter<'_, String> {
    Box::new(|i| array.as_primitive::<T>().value(i).to_string())
}

/// As a clock that may pass 24 hours.
pub(super) fn spell_duration(milliseconds: i64) -> String {
    let (sign, size) = (if milliseconds < 0 { "-" } else { "" }, milliseconds.unsigned_abs());
    let (seconds, fraction) = (size / 1000, size % 1000);
    let clock = format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    if fraction == 0 { clock } else { format!("{clock}.{fraction:03}") }
}

/// Text as it is, and anything else, such as WKB, in hexadecimal.
fn spell_bytes(bytes: &[u8]) -> String {
    match str::from_utf8(bytes) {
        Ok(text) if !text.contains('\0') => text.to_owned(),
        _ => {
            let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
            digits.filter_map(|digit| char::from_digit(digit.into(), 16)).collect()
        }
    }
}
