//! One row of a table: its cells as text or numbers, and errors that point to it.

use std::fmt::Display;

use super::numbers::{self, Number};
use super::table::{Column, Span, Table, excerpt};
use crate::error::{Error, Result};

const NO_VALUE: [&str; 12] =
    ["", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n", "-", "."];

#[derive(Clone, Copy, Debug)]
pub struct Row<'a> {
    table: &'a Table,
    span: Span,
}

impl Table {
    /// The rows under the header, without the empty ones.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&span| Row { table: self, span })
    }

    /// For a table in which each row counts: it has some, and none overflows. Each is one `what`.
    pub fn whole_rows(&self, what: &str) -> Result<Vec<Row<'_>>> {
        if let Some(row) = self.rows().find(|row| row.overflows()) {
            return Err(row.error(
                "the row has more cells than the header",
                "put quotes around cells that hold the delimiter",
            ));
        }
        if self.rows.is_empty() {
            let cause = format!("{} lists no {what}", self.name());
            return Err(Error::new(cause, "give it a row for each, or leave the file out"));
        }
        Ok(self.rows().collect())
    }
}

impl<'a> Row<'a> {
    /// Its line in a text file, or its row in a sheet or in Parquet, counted from 1.
    pub fn line(self) -> u32 {
        self.span.line
    }

    /// The cell without the spaces around it.
    pub fn text(self, column: Column) -> &'a str {
        if column.0 < self.span.cells as usize {
            self.table.cell(self.span.first_cell as usize + column.0)
        } else {
            ""
        }
    }

    /// Whether the cell is empty, or holds one of the words that programs write for no value.
    pub fn is_blank(self, column: Column) -> bool {
        NO_VALUE.iter().any(|word| word.eq_ignore_ascii_case(self.text(column)))
    }

    /// Whether it has more cells than the header, so that none can be trusted to be in its column.
    pub fn overflows(self) -> bool {
        self.span.cells as usize > self.table.columns().len()
    }

    /// The cell as a finite number.
    pub fn number(self, column: Column) -> Result<f64> {
        if self.overflows() {
            return Err(self.error(
                format!(
                    "the row has {} cells, and the header {}",
                    self.span.cells,
                    self.table.columns().len()
                ),
                "put quotes around cells that hold the delimiter, or write decimals with a point",
            ));
        }
        self.try_number(column)?.ok_or_else(|| self.unfit(column, "a number"))
    }

    /// `None` if the cell is not a finite number. Fails only if it could be either of two.
    pub fn try_number(self, column: Column) -> Result<Option<f64>> {
        match numbers::parse(self.text(column)) {
            None => Ok(None),
            Some(Number::Sure(value)) => Ok(Some(value)),
            Some(Number::Either { mark, decimal, grouped }) => {
                match self.table.decimal_mark(mark) {
                    Some(found) => Ok(Some(if found == mark { decimal } else { grouped })),
                    None => Err(self.error(
                        format!("{} is ambiguous: {decimal} or {grouped}", self.quote(column)),
                        "save the file with commas between cells, decimal points and no thousands separators",
                    )),
                }
            }
        }
    }

    /// The error for a cell that is not `wanted`, as in "a number".
    pub fn unfit(self, column: Column, wanted: &str) -> Error {
        self.error(format!("{} is not {wanted}", self.quote(column)), "correct that cell")
    }

    /// An error that starts with the file and the line.
    pub fn error(self, cause: impl Display, remedy: impl Into<String>) -> Error {
        let (file, unit) = (self.table.name(), self.table.row_word());
        Error::new(format!("{file}, {unit} {}: {cause}", self.span.line), remedy)
    }

    /// The cell and its column, for a message.
    pub fn quote(self, column: Column) -> String {
        format!("\"{}\" in column `{}`", excerpt(self.text(column), 60), self.table.heading(column))
    }
}
