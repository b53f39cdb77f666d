//! The flow of imports.

use std::fs;
use std::path::Path;

use crate::helpers::project_file;

const FLOW: &str = "error units median random store input spatial osm network demand calibration \
                    event schedule radio state interface strategies sim bound results check analysis figures \
                    report replay pipeline cli host";

/// The modules that the code under `path` names after `crate::`, its tests aside.
fn imports(path: &Path) -> Vec<String> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Vec::new();
    }
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| imports(&entry.unwrap().path()))
            .collect();
    }
    let source = fs::read_to_string(path).unwrap_or_default();
    let code = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let source = code.collect::<Vec<_>>().join("\n");
    let paths = source.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split('}').take(1).flat_map(|list| list.split(',')).collect(),
        None => vec![rest],
    });
    paths.map(|path| path.trim().chars().take_while(|c| c.is_alphanumeric()).collect()).collect()
}

#[test]
fn each_step_imports_only_from_those_before_it() {
    let flow: Vec<_> = FLOW.split_whitespace().collect();
    for entry in fs::read_dir(project_file("src")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if name != "lib" && name != "main" {
            let allowed = &flow[..=flow.iter().position(|step| *step == name).unwrap()];
            for import in imports(&path) {
                assert!(allowed.contains(&import.as_str()), "{name} imports {import:?}");
            }
        }
    }
}
