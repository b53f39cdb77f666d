//! A table of text cells under a header, whatever file it came from.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use super::numbers::{self, Mark};
use super::{Reading, TimeZone, text};
use crate::error::{Error, Result};

const MOST_ROWS: usize = 20_000_000;
const MOST_CELLS: usize = 400_000_000;

#[derive(Debug)]
pub struct Table {
    name: String,
    header: Vec<String>,
    /// For each column, whether a look-up has found it.
    used: Vec<AtomicBool>,
    pub(super) format: Format,
    /// All cells, trimmed and end to end.
    text: String,
    /// Where each cell starts in `text`, then where the last one ends.
    bounds: Vec<u32>,
    pub(super) rows: Vec<Span>,
    has_decimal_points: OnceLock<bool>,
    has_decimal_commas: OnceLock<bool>,
}

/// What the file says of itself.
#[derive(Clone, Debug, Default)]
pub(super) struct Format {
    /// Only text has one.
    pub delimiter: Option<u8>,
    /// For the [`Reading`].
    pub facts: Vec<(&'static str, String)>,
    /// The coordinate system of each GeoParquet column, by the column's name.
    pub systems: Vec<(String, String)>,
    pub time_zones: Vec<(Column, TimeZone)>,
}

/// Where a row is in the file, and which cells are its own. Empty cells at its end are left out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub line: u32,
    pub first_cell: u32,
    pub cells: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column(pub(super) usize);

impl Table {
    pub(super) fn new(name: &str, header: Vec<String>, format: Format) -> Self {
        Self {
            name: name.to_owned(),
            used: header.iter().map(|_| AtomicBool::new(false)).collect(),
            header,
            format,
            text: String::new(),
            bounds: vec![0],
            rows: Vec::new(),
            has_decimal_points: OnceLock::new(),
            has_decimal_commas: OnceLock::new(),
        }
    }

    /// For the content of a text file in another `format`, which is then pushed row by row.
    pub fn with_header(name: &str, format: &str, header: &[&str]) -> Self {
        // Its rows are lines, and its numbers have decimal points.
        let format = Format {
            delimiter: Some(b','),
            facts: vec![("format", format.to_owned())],
            ..Format::default()
        };
        Self::new(name, header.iter().map(|&name| name.to_owned()).collect(), format)
    }

    /// Says in which system all its coordinates are.
    pub fn set_crs(&mut self, crs: &str) {
        self.format.systems =
            self.header.iter().map(|name| (name.clone(), crs.to_owned())).collect();
    }

