//! A table of text cells under a header, whatever file it came from.

use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

use super::numbers::{self, Mark, Number};
use super::{columnar, delimited, text};
use crate::error::{Error, Result};

const MOST_ROWS: usize = 20_000_000;
const MOST_CELLS: usize = 400_000_000;

#[derive(Debug)]
pub(crate) struct Table {
    name: String,
    header: Vec<String>,
    /// All cells, trimmed and end to end.
    text: String,
    /// Where each cell starts in `text`, then where the last one ends.
    bounds: Vec<u32>,
    rows: Vec<Span>,
    /// `None` for Parquet.
    delimiter: Option<u8>,
    has_decimal_points: OnceLock<bool>,
    has_decimal_commas: OnceLock<bool>,
}

/// Where a row is in the file, and which cells are its own. Empty cells at its end are left out.
#[derive(Clone, Copy, Debug)]
struct Span {
    line: u32,
    first_cell: u32,
    cells: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column(usize);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    span: Span,
}

impl Table {
    /// Reads delimited text, which may be compressed, or Parquet. The content decides which.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        if columnar::is_parquet(path) {
            return columnar::read(path, &name).map_err(|e| e.within(&name));
        }
        Self::from_text(&name, &text::read_text(path)?)
    }

    /// `name` stands for the file in messages.
    pub(crate) fn from_text(name: &str, text: &str) -> Result<Self> {
        delimited::read(name, text).map_err(|e| e.within(name))
    }

    pub(super) fn new(name: &str, header: Vec<String>, delimiter: Option<u8>) -> Self {
        Self {
            name: name.to_owned(),
            header,
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
            delimiter,
            has_decimal_points: OnceLock::new(),
            has_decimal_commas: OnceLock::new(),
        }
    }

    /// Adds a row of trimmed cells, unless all are empty.
    pub(super) fn push<'a>(
        &mut self,
        line: u32,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<()> {
        let first_cell = self.bounds.len() - 1;
        let mut filled = 0;
        for (index, cell) in cells.enumerate() {
            self.text.push_str(cell);
            self.bounds.push(self.text.len() as u32);
            if !cell.is_empty() {
                filled = index + 1;
            }
        }
        self.bounds.truncate(first_cell + filled + 1);
        if filled > 0 {
            self.rows.push(Span { line, first_cell: first_cell as u32, cells: filled as u32 });
        }
        if self.text.len() as u64 > text::MOST_BYTES {
            return Err(text::too_large());
        }
        Self::ensure_size(self.rows.len(), self.bounds.len())
    }

    pub(super) fn ensure_size(rows: usize, cells: usize) -> Result<()> {
        if rows <= MOST_ROWS && cells <= MOST_CELLS {
            return Ok(());
        }
        Err(Error::new(
            format!("the table has more than {MOST_ROWS} rows or {MOST_CELLS} cells"),
            "keep only the rows and columns that you need, for instance with DuckDB",
        ))
    }

    /// The file, as messages call it.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// The rows under the header, without the empty ones.
    pub(crate) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|&span| Row { table: self, span })
    }

    /// The column under the first of `aliases` that the header has. Only letters and digits are
    /// compared, in any case. Fails if two columns have that name.
    pub(crate) fn column(&self, aliases: &[&str]) -> Result<Option<Column>> {
        for alias in aliases {
            let mut found = (0..self.header.len()).filter(|&i| same_name(&self.header[i], alias));
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(only), None) => return Ok(Some(Column(only))),
                (Some(a), Some(b)) => {
                    let cause = format!("columns {} and {} are both `{alias}`", a + 1, b + 1);
                    return Err(Error::new(cause, "rename or remove one").within(&self.name));
                }
            }
        }
        Ok(None)
    }

    /// As [`column`](Self::column), but the column must be there.
    pub(crate) fn require(&self, aliases: &[&str]) -> Result<Column> {
        self.column(aliases)?.ok_or_else(|| {
            let names = format!("`{}`", aliases.join("` or `"));
            self.lacks(
                &format!("column {names}"),
                "add that column, or rename the one that holds it",
            )
        })
    }

    /// The error for a header without `what`, which shows the header that was found.
    pub(crate) fn lacks(&self, what: &str, remedy: impl Into<String>) -> Error {
        let header = excerpt(&self.header.join(", "), 400);
        Error::new(format!("{} has no {what}; its columns are: {header}", self.name), remedy)
    }

    /// The column's name as the file spells it.
    pub(crate) fn heading(&self, column: Column) -> &str {
        &self.header[column.0]
    }

    fn cell(&self, index: usize) -> &str {
        &self.text[self.bounds[index] as usize..self.bounds[index + 1] as usize]
    }

    /// Whether some cell can only be a number with this decimal mark.
    fn proves(&self, mark: Mark) -> bool {
        let known = match mark {
            Mark::Point => &self.has_decimal_points,
            Mark::Comma => &self.has_decimal_commas,
        };
        *known
            .get_or_init(|| (0..self.bounds.len() - 1).any(|i| numbers::proves(self.cell(i), mark)))
    }

    /// The decimal mark for a number such as 1,234 or 1.234, in which `written` may also group
    /// thousands. The table's other numbers decide.
    fn decimal_mark(&self, written: Mark) -> Option<Mark> {
        if written == Mark::Point && self.proves(Mark::Point) {
            return Some(Mark::Point);
        }
        match (self.proves(Mark::Point), self.proves(Mark::Comma)) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            // Semicolons are the delimiter of the countries that group thousands with points.
            _ if written == Mark::Point && self.delimiter != Some(b';') => Some(Mark::Point),
            _ => None,
        }
    }
}

