//! Opens a table of any format. The content decides which, not the name.

use std::io::Cursor;
use std::path::Path;

use zip::ZipArchive;

use super::{Parts, Table, delimited, formats, matsim, sheets, text};
use crate::error::{Error, Result};

const ZIP: &[u8] = b"PK\x03\x04";
const XLS: &[u8] = b"\xd0\xcf\x11\xe0";
/// Each kind of zipped workbook has one of these entries.
const WORKBOOK_ENTRIES: [&str; 3] = ["xl/workbook.xml", "xl/workbook.bin", "content.xml"];

impl Table {
    /// Reads delimited text, which may be compressed, a workbook, Parquet or a folder of Parquet,
    /// or MATSim's plans or vehicles.
    pub fn read(path: &Path) -> Result<Self> {
        Self::read_sheet(path, None)
    }

    /// As [`read`](Self::read), with a choice of a workbook's sheet.
    pub fn read_sheet(path: &Path, sheet: Option<&str>) -> Result<Self> {
        if let Some(parts) = Parts::open(path)? {
            return parts.whole();
        }
        let name = path.display().to_string();
        from_bytes(&name, text::read_bytes(path)?, sheet).map_err(|e| e.within(&name))
    }

    /// `name` stands for the file in messages.
    pub fn from_text(name: &str, text: &str) -> Result<Self> {
        delimited::read(name, text).map_err(|e| e.within(name))
    }
}

fn from_bytes(name: &str, mut bytes: Vec<u8>, sheet: Option<&str>) -> Result<Table> {
    if bytes.starts_with(XLS) {
        return sheets::read(name, &bytes, sheet);
    }
    if bytes.starts_with(ZIP) {
        let mut archive = ZipArchive::new(Cursor::new(&bytes)).map_err(damaged)?;
        if WORKBOOK_ENTRIES.iter().any(|entry| archive.index_for_name(entry).is_some()) {
            return sheets::read(name, &bytes, sheet);
        }
        bytes = only_file(&mut archive)?;
    }
    let (text, encoding) = text::decode(bytes)?;
    if let Some(table) = matsim::read(name, &text) {
        return table;
    }
    formats::refuse_other_text(&text)?;
    let mut table = delimited::read(name, &text)?;
    table.format.facts[0].1.insert_str(0, &format!("{encoding} "));
    Ok(table)
}

fn only_file(archive: &mut ZipArchive<Cursor<&Vec<u8>>>) -> Result<Vec<u8>> {
    let is_content = |name: &String| !name.ends_with('/') && !name.starts_with("__MACOSX");
    let names: Vec<_> =
        archive.file_names().flatten().map(String::from).filter(is_content).collect();
    let has = |end: &str| names.iter().any(|name| name.ends_with(end));
    let (what, remedy) = match names.as_slice() {
        [only] => {
            let entry = archive.by_name(only).map_err(damaged)?;
            let bytes = text::read_limited(entry, 0).map_err(damaged)?;
            let fits = bytes.len() as u64 <= text::MOST_BYTES;
            return if fits { Ok(bytes) } else { Err(text::too_large()) };
        }
        _ if has("stop_times.txt") => {
            ("a GTFS timetable".to_owned(), "use a table of the trips that passengers ask for")
        }
        _ if has(".shp") => (
            "a zipped shapefile".to_owned(),
            "name zones in `demand.zones`; convert points to CSV with ogr2ogr",
        ),
        _ => (format!("a zip archive of {} files", names.len()), "unpack it, and name one of them"),
    };
    Err(Error::new(format!("the file is {what}"), remedy))
}

fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(
        format!("the zip archive or spreadsheet is cut short or damaged: {why}"),
        "copy or download it again",
    )
}
