//! Any numbers read back, and damaged files give errors, never a panic.

use proptest::prelude::*;

use super::{CLEAN, content, gzip, parquet, read, zipped};
use crate::input::{DateOrder, Moment};

/// Text made of the pieces that numbers, dates and tables are made of.
fn jumble() -> impl Strategy<Value = String> {
    let pieces =
        "0|12|2024|20240305|a|:|,|;|/|.| |\"|\n|T|Z|é|+|−|-| day|[|]|Europe/Paris|Total|#|<|{";
    let piece = prop::sample::select(pieces.split('|').collect::<Vec<_>>());
    prop::collection::vec(piece, 0..14).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn numbers_read_back_with_either_mark(thousandths in prop::collection::vec(-9_999_999..9_999_999, 0..20)) {
        // The half shows which mark starts the decimals.
        let values: Vec<_> = thousandths.iter().map(|&n| f64::from(n) / 1000.0).chain([0.5]).collect();
        let rows = values.iter().map(|value| format!("a;{value}")).collect::<Vec<_>>().join("\n");
        for rows in [rows.replace('.', ","), rows] {
            let read = content(format!("name;length_m\n{rows}").as_bytes()).unwrap();
            prop_assert!(read.iter().map(|row| &row.1).eq(&values));
        }
    }

    #[test]
    fn a_jumble_is_no_moment_or_one_that_reads_back(text in jumble()) {
        if let Some(moment) = Moment::parse(&text, DateOrder::DayFirst) {
            let again = Moment::parse(&moment.to_string(), DateOrder::DayFirst);
            prop_assert!(again.is_none_or(|again| (again.instant() - moment.instant()).0.abs() < 1000));
        }
    }

    #[test]
    fn a_jumble_gives_an_error_or_rows_on_its_lines(text in jumble()) {
        let text = format!("x,y\n{text}");
        let Ok(table) = read(text.as_bytes()) else { return Ok(()) };
        for row in table.rows() {
            prop_assert!((2..=text.lines().count()).contains(&(row.line() as usize)));
            prop_assert!(table.columns().all(|column| row.number(column).ok().is_none_or(f64::is_finite)));
        }
    }

    #[test]
    fn damaged_bytes_give_a_table_or_an_error_that_names_the_file(
        format in 0..6_usize,
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..4),
        cut in any::<Option<prop::sample::Index>>(),
    ) {
        let mut bytes = match format {
            0 => CLEAN.as_bytes().to_vec(),
            1 => CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => gzip(CLEAN.as_bytes()),
            3 => zipped(&["streets.csv"]),
            4 => include_bytes!("../../../../tests/fixtures/trips/trips.xlsx").to_vec(),
            _ => parquet(),
        };
        changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        match read(&bytes) {
            Ok(table) => prop_assert!(table.rows().map(|row| row.line()).is_sorted()),
            Err(error) => prop_assert!(error.to_string().contains(".tmp"), "{error}"),
        }
    }
}
