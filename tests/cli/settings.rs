//! Pipeline files and `--set`: how they are read, and what is said when they are wrong.

use std::fs;

use crate::helpers::{Sandbox, project_file};

#[test]
fn a_wrong_setting_is_named_with_its_remedy() {
    let cases: [(&str, &[&str]); 23] = [
        ("radio.rnage_m=5", &["`radio.rnage_m` is not a setting", "did you mean `radio.range_m`"]),
        ("radio.range=5", &["did you mean `radio.range_m`"]),
        ("Radio.Loss=0", &["did you mean `radio.loss`"]),
        ("pooling=true", &["did you mean `fleet.pooling`"]),
        ("radio=5", &["is a section"]),
        ("radio.loss", &["KEY=VALUE"]),
        ("radio.loss=2", &["`radio.loss` cannot be 2", "from 0 to 1"]),
        ("radio.loss=nan", &["`radio.loss` cannot be NaN"]),
        ("radio.loss=0,5", &["`radio.loss` cannot be \"0,5\"", "a point for decimals"]),
        ("radio.loss=[0,1]", &["sweep.axes.radio.loss"]),
        ("fleet.idle=prak", &["`fleet.idle`", "did you mean `park`"]),
        ("fleet.types=[{name='a',share=1,seets=2}]", &["fleet.types", "did you mean `seats`"]),
        ("sweep.strategies=[pull_demand]", &["\"pull_demand\"", "did you mean `pull-demand`"]),
        ("sweep.seeds=5", &["`sweep.seeds` cannot be 5", "a list"]),
        ("sweep.seeds=1-500", &["`sweep.seeds` cannot be \"1-500\"", "\"1..500\""]),
        ("sweep.seeds=9..3", &["from the lower number"]),
        ("sweep.fleet_sizes=2..8 by 0", &["a step of 1 or more"]),
        ("sweep.seeds=0..9223372036854775807", &["a range of over"]),
        ("sweep.seeds=[7,7]", &["`sweep.seeds` lists 7 twice"]),
        ("sweep.fleet_sizes=[]", &["`sweep.fleet_sizes` cannot be empty"]),
        ("sweep.axes.radio.loss=[0,3]", &["`radio.loss` cannot be 3"]),
        ("sweep.axes.output.events=[true,false]", &["`output.events` cannot differ"]),
        ("map.osm=nowhere.pbf", &["`map.osm`", "nowhere.pbf"]),
    ];
    let sandbox = Sandbox::new();
    for (set, words) in cases {
        sandbox.small("run", &[set]).fails_with(words);
    }
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_wrong_file_is_named() {
    let cases: [(&str, &[&str]); 8] = [
        ("", &["no settings"]),
        ("[radoi]\nloss = 0", &["did you mean `radio.loss`"]),
        ("[radio]\n\nloss = 0,5", &["line 3", "decimals with a point"]),
        ("[fleet]\nidle = “park”", &["line 2", "straight quotes"]),
        ("[map]\nosm = \"C:\\maps\\city.osm\"", &["line 2", "Windows path"]),
        ("[map]\nosm = \"C:\\trips\\new.osm\"", &["`map.osm`", "Windows path"]),
        ("radio.loss = 0\n'radio.loss' = 1", &["`radio.loss` is set twice"]),
        (
            "[[sweep.variants]]\nname = 'a'\nset = { radio.los = 1 }",
            &["variant \"a\"", "radio.loss"],
        ),
    ];
    let sandbox = Sandbox::new();
    for (text, words) in cases {
        sandbox.write("mine.toml", text);
        sandbox.stage("run", "mine.toml", &[]).fails_with(&[words, &["mine.toml"]].concat());
    }
    sandbox.stage("run", "absent.toml", &[]).fails_with(&["absent.toml", "odtsim init"]);
}

#[test]
fn a_pipeline_reads_the_same_however_it_was_saved() {
    let text = "[report]\r\ntitle = 'Étienne'\r\n";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let code_page = text.chars().map(|c| c as u8).collect();
    let sandbox = Sandbox::new();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, code_page] {
        sandbox.write("mine.toml", bytes);
        sandbox.stage("network", "mine.toml", &[]).succeeds();
        let metadata = sandbox.metadata("out/network/links.parquet");
        assert_eq!(metadata["settings"]["report"]["title"], "Étienne");
    }
}

#[test]
fn paths_start_from_the_file_or_from_the_current_folder() {
    let sandbox = Sandbox::new();
    sandbox
        .write("study/a.osm", fs::read(project_file("tests/fixtures/maps/village.osm")).unwrap());
    sandbox.write(
        "study/mine.toml",
        "map.osm = 'a.osm'\nnetwork = { kind = 'streets', sources = 'all' }",
    );
    sandbox.stage("network", "study/mine.toml", &[]).succeeds();
    let input = &sandbox.metadata("out/network/links.parquet")["inputs"][0];
    assert_eq!(input["path"], "study/a.osm");
    sandbox.stage("network", "study/mine.toml", &["map.osm=study/a.osm"]).succeeds();
    sandbox.stage("network", "study/mine.toml", &["map.osm=a.osm"]).fails_with(&["a.osm"]);
}

#[test]
fn the_recorded_command_makes_the_results_again() {
    let sandbox = Sandbox::new();
    sandbox.small("simulate", &["report.title=2020", "radio.loss=0.1"]).succeeds();
    let command = sandbox.metadata("out/runs.parquet")["command"].take();
    let words: Vec<_> = command.as_array().unwrap().iter().map(|w| w.as_str().unwrap()).collect();
    sandbox.odtsim(&words[1..]).succeeds();
    let again = sandbox.results("notebooks-out/paper");
    assert!(sandbox.results("out").iter().all(|(file, bytes)| again[file] == *bytes));
}
