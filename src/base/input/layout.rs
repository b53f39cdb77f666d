//! What people put around the rows of a table: titles, the header, remarks and totals.

use std::cmp::Reverse;

use csv::StringRecord;

use super::numbers::{self, Number};
use super::table::Format;
use super::{Column, Row, Table, same_name};
use crate::error::Result;

/// The header is among this many records at the top.
pub(super) const SAMPLE: usize = 60;
const TOTAL: [&str; 12] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "totale",
    "totaal",
    "totaux",
    "total général",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "合计",
];

/// The table of the `records` under `header`.
pub(super) fn table(
    name: &str,
    format: Format,
    header: &Record,
    records: impl Iterator<Item = Result<Record>>,
) -> Result<Table> {
    let mut names: Vec<_> = header.cells().map(str::to_owned).collect();
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    let mut table = Table::new(name, names, format);
    for record in records {
        let record = record?;
        // Files that were joined repeat their header.
        if record.line > header.line && !record.cells().eq(header.cells()) && !record.is_remark() {
            table.push(record.line, record.cells())?;
        }
    }
    if let Some(line) = line_of_totals(&table) {
        table.drop_last_row();
        let fact = format!("{} {line}, which holds totals", table.row_word());
        table.format.facts.push(("left out", fact));
    }
    Ok(table)
}

/// The first of the fullest records without a number, above the first full record with one. A title
/// has fewer cells, and a wrong choice shows as a missing column.
pub(super) fn find_header(top: &[Record]) -> Option<&Record> {
    let top_rows = || top.iter().filter(|record| !record.is_remark());
    let widest = top_rows().map(Record::filled).max()?;
    let above_data =
        top_rows().take_while(|record| !record.has_number() || record.filled() < widest);
    let names = above_data
        .filter(|record| !record.has_number())
        .min_by_key(|record| Reverse(record.filled()));
    let is_title = names.is_none_or(|names| names.filled() == 1 || 2 * names.filled() < widest);
    is_title.then(|| matrix_header(top)).flatten().or(names)
}

/// The header of a matrix between numbered places. Its corner is empty, or is a word while the
/// numbers after it come back as the labels of rows.
fn matrix_header(top: &[Record]) -> Option<&Record> {
    let at = top.iter().position(|record| record.has_number() && record.filled() > 1)?;
    let (header, below) = (&top[at], &top[at + 1..]);
    let corner = header.cells().next()?;
    let labels = || below.iter().filter_map(|record| record.cells().next());
    let is_matrix = if corner.is_empty() {
        labels().next().is_some_and(|label| !label.is_empty())
    } else {
        let repeated =
            labels().filter(|label| header.cells().skip(1).any(|cell| plain(cell) == plain(label)));
        numbers::parse(corner).is_none()
            && labels().next().and_then(numbers::parse).is_some()
            && 2 * repeated.count() > below.len()
    };
    is_matrix.then_some(header)
}

/// A matrix is often saved with its labels spelled as its cells are: 2.0 or 2E+00 for 2.
fn plain(label: &str) -> String {
    match numbers::parse(label) {
        Some(Number::Sure(id))
            if id.fract() == 0.0 && !label.bytes().all(|b| b.is_ascii_digit()) =>
        {
            id.to_string()
        }
        _ => label.to_owned(),
    }
}

/// The last row, if it starts with a word for a total and has a gap or the sum of a column. The
/// word alone could be a place's name.
fn line_of_totals(table: &Table) -> Option<u32> {
    let above = table.rows().take(table.rows().len().checked_sub(1)?);
    let last = table.rows().last()?;
    let filled = |row: Row| table.columns().filter(|&c| !row.text(c).is_empty()).count();
    let label = table.columns().map(|column| last.text(column)).find(|cell| !cell.is_empty())?;
    if !Table::is_total(label) {
        return None;
    }
    let adds_up = |column: Column| {
        let number = |row: Row| row.try_number(column).ok().flatten();
        let sum: f64 = above.clone().filter_map(number).sum();
        number(last).is_some_and(|total| total != 0.0 && (total - sum).abs() <= 0.005 * total.abs())
    };
    let has_gap = filled(last) < above.clone().map(filled).min()?;
    (has_gap || table.columns().any(adds_up)).then(|| last.line())
}

impl Table {
    fn is_total(label: &str) -> bool {
        TOTAL.iter().any(|word| same_name(word, label))
    }

    /// A matrix as a table under `header` of a row's label, a column's label and their cell. Cells
    /// that are empty or 0, and a column of totals, are left out.
    pub fn unpivot(&self, labels: Column, header: [&str; 3]) -> Result<Self> {
        let mut long =
            Self::new(self.name(), header.map(str::to_owned).into(), self.format.clone());
        let columns: Vec<_> = self
            .columns()
            .filter(|&column| column != labels && !Self::is_total(self.heading(column)))
            .collect();
        for row in self.rows() {
            for &column in columns.iter().filter(|&&column| !row.is_blank(column)) {
                if row.number(column)? != 0.0 {
                    let (from, to) = (plain(row.text(labels)), plain(self.heading(column)));
                    long.push(row.line(), [&*from, &*to, row.text(column)].into_iter())?;
                }
            }
        }
        Ok(long)
    }
}

/// A line of text or a row of a sheet, with at least one field.
pub(super) struct Record {
    pub line: u32,
    pub fields: StringRecord,
}

impl Record {
    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| {
            // Quotes are left on by a space after the delimiter, and by Excel's ="007".
            let field = field.trim();
            let quoted = field.strip_prefix("=\"").or_else(|| field.strip_prefix('"'));
            let inner = quoted.and_then(|rest| rest.strip_suffix('"'));
            inner.filter(|inner| !inner.contains('"')).map_or(field, str::trim)
        })
    }

    fn filled(&self) -> usize {
        self.cells().filter(|cell| !cell.is_empty()).count()
    }

    fn has_number(&self) -> bool {
        self.cells().any(|cell| numbers::parse(cell).is_some())
    }

    /// Markdown's fence, or a comment that reads as a sentence, unlike the header in
    /// "# time,from,to" or a row for "#12".
    fn is_remark(&self) -> bool {
        let first = &self.fields[0];
        first.starts_with("```")
            || first.starts_with('#') && (self.fields.len() == 1 || first.matches(' ').count() > 1)
    }
}
