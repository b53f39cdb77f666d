//! What identifies a scenario: its settings, and the files that were read for it.
//!
//! A file counts by its content, wherever it lies. One that no setting names, such as a part in a
//! folder or a `.prj` beside a shapefile, also counts by its name as seen from a named one.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::input::files::{Opened, sha256_below};
use crate::settings::{PATH_KEYS, PipelineSettings};
use crate::sim::MODEL_VERSION;
use crate::store::{InputHash, sha256_bytes};

pub(super) struct Identity {
    pub hash: String,
    pub inputs: Vec<InputHash>,
}

impl Identity {
    pub(super) fn of(settings: &PipelineSettings, opened: &Opened) -> Self {
        let PipelineSettings { map, network, demand, sim, .. } = settings;
        let mut json = json!(sim);
        (json["map"], json["network"], json["demand"]) =
            (json!(map), json!(network), json!(demand));
        for (section, name) in PATH_KEYS.iter().filter_map(|key| key.split_once('.')) {
            if json[section][name].is_string() {
                json[section][name].take();
            }
        }
        json["network"]["credit"].take();
        json["model_version"] = MODEL_VERSION.into();

        let paths = settings.paths();
        let named = paths.iter().filter_map(|(key, path)| {
            let hash = opened.get(path).cloned().or_else(|| sha256_below(path, opened))?;
            Some((*key, path, String::new(), hash))
        });
        let others =
            opened.iter().filter(|(file, _)| !paths.iter().any(|(_, path)| file.starts_with(path)));
        let others = others.map(|(file, hash)| {
            let (key, name) = seen_from(&paths, file);
            (key, file, name, hash.clone())
        });
        let mut inputs = Vec::new();
        for (key, path, name, sha256) in named.chain(others) {
            json["inputs"][key][name] = sha256.clone().into();
            inputs.push(InputHash {
                key: key.to_owned(),
                path: path.display().to_string(),
                sha256,
            });
        }
        Self { hash: sha256_bytes(json.to_string().as_bytes()), inputs }
    }
}

/// The key of the nearest of `paths`, and what `file` is called from there.
fn seen_from(paths: &[(&'static str, PathBuf)], file: &Path) -> (&'static str, String) {
    let namesake =
        paths.iter().find(|(_, path)| path.with_extension("") == file.with_extension(""));
    if let Some(((key, _), ending)) = namesake.zip(file.extension()) {
        return (key, format!("*.{}", ending.display()));
    }
    let beside = paths
        .iter()
        .filter_map(|(key, path)| Some((*key, file.strip_prefix(path.parent()?).ok()?)));
    let (key, name) =
        beside.min_by_key(|(_, name)| name.components().count()).unwrap_or(("", file));
    (key, name.to_string_lossy().replace('\\', "/"))
}
