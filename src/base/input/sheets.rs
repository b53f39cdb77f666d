//! Excel and OpenDocument workbooks, spelled out as text so that they are read exactly as CSV is.

use std::cmp::Reverse;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Range, Reader, SheetType, SheetVisible};

use super::arrays::spell_duration;
use super::layout::{self, Record, SAMPLE, find_header};
use super::table::{Format, excerpt};
use super::{Table, same_name};
use crate::error::{Error, Result};

const DAY_MS: f64 = 86_400_000.0;
/// No date of a trip is this few days after 1900, so such a cell holds a time of day or a duration.
const FIRST_DATE: f64 = 366.0;

/// Reads the `wanted` sheet, or else the longest that is not hidden.
pub(super) fn read(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Table> {
    // The decoder trusts some of the lengths that a file states, and panics if they are wrong.
    let (cells, fact) = catch_unwind(AssertUnwindSafe(|| choose(bytes, wanted)))
        .unwrap_or_else(|_| Err(damaged("a part does not match its description")))?;
    let first_row = cells.start().map_or(0, |(row, _)| row) + 1;
    let records = || {
        let record =
            |(line, row): (u32, &[Data])| Record { line, fields: row.iter().map(spell).collect() };
        (first_row..)
            .zip(cells.rows())
            .map(record)
            .filter(|r| r.cells().any(|cell| !cell.is_empty()))
    };
    let top: Vec<_> = records().take(SAMPLE).collect();
    let header = find_header(&top).ok_or_else(|| {
        Error::new(
            format!("the {fact} has no header"),
            "start it with a row that names the columns",
        )
    })?;
    let format = Format { facts: vec![("format", fact)], ..Format::default() };
    layout::table(name, format, header, records().map(Ok))
}

/// The cells of a sheet, and words that say which it is.
fn choose(bytes: &[u8], wanted: Option<&str>) -> Result<(Range<Data>, String)> {
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let all = excerpt(&book.sheet_names().join(", "), 300);
    let mut sheets = Vec::new();
    for sheet in book.sheets_metadata().to_vec() {
        let is_shown = sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible;
        if wanted.map_or(is_shown, |wanted| same_name(wanted, &sheet.name)) {
            sheets.push((book.worksheet_range(&sheet.name).map_err(damaged)?, sheet.name));
        }
    }
    let is_choice = sheets.iter().filter(|(cells, _)| !cells.is_empty()).count() > 1;
    let (cells, name) =
        sheets.into_iter().min_by_key(|(cells, _)| Reverse(cells.height())).ok_or_else(|| {
            let cause = format!("the workbook has no such sheet; its sheets are: {all}");
            Error::new(cause, "name one of them")
        })?;
    let among = if is_choice { format!(", the longest of {all}") } else { String::new() };
    Ok((cells, format!("sheet \"{}\"{among}", excerpt(&name, 60))))
}

fn spell(cell: &Data) -> String {
    match cell {
        Data::DateTime(time) if time.is_duration() || time.as_f64() < FIRST_DATE => {
            spell_duration((time.as_f64() * DAY_MS).round() as i64)
        }
        Data::DateTime(time) => time.as_datetime().map(|time| time.to_string()).unwrap_or_default(),
        // OpenDocument writes 08:15 as PT08H15M00S.
        Data::DurationIso(text) => text.replace(['P', 'T', 'S'], "").replace(['H', 'M'], ":"),
        other => other.to_string(),
    }
}

fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the spreadsheet is damaged, locked or of an unsupported kind: {why}"),
        "save it again as .xlsx without a password, or as CSV",
    )
}
