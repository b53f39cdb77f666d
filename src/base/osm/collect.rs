//! Keeps the elements of a file that reach into the window.
//!
//! A way is kept for its nodes, and a restriction for its ways. So a sorted file is read once, and
//! any other again for each kind that came too early. Memory follows the window in both cases.

use std::io::{self, Read, Seek};
use std::path::Path;

use super::element::{Batch, Element, Kind, Node, Sink, Stamp, Way};
use super::extract::{Extract, locate};
use super::restriction::Restriction;
use super::versions::{Versions, find};
use super::{Filter, format};
use crate::error::{Error, Result};
use crate::input;
use crate::input::Reading;

const MOST_NODES: usize = 60_000_000;
const MOST_NODES_ON_ROADS: usize = 10_000_000;

pub fn read(path: &Path, filter: &Filter) -> Result<Extract> {
    // The file is read in several passes, each from its start.
    let file = input::files::open(path)?;
    let from_start = || (&file).rewind().map(|()| &file).map_err(|e| Error::io("read", path, &e));
    if path.is_dir() {
        return Err(Error::io("read", path, &io::ErrorKind::IsADirectory.into()));
    }
    let mut extract = extract(from_start, filter).map_err(|e| e.within(path.display()))?;
    extract.reading.file = path.display().to_string();
    Ok(extract)
}

pub(super) fn extract<R: Read>(open: impl Fn() -> Result<R>, filter: &Filter) -> Result<Extract> {
    let scan = |sink: Sink| format::scan(open()?, filter, sink);
    let (mut kept, mut order) = (Kept::default(), Order::default());
    let format = scan(&mut |batch| {
        order.follow(&batch);
        kept.add_nodes(batch.nodes)?;
        if order.kinds_are_mixed {
            return Ok(());
        }
        kept.add_ways(batch.ways, filter)?;
        kept.add_restrictions(batch.restrictions, filter)
    })?;
    if order.kinds_are_mixed {
        kept = Kept { nodes: kept.nodes, ..Kept::default() };
        scan(&mut |batch| kept.add_ways(batch.ways, filter))?;
        if order.has_restrictions {
            scan(&mut |batch| kept.add_restrictions(batch.restrictions, filter))?;
        }
    }
    kept.nodes.sort("node")?;
    kept.ways.sort("way")?;
    kept.restrictions.sort("relation")?;
    if order.may_repeat && order.has_later_versions {
        scan(&mut |batch| {
            batch.stamps.into_iter().for_each(|stamp| kept.compare(stamp));
            Ok(())
        })?;
    }
    kept.finish(format, filter)
}

/// What the first reading shows of a file's order.
#[derive(Default)]
struct Order {
    last: Option<(Kind, i64)>,
    /// Whether a node follows a way, or either follows a relation.
    kinds_are_mixed: bool,
    /// Whether the ids ever fail to rise.
    may_repeat: bool,
    has_later_versions: bool,
    has_restrictions: bool,
}

impl Order {
    fn follow(&mut self, batch: &Batch) {
        self.has_restrictions |= !batch.restrictions.is_empty();
        for stamp in &batch.stamps {
            self.has_later_versions |= stamp.version > 1;
            if let Some(last) = self.last.replace((stamp.kind, stamp.id)) {
                self.kinds_are_mixed |= stamp.kind < last.0;
                self.may_repeat |= (stamp.kind, stamp.id) <= last;
            }
        }
    }
}

#[derive(Default)]
struct Kept {
    nodes: Versions<Node>,
    /// The highways. One that is no road is kept without its nodes.
    ways: Versions<Way>,
    restrictions: Versions<Restriction>,
    nodes_on_roads: usize,
}

impl Kept {
    fn add_nodes(&mut self, nodes: Vec<Element<Node>>) -> Result<()> {
        self.nodes.all.extend(nodes);
        ensure_fits(self.nodes.all.len(), MOST_NODES, "nodes")
    }

    fn add_ways(&mut self, ways: Vec<Element<Way>>, filter: &Filter) -> Result<()> {
        for mut way in ways {
            self.nodes.sort("node")?;
            let inside = |node| locate(node, &self.nodes.all, filter).is_some();
            if filter.window.is_none() || way.content.nodes.iter().any(inside) {
                if way.content.verdict.is_err() {
                    way.content.nodes = Vec::new();
                }
                self.nodes_on_roads += way.content.nodes.len();
                self.ways.all.push(way);
            }
        }
        ensure_fits(self.ways.all.len(), MOST_NODES_ON_ROADS, "highways")?;
        ensure_fits(self.nodes_on_roads, MOST_NODES_ON_ROADS, "nodes on roads")
    }

    fn add_restrictions(&mut self, all: Vec<Element<Restriction>>, filter: &Filter) -> Result<()> {
        for restriction in all {
            self.ways.sort("way")?;
            let is_kept = |way| find(&self.ways.all, way).is_some();
            let members = &restriction.content.members;
            if filter.window.is_none() || members.iter().filter_map(|m| m.way()).any(is_kept) {
                self.restrictions.all.push(restriction);
            }
        }
        ensure_fits(self.restrictions.all.len(), MOST_NODES_ON_ROADS, "turn restrictions")
    }

    fn compare(&mut self, stamp: Stamp) {
        match stamp.kind {
            Kind::Node => self.nodes.compare(stamp),
            Kind::Way => self.ways.compare(stamp),
            Kind::Relation => self.restrictions.compare(stamp),
        }
    }

    fn finish(self, format: String, filter: &Filter) -> Result<Extract> {
        let Self { mut nodes, mut ways, mut restrictions, .. } = self;
        nodes.drop_superseded();
        ways.drop_superseded();
        restrictions.drop_superseded();
        let mut reading = Reading::default();
        reading.add("format", format);
        let outdated = nodes.outdated + ways.outdated + restrictions.outdated;
        if outdated > 0 {
            reading
                .add("versions", format!("the newest of each element; {outdated} older left out"));
        }
        reading.add("rules", filter.rules());
        Ok(Extract { reading, ..Extract::new(&nodes.all, ways.all, &restrictions.all, filter)? })
    }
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
