//! A sweep that would not fit in memory is refused, and not killed.

use std::process::Command;

use crate::helpers::{Outcome, Sandbox, project_file, set_options};

fn city(sandbox: &Sandbox, sets: &[&str]) -> Command {
    let map = format!("map.osm={}", project_file("tests/fixtures/maps/village.osm"));
    let mut command =
        sandbox.command(&["simulate", "city", "--out", "out", "--jobs", "2", "--set", &map]);
    command.args(set_options(sets));
    command
}

#[cfg(target_os = "linux")]
#[test]
fn too_many_vehicles_or_requests_are_refused_at_once_under_a_cap_of_4_gb() {
    for (sets, words) in [
        (&["sweep.fleet_sizes=[20,1000000]"][..], ["1000000 vehicles", "pairs of radios"]),
        (
            &["sweep.fleet_sizes=1000000", "sweep.strategies=central"],
            ["for the vehicles", "--jobs 1"],
        ),
        (&["demand.rate_per_hour=5000000"], ["5000000 requests", "demand.rate_per_hour"]),
    ] {
        let sandbox = Sandbox::new();
        let odtsim = city(&sandbox, sets);
        let mut capped = Command::new("sh");
        capped.args(["-c", "ulimit -v 4000000; exec \"$@\"", "sh"]).current_dir(sandbox.path(""));
        Outcome::of(capped.arg(odtsim.get_program()).args(odtsim.get_args())).fails_with(&words);
        assert!(sandbox.files("out/cache/runs").is_empty());
    }
}

/// It sends no digests, so no copies of the boards are under way.
#[test]
fn the_estimate_knows_how_a_strategy_spreads_its_news() {
    let need = |strategy| {
        let (sandbox, sets) =
            (Sandbox::new(), [strategy, "demand.rate_per_hour=5000000", "sweep.fleet_sizes=1000"]);
        let said = Outcome::of(city(&sandbox, &sets).env("ODTSIM_MEMORY_GB", "1")).fails_with(&[]);
        said.split(' ').skip_while(|&word| word != "least").nth(1).unwrap().parse::<f64>().unwrap()
    };
    assert!(need("sweep.strategies=greedy") > 1.5 * need("sweep.strategies=pull-local"));
}

#[test]
fn cached_runs_need_no_room() {
    let (sandbox, sets) = (Sandbox::new(), ["sweep.strategies=central", "sweep.fleet_sizes=20"]);
    let with = |gb| Outcome::of(city(&sandbox, &sets).env("ODTSIM_MEMORY_GB", gb));
    with("0.00001").fails_with(&["needs at least", "ODTSIM_MEMORY_GB"]);
    with("lots").fails_with(&["ODTSIM_MEMORY_GB", "gigabytes"]);
    with("8").succeeds();
    with("0.00001").says(&["0 computed"]);
}

/// The estimate is 0.2 MB, and the program alone takes more than the limit.
#[cfg(target_os = "linux")]
#[test]
fn a_run_that_outgrows_the_estimate_is_stopped() {
    let (sandbox, sets) = (
        Sandbox::new(),
        [
            "sweep.strategies=greedy",
            "sweep.fleet_sizes=40",
            "time.ticks=500000",
            "demand.duration_s=600",
        ],
    );
    Outcome::of(city(&sandbox, &sets).env("ODTSIM_MEMORY_GB", "0.001"))
        .fails_with(&["have grown to"]);
}
