//! A table as CSV.

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{Array, RecordBatch};
use arrow_schema::DataType;

/// Numbers keep all their digits, and a null is an empty field.
pub(super) fn csv(batch: &RecordBatch) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let mut write =
        |fields: Vec<String>| writer.write_record(fields).expect("memory takes any row");
    write(batch.schema().fields().iter().map(|field| inert(field.name())).collect());
    for row in 0..batch.num_rows() {
        write(batch.columns().iter().map(|column| field(column, row)).collect());
    }
    writer.into_inner().expect("memory takes any row")
}

fn field(column: &dyn Array, row: usize) -> String {
    match column.data_type() {
        _ if column.is_null(row) => String::new(),
        DataType::Boolean => column.as_boolean().value(row).to_string(),
        DataType::Int32 => column.as_primitive::<Int32Type>().value(row).to_string(),
        DataType::Int64 => column.as_primitive::<Int64Type>().value(row).to_string(),
        DataType::Float64 => column.as_primitive::<Float64Type>().value(row).to_string(),
        _ => inert(column.as_string::<i32>().value(row)),
    }
}

/// An apostrophe in front keeps a spreadsheet from running the text as a formula.
fn inert(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}
