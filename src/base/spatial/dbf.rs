//! The properties of a shapefile's shapes.

use std::fmt::Display;
use std::io::Cursor;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use shapefile::dbase::encoding::EncodingRs;
use shapefile::dbase::{self, FieldValue};

use crate::error::{Error, Result};
use crate::input::letters;

const DELETED: u8 = b'*';
/// Values of the header's "language driver", each with its code page. ESRI lists them.
const DRIVERS: [(u8, u16); 17] = [
    (0x03, 1252),
    (0x13, 932),
    (0x26, 866),
    (0x4d, 936),
    (0x4e, 949),
    (0x4f, 950),
    (0x50, 874),
    (0x65, 866),
    (0x78, 950),
    (0x79, 949),
    (0x7a, 936),
    (0x7b, 932),
    (0x7c, 874),
    (0xc8, 1250),
    (0xc9, 1251),
    (0xca, 1254),
    (0xcb, 1253),
];

type Properties = Vec<(String, String)>;

/// One for each shape, or `None` if its row is marked as deleted. It panics at a wrong length.
pub(super) fn records(dbf: &[u8], cpg: Option<&[u8]>) -> Result<Vec<Option<Properties>>> {
    let number =
        |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let (count, body, width) =
        (number(&dbf[4..8]), &dbf[number(&dbf[8..10])..], number(&dbf[10..12]));
    let encoding = EncodingRs::from(encoding(body, dbf[29], cpg)?);
    let mut reader = dbase::ReaderBuilder::new()
        .with_encoding(encoding)
        .build(Cursor::new(dbf))
        .map_err(damaged)?;
    let names: Vec<_> = reader.fields().iter().map(|field| field.name().to_owned()).collect();
    let properties = |record: dbase::Record| {
        let value = |name: &String| record.get(name).and_then(text).unwrap_or_default();
        names.iter().map(|name| (name.clone(), value(name))).collect()
    };
    // The reader passes over deleted rows, whose shapes stay in their own file.
    let mut live = reader.read().map_err(damaged)?.into_iter().map(properties);
    let record = |row: &[u8]| match row[0] {
        DELETED => Ok(None),
        _ => live.next().map(Some).ok_or_else(|| damaged("a row of its .dbf file is missing")),
    };
    body.chunks_exact(width).take(count).map(record).collect()
}

/// That of the `.cpg` file, else UTF-8 if the text is that, else that of the header.
fn encoding(body: &[u8], driver: u8, cpg: Option<&[u8]>) -> Result<&'static Encoding> {
    let label = String::from_utf8_lossy(cpg.unwrap_or_default());
    let label = label.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    if body.is_ascii() || label.is_empty() && str::from_utf8(body).is_ok() {
        return Ok(UTF_8);
    }
    if label.is_empty() {
        let page = DRIVERS.iter().find(|known| known.0 == driver);
        return Ok(page.and_then(|known| codepage::to_encoding(known.1)).unwrap_or(WINDOWS_1252));
    }
    // ESRI writes "1252", "ANSI 1252" and "88591".
    let digits = letters(label).replace(char::is_alphabetic, "");
    let by_number = || match digits.strip_prefix("8859") {
        Some(part) => Encoding::for_label(format!("iso-8859-{part}").as_bytes()),
        None => codepage::to_encoding(digits.parse().ok()?),
    };
    Encoding::for_label(label.as_bytes()).or_else(by_number).ok_or_else(|| {
        Error::new(
            format!(
                "its .cpg file names the encoding {:?}, which odtsim does not know",
                format!("{label:.40}")
            ),
            "save it again in UTF-8, as `ogr2ogr -lco ENCODING=UTF-8` does",
        )
    })
}

fn text(value: &FieldValue) -> Option<String> {
    Some(match value {
        FieldValue::Character(text) => text.as_ref()?.trim().to_owned(),
        FieldValue::Numeric(number) => number.as_ref()?.to_string(),
        FieldValue::Float(number) => number.as_ref()?.to_string(),
        FieldValue::Double(number) | FieldValue::Currency(number) => number.to_string(),
        FieldValue::Integer(number) => number.to_string(),
        FieldValue::Logical(truth) => truth.as_ref()?.to_string(),
        FieldValue::Date(date) => date.as_ref()?.to_string(),
        FieldValue::DateTime(_) | FieldValue::Memo(_) => return None,
    })
}

pub(super) fn damaged(why: impl Display) -> Error {
    Error::new(
        format!("the shapefile is cut short or damaged: {why}"),
        "copy or download it again, or export the layer anew from a GIS",
    )
}
