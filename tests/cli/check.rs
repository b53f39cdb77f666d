//! `odtsim check` on folders as the pipeline writes them, and as someone has changed them since.

use std::fs::{self, File};
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float64Type, Int32Type, Int64Type};
use arrow_array::{ArrowPrimitiveType, PrimitiveArray, RecordBatch};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;
use parquet::file::properties::WriterProperties;

use crate::helpers::{Outcome, Sandbox, real_data};

pub(crate) fn simulated(sets: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", sets).succeeds();
    sandbox
}

fn check(sandbox: &Sandbox) -> Outcome {
    sandbox.odtsim(&["check", "out"])
}

/// Changes the first cell of a column, and keeps the file's metadata.
pub(crate) fn tamper<T: ArrowPrimitiveType>(
    sandbox: &Sandbox,
    file: &str,
    column: &str,
    change: fn(T::Native) -> T::Native,
) {
    let path = sandbox.path(&format!("out/{file}"));
    let reader = ParquetRecordBatchReaderBuilder::try_new(File::open(&path).unwrap()).unwrap();
    let metadata = reader.metadata().file_metadata().key_value_metadata().cloned();
    let table = reader.with_batch_size(1 << 24).build().unwrap().next().unwrap().unwrap();
    let (index, mut columns) = (table.schema().index_of(column).unwrap(), table.columns().to_vec());
    let mut cells: Vec<_> = columns[index].as_primitive::<T>().iter().collect();
    cells[0] = cells[0].map(change);
    columns[index] = Arc::new(PrimitiveArray::<T>::from_iter(cells));
    let table = RecordBatch::try_new(table.schema(), columns).unwrap();
    let properties = WriterProperties::builder().set_key_value_metadata(metadata).build();
    let file = File::create(&path).unwrap();
    let mut writer = ArrowWriter::try_new(file, table.schema(), Some(properties)).unwrap();
    writer.write(&table).unwrap();
    writer.close().unwrap();
}

#[test]
fn honest_results_pass_in_every_scenario() {
    let sets = ["sweep.axes.radio.loss=[0,0.3,1]", "sweep.strategies=[pull-demand,central]"];
    let said = check(&simulated(&sets)).succeeds();
    assert!(said.contains("No violations in 24 runs") && said.contains("12 central"), "{said}");
}

#[test]
fn runs_too_long_to_hold_are_read_to_their_end_among_short_ones() {
    let sets = ["sweep.fleet_sizes=[2,400]", "sweep.strategies=[pull-demand]", "time.ticks=120"];
    let sandbox = simulated(&sets);
    let ids = sandbox.column("out/events.parquet", "run_id");
    let lengths: Vec<_> = ids.chunk_by(|a, b| a == b).map(<[_]>::len).collect();
    assert!(
        lengths.iter().any(|&n| n < 2000) && lengths.iter().any(|&n| n > 20_000),
        "{lengths:?}"
    );
    check(&sandbox).says(&[&format!("No violations in 4 runs ({} events", ids.len())]);

    let sandbox = simulated(&[&sets[1..], &["sweep.fleet_sizes=[400]"]].concat());
    tamper::<Int32Type>(&sandbox, "events.parquet", "vehicle_id", |_| i32::MAX);
    check(&sandbox).fails_with(&["has 1 violation:", "event 0"]);
}

#[test]
fn direct_routes_are_verified_when_there_are_too_many_requests_to_hold() {
    let sweep = "sweep={ strategies = ['central'], fleet_sizes = [2], seeds = [1000] }";
    let sandbox = simulated(&[sweep, "time.ticks=18000", "demand.probability=1"]);
    assert!(sandbox.column("out/requests.parquet", "request_id").len() > 17_000);
    check(&sandbox).succeeds();
    tamper::<Float64Type>(&sandbox, "requests.parquet", "direct_km", |km| km + 0.5);
    check(&sandbox).fails_with(&["[distance]: request 0 has `direct_km`"]);
}

#[test]
fn a_changed_number_is_named_with_its_run_rule_and_time() {
    let sandbox = simulated(&[]);
    tamper::<Float64Type>(&sandbox, "ticks.parquet", "profit", |profit| profit + 0.5);
    let run = format!("run {}", sandbox.column("out/runs.parquet", "run_id")[0]);
    check(&sandbox).fails_with(&["has 1 violation:", &run, "[money] at 5 s: tick 1 has `profit`"]);
}

#[test]
fn a_vehicle_that_does_not_exist_is_a_violation() {
    let sandbox = simulated(&[]);
    tamper::<Int32Type>(&sandbox, "events.parquet", "vehicle_id", |_| i32::MAX);
    check(&sandbox).fails_with(&["has 1 violation:", "[tables]", "event 0"]);
}

