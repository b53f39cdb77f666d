//! Delimited text: finds the delimiter and the header, then reads the rows.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord};

use super::{Table, numbers};
use crate::error::{Error, Result};

/// Of two that split a file equally well, the later one wins: decimal commas can pass for
/// delimiters, and nothing passes for a tab.
const DELIMITERS: [u8; 4] = *b",|;\t";
/// The header is among this many records at the top.
const SAMPLE: usize = 60;

pub(super) fn read(name: &str, text: &str) -> Result<Table> {
    let sample =
        |delimiter| Records::new(text, delimiter).take(SAMPLE).flatten().collect::<Vec<_>>();
    let delimiter = declared_delimiter(text)
        .or_else(|| DELIMITERS.into_iter().max_by_key(|&delimiter| fit(&sample(delimiter))))
        .unwrap_or(b',');
    let top = sample(delimiter);
    let is_unsplit = |header: &Record| {
        header.fields.len() == 1 && header.fields[0].bytes().any(|b| DELIMITERS.contains(&b))
    };
    let header = find_header(&top).filter(|header| !is_unsplit(header)).ok_or_else(|| {
        let cause =
            if text.trim().is_empty() { "the file is empty" } else { "the file has no header" };
        Error::new(cause, "start it with a line that names the columns")
    })?;
    let mut names: Vec<_> = header.cells().map(str::to_owned).collect();
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    let mut table = Table::new(name, names, Some(delimiter));
    for record in Records::new(text, delimiter) {
        let record = record?;
        // Files that were joined repeat their header.
        if record.line > header.line && !record.cells().eq(header.cells()) && !record.is_remark() {
            table.push(record.line, record.cells())?;
        }
    }
    Ok(table)
}

/// Excel's `sep=;` on the first line.
fn declared_delimiter(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => Some(*delimiter),
        _ => None,
    }
}

/// How well a delimiter splits the top of a file: whether it splits a header, then how many records
/// are as wide as that.
fn fit(top: &[Record]) -> (bool, usize) {
    let width = find_header(top).map_or(0, |header| header.fields.len());
    (width > 1, top.iter().filter(|record| record.fields.len() == width).count())
}

/// The first of the fullest records without a number, above the first full record with one. A title
/// has fewer cells, and a wrong choice shows as a missing column.
fn find_header(top: &[Record]) -> Option<&Record> {
    let has_number = |record: &Record| record.cells().any(|cell| numbers::parse(cell).is_some());
    let top_rows = || top.iter().filter(|record| !record.is_remark());
    let widest = top_rows().map(Record::filled).max()?;
    let above_data =
        top_rows().take_while(|record| !has_number(record) || record.filled() < widest);
    above_data.filter(|record| !has_number(record)).min_by_key(|record| Reverse(record.filled()))
}

struct Record {
    line: u32,
    fields: StringRecord,
}

impl Record {
    fn cells(&self) -> impl Iterator<Item = &str> {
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

    /// A comment that reads as a sentence, unlike the header in "# time,from,to" or a row for "#12".
    fn is_remark(&self) -> bool {
        self.fields[0].starts_with('#')
            && (self.fields.len() == 1 || self.fields[0].matches(' ').count() > 1)
    }
}

/// The records that are not empty, each with the line on which it starts.
struct Records<'a> {
    text: &'a [u8],
    reader: csv::Reader<&'a [u8]>,
    fields: StringRecord,
}

impl<'a> Records<'a> {
    fn new(text: &'a str, delimiter: u8) -> Self {
        let text = text.as_bytes();
        let reader = ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text);
        Self { text, reader, fields: StringRecord::new() }
    }

    fn read(&mut self) -> Result<Option<Record>> {
        let start = self.reader.position().clone();
        let found = self.reader.read_record(&mut self.fields);
        if !found.map_err(|e| Error::new(e.to_string(), "save the file as UTF-8 CSV"))? {
            return Ok(None);
        }
        let raw = &self.text[start.byte() as usize..self.reader.position().byte() as usize];
        let blank_lines = raw.iter().take_while(|&&b| b == b'\n').count();
        let line = (start.line() as usize + blank_lines) as u32;
        if self.fields.iter().any(|field| field.contains('\n') && !is_quoted(field, raw)) {
            return Err(Error::new(
                format!("a quote on line {line} is never closed, and swallows the lines after it"),
                "close or remove that quote",
            ));
        }
        Ok(Some(Record { line, fields: self.fields.clone() }))
    }
}

/// Whether `field` stands in the `raw` record between proper quotes. A stray quote runs to the end
/// of the file or to the next cell that opens with one, and leaves no such trace.
fn is_quoted(field: &str, raw: &[u8]) -> bool {
    String::from_utf8_lossy(raw).contains(&format!("\"{}\"", field.replace('"', "\"\"")))
}

impl Iterator for Records<'_> {
    type Item = Result<Record>;

    fn next(&mut self) -> Option<Result<Record>> {
        loop {
            match self.read() {
                Ok(Some(record)) if record.cells().all(str::is_empty) => {}
                other => return other.transpose(),
            }
        }
    }
}
