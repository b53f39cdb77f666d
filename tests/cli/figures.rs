//! The plot stage: the summary, figures, findings, verdict and report.

use std::collections::BTreeMap;
use std::fs;

use crate::helpers::{SMALL, Sandbox, real_data, set_options};

fn figures(sandbox: &Sandbox) -> Vec<String> {
    let names = fs::read_dir(sandbox.path("out/figures")).unwrap();
    let names = names.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut stems: Vec<_> =
        names.filter_map(|name| name.strip_suffix(".svg").map(str::to_owned)).collect();
    stems.sort();
    stems
}

fn published(sandbox: &Sandbox) -> BTreeMap<String, Vec<u8>> {
    let others = "report.html findings.md verdict.md verdict.parquet summary.parquet summary.csv summary.tex";
    let drawn = figures(sandbox).into_iter();
    let drawn = drawn.flat_map(|stem| ["svg", "png"].map(|kind| format!("figures/{stem}.{kind}")));
    let read = |name: String| (name.clone(), fs::read(sandbox.path("out").join(name)).unwrap());
    others.split(' ').map(str::to_owned).chain(drawn).map(read).collect()
}

#[test]
fn the_paper_gets_its_figures_and_verdict_and_the_same_bytes_again() {
    let sandbox = Sandbox::new();
    let printed = sandbox.small("run", &[]).succeeds();
    assert!(printed.contains("Verdict on the paper's claims"), "{printed}");
    assert!(sandbox.read("out/verdict.md").contains("the sweep needs runs of selfish"));
    assert_eq!(sandbox.column("out/verdict.parquet", "verdict").len(), 16);
    let expected = "gain network occupancy quality-by-fleet quality-over-time trade-off unserved-map unserved-reasons waits";
    assert_eq!(figures(&sandbox).join(" "), expected);
    for stem in figures(&sandbox) {
        assert!(
            sandbox.read(&format!("out/figures/{stem}.svg")).contains("Built-in network"),
            "{stem}"
        );
    }
    assert!(sandbox.read("out/figures/unserved-map.svg").contains("OpenStreetMap"));

    let elsewhere = Sandbox::new();
    let command = ["run", "paper", "--out", "out", "--jobs", "1"];
    elsewhere.odtsim(&[command.as_slice(), &set_options(&SMALL)].concat()).succeeds();
    assert!(published(&sandbox) == published(&elsewhere));
}

#[test]
fn the_summary_averages_the_runs_and_names_its_axes_as_they_do() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &["sweep.axes.radio.loss=[0,0.5]"]).succeeds();
    let (runs, summary) = ("out/runs.parquet", "out/summary.parquet");
    let keys = |file| {
        let columns =
            ["radio_loss", "strategy", "fleet_size"].map(|name| sandbox.column(file, name));
        (0..columns[0].len())
            .map(|row| columns.each_ref().map(|c| c[row].clone()))
            .collect::<Vec<_>>()
    };
    let (run_keys, profits) = (keys(runs), sandbox.numbers(runs, "profit"));
    let [means, highs] = ["profit_mean", "profit_high"].map(|name| sandbox.numbers(summary, name));
    assert_eq!(means.len(), 8);
    for (row, key) in keys(summary).iter().enumerate() {
        let pair: Vec<_> =
            run_keys.iter().zip(&profits).filter(|run| run.0 == key).map(|run| run.1).collect();
        assert!((means[row] - pair[0].midpoint(*pair[1])).abs() < 1e-9);
        // With two seeds the standard error is half their difference, and t is 12.706.
        let half_width = 12.706_205 * (pair[0] - pair[1]).abs() / 2.0;
        assert!((highs[row] - means[row] - half_width).abs() < 1e-4);
    }
}

#[test]
fn an_earlier_sweeps_files_go_and_the_users_stay() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &["sweep.axes.radio.loss=[0,0.5]"]).succeeds();
    sandbox.write("out/figures/by-hand.svg", sandbox.read("out/figures/by-radio-loss.svg"));
    sandbox.small("run", &["report.study=messages"]).succeeds();
    for gone in
        ["figures/by-radio-loss.svg", "figures/by-radio-loss.png", "verdict.md", "verdict.parquet"]
    {
        assert!(!sandbox.path("out").join(gone).exists(), "{gone}");
    }
    assert!(
        ["by-hand", "messages-by-kind"]
            .iter()
            .all(|&stem| figures(&sandbox).contains(&stem.into()))
    );
}

#[test]
fn every_study_copes_with_one_run_that_has_no_requests() {
    for study in ["paper", "gap", "messages", "sensitivity", "challenger", "power"] {
        let (sandbox, study) = (Sandbox::new(), format!("report.study={study}"));
        let one_run = ["sweep.strategies=[greedy]", "sweep.fleet_sizes=[1]", "sweep.seeds=[1000]"];
        let sets =
            [one_run.as_slice(), &["demand.probability=0", "report.replay=[]", &study]].concat();
        let printed = sandbox.small("run", &sets).succeeds();
        assert!(
            printed.contains("There were no requests") && printed.contains("one seed"),
            "{printed}"
        );
        assert!(sandbox.column("out/summary.parquet", "qos_low")[0].is_null());
        assert!(!printed.contains("NaN") && !sandbox.read("out/summary.csv").contains("NaN"));
    }
}

