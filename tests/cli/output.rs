//! All that odtsim keeps in an output folder is of one sweep, and it touches nothing else.

use odtsim_base::store::parquet::{read_metadata, read_rows, write_rows};
use odtsim_tables::results::RunRow;

use crate::helpers::{Sandbox, project_file};

const OTHER: &str = "sweep.fleet_sizes=[5]";
const DRAWN: [&str; 7] = [
    "summary.parquet",
    "summary.csv",
    "summary.tex",
    "findings.md",
    "report.html",
    "replay.html",
    "figures/network.png",
];

fn has(sandbox: &Sandbox, name: &str) -> bool {
    sandbox.path(&format!("out/{name}")).exists()
}

#[test]
fn what_a_command_leaves_of_another_sweep_is_stale_until_it_is_written_anew() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &[]).succeeds();
    sandbox.write("out/figures/mine.svg", "<svg/>");
    let first = sandbox.results("out");
    for stage in ["network", "demand", "simulate"] {
        assert!(!sandbox.small(stage, &[]).succeeds().contains("Stale"));
        assert!(sandbox.results("out").keys().eq(first.keys()), "{stage}");
        sandbox.odtsim(&["check", "out"]).succeeds();
    }

    sandbox.small("simulate", &[OTHER]).says(&["out/stale"]);
    for name in DRAWN {
        assert!(!has(&sandbox, name), "{name}");
        assert!(
            std::fs::read(sandbox.path(&format!("out/stale/{name}"))).unwrap()
                == first[std::path::Path::new(name)]
        );
    }
    assert!(has(&sandbox, "figures/mine.svg"));

    sandbox.small("network", &["network.point_spacing_m=80"]).succeeds();
    assert!(has(&sandbox, "stale/runs.parquet") && has(&sandbox, "stale/demand/requests.parquet"));
    sandbox.odtsim(&["check", "out"]).fails_with(&["holds no results"]);

    sandbox.small("run", &[]).succeeds();
    assert!(sandbox.results("out") == first && !has(&sandbox, "stale"));
}

#[test]
fn findings_are_stale_if_the_same_settings_give_other_runs() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &[]).succeeds();
    // As a build with an edited strategy would have left them.
    let path = sandbox.path("out/runs.parquet");
    let mut runs = read_rows::<RunRow>(&path).unwrap();
    runs[0].served += 1;
    write_rows(&path, &runs, &read_metadata(&path).unwrap()).unwrap();

    sandbox.small("simulate", &[]).says(&["out/stale"]);
    assert!(DRAWN.iter().all(|name| !has(&sandbox, name)));
}

#[test]
fn a_search_leaves_the_results_and_stays_while_the_model_does() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &[]).succeeds();
    sandbox
        .odtsim(&[
            "size",
            "paper",
            "--out",
            "out",
            "--qos",
            "0.2",
            "--set",
            "sweep={strategies='greedy',seeds=[7]}",
        ])
        .succeeds();
    sandbox.small("run", &[OTHER]).succeeds();
    assert!(has(&sandbox, "smallest_fleet.parquet") && !has(&sandbox, "stale"));
    sandbox.small("run", &["radio.loss=0.5"]).succeeds();
    assert!(
        has(&sandbox, "stale/smallest_fleet.parquet") && !has(&sandbox, "smallest_fleet.parquet")
    );
}

#[test]
fn a_changed_input_makes_the_report_stale_though_no_setting_changes() {
    let sandbox = Sandbox::of_case("calibration-zones");
    sandbox.write("z.geojson", sandbox.read("za.geojson"));
    sandbox.stage("run", "p.toml", &[]).succeeds();
    sandbox.write("z.geojson", sandbox.read("zb.geojson"));
    sandbox.stage("simulate", "p.toml", &[]).succeeds();
    assert!(!has(&sandbox, "report.html"));
}

#[test]
fn a_file_that_odtsim_did_not_write_is_refused_before_any_run() {
    for name in DRAWN.into_iter().chain([
        "runs.parquet",
        "network/report.json",
        "network/network.geojson",
        "figures/by-radio-loss.svg",
    ]) {
        let sandbox = Sandbox::new();
        sandbox.write(&format!("out/{name}"), "my own");
        sandbox.small("run", &["sweep.axes.radio.loss=[0,0.5]"]).fails_with(&[
            name,
            "did not write",
            "--out",
        ]);
        assert!(sandbox.files("out/cache/runs").is_empty());
        assert_eq!(sandbox.results("out").into_values().collect::<Vec<_>>(), [b"my own"]);
    }
}

#[test]
fn a_user_s_file_stays_where_nothing_is_to_be_written() {
    let sandbox = Sandbox::new();
    for name in ["summary.csv", "replay.html", "notes.md"] {
        sandbox.write(&format!("out/{name}"), "my own");
    }
    sandbox.small("simulate", &[]).succeeds();
    sandbox.small("simulate", &[OTHER]).succeeds();
    sandbox.odtsim(&["replay", "out"]).fails_with(&["replay.html", "did not write"]);
    for name in ["summary.csv", "replay.html", "notes.md"] {
        assert_eq!(sandbox.read(&format!("out/{name}")), "my own");
    }
}

#[test]
fn the_folders_of_each_release_and_the_committed_figures_are_ours() {
    for folder in [
        "tests/fixtures/release-1/results",
        "tests/fixtures/release-2/results",
        "notebooks-out/paper/figures",
    ] {
        let sandbox = Sandbox::new();
        sandbox.copy(
            &project_file(folder),
            if folder.ends_with("figures") { "out/figures" } else { "out" },
        );
        sandbox.small("run", &[]).succeeds();
        sandbox.odtsim(&["check", "out"]).succeeds();
        assert!(!has(&sandbox, "stale"), "{folder}");
    }
}

#[test]
fn the_network_of_another_sweep_is_refused() {
    let (sandbox, other) = (Sandbox::new(), Sandbox::new());
    sandbox.small("simulate", &[]).succeeds();
    other.small("network", &["network.point_spacing_m=80"]).succeeds();
    sandbox.copy(other.path("out/network").to_str().unwrap(), "out/network");
    sandbox.odtsim(&["check", "out"]).fails_with(&["from another sweep"]);
}
