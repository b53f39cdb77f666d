//! Rust structs as table rows. [`table!`] declares a row once, and its fields become the columns.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{Array, ArrayRef, BooleanArray, PrimitiveArray, RecordBatch, StringArray};
use arrow_schema::{DataType, Field, Schema};

/// A row of a Parquet table.
pub(crate) trait Row: Sized + Sync {
    fn fields() -> Vec<Field>;
    /// The column at `index` in [`fields`](Self::fields).
    fn column(rows: &[Self], index: usize) -> ArrayRef;
    /// Fails with the name of a column that is missing or holds the wrong kind of value.
    fn from_batch(batch: &RecordBatch) -> Result<Vec<Self>, &'static str>;

    fn to_batch(rows: &[Self]) -> RecordBatch {
        let fields = Self::fields();
        let columns = (0..fields.len()).map(|index| Self::column(rows, index)).collect();
        RecordBatch::try_new(Arc::new(Schema::new(fields)), columns)
            .expect("the fields and the columns come from one declaration")
    }
}

/// A value that a column can hold. Whole numbers are stored signed, so that they subtract safely in
/// pandas.
pub(crate) trait Cell: Sized {
    const TYPE: DataType;
    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>>) -> ArrayRef
    where
        Self: 'a;
    /// `None` if the array has another type or an impossible value.
    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>>;
}

/// A field of a row: a [`Cell`], or an `Option` of one for a column with nulls.
pub(crate) trait Column: Sized {
    fn field(name: &str) -> Field;
    fn write<'a>(values: impl Iterator<Item = &'a Self>) -> ArrayRef
    where
        Self: 'a;
    fn read(array: &dyn Array) -> Option<Vec<Self>>;
}

impl<T: Cell> Column for T {
    fn field(name: &str) -> Field {
        Field::new(name, T::TYPE, false)
    }

    fn write<'a>(values: impl Iterator<Item = &'a Self>) -> ArrayRef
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
    fn field(name: &str) -> Field {
        Field::new(name, T::TYPE, true)
    }

    fn write<'a>(values: impl Iterator<Item = &'a Self>) -> ArrayRef
    where
        Self: 'a,
    {
        T::array(values.map(Option::as_ref))
    }

    fn read(array: &dyn Array) -> Option<Vec<Self>> {
        T::cells(array)
    }
}

macro_rules! number_cell {
    ($rust:ty, $stored:ty, $arrow:ty, $data_type:ident) => {
        impl Cell for $rust {
            const TYPE: DataType = DataType::$data_type;

            fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>>) -> ArrayRef {
                // Two plain vectors fill faster than Arrow's builder does.
                let (values, present): (Vec<_>, Vec<bool>) = cells
                    .map(|cell| (cell.map_or(0 as $stored, |&v| v as $stored), cell.is_some()))
                    .unzip();
                let complete = !present.contains(&false);
                Arc::new(PrimitiveArray::<$arrow>::new(
                    values.into(),
                    (!complete).then(|| present.into()),
                ))
            }

            fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
                convert(array.as_primitive_opt::<$arrow>()?, |v| Self::try_from(v).ok())
            }
        }
    };
}

number_cell!(u32, i32, Int32Type, Int32);
number_cell!(u64, i64, Int64Type, Int64);
number_cell!(f64, f64, Float64Type, Float64);

impl Cell for bool {
    const TYPE: DataType = DataType::Boolean;

    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>>) -> ArrayRef {
        Arc::new(cells.map(Option::<&bool>::copied).collect::<BooleanArray>())
    }

    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
        convert(array.as_boolean_opt()?, Some)
    }
}

impl Cell for String {
    const TYPE: DataType = DataType::Utf8;

    fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>>) -> ArrayRef {
        Arc::new(cells.collect::<StringArray>())
    }

    fn cells(array: &dyn Array) -> Option<Vec<Option<Self>>> {
        text_cells(array, |text| Some(text.to_owned()))
    }
}

/// Parses each string of a text column, whichever of Arrow's layouts it has.
pub(crate) fn text_cells<T>(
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

/// Declares a struct and implements [`Row`] for it.
macro_rules! table {
    ($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        pub(crate) struct $name {
            $($(#[$field_doc])* pub $field: $type,)+
        }

        impl $crate::store::row::Row for $name {
            fn fields() -> Vec<arrow_schema::Field> {
                vec![$(<$type as $crate::store::row::Column>::field(stringify!($field))),+]
            }

            fn column(rows: &[Self], index: usize) -> arrow_array::ArrayRef {
                let columns: &[fn(&[Self]) -> arrow_array::ArrayRef] = &[$(|rows| {
                    <$type as $crate::store::row::Column>::write(rows.iter().map(|row| &row.$field))
                }),+];
                columns[index](rows)
            }

            fn from_batch(
                batch: &arrow_array::RecordBatch,
            ) -> std::result::Result<Vec<Self>, &'static str> {
                $(let mut $field = batch
                    .column_by_name(stringify!($field))
                    .and_then(|array| <$type as $crate::store::row::Column>::read(array))
                    .ok_or(stringify!($field))?
                    .into_iter();)+
                Ok(std::iter::from_fn(|| Some(Self { $($field: $field.next()?,)+ })).collect())
            }
        }
    };
}

/// Declares an enum that a table stores as text.
macro_rules! labels {
    ($(#[$doc:meta])* enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(crate) enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
        }

        impl $name {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            pub(crate) fn label(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl $crate::store::row::Cell for $name {
            const TYPE: arrow_schema::DataType = arrow_schema::DataType::Utf8;

            fn array<'a>(cells: impl Iterator<Item = Option<&'a Self>>) -> arrow_array::ArrayRef {
                let labels = cells.map(|cell| cell.map(|value| value.label()));
                std::sync::Arc::new(labels.collect::<arrow_array::StringArray>())
            }

            fn cells(array: &dyn arrow_array::Array) -> Option<Vec<Option<Self>>> {
                $crate::store::row::text_cells(array, |text| {
                    Self::ALL.iter().copied().find(|value| value.label() == text)
                })
            }
        }
    };
}

pub(crate) use {labels, table};