#[test]
fn bounds_are_drawn_and_shared_out() {
    let sandbox = Sandbox::new();
    let sets =
        ["bound.enabled=true", "report.study=gap", "time.ticks=60", "report.yardstick=pull-demand"];
    sandbox.small("run", &sets).succeeds();
    let found = sandbox.read("out/findings.md");
    assert!(found.contains("Percentage of the offline") && found.contains("Gap to pull-demand"));
    for stem in ["quality-by-fleet", "share-of-bound"] {
        assert!(sandbox.read(&format!("out/figures/{stem}.svg")).contains("offline"), "{stem}");
    }
}

#[test]
fn wrong_report_settings_are_named() {
    let sandbox = Sandbox::new();
    sandbox.small("run", &["report.study=papers"]).fails_with(&["report.study", "challenger"]);
    sandbox.small("run", &["report.focus_fleet_size=0"]).fails_with(&["report.focus_fleet_size"]);
    sandbox.small("run", &["report.replay=[greedy,auction,selfish]"]).fails_with(&["at most two"]);
}

#[test]
#[ignore = "needs ODTSIM_DATA"]
fn the_report_on_a_large_network_can_be_mailed() {
    let sandbox = Sandbox::new();
    let map = format!("map.osm={}", real_data("osm/porto.osm.pbf"));
    let small =
        ["sweep.strategies=[greedy,selfish]", "sweep.fleet_sizes=[5]", "sweep.seeds=[1000]"];
    let sets = [small.as_slice(), &[&map, "demand.duration_s=600", "report.replay=[]"]].concat();
    sandbox.stage("run", "city", &sets).succeeds();
    assert!(sandbox.read("out/report.html").len() < 8_000_000);
    assert!(sandbox.read("out/figures/network.svg").contains("OpenStreetMap"));
}

/// Trips between three sources: some in the hour from 06:00, more at once than one vehicle can
/// take in the next, and one in the third.
fn with_a_morning_of_trips() -> Sandbox {
    let times = ["06:00", "06:30", "07:10", "07:10", "07:10", "07:10", "08:20"];
    let rows = times.map(|time| format!("2024-03-01 {time}:00,0,1,red\n"));
    let sandbox = Sandbox::new();
    sandbox.write("trips.csv", format!("time,origin,destination,colour\n{}", rows.concat()));
    sandbox.write(
        "morning.toml",
        "[demand]\nfile = 'trips.csv'\n[time]\ntick_s = 5\n[service]\nmax_wait_s = 300\n\
         [fleet]\nidle = 'park'\n[sweep]\nstrategies = ['central']\nfleet_sizes = [1]\nseeds = [1000]",
    );
    sandbox
}

#[test]
fn a_long_run_is_shown_by_the_hour_of_the_clock() {
    let sandbox = with_a_morning_of_trips();
    sandbox.stage("run", "morning.toml", &[]).succeeds();
    let found = sandbox.read("out/findings.md");
    assert!(found.contains("in its worst hour, from 07:00"), "{found}");
    assert!(sandbox.read("out/figures/day.svg").contains("Hours since midnight"));
}

#[test]
fn the_report_keeps_how_a_file_was_read_and_the_findings_say_that_it_was_scaled() {
    let sandbox = with_a_morning_of_trips();
    sandbox.stage("run", "morning.toml", &["demand.scale=2"]).succeeds();
    let page = sandbox.read("out/report.html");
    assert!(page.contains("How trips.csv was read") && page.contains("ignored</td><td>colour<"));
    assert!(sandbox.read("out/findings.md").contains("The demand was scaled"));
}

#[test]
fn a_price_on_waiting_is_charted_against_distance() {
    let sandbox = Sandbox::new();
    let sets = ["time.ticks=60", "sweep.axes.service.wait_cost_per_hour=[0,100]"];
    sandbox.small("run", &sets).succeeds();
    let name = "wait-and-distance-by-service-wait-cost-per-hour";
    assert!(sandbox.read(&format!("out/figures/{name}.svg")).contains("Mean wait (s)"));
    assert!(sandbox.read("out/findings.md").contains("From 0 to 100, greedy's mean wait changes"));
    let [km, served] =
        ["distance_km", "served"].map(|name| sandbox.numbers("out/runs.parquet", name));
    let each = sandbox.numbers("out/summary.parquet", "distance_per_served_km_mean")[0];
    assert!((each - (km[0] / served[0]).midpoint(km[1] / served[1])).abs() < 1e-9);
}

#[test]
fn a_city_s_report_says_first_which_inputs_are_made_up() {
    let sandbox = Sandbox::of_case("fleet-seats");
    let sets = [
        "network={nodes='nodes.csv',edges='edges.csv'}",
        "sweep={strategies='central',fleet_sizes=2,seeds=[1]}",
    ];
    sandbox.stage("run", "city", &sets).says(&["\nThe demand is invented"]);
    let (text, page) = (sandbox.read("out/findings.md"), sandbox.read("out/report.html"));
    let top: Vec<_> = text.split("\n\n").skip(1).take(2).collect();
    assert!(
        top[0].starts_with("The demand is invented") && top[1].contains("average 36.0 km/h"),
        "{text}"
    );
    assert!(page.contains("</h1>\n      <aside>The demand is invented"));

    let real = [&sets[..], &["demand.file=trips.csv", "network.speed_m_per_s=7"]].concat();
    let said = sandbox.stage("run", "city", &real).succeeds();
    assert!(!said.contains("invented") && !said.contains("not calibrated"), "{said}");
}
