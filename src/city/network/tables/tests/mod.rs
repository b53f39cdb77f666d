//! Tests of reading network files.

mod damage;
mod formats;
mod periods;
mod units;

use std::fs;

use serde_json::{Value, json};

use super::{Tables, read};
use crate::error::Result;
use crate::input::files::recording;
use crate::network::NetworkSettings;
use crate::network::report::Notes;

const NODES: &str = include_str!("../../../../../tests/fixtures/networks/nodes.csv");
const EDGES: &str = include_str!("../../../../../tests/fixtures/networks/edges.csv");
const GMNS: &str = include_str!("../../../../../tests/fixtures/networks/edges-gmns.csv");
const MATSIM: &str = include_str!("../../../../../tests/fixtures/networks/matsim.xml");

struct Read {
    tables: Tables,
    /// The notes and the readings.
    said: String,
    files: usize,
}

/// Reads a folder of files as streets. A file called `KEY.*` is the setting `network.KEY`.
fn folder(files: &[(&str, impl AsRef<[u8]>)], mut network: Value) -> Result<Read> {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        match name.split('.').next().unwrap() {
            key @ ("nodes" | "edges" | "matsim" | "times") => network[key] = json!(path),
            _ if name.starts_with(char::is_numeric) => network["times"] = json!(folder.path()),
            _ => {}
        }
    }
    network["kind"] = json!("streets");
    let settings: NetworkSettings = serde_json::from_value(network).unwrap();
    let mut notes = Notes::default();
    let (tables, opened) = recording(|| read(&settings, &mut notes));
    Ok(Read { tables: tables?, said: format!("{notes:?}"), files: opened.len() })
}

fn with_edges(edges: &str, network: Value) -> Result<Read> {
    folder(&[("nodes.csv", NODES), ("edges.csv", edges)], network)
}

impl Read {
    fn index(&self, from: &str, to: &str) -> Option<usize> {
        let Tables { ids, edges, .. } = &self.tables;
        edges.iter().position(|edge| ids[edge.from] == from && ids[edge.to] == to)
    }

    /// Metres and seconds, each to a tenth.
    fn edge(&self, from: &str, to: &str) -> Option<(f64, f64)> {
        let edge = self.tables.edges[self.index(from, to)?];
        Some(((edge.metres * 10.0).round() / 10.0, (edge.seconds * 10.0).round() / 10.0))
    }

    #[track_caller]
    fn assert_says(&self, words: &str) {
        assert!(self.said.contains(words), "{words:?} is not in {}", self.said);
    }
}

#[track_caller]
fn assert_refused(result: Result<Read>, words: &str) {
    let message = result.err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "{words:?} is not in {message:?}");
}
