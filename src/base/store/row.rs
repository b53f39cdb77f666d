//! Rust structs as table rows. [`table!`] declares a row once, and its fields become the columns.

use std::sync::{Arc, OnceLock};

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{
    Array, ArrayRef, BooleanArray, DictionaryArray, PrimitiveArray, RecordBatch, StringArray,
    UInt8Array,
};
use arrow_buffer::{BooleanBuffer, NullBuffer};
use arrow_schema::{DataType, Field, Schema, SchemaRef};

/// A row of a Parquet table.
pub trait Row: Sized + Sync {
    fn to_batch(rows: &[Self]) -> RecordBatch;
    /// Fails with the name of a column that is missing or holds the wrong kind of value.
    fn from_batch(batch: &RecordBatch) -> Result<Vec<Self>, &'static str>;
}

/// `None` if each row has a value.
pub type Nulls = Option<NullBuffer>;

/// A value that a column can hold. Whole numbers are stored signed, so that they subtract safely in
/// pandas.
pub trait Cell: Sized {
    type Stored: Clone + Default;
    fn stored(&self) -> Self::Stored;
    fn array(values: Vec<Self::Stored>, nulls: Nulls) -> ArrayRef;
    /// `None` if the array has another type or an impossible value.
    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>>;
}

/// A field of a row: a [`Cell`], or an `Option` of one for a column with nulls.
pub trait Column: Sized {
    const NULLABLE: bool;
    type Cell: Cell;
    fn cell(&self) -> Option<&Self::Cell>;
    fn read(array: &dyn Array) -> Option<Vec<Self>>;
}

impl<T: Cell> Column for T {
    const NULLABLE: bool = false;
    type Cell = T;

    fn cell(&self) -> Option<&T> {
        Some(self)
    }

    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        T::cells(array)?.into_iter().collect()
    }
}

impl<T: Cell> Column for Option<T> {
    const NULLABLE: bool = true;
    type Cell = T;

    fn cell(&self) -> Option<&T> {
        self.as_ref()
    }

    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        T::cells(array)
    }
}

/// A column that is being filled. All of a table's are filled in one pass over its rows, which is
/// quicker to run and to compile than a pass for each.
pub struct Filling<T: Column> {
    values: Vec<<T::Cell as Cell>::Stored>,
    /// A bit for each row, if the column may hold nulls.
    present: Vec<u8>,
}

impl<T: Column> Filling<T> {
    #[inline(never)]
    pub fn new(rows: usize) -> Self {
        let present = vec![0; if T::NULLABLE { rows.div_ceil(8) } else { 0 }];
        Self { values: vec![Default::default(); rows], present }
    }

    #[inline]
    pub fn set(&mut self, row: usize, field: &T) {
        let Some(cell) = field.cell() else { return };
        self.values[row] = cell.stored();
        if T::NULLABLE {
            self.present[row / 8] |= 1 << (row % 8);
        }
    }

    #[inline(never)]
    pub fn finish(self) -> ArrayRef {
        let nulls = T::NULLABLE.then(|| nulls(self.present, self.values.len())).flatten();
        T::Cell::array(self.values, nulls)
    }
}

fn nulls(present: Vec<u8>, rows: usize) -> Nulls {
    let nulls = NullBuffer::new(BooleanBuffer::new(present.into(), 0, rows));
    (nulls.null_count() > 0).then_some(nulls)
}

/// A text column as places in `labels`, which copies no text.
pub fn coded(places: Vec<u8>, nulls: Nulls, labels: &ArrayRef) -> ArrayRef {
    Arc::new(DictionaryArray::new(UInt8Array::new(places.into(), nulls), labels.clone()))
}

/// That of one table, from its first batch on.
pub type KnownSchema = OnceLock<SchemaRef>;

/// Each of `fields` is a column's name, and whether it may hold nulls.
pub fn batch(schema: &KnownSchema, fields: &[(&str, bool)], columns: Vec<ArrayRef>) -> RecordBatch {
    let field = |(&(name, nullable), column): (&(&str, bool), &ArrayRef)| {
        Field::new(name, column.data_type().clone(), nullable)
    };
    let schema = schema.get_or_init(|| {
        Arc::new(Schema::new(fields.iter().zip(&columns).map(field).collect::<Vec<_>>()))
    });
    RecordBatch::try_new(schema.clone(), columns).expect("each column has a value for each row")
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
            type Stored = $stored;

            #[inline]
            fn stored(&self) -> $stored {
                *self as $stored
            }

            fn array(values: Vec<$stored>, nulls: Nulls) -> ArrayRef {
                Arc::new(PrimitiveArray::<$arrow>::new(values.into(), nulls))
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
    type Stored = bool;

    #[inline]
    fn stored(&self) -> bool {
        *self
    }

    fn array(values: Vec<bool>, nulls: Nulls) -> ArrayRef {
        Arc::new(BooleanArray::new(values.into(), nulls))
    }

    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
        convert(array.as_boolean_opt()?, Some)
    }
}

impl Cell for String {
    type Stored = String;

    fn stored(&self) -> String {
        self.clone()
    }

    fn array(values: Vec<String>, nulls: Nulls) -> ArrayRef {
        let (offsets, bytes, _) = StringArray::from_iter_values(values).into_parts();
        Arc::new(StringArray::new(offsets, bytes, nulls))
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
                use $crate::store::row::{Column, Filling, KnownSchema};
                static SCHEMA: KnownSchema = KnownSchema::new();
                let fields = &[$((stringify!($field), <$type as Column>::NULLABLE)),+];
                $(let mut $field = Filling::<$type>::new(rows.len());)+
                for (index, row) in rows.iter().enumerate() {
                    $($field.set(index, &row.$field);)+
                }
                $crate::store::row::batch(&SCHEMA, fields, vec![$($field.finish()),+])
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
            type Stored = u8;

            #[inline]
            fn stored(&self) -> u8 {
                *self as u8
            }

            fn array(places: Vec<u8>, nulls: $crate::store::row::Nulls) -> arrow_array::ArrayRef {
                static LABELS: std::sync::OnceLock<arrow_array::ArrayRef> = std::sync::OnceLock::new();
                let labels = LABELS.get_or_init(|| {
                    std::sync::Arc::new(arrow_array::StringArray::from(vec![$($text),+]))
                });
                $crate::store::row::coded(places, nulls, labels)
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
