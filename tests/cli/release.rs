//! What users stored and wrote with each release keeps working. `release-1` is ba564c4, and
//! `release-2` is b67d75c.

use odtsim::host::{Cancel, execute};
use serde_json::Value;

use crate::helpers::{Sandbox, project_file, set_options};

/// Compiling it is the test.
#[expect(dead_code)]
#[path = "../fixtures/release-1/own_strategy.rs"]
mod own_strategy;

#[expect(dead_code, reason = "its strategies are run, and its `main` is only compiled")]
#[path = "../fixtures/release-2/program.rs"]
mod program;

/// The columns of `runs.parquet` in release 1, but for `run_id`, which hashes the version.
const RUN_COLUMNS: &str = "scenario_id strategy fleet_size seed central ticks tick_s requests served \
    qos income cost profit distance_km empty_km messages transmissions message_bytes pulls \
    wasted_trips wait_mean_s wait_median_s wait_p95_s detour_mean pooled_share occupancy \
    empty_share utilisation saved_km";

fn released(name: &str) -> String {
    project_file(&format!("tests/fixtures/{name}"))
}

/// A sandbox whose folder `old` is a copy of released results.
fn with_copy_of(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.copy(&released(folder), "old");
    sandbox
}

#[track_caller]
fn assert_same_runs(sandbox: &Sandbox, expected: &str) {
    for name in RUN_COLUMNS.split_whitespace() {
        assert_eq!(
            sandbox.column("out/runs.parquet", name),
            sandbox.column(expected, name),
            "{name}"
        );
    }
}

#[test]
fn released_results_open_in_check_replay_and_explain() {
    for folder in ["release-1/results", "release-1/city-results"] {
        let sandbox = with_copy_of(folder);
        assert!(sandbox.odtsim(&["check", "old"]).succeeds().contains("3 runs"));
        sandbox
            .odtsim(&["replay", "old", "--strategy", "pull-demand", "--out", "page.html"])
            .succeeds();
        assert!(sandbox.read("page.html").contains("</html>"));
        let story = sandbox.odtsim(&["explain", "old", "--strategy", "central", "0"]);
        assert!(story.succeeds().contains("Request 0"));
    }
}

#[test]
fn the_released_paper_pipeline_gives_the_released_runs() {
    let sandbox = Sandbox::new();
    let sets = [
        "sweep.strategies=[selfish,greedy,auction,pull-demand,pull-plus,dsa,central]",
        "sweep.fleet_sizes=[4,10,16,36]",
        "sweep.seeds=[1,2,3,4,5]",
        "output.events=false",
    ];
    sandbox.stage("simulate", &released("release-1/paper.toml"), &sets).succeeds();
    assert_same_runs(&sandbox, &released("release-1/paper-runs.parquet"));
}

#[test]
fn the_released_city_pipeline_gives_the_released_runs_with_legal_routes_off() {
    let sandbox = Sandbox::new();
    let map = format!("map.osm={}", released("release-1/village.osm"));
    let sets = [
        &map,
        "sweep.fleet_sizes=[3]",
        "sweep.seeds=[1]",
        "demand.duration_s=300",
        "network.legal_routes=false",
    ];
    sandbox.stage("simulate", &released("release-1/city.toml"), &sets).succeeds();
    assert_same_runs(&sandbox, &released("release-1/city-results/runs.parquet"));
}

#[test]
fn the_results_of_release_2_open_in_check_replay_and_explain() {
    let sandbox = with_copy_of("release-2/results");
    assert!(sandbox.odtsim(&["check", "old"]).succeeds().contains("28 runs"));
    for (scenario, strategy) in [("0", "grab"), ("2", "soonest"), ("4", "pull-local")] {
        let run = ["old", "--scenario", scenario, "--strategy", strategy];
        sandbox.odtsim(&[&["replay"], &run[..], &["--out", "page.html"]].concat()).succeeds();
        let story = sandbox.odtsim(&[&["explain"], &run[..], &["0"]].concat());
        let story = story.succeeds();
        assert!(story.contains("Request 0") && story.contains(&format!("\n{strategy}, ")));
    }
}