    /// Adds a row of trimmed cells, unless all are empty.
    pub fn push<'a>(&mut self, line: u32, cells: impl Iterator<Item = &'a str>) -> Result<()> {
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

    pub(super) fn drop_last_row(&mut self) {
        if let Some(last) = self.rows.pop() {
            self.bounds.truncate(last.first_cell as usize + 1);
            self.text.truncate(self.bounds[last.first_cell as usize] as usize);
        }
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
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What messages call a row.
    pub fn row_word(&self) -> &'static str {
        if self.format.delimiter.is_some() { "line" } else { "row" }
    }

    pub fn columns(&self) -> impl ExactSizeIterator<Item = Column> + Clone + use<> {
        (0..self.header.len()).map(Column)
    }

    /// The column under the first of `aliases` that the header has. Only letters and digits are
    /// compared, in any case. Fails if two columns have that name. The column counts as used.
    pub fn column(&self, aliases: &[&str]) -> Result<Option<Column>> {
        for alias in aliases {
            let mut found = (0..self.header.len()).filter(|&i| same_name(&self.header[i], alias));
            match (found.next(), found.next()) {
                (None, _) => {}
                (Some(only), None) => {
                    self.used[only].store(true, Ordering::Relaxed);
                    return Ok(Some(Column(only)));
                }
                (Some(a), Some(b)) => {
                    let cause = format!("columns {} and {} are both `{alias}`", a + 1, b + 1);
                    return Err(Error::new(cause, "rename or remove one").within(&self.name));
                }
            }
        }
        Ok(None)
    }

    /// As [`column`](Self::column), but the column must be there.
    pub fn require(&self, aliases: &[&str]) -> Result<Column> {
        self.column(aliases)?.ok_or_else(|| {
            let names = format!("`{}`", aliases.join("` or `"));
            self.lacks(
                &format!("column {names}"),
                "add that column, or rename the one that holds it",
            )
        })
    }

    /// Takes back the use of a column that a look-up found.
    pub fn ignore(&self, column: Column) {
        self.used[column.0].store(false, Ordering::Relaxed);
    }

    pub fn used_columns(&self) -> Vec<Column> {
        self.columns().filter(|column| self.used[column.0].load(Ordering::Relaxed)).collect()
    }

    /// The file's format, and the columns that look-ups have found so far.
    pub fn reading(&self) -> Reading {
        let mut reading = Reading::of(&self.name);
        self.format.facts.iter().for_each(|(topic, taken)| reading.add(topic, excerpt(taken, 400)));
        let used = self.used_columns();
        for (topic, is_used) in [("columns used", true), ("columns ignored", false)] {
            let columns = self.columns().filter(|column| used.contains(column) == is_used);
            let names: Vec<_> =
                columns.map(|c| self.heading(c)).filter(|h| !h.is_empty()).collect();
            let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            reading.add(topic, excerpt(&names, 600));
        }
        reading
    }

    /// A note on the columns that no look-up has found, though their names hold one of `words`.
    /// `advice` says how to have them read.
    pub fn overlooked(&self, words: &str, advice: &str) -> Option<String> {
        let used = self.used_columns();
        let matters = |heading: &&str| words.split(' ').any(|word| letters(heading).contains(word));
        let unused = self.columns().filter(|column| !used.contains(column));
        let names: Vec<_> = unused.map(|column| self.heading(column)).filter(matters).collect();
        let names = excerpt(&names.join("`, `"), 300);
        (!names.is_empty()).then(|| {
            format!("{} has `{names}`, which may matter and is not read; {advice}", self.name)
        })
    }

    /// The coordinate system that the file gives for a column, such as "EPSG:4326".
    pub fn crs_of(&self, column: Column) -> Option<&str> {
        let found = self.format.systems.iter().find(|entry| entry.0 == self.heading(column));
        found.map(|entry| entry.1.as_str())
    }

    /// The zone that a Parquet file gives for a column of timestamps.
    pub fn time_zone(&self, column: Column) -> Option<TimeZone> {
        self.format.time_zones.iter().find(|entry| entry.0 == column).map(|entry| entry.1)
    }

    /// The error for a header without `what`, which shows the header that was found.
    pub fn lacks(&self, what: &str, remedy: impl Into<String>) -> Error {
        let header = excerpt(&self.header.join(", "), 400);
        Error::new(format!("{} has no {what}; its columns are: {header}", self.name), remedy)
    }

    /// The column's name as the file spells it.
    pub fn heading(&self, column: Column) -> &str {
        &self.header[column.0]
    }

    pub(super) fn cell(&self, index: usize) -> &str {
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
    pub(super) fn decimal_mark(&self, written: Mark) -> Option<Mark> {
        if written == Mark::Point && self.proves(Mark::Point) {
            return Some(Mark::Point);
        }
        match (self.proves(Mark::Point), self.proves(Mark::Comma)) {
            (true, false) => Some(Mark::Point),
            (false, true) => Some(Mark::Comma),
            // Semicolons are the delimiter of the countries that group thousands with points.
            _ if written == Mark::Point && self.format.delimiter != Some(b';') => Some(Mark::Point),
            _ => None,
        }
    }
}

/// Compares only letters and digits, in any case.
pub fn same_name(a: &str, b: &str) -> bool {
    letters(a) == letters(b)
}

/// A name in lower case, with only its letters and digits.
pub fn letters(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The start of a user's text, safe to print on a terminal.
pub(super) fn excerpt(text: &str, most: usize) -> String {
    let shown = text.chars().take(most).map(|c| if c.is_control() { ' ' } else { c });
    shown.chain(text.chars().nth(most).map(|_| '…')).collect()
}
