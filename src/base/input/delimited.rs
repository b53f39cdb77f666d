//! Delimited text: finds the delimiter and the header, then reads the rows.

use csv::{ReaderBuilder, StringRecord};

use super::Table;
use super::layout::{self, Record, SAMPLE, find_header};
use super::table::Format;
use crate::error::{Error, Result};

/// Of two that split a file equally well, the later one wins: decimal commas can pass for
/// delimiters, and nothing passes for a tab.
const DELIMITERS: [u8; 4] = *b",|;\t";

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
    let between =
        if delimiter == b'\t' { "tabs".to_owned() } else { format!("`{}`", delimiter as char) };
    let facts = vec![("format", format!("text with {between} between cells"))];
    let format = Format { delimiter: Some(delimiter), facts, ..Format::default() };
    layout::table(name, format, header, Records::new(text, delimiter))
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