#[test]
fn the_program_and_the_pipeline_of_release_2_give_its_rows_and_columns() {
    let sandbox = with_copy_of("release-2/results");
    let (pipeline, out) = (released("release-2/pipeline.toml"), sandbox.path("out"));
    let args = ["program", "simulate", &pipeline, "--out", out.to_str().unwrap()];
    execute(args.map(str::to_owned).into(), Vec::new(), program::strategies(), &Cancel::default())
        .unwrap();

    let tables = "runs requests ticks hours vehicles messages measures events";
    for table in tables.split(' ') {
        let [old, new] = ["old", "out"].map(|folder| {
            let runs = format!("{folder}/runs.parquet");
            let ids = sandbox.column(&runs, "run_id").into_iter();
            let ids = ids.zip(sandbox.column(&runs, "variant"));
            let fixed: Vec<_> =
                ids.filter(|(_, of)| of != "may improve").map(|(id, _)| id).collect();
            let file = format!("{folder}/{table}.parquet");
            let run = |id| fixed.iter().position(|other| *other == id);
            let runs: Vec<_> = sandbox.column(&file, "run_id").into_iter().map(run).collect();
            (file, runs)
        });
        let values = |(file, runs): &(String, Vec<Option<usize>>), column: &str| -> Vec<_> {
            let cells = sandbox.column(file, column).into_iter().zip(runs);
            cells.filter_map(|(cell, run)| Some(((*run)?, cell))).collect()
        };
        for column in sandbox.column_names(&old.0).iter().filter(|name| *name != "run_id") {
            let expected = values(&old, column);
            assert!(!expected.is_empty() && values(&new, column) == expected, "{table}: {column}");
        }
    }
    // Every other table keeps its columns, and the metadata every setting.
    for file in sandbox.results("old").keys().filter_map(|file| file.to_str()) {
        if file.ends_with(".parquet") {
            let [old, new] = ["old", "out"].map(|of| sandbox.column_names(&format!("{of}/{file}")));
            assert!(old.iter().all(|column| new.contains(column)), "{file}");
        }
    }
    let [old, new] = ["old", "out"].map(|of| sandbox.metadata(&format!("{of}/runs.parquet")));
    for (section, keys) in old["settings"].as_object().unwrap() {
        for (key, value) in keys.as_object().unwrap().iter().filter(|(key, _)| *key != "osm") {
            assert!(holds(&new["settings"][section][key], value), "{section}.{key}");
        }
    }
}

/// Whether `new` is `old`, but for further keys.
fn holds(new: &Value, old: &Value) -> bool {
    match old.as_object() {
        Some(keys) => keys.iter().all(|(key, value)| holds(&new[key], value)),
        None => new == old,
    }
}

#[test]
fn the_strategies_of_release_2_work_with_depots_charging_walking_and_needs() {
    let sandbox = Sandbox::new();
    let (pipeline, out) = (released("release-2/pipeline.toml"), sandbox.path("out"));
    let sets = [
        "fleet={battery_kwh=1, kwh_per_km=0.2, start_charge=0.5, wheelchair_places=1, start='random', depots=1}",
        "fleet.shifts=[['07:58','08:30']]",
        "charging.stations=2",
        "service={walk_m=300, max_wait_s=400}",
        "demand={duration_s=1800, wheelchair_share=0.1, cancel_share=0.1, no_show_share=0.1}",
        "strategy.soonest.latest_s=400",
        "sweep={strategies=['soonest','grab'], variants=[]}",
    ];
    let args = [
        vec!["program", "simulate", &pipeline, "--out", out.to_str().unwrap()],
        set_options(&sets),
    ];
    let args = args.concat().into_iter().map(str::to_owned).collect();
    execute(args, Vec::new(), program::strategies(), &Cancel::default()).unwrap();
    sandbox.odtsim(&["check", "out"]).succeeds();
    for column in ["served", "charged_kwh", "walk_mean_s", "withdrawn"] {
        assert!(sandbox.numbers("out/runs.parquet", column).iter().all(|&it| it > 0.0), "{column}");
    }
}
