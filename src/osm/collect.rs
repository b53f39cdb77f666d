//! Joins ways to their nodes. A sorted file is read once. A file with nodes after ways is read
//! twice, which keeps memory to the nodes and highways inside the window in both cases.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::element::{Batch, Filter, Node, Verdict, Way, history};
use super::format;
use super::tags::Rules;
use crate::error::{Error, Result};

const MOST_NODES: usize = 60_000_000;
const MOST_NODES_ON_ROADS: usize = 10_000_000;

/// The roads of a file, in an order that does not depend on the file's.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Extract {
    /// The nodes on roads, by id.
    pub nodes: Vec<Node>,
    /// By the id of their way.
    pub roads: Vec<Road>,
    /// How many highways are no roads, by cause.
    pub excluded: BTreeMap<&'static str, usize>,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Road {
    /// Indexes [`Extract::nodes`]. `None` for a node that is missing or outside the window.
    pub nodes: Vec<Option<u32>>,
    pub rules: Rules,
}

pub(crate) fn read(path: &Path, filter: &Filter) -> Result<Extract> {
    let failed = |e| Error::io("read", path, &e);
    if path.metadata().map_err(failed)?.is_dir() {
        return Err(failed(io::ErrorKind::IsADirectory.into()));
    }
    extract(|| File::open(path).map_err(failed), filter).map_err(|e| e.within(path.display()))
}

pub(super) fn extract<R: Read>(open: impl Fn() -> Result<R>, filter: &Filter) -> Result<Extract> {
    let mut nodes = Vec::new();
    let mut highways: Option<Highways> = None;
    let mut unsorted = false;
    format::scan(open()?, filter, &mut |batch: Batch| {
        unsorted |= highways.is_some() && !batch.nodes.is_empty();
        nodes.extend(batch.nodes);
        ensure_fits(nodes.len(), MOST_NODES, "nodes")?;
        if unsorted || batch.ways.is_empty() {
            return Ok(());
        }
        if highways.is_none() {
            index(&mut nodes)?;
        }
        highways.get_or_insert_default().add(batch.ways, &nodes, filter)
    })?;
    if unsorted {
        index(&mut nodes)?;
        let again = highways.insert(Highways::default());
        format::scan(open()?, filter, &mut |batch: Batch| again.add(batch.ways, &nodes, filter))?;
    }
    drop(nodes);
    highways.unwrap_or_default().finish()
}

/// The highways that reach into the window.
#[derive(Default)]
struct Highways {
    ways: Vec<Located>,
    nodes_on_roads: usize,
}

#[derive(PartialEq)]
struct Located {
    id: i64,
    /// Empty unless it is a road.
    nodes: Vec<Option<Node>>,
    verdict: Verdict,
}

impl Highways {
    fn add(&mut self, ways: Vec<Way>, nodes: &[Node], filter: &Filter) -> Result<()> {
        for Way { id, nodes: members, verdict } in ways {
            let located = members.iter().map(|&(id, stored)| match stored {
                Some(at) => filter.covers(at).then_some((id, at)),
                None => find(nodes, id).map(|index| nodes[index]),
            });
            if filter.window.is_none() || located.clone().any(|node| node.is_some()) {
                let nodes: Vec<_> = if verdict.is_ok() { located.collect() } else { Vec::new() };
                self.nodes_on_roads += nodes.len();
                self.ways.push(Located { id, nodes, verdict });
            }
        }
        ensure_fits(self.ways.len(), MOST_NODES_ON_ROADS, "highways")?;
        ensure_fits(self.nodes_on_roads, MOST_NODES_ON_ROADS, "nodes on roads")
    }

    fn finish(mut self) -> Result<Extract> {
        sort_unique(&mut self.ways, |way| way.id, "way")?;
        let mut nodes = self.ways.iter().flat_map(|way| &way.nodes).flatten().copied().collect();
        index(&mut nodes)?;
        let mut extract = Extract { nodes, ..Extract::default() };
        for way in self.ways {
            let position = |node: &Option<Node>| Some(find(&extract.nodes, (*node)?.0)? as u32);
            let nodes = way.nodes.iter().map(position).collect();
            match way.verdict {
                Ok(rules) => extract.roads.push(Road { nodes, rules }),
                Err(exclusion) => *extract.excluded.entry(exclusion.cause()).or_default() += 1,
            }
        }
        Ok(extract)
    }
}

fn index(nodes: &mut Vec<Node>) -> Result<()> {
    sort_unique(nodes, |node| node.0, "node")
}

fn find(nodes: &[Node], id: i64) -> Option<usize> {
    nodes.binary_search_by_key(&id, |node| node.0).ok()
}

/// Merged extracts repeat elements, which is harmless as long as the copies agree.
fn sort_unique<T: PartialEq>(all: &mut Vec<T>, id: impl Fn(&T) -> i64, kind: &str) -> Result<()> {
    all.sort_unstable_by_key(&id);
    all.dedup();
    let twice = all.windows(2).find(|pair| id(&pair[0]) == id(&pair[1]));
    twice.map_or(Ok(()), |pair| Err(history(format!("{kind} {} has two versions", id(&pair[0])))))
}

fn ensure_fits(count: usize, most: usize, what: &str) -> Result<()> {
    if count <= most {
        return Ok(());
    }
    Err(Error::new(
        format!("the area holds more than {} million {what}", most / 1_000_000),
        "choose a smaller one with `map.bbox` or `map.polygon`",
    ))
}