#[test]
fn the_tables_must_list_the_same_runs() {
    for file in ["runs", "requests", "ticks", "vehicles", "messages", "events"] {
        let sandbox = simulated(&[]);
        tamper::<Int64Type>(&sandbox, &format!("{file}.parquet"), "run_id", |id| id ^ 1);
        check(&sandbox).fails_with(&["[tables]", "where runs.parquet does not"]);
    }
}

#[test]
fn strategies_must_have_had_the_same_requests() {
    let sandbox = simulated(&[]);
    tamper::<Int32Type>(&sandbox, "requests.parquet", "seats", |seats| seats + 1);
    check(&sandbox).fails_with(&["[demand]", "its requests differ"]);
}

#[test]
fn no_run_may_exceed_its_bound() {
    let sandbox = simulated(&["bound.enabled=true", "time.ticks=60"]);
    assert!(check(&sandbox).succeeds().contains("none of the 8 runs with an offline bound"));
    tamper::<Int32Type>(&sandbox, "bounds.parquet", "served_bound", |_| 0);
    tamper::<Float64Type>(&sandbox, "bounds.parquet", "profit_bound", |_| -99.0);
    check(&sandbox).fails_with(&["[bound]", "above the bound of 0", "above the bound of -99"]);
}

#[test]
fn a_folder_that_cannot_be_replayed_never_passes() {
    check(&Sandbox::new()).fails_with(&["holds no results"]);
    check(&simulated(&["output.events=false"])).fails_with(&["cannot replay", "output.events"]);

    let sandbox = simulated(&[]);
    let (events, other) = (sandbox.path("out/events.parquet"), simulated(&["radio.range_m=99"]));
    let bytes = fs::read(&events).unwrap();
    fs::write(&events, &bytes[..bytes.len() / 2]).unwrap();
    check(&sandbox).fails_with(&["events.parquet is not a table"]);
    fs::copy(other.path("out/events.parquet"), &events).unwrap();
    check(&sandbox).fails_with(&["events.parquet is from another sweep"]);
    fs::remove_file(&events).unwrap();
    check(&sandbox).fails_with(&["events.parquet is missing"]);
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn pooled_rides_on_real_streets_pass_with_a_poor_radio() {
    let (sandbox, map) = (Sandbox::new(), format!("map.osm={}", real_data("osm/nantes.osm.pbf")));
    let sweep = ["sweep.fleet_sizes=[40]", "sweep.seeds=[1000]", "demand.duration_s=1200"];
    let radio = ["radio.loss=0.2", "radio.delay_s=10", "radio.failure=0.2"];
    sandbox.stage("simulate", "city", &[&sweep[..], &radio, &[&map]].concat()).succeeds();
    check(&sandbox).succeeds();
}

#[test]
fn hours_and_roadside_units_are_checked_from_their_tables() {
    let radio = ["radio.roadside_units=3", "radio.max_hops=2"];
    let sandbox = simulated(&[&radio[..], &["measures.warm_up_s=100"]].concat());
    check(&sandbox).succeeds();
    tamper::<Int32Type>(&sandbox, "hours.parquet", "served", |served| served + 1);
    check(&sandbox).fails_with(&["has 1 violation:", "[hours]: hour 0 has `served`"]);
    tamper::<Float64Type>(&sandbox, "roadside_units.parquet", "lat", |lat| lat + 1.0);
    check(&sandbox).fails_with(&["[reach]"]);
    fs::remove_file(sandbox.path("out/hours.parquet")).unwrap();
    check(&sandbox).fails_with(&["hours.parquet"]);
}

#[test]
fn a_listed_fleet_with_shifts_and_answers_passes() {
    let sandbox = Sandbox::new();
    let row = |id| format!("v{id},{id},{},{}\n", 40 * id, 400 + 62 * id);
    let rows: String = (1..=8).map(row).collect();
    sandbox.write("fleet.csv", format!("vehicle_id,start_node,shift_start_s,shift_end_s\n{rows}"));
    let strategies = "sweep.strategies=[pull-demand,central]";
    sandbox
        .small("simulate", &["fleet.file=fleet.csv", "service.answer_within_s=20", strategies])
        .succeeds();
    check(&sandbox).succeeds();
    tamper::<Float64Type>(&sandbox, "vehicles.parquet", "shift_start_s", |start| start + 100.0);
    check(&sandbox).fails_with(&["[shift]", "vehicle 0 drives outside its shift"]);
}
