//! Every study of the project runs, on a small part of its work, and passes the checker.

use std::fs;

use crate::helpers::{Outcome, Sandbox, project_file, real_data, set_options};

/// A copy of the project's pipelines, with nothing in `data/`, and the paths of its studies.
fn studies() -> (Sandbox, Vec<String>) {
    let sandbox = Sandbox::new();
    sandbox.copy(&project_file("pipelines"), "pipelines");
    let files = fs::read_dir(sandbox.path("pipelines/studies")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let names = names.filter(|name| name.ends_with(".toml"));
    (sandbox, names.map(|name| format!("pipelines/studies/{name}")).collect())
}

/// Its settings must pass even if it does.
fn lacks_data(sandbox: &Sandbox, study: &str) -> bool {
    let said = sandbox.odtsim(&["run", study, "--dry-run", "--skip-if-lacking"]).succeeds();
    said.starts_with("Skipped")
}

fn run(sandbox: &Sandbox, study: &str, options: &[&str]) {
    let small = ["sweep.seeds=[1000,1001]", "sweep.fleet_sizes=[16]", "output.events=true"];
    let mut command = sandbox.command(&["run", study, "--out", "out"]);
    Outcome::of(command.args(set_options(&small)).args(options)).succeeds();
    sandbox.odtsim(&["check", "out"]).succeeds();
    assert!(sandbox.read("out/findings.md").contains("QoS"), "{study}");
    assert!(sandbox.numbers("out/runs.parquet", "served").iter().sum::<f64>() > 0.0, "{study}");
    fs::remove_dir_all(sandbox.path("out")).unwrap();
}

#[test]
fn the_studies_that_need_no_data_run_and_pass_the_checker() {
    let (sandbox, mut studies) = studies();
    studies.retain(|study| !lacks_data(&sandbox, study));
    assert!(studies.len() >= 15, "{studies:?}");
    studies.iter().for_each(|study| run(&sandbox, study, &[]));
}

#[test]
#[cfg(unix)]
#[ignore = "needs ODTSIM_DATA"]
fn all_the_other_studies_run_on_the_real_data_and_pass_the_checker() {
    let (sandbox, mut studies) = studies();
    studies.retain(|study| lacks_data(&sandbox, study));
    assert!(studies.len() >= 13, "{studies:?}");
    fs::create_dir(sandbox.path("data")).unwrap();
    std::os::unix::fs::symlink(real_data(""), sandbox.path("data/real")).unwrap();
    // As `make` offers it to every study.
    let map = format!("map.osm={}", real_data("osm/saint-etienne.osm.pbf"));
    for study in &studies {
        let is_of_a_city = !lacks_data(&sandbox, study);
        let shorter = ["demand.duration_s=120", "time.ticks=40", "demand.scale_to="];
        let shorter = set_options(if is_of_a_city { &shorter } else { &[] });
        run(&sandbox, study, &[&["--default", &map], &shorter[..]].concat());
    }
}

#[test]
fn the_other_pipelines_of_the_project_are_valid() {
    let sandbox = Sandbox::new();
    for name in ["paper", "city", "town", "bench-manhattan"] {
        let pipeline = project_file(&format!("pipelines/{name}.toml"));
        sandbox.odtsim(&["run", &pipeline, "--dry-run"]).succeeds();
    }
    assert!(sandbox.files("").is_empty());
}
