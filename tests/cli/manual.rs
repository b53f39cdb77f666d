//! The manual's reference of settings is complete and true.

use std::collections::BTreeMap;
use std::fs;

use serde_json::Value;

use crate::helpers::{Sandbox, project_file};

fn flatten(key: &str, value: &Value, settings: &mut BTreeMap<String, Value>) {
    match value.as_object().filter(|section| !section.is_empty()) {
        Some(section) => section.iter().for_each(|(name, value)| {
            flatten(format!("{key}.{name}").trim_start_matches('.'), value, settings);
        }),
        None => drop(settings.insert(key.to_owned(), value.clone())),
    }
}

/// `a.{b,c}.d` is two keys.
fn spelt_out(key: &str) -> Vec<String> {
    match key.split(['{', '}']).collect::<Vec<_>>()[..] {
        [start, names, end] => names.split(',').map(|name| [start, name, end].concat()).collect(),
        _ => vec![key.to_owned()],
    }
}

/// Each key of the tables, with its default if that is written as a TOML value.
fn documented() -> BTreeMap<String, Option<Value>> {
    let page = fs::read_to_string(project_file("docs/settings.md")).unwrap();
    let reference = page.split("\n## All settings").nth(1).unwrap();
    let mut settings = BTreeMap::new();
    for row in reference.lines().filter(|line| line.starts_with("| `")) {
        let cells: Vec<_> = row.split('|').map(|cell| cell.trim().replace('`', "")).collect();
        let keys: Vec<_> = cells[1].split(", ").collect();
        for (key, default) in keys.iter().zip(cells[2].splitn(keys.len(), ", ").cycle()) {
            let default = default.parse::<toml::Value>().ok().map(|value| serde_json::json!(value));
            for key in spelt_out(key) {
                let earlier = settings.insert(key.clone(), default.clone());
                assert!(earlier.is_none(), "{key} is there twice");
            }
        }
    }
    settings
}

#[test]
fn the_reference_has_every_setting_with_its_default_and_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("defaults.toml", "output.events = true");
    sandbox.stage("network", "defaults.toml", &[]).succeeds();
    let (mut actual, documented) = (BTreeMap::new(), documented());
    flatten("", &sandbox.metadata("out/network/links.parquet")["settings"], &mut actual);
    assert_eq!(documented.keys().collect::<Vec<_>>(), actual.keys().collect::<Vec<_>>());
    let same = |a: &Value, b: &Value| a == b || a.as_f64().is_some_and(|a| Some(a) == b.as_f64());
    for (key, default) in &documented {
        let is_true = default
            .as_ref()
            .map_or(!actual[key].is_number() && !actual[key].is_boolean(), |default| {
                same(default, &actual[key])
            });
        assert!(is_true, "{key} is {}", actual[key]);
    }
}
