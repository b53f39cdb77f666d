//! Pipelines that extend others, what they need, and `--default`.

use serde_json::{Value, json};

use crate::helpers::Sandbox;

/// The metadata of the pipeline's network.
fn read(sandbox: &Sandbox, pipeline: &str, options: &[&str]) -> Value {
    sandbox.odtsim(&[&["network", pipeline, "--out", "out"], options].concat()).succeeds();
    sandbox.metadata("out/network/links.parquet")
}

#[test]
fn a_pipeline_is_laid_over_its_bases_and_each_path_is_relative_to_its_own_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bases/vehicles.csv", "node\n1");
    sandbox.write(
        "bases/base.toml",
        "extends = 'paper'\nfleet = { file = 'vehicles.csv', seats = 6 }\nradio.range_m = 99\n\
         sweep.verdict_seeds = '1..9'\nsweep.axes = { radio.loss = [0, 0.5], radio.failure = [0, 1] }",
    );
    sandbox.write(
        "mine/own.toml",
        "extends = '../bases/base.toml'\nradio = { range_m = '', failure = 0.25 }\nsweep.seeds = [7]",
    );
    let metadata = read(&sandbox, "mine/own.toml", &["--set", "fleet.seats=3"]);
    let settings = &metadata["settings"];
    assert_eq!(settings["time"]["ticks"], 200);
    assert_eq!(settings["fleet"]["file"], "mine/../bases/vehicles.csv");
    assert_eq!(
        json!([settings["fleet"]["seats"], settings["radio"]["range_m"]]),
        json!([3, 250.0])
    );
    assert_eq!(settings["sweep"]["verdict_seeds"], json!([]));
    assert_eq!(
        settings["sweep"]["axes"],
        json!({ "radio.loss": [0, 0.5], "radio.failure": [0.25] })
    );
}

#[test]
fn a_default_holds_only_where_the_pipeline_says_nothing_and_is_in_the_recorded_command() {
    let sandbox = Sandbox::new();
    sandbox.write("p.toml", "radio.range_m = 99\nmap.osm = ''");
    let defaults = ["radio.range_m=1", "radio.loss=0.5", "map.osm=absent.osm"];
    let options: Vec<_> = defaults.iter().flat_map(|set| ["--default", set]).collect();
    let metadata = read(&sandbox, "p.toml", &options);
    let radio = &metadata["settings"]["radio"];
    assert_eq!(json!([radio["range_m"], radio["loss"]]), json!([99.0, 0.5]));
    assert_eq!(json!(metadata["command"].as_array().unwrap()[3..]), json!(options));
}

#[test]
fn a_lacking_file_gets_the_pipelines_own_advice_or_skips_it() {
    let sandbox = Sandbox::new();
    sandbox.write("base.toml", "needs.fleet.file = 'ask the operator'");
    sandbox.write("p.toml", "extends = 'base.toml'");
    let advice = "fix: ask the operator";
    sandbox.stage("network", "p.toml", &[]).fails_with(&["`fleet.file`, which is not set", advice]);
    sandbox.stage("network", "p.toml", &["fleet.file=v.csv"]).fails_with(&["no v.csv", advice]);
    let skipping = |set| sandbox.odtsim(&["run", "p.toml", "--skip-if-lacking", "--set", set]);
    assert!(skipping("fleet.file=v.csv").succeeds().starts_with("Skipped p.toml"));
    skipping("radio.loss=2").fails_with(&["`radio.loss`"]);
    assert_eq!(sandbox.files("").len(), 2);

    sandbox.stage("network", "p.toml", &["needs.fleet.file="]).succeeds();
    sandbox.write("v.csv", "node\n1");
    sandbox.stage("network", "p.toml", &["fleet.file=v.csv"]).succeeds();
}

#[test]
fn mistakes_are_blamed_on_the_file_that_has_them() {
    let sandbox = Sandbox::new();
    sandbox.write("wrong.toml", "radio.rnage_m = 1");
    sandbox.write("back.toml", "extends = './p.toml'");
    for (text, words) in [
        ("extends = 'wrong.toml'", &["wrong.toml: `radio.rnage_m`"][..]),
        ("extends = 'absent.toml'", &["p.toml: there is no pipeline absent.toml"]),
        ("extends = 'p.toml'", &["closes a circle"]),
        ("extends = 'back.toml'", &["back.toml extends ./p.toml", "closes a circle"]),
        ("extends = ['paper', 'city']", &["the path of one pipeline"]),
        ("extends = \"bases\\base.toml\"", &["control character", "Windows path"]),
        ("extend = 'paper'", &["did you mean `extends`"]),
        ("[radio]\nextends = 'paper'", &["at the top of the file"]),
        ("needs.map.oms = 'x'", &["did you mean `map.osm`"]),
        ("needs.map.osm = true", &["text that says how to get the file"]),
        ("needs = ['map.osm']", &["a table such as"]),
    ] {
        sandbox.write("p.toml", text);
        sandbox.stage("network", "p.toml", &[]).fails_with(words);
    }
}
