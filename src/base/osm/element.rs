//! Nodes, ways and relations as both file formats give them, and what can be wrong with a file.

use super::highway::Verdict;
use super::marks::Marks;
use super::place::Location;
use super::restriction::Restriction;
use crate::error::{Error, Result};

/// In the order of a sorted file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Node,
    Way,
    Relation,
}

/// Which element this is, and which edit of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stamp {
    pub kind: Kind,
    pub id: i64,
    /// 0 if the file does not say.
    pub version: u32,
}

#[derive(PartialEq)]
pub(super) struct Element<T> {
    pub id: i64,
    pub version: u32,
    pub content: T,
}

impl Stamp {
    pub(super) fn on<T>(self, content: T) -> Element<T> {
        Element { id: self.id, version: self.version, content }
    }
}

#[derive(PartialEq)]
pub(super) struct Node {
    pub at: Location,
    pub marks: Marks,
}

#[derive(PartialEq)]
pub(super) struct Way {
    /// Each node's id, and its location if the way itself stores it.
    pub nodes: Vec<(i64, Option<Location>)>,
    pub verdict: Verdict,
}

/// A stretch of a file: its nodes inside the window, and all its highways and turn restrictions.
#[derive(Default)]
pub(super) struct Batch {
    /// Of every element, kept or not.
    pub stamps: Vec<Stamp>,
    pub nodes: Vec<Element<Node>>,
    pub ways: Vec<Element<Way>>,
    pub restrictions: Vec<Element<Restriction>>,
}

pub(super) type Sink<'a> = &'a mut dyn FnMut(Batch) -> Result<()>;

pub(super) fn damaged(why: impl std::fmt::Display) -> Error {
    Error::new(format!("the map is damaged or cut short: {why}"), "download or export it again")
}

pub(super) fn history(sign: impl std::fmt::Display) -> Error {
    Error::new(
        format!("this is a history file, not a map of one date: {sign}"),
        "keep the latest state with `osmium time-filter FILE -o map.osm.pbf`",
    )
}

pub(super) fn unsupported(what: impl std::fmt::Display) -> Error {
    Error::new(
        format!("{what}, which odtsim does not read"),
        "convert it with `osmium cat FILE -o map.osm.pbf`",
    )
}
