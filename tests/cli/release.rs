//! What users stored and wrote with the first release keeps working.

use crate::helpers::{Sandbox, project_file};

/// Compiling it is the test.
#[expect(dead_code)]
#[path = "../fixtures/release-1/own_strategy.rs"]
mod own_strategy;

/// The columns of `runs.parquet` in the first release, but for `run_id`, which hashes the version.
const RUN_COLUMNS: &str = "scenario_id strategy fleet_size seed central ticks tick_s requests served \
    qos income cost profit distance_km empty_km messages transmissions message_bytes pulls \
    wasted_trips wait_mean_s wait_median_s wait_p95_s detour_mean pooled_share occupancy \
    empty_share utilisation saved_km";

fn released(name: &str) -> String {
    project_file(&format!("tests/fixtures/release-1/{name}"))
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
    for folder in ["results", "city-results"] {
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
    sandbox.stage("simulate", &released("paper.toml"), &sets).succeeds();
    assert_same_runs(&sandbox, &released("paper-runs.parquet"));
}

#[test]
fn the_released_city_pipeline_gives_the_released_runs_with_legal_routes_off() {
    let sandbox = Sandbox::new();
    let map = format!("map.osm={}", released("village.osm"));
    let sets = [
        &map,
        "sweep.fleet_sizes=[3]",
        "sweep.seeds=[1]",
        "demand.duration_s=300",
        "network.legal_routes=false",
    ];
    sandbox.stage("simulate", &released("city.toml"), &sets).succeeds();
    assert_same_runs(&sandbox, &released("city-results/runs.parquet"));
}
