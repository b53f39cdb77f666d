//! The stages as commands, and the small commands around them.

use crate::helpers::{Outcome, SMALL, Sandbox, set_options};

#[test]
fn each_stage_writes_its_own_files_and_no_later_ones() {
    let stages = [
        ("network", "out/network/links.parquet"),
        ("demand", "out/demand/requests.parquet"),
        ("simulate", "out/runs.parquet"),
        ("plot", "out/report.html"),
    ];
    let sandbox = Sandbox::new();
    for (done, (stage, _)) in stages.iter().enumerate() {
        sandbox.small(stage, &[]).succeeds();
        for (index, (_, file)) in stages.iter().enumerate() {
            assert_eq!(sandbox.path(file).exists(), index <= done, "{file} after {stage}");
        }
    }
}

#[test]
fn plot_takes_a_new_title_without_simulating() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &[]).succeeds();
    let said = sandbox.small("plot", &["report.title=A second look"]).succeeds();
    assert!(said.contains(": 0 computed") && said.contains("report.html"), "{said}");
    assert!(sandbox.read("out/report.html").contains("A second look"));
}

#[test]
fn the_report_links_to_a_replay_if_there_are_events_to_play() {
    for (set, linked) in [
        ("output.events=true", true),
        ("sweep.strategies=greedy", true),
        ("sweep.strategies=auction", false),
        ("output.events=false", false),
    ] {
        let sandbox = Sandbox::new();
        sandbox.small("run", &[set]).succeeds();
        assert_eq!(sandbox.path("out/replay.html").exists(), linked, "{set}");
        assert_eq!(sandbox.read("out/report.html").contains("replay.html"), linked, "{set}");
    }
}

#[test]
fn init_writes_a_pipeline_and_replaces_nothing() {
    let sandbox = Sandbox::new();
    sandbox.odtsim(&["init"]).succeeds();
    sandbox.odtsim(&["run", "pipeline.toml"]).fails_with(&["needs a map", "`map.osm`"]);
    sandbox.write("pipeline.toml", "mine");
    sandbox.odtsim(&["init"]).fails_with(&["pipeline.toml exists"]);
    assert_eq!(sandbox.read("pipeline.toml"), "mine");

    sandbox.odtsim(&["init", "mine.toml", "--from", "paper"]).succeeds();
    sandbox.odtsim(&["network", "mine.toml"]).succeeds();
    assert!(sandbox.path("notebooks-out/mine/network").is_dir());
}

#[test]
fn timings_count_only_the_runs_that_were_simulated() {
    let sandbox = Sandbox::new();
    let simulate_s = || {
        let mut command = sandbox.command(&["simulate", "paper", "--timings", "t.json"]);
        Outcome::of(command.args(set_options(&SMALL))).succeeds();
        let timings: serde_json::Value = serde_json::from_str(&sandbox.read("t.json")).unwrap();
        timings["simulate_s"].as_f64().unwrap()
    };
    assert!(simulate_s() > 0.0);
    assert_eq!(simulate_s(), 0.0);
}

#[test]
fn help_has_examples_and_completions_have_the_options() {
    let sandbox = Sandbox::new();
    assert!(sandbox.odtsim(&["--help"]).succeeds().contains("odtsim run paper"));
    assert!(sandbox.odtsim(&["run", "--help"]).succeeds().contains("--shard 0/2"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(sandbox.odtsim(&["completions", shell]).succeeds().contains("shard"), "{shell}");
    }
}
