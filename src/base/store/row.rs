//! Rust structs as table rows. [`table!`] declares a row once, and its fields become the columns.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type, UInt8Type};
use arrow_array::{
    Array, ArrayRef, ArrowPrimitiveType, BooleanArray, DictionaryArray, PrimitiveArray,
    RecordBatch, StringArray,
};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

/// A row of a Parquet table.
pub trait Row: Sized + Sync {
    fn to_batch(rows: &[Self]) -> RecordBatch;
    /// Fails with the name of a column that is missing or holds the wrong kind of value.
    fn from_batch(batch: &RecordBatch) -> Result<Vec<Self>, &'static str>;
}

/// A value that a column can hold. Whole numbers are stored signed, so that they subtract safely in
/// pandas.
pub trait Cell: Sized {
    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>> + Clone) -> ArrayRef
    where
        Self: 'a;
    /// `None` if the array has another type or an impossible value.
    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>>;
}

/// A field of a row: a [`Cell`], or an `Option` of one for a column with nulls.
pub trait Column: Sized {
    const NULLABLE: bool;
    fn write<'a>(values: impl Iterator<Item = &'a Self> + Clone) -> ArrayRef
    where
        Self: 'a;
    fn read(array: &dyn Array) -> Option<Vec<Self>>;
}

impl<T: Cell> Column for T {
    const NULLABLE: bool = false;

    fn write<'a>(values: impl Iterator<Item = &'a Self> + Clone) -> ArrayRef
    where
        Self: 'a,
    {
        T::array(values.map(Some))
    }

    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        T::cells(array)?.into_iter().collect()
    }
}

impl<T: Cell> Column for Option<T> {
    const NULLABLE: bool = true;

    fn write<'a>(values: impl Iterator<Item = &'a Self> + Clone) -> ArrayRef
    where
        Self: 'a,
    {
        T::array(values.map(Option::as_ref))
    }

    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        T::cells(array)
    }
}

/// Two plain vectors fill faster than Arrow's builder does.
fn numbers<T: ArrowPrimitiveType>(
    cells: impl Iterator<Item = Option<T::Native>> + Clone,
) -> PrimitiveArray<T> {
    let values: Vec<_> = cells.clone().map(Option::unwrap_or_default).collect();
    let present = cells.map(|cell| cell.is_some());
    let complete = present.clone().all(|present| present);
    PrimitiveArray::new(values.into(), (!complete).then(|| as_bits(present.collect())))
}

fn as_bits(present: Vec<bool>) -> NullBuffer {
    BooleanBuffer::collect_bool(present.len(), |row| present[row]).into()
}

/// A text column as places in `labels`, which copies no text.
pub fn coded(places: impl Iterator<Item = Option<u8>> + Clone, labels: &ArrayRef) -> ArrayRef {
    Arc::new(DictionaryArray::new(numbers::<UInt8Type>(places), labels.clone()))
}

/// The schema of a file that holds such batches, in which [`coded`] columns are plain text.
pub fn stored_schema(batch: &RecordBatch) -> SchemaRef {
    let stored = |field: &Field| match field.data_type() {
        DataType::Dictionary(_, text) => field.clone().with_data_type(*text.clone()),
        _ => field.clone(),
    };
    let fields = batch.schema_ref().fields().iter().map(|field| stored(field));
    Arc::new(Schema::new(fields.collect::<Vec<_>>()))
}

macro_rules! number_cell {
    ($rust:ty, $stored:ty, $arrow:ty) => {
        impl Cell for $rust {
            fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>> + Clone) -> ArrayRef {
                Arc::new(numbers::<$arrow>(cells.map(|cell| cell.map(|&value| value as $stored))))
            }

            fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
                convert(array.as_primitive_opt::<$arrow>()?, |v| Self::try_from(v).ok())
            }
        }
    };
}

number_cell!(u32, i32, Int32Type);
number_cell!(u64, i64, Int64Type);
number_cell!(f64, f64, Float64Type);

impl Cell for bool {
    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>> + Clone) -> ArrayRef {
        Arc::new(cells.map(Option::<&bool>::copied).collect::<BooleanArray>())
    }

    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
        convert(array.as_boolean_opt()?, Some)
    }
}

impl Cell for String {
    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>> + Clone) -> ArrayRef {
        Arc::new(cells.collect::<StringArray>())
    }

    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
        text_cells(array, |text| Some(text.to_owned()))
    }
}

/// Parses each string of a text column, whichever of Arrow's layouts it has.
pub fn text_cells<T>(
    array: &dyn Array,
    parse: impl Fn(&str) -> Option<T>,
) -> Option<Vec<Option<T>>> {
    match array.data_type() {
        DataType::Utf8 => convert(array.as_string::<i32>(), parse),
        DataType::LargeUtf8 => convert(array.as_string::<i64>(), parse),
        DataType::Utf8View => convert(array.as_string_view(), parse),
        _ => None,
    }
}

fn convert<V, T>(
    values: impl IntoIterator<Item = Option<V>>,
    parse: impl Fn(V) -> Option<T>,
) -> Option<Vec<Option<T>>> {
    values.into_iter().map(|value| value.map_or(Some(None), |v| parse(v).map(Some))).collect()
}

/// Declares a struct and implements [`Row`] for it. A column that earlier releases did not write is
/// declared as `name: Type = value`, and has that value in their files.
#[macro_export]
macro_rules! table {
    ($(#[$doc:meta])* $vis:vis struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty $(= $absent:expr)?,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        $vis struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        impl $crate::store::row::Row for $name {
            fn to_batch(rows: &[Self]) -> arrow_array::RecordBatch {
                use $crate::store::row::Column;
                let columns = [$((
                    stringify!($field),
                    <$type as Column>::write(rows.iter().map(|row| &row.$field)),
                    <$type as Column>::NULLABLE,
                )),+];
                arrow_array::RecordBatch::try_from_iter_with_nullable(columns)
                    .expect("each column has a value for each row")
            }

            fn from_batch(
                batch: &arrow_array::RecordBatch,
            ) -> std::result::Result<Vec<Self>, &'static str> {
                $(let mut $field = batch
                    .column_by_name(stringify!($field))
                    .map(|array| <$type as $crate::store::row::Column>::read(array))
                    $(.or_else(|| Some(Some(vec![$absent; batch.num_rows()]))))?
                    .flatten()
                    .ok_or(stringify!($field))?
                    .into_iter();)+
                Ok(std::iter::from_fn(|| Some(Self { $($field: $field.next()?,)+ })).collect())
            }
        }
    };
}

/// Declares an enum that a table stores as text.
#[macro_export]
macro_rules! labels {
    ($(#[$doc:meta])* $vis:vis enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        $vis enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            $vis const ALL: &[Self] = &[$(Self::$variant),+];

            $vis fn label(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl $crate::store::row::Cell for $name {
            fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>> + Clone) -> arrow_array::ArrayRef {
                static LABELS: std::sync::OnceLock<arrow_array::ArrayRef> = std::sync::OnceLock::new();
                let labels = LABELS.get_or_init(|| {
                    std::sync::Arc::new(arrow_array::StringArray::from(vec![$($text),+]))
                });
                $crate::store::row::coded(cells.map(|cell| cell.map(|&value| value as u8)), labels)
            }

            fn cells(array: &dyn arrow_array::Array) -> Option<Vec<Option<Self>>> {
                $crate::store::row::text_cells(array, |text| {
                    Self::ALL.iter().copied().find(|value| value.label() == text)
                })
            }
        }
    };
}

pub use {labels, table};
