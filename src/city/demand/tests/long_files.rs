//! Cutting a period out of long Parquet gives what reading it whole gives.

use std::sync::Arc;

use arrow_array::{ArrayRef, Int64Array, RecordBatch, StringArray, TimestampMillisecondArray};
use parquet::arrow::ArrowWriter;
use serde_json::json;

use super::DISTRICT;
use crate::demand::DemandSettings;
use crate::demand::reading::selection::Selection;
use crate::demand::reading::snapping::Snapper;
use crate::demand::reading::trip_file;

const ROWS: i64 = 3000;
/// 2024-03-29 00:00 UTC, two days before summer time starts in Paris.
const FIRST_MS: i64 = 1_711_670_400_000;

/// Four days of trips out of order, with some times missing and one from long ago.
fn times() -> Vec<Option<i64>> {
    let time = |row: i64| {
        if row == 5 { 1_200_000_000_000 } else { FIRST_MS + row * 1009 % ROWS * 115_000 }
    };
    (0..ROWS).map(|row| (row % 500 != 7).then(|| time(row))).collect()
}

#[test]
fn a_cut_has_the_records_and_the_counts_of_the_whole() {
    let text = |time: Option<i64>| {
        Some(chrono::DateTime::from_timestamp_millis(time?)?.naive_utc().to_string())
    };
    let spellings: [ArrayRef; 4] = [
        Arc::new(TimestampMillisecondArray::from(times())),
        Arc::new(TimestampMillisecondArray::from(times()).with_timezone("Europe/Paris")),
        Arc::new(Int64Array::from(times())),
        Arc::new(times().into_iter().map(text).collect::<StringArray>()),
    ];
    for time in spellings {
        let ids = |step: i64| {
            Arc::new((0..ROWS).map(|row| row * step % 21).collect::<Int64Array>()) as ArrayRef
        };
        let batch = RecordBatch::try_from_iter([
            ("fare", ids(1)),
            ("from", ids(2)),
            ("time", time),
            ("to", ids(5)),
        ])
        .unwrap();
        let folder = tempfile::tempdir().unwrap();
        for (name, rows) in
            [("a.parquet", batch.slice(0, 1000)), ("b.parquet", batch.slice(1000, 2000))]
        {
            let file = std::fs::File::create(folder.path().join(name)).unwrap();
            let mut writer = ArrowWriter::try_new(file, rows.schema(), None).unwrap();
            writer.write(&rows).unwrap();
            writer.close().unwrap();
        }
        for settings in [
            json!({"start": "2024-03-31 00:00", "duration_s": 86_400}),
            json!({"duration_s": 7200}),
            json!({}),
        ] {
            let settings: DemandSettings = serde_json::from_value(settings).unwrap();
            let [(held, cut), (all, whole)] = [0, u32::MAX].map(|most_read_whole| {
                let file =
                    Selection::read(folder.path(), &settings, None, most_read_whole).unwrap();
                let read =
                    trip_file::read(&file, &settings, &Snapper::new(&DISTRICT, 200.0)).unwrap();
                let report = read.ledger.report();
                // With no start, a faulty row far outside the range counts under either cause.
                let causes = settings.start.as_ref().map(|_| report.unusable);
                (
                    file.table.rows().len(),
                    (read.records, read.start, report.rows, causes, report.readings),
                )
            });
            assert!(cut == whole, "{settings:?}");
            assert!(settings.duration_s.is_none() || 3 * held < all);
        }
    }
}