impl<'a> Row<'a> {
    /// Its line in a text file, or its row in a Parquet file, counted from 1.
    pub(crate) fn line(self) -> u32 {
        self.span.line
    }

    /// The cell without the spaces around it.
    pub(crate) fn text(self, column: Column) -> &'a str {
        if column.0 < self.span.cells as usize {
            self.table.cell(self.span.first_cell as usize + column.0)
        } else {
            ""
        }
    }

    /// Whether it has more cells than the header, so that none can be trusted to be in its column.
    pub(crate) fn overflows(self) -> bool {
        self.span.cells as usize > self.table.header.len()
    }

    /// The cell as a finite number.
    pub(crate) fn number(self, column: Column) -> Result<f64> {
        if self.overflows() {
            return Err(self.error(
                format!(
                    "the row has {} cells, and the header {}",
                    self.span.cells,
                    self.table.header.len()
                ),
                "put quotes around cells that hold the delimiter, or write decimals with a point",
            ));
        }
        self.try_number(column)?.ok_or_else(|| self.unfit(column, "a number"))
    }

    /// `None` if the cell is not a finite number. Fails only if it could be either of two.
    pub(crate) fn try_number(self, column: Column) -> Result<Option<f64>> {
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
    pub(crate) fn unfit(self, column: Column, wanted: &str) -> Error {
        self.error(format!("{} is not {wanted}", self.quote(column)), "correct that cell")
    }

    /// An error that starts with the file and the line.
    pub(crate) fn error(self, cause: impl Display, remedy: impl Into<String>) -> Error {
        let unit = if self.table.delimiter.is_some() { "line" } else { "row" };
        Error::new(format!("{}, {unit} {}: {cause}", self.table.name, self.span.line), remedy)
    }

    /// The cell and its column, for a message.
    pub(crate) fn quote(self, column: Column) -> String {
        format!("\"{}\" in column `{}`", excerpt(self.text(column), 60), self.table.heading(column))
    }
}

fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    letters(a).eq(letters(b))
}

/// The start of a user's text, safe to print on a terminal.
fn excerpt(text: &str, most: usize) -> String {
    let shown = text.chars().take(most).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}
