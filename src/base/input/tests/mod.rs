//! Files as people save them give what a clean file gives, or an error that says why not.

mod properties;

use std::io::Write;
use std::sync::Arc;

use arrow_array::{
    ArrayRef, Float32Array, Int64Array, LargeStringArray, RecordBatch, TimestampMicrosecondArray,
};
use parquet::arrow::ArrowWriter;

use super::{DateOrder, Moment, Table, text};
use crate::error::Result;

const CLEAN: &str = "name,length_m\nFélix,1234.5\nGare,-0.25\n";

fn read(bytes: &[u8]) -> Result<Table> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    Table::read(file.path())
}

fn content(bytes: &[u8]) -> Result<Vec<(String, f64)>> {
    let table = read(bytes)?;
    let (name, length) = (table.require(&["name"])?, table.require(&["length_m"])?);
    table.rows().map(|row| Ok((row.text(name).to_owned(), row.number(length)?))).collect()
}

#[track_caller]
fn assert_clean(bytes: &[u8]) {
    let expected = vec![("Félix".to_owned(), 1234.5), ("Gare".to_owned(), -0.25)];
    assert_eq!(content(bytes), Ok(expected), "{}", String::from_utf8_lossy(bytes));
}

#[track_caller]
fn assert_refused(bytes: &[u8], words: &str) {
    let message = content(bytes).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zipped(names: &[&str]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for name in names {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(CLEAN.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn parquet() -> Vec<u8> {
    let times = TimestampMicrosecondArray::from(vec![Some(1_357_000_000_250_000), None]);
    let columns: [(&str, ArrayRef); 5] = [
        ("name", Arc::new(LargeStringArray::from(vec!["Félix", "Gare"]))),
        ("length_m", Arc::new(Float32Array::from(vec![1234.5, -0.25]))),
        ("id", Arc::new(Int64Array::from(vec![i64::MAX, 7]))),
        ("local", Arc::new(times.clone())),
        ("zoned", Arc::new(times.with_timezone("+01:00"))),
    ];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let mut writer = ArrowWriter::try_new(Vec::new(), batch.schema(), None).unwrap();
    writer.write(&batch).unwrap();
    writer.into_inner().unwrap()
}

#[test]
fn encodings_and_compression_do_not_matter() {
    for marked in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        assert_clean(marked.as_bytes());
        assert_clean(&marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        assert_clean(&marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
    }
    assert_clean(&encoding_rs::WINDOWS_1252.encode(CLEAN).0);
    assert_clean(&gzip(CLEAN.as_bytes()));
    assert_clean(&zstd::encode_all(CLEAN.as_bytes(), 1).unwrap());
    assert_clean(&parquet());
    assert_clean(&zipped(&["streets.csv", "__MACOSX/._streets.csv"]));
}

#[test]
fn layout_does_not_matter() {
    for text in [
        "name,length_m\rFélix,1234.5\rGare,-0.25",
        "name;length_m\r\nFélix;1234,5\r\nGare;-0,25\r\n",
        "name\tlength_m\nFélix\t1.234,5\nGare\t−0,25\n",
        "sep=|\nname|length_m\nFélix|1 234,5\nGare|-0,25\n",
        "name,length_m\nFélix,\"1,234.5\"\nGare,-2.5e-1\n",
        " NAME , Length (m) \n Félix , 1234.5\n \"Gare\", \"-0.25\"\n",
        "Streets of 2024\n\nname,length_m\n,\nFélix,1234.5\n\nGare,-0.25\n , \n",
        "Streets, measured;;\n;;\nname;length_m;\nFélix;1234,5;\nGare;-0,25;\n",
        "Streets, measured\nname,length_m,note\nFélix,1234.5,\nGare,-0.25,new\n",
        "# made by hand, in 2024\nname,length_m\nFélix,1234.5\n# the station\nGare,-0.25\n",
        "name,length_m\nFélix,１２３４．５\nGare,-0.25\n",
        "name,length_m\nFélix,1234.5\nGare,-0.25\nTotal,1234.25\n",
        "name,length_m\nFélix,1234.5\nGare,-0.25\nGrand total:,\n",
        ",name,length_m\n0,Félix,1234.5\n1,Gare,-0.25\n",
        "name,length_m\nFélix,1234.5\n\u{feff}name,length_m\nGare,-0.25\n",
    ] {
        assert_clean(text.as_bytes());
    }
}

#[test]
fn other_numbers_decide_what_a_lone_separator_means() {
    let first =
        |rows: &str| content(format!("name;length_m\n{rows}").as_bytes()).map(|rows| rows[0].1);
    assert_eq!(first("a;1,234\nb;0,5"), Ok(1.234));
    assert_eq!(first("a;1,234\nb;0.5"), Ok(1234.0));
    assert_eq!(first("a;1.234\nb;0,5"), Ok(1234.0));
    assert_eq!(content(b"name,length_m\na,1.234").unwrap()[0].1, 1.234);
    assert_refused(b"name;length_m\na;1.234\nb;5", "ambiguous");
    assert_refused(
        b"name;length_m\na;1,234\nb;5",
        "line 2: \"1,234\" in column `length_m` is ambiguous: 1.234 or 1234",
    );
}

#[test]
fn errors_name_the_line_and_the_cause() {
    assert_refused(
        b"Title\r\n\r\nname,length_m\r\n\"a\r\nb\",1\r\n\r\nc,ten\r\n",
        "line 7: \"ten\"",
    );
    assert_refused(b"name,length_m\na,inf\n", "is not a number");
    assert_refused(b"name,length_m\na,1,5\n", "line 2: the row has 3 cells, and the header 2");
    assert_refused(b"name,length_m\n\"a,1\nb,2\n", "quote on line 2 is never closed");
    assert_refused(b"name,length_m\n\"a,1\nb,2\n\"c,3\n", "quote on line 2 is never closed");
    assert_refused(b"name,Name,length_m\na,b,1\n", "columns 1 and 2 are both `name`");
    assert_refused(b"name,metres\na,1\n", "no column `length_m`; its columns are: name, metres");
    assert_refused(b"a,1\nb,2\n", "no header");
    assert_refused(b"\n", "is empty");
    assert_refused(b"PK\x03\x04", "spreadsheet");
    assert_refused(&zipped(&["a.csv", "b.csv"]), "a zip archive of 2 files");
    assert_refused(&zipped(&["stops.txt", "stop_times.txt"]), "GTFS");
    assert_refused(b"<?xml version=\"1.0\"?>\n<population></population>", "has no leg");
    assert_refused(b"[{\"name\": \"a\", \"length_m\": 1}]", "JSON, not a table");
    assert_refused(b"\x89HDF\r\n", "OMX");
    assert_refused(&gzip(CLEAN.as_bytes())[..30], "cut short");
    assert_refused(&parquet()[..200], "cut short");
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(text::MOST_BYTES + 1).unwrap();
    assert!(Table::read(file.path()).unwrap_err().to_string().contains("more than 3 GiB"));
}

#[test]
fn parquet_values_keep_their_precision_and_zone() {
    let table = read(&parquet()).unwrap();
    let cells = |name| {
        table.rows().map(|row| row.text(table.require(&[name]).unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(cells("id"), ["9223372036854775807", "7"]);
    assert_eq!(cells("local"), ["2013-01-01 00:26:40.250", ""]);
    assert_eq!(cells("zoned"), ["2013-01-01 00:26:40.250Z", ""]);
}

#[test]
fn damage_to_any_byte_of_a_parquet_file_is_survived() {
    let whole = parquet();
    let refused = (0..whole.len()).filter(|&at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 0x55;
        read(&bytes).is_err()
    });
    assert!(refused.count() > 100);
}

#[test]
fn spellings_of_a_moment_agree() {
    let instant =
        |text| Moment::parse(text, DateOrder::MonthFirst).map(|moment| moment.instant().0);
    for text in [
        "2024-03-05 20:15:00",
        "2024-03-05T20:15:00.000Z",
        "2024/3/5 20:15",
        "2024-03-05 21:15:00 +01:00",
        "2024-03-05T14:45:00-0530",
        "2024-03-05 20:15:00 UTC",
        "3/5/24 8:15 PM",
        "03/05/2024 08:15:00\u{202f}p.m.",
        "05.03.2024, 20:15",
        "5-Mar-24 20:15",
        "Tuesday, March 5th, 2024 at 8:15pm",
        "Tue, 05 Mar 2024 20:15:00 GMT",
        "20240305T201500Z",
        "20240305201500",
        "202403052015",
        "2024-03-05 21:15 CET",
        "2024-03-05 15:15:00 America/New_York",
        "2024-03-05T21:15+01:00[Europe/Paris]",
    ] {
        assert_eq!(instant(text), Some(1_709_669_700_000), "{text}");
    }
    assert_eq!(instant("12:05:00,5 AM"), Some(300_500));
    assert_eq!(instant("25:00"), Some(90_000_000));
    assert_eq!(instant("1 days 01:00:00"), Some(90_000_000));
    for text in [
        "2023-02-29 08:00",
        "2024-03-05 25:00",
        "08:61",
        "13:00 PM",
        "15:30.5",
        "2024-03-05 08:00 CST",
        "3600",
    ] {
        assert_eq!(instant(text), None, "{text}");
    }
}

#[test]
fn the_order_of_day_and_month_is_proven_or_asked_for() {
    let order = |rows: &str| {
        let table = Table::from_text("t", &format!("id,day\n{rows}")).unwrap();
        table.date_order(table.require(&["day"]).unwrap(), "key").map_err(|error| error.to_string())
    };
    assert_eq!(order("1,01/02/2024\n2,13/02/2024"), Ok(DateOrder::DayFirst));
    assert_eq!(order("1,01/02/2024\n2,01/13/2024"), Ok(DateOrder::MonthFirst));
    assert!(order("1,01/01/2024").is_ok());
    assert!(
        order("1,01/01/2024\n2,01/02/2024")
            .unwrap_err()
            .contains("line 3: \"01/02/2024\" in column `day` is ambiguous")
    );
    assert!(
        order("1,13/01/2024\n2,01/13/2024").unwrap_err().contains("line 3 has the month first")
    );
}

#[test]
fn a_place_may_be_called_total() {
    assert_eq!(content(b"name,length_m\nGare,5\nTotal,7\n").unwrap().len(), 2);
}

#[test]
fn a_reading_lists_the_columns_that_were_looked_up() {
    let table = read(b"name;width;length_m\nF\xe9lix;1;2\nTotal;;2\n").unwrap();
    table.require(&["length_m"]).unwrap();
    table.ignore(table.require(&["width"]).unwrap());
    let facts: Vec<_> = table.reading().facts.iter().map(|(a, b)| format!("{a}: {b}")).collect();
    let expected = [
        "format: windows-1252 text with `;` between cells",
        "left out: line 3, which holds totals",
        "columns used: length_m",
        "columns ignored: name, width",
    ];
    assert_eq!(facts, expected);
}

#[test]
fn a_folder_of_parts_is_one_table_with_its_partitions_as_columns() {
    let folder = tempfile::tempdir().unwrap();
    for day in ["day=2", "day=1"] {
        std::fs::create_dir(folder.path().join(day)).unwrap();
        std::fs::write(folder.path().join(day).join("part-0.parquet"), parquet()).unwrap();
    }
    std::fs::write(folder.path().join("_SUCCESS"), "").unwrap();
    let table = Table::read(folder.path()).unwrap();
    let [day, name] = ["day", "name"].map(|name| table.require(&[name]).unwrap());
    let rows: Vec<_> =
        table.rows().map(|row| (row.line(), row.text(day), row.text(name))).collect();
    assert_eq!(rows, [(1, "1", "Félix"), (2, "1", "Gare"), (3, "2", "Félix"), (4, "2", "Gare")]);

    std::fs::write(folder.path().join("more.csv"), CLEAN).unwrap();
    let message = Table::read(folder.path()).unwrap_err().to_string();
    assert!(message.contains("more.csv: the file is not Parquet"), "{message}");
}
