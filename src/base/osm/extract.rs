//! The roads of a map with their barriers, signals and forbidden turns.

use std::collections::BTreeMap;

use super::Filter;
use super::access::Access;
use super::element::{Element, Node, Way};
use super::marks::{ControlKind, Facing};
use super::place::Location;
use super::restriction::Restriction;
use super::road::Road;
use super::turns::{Streets, Turns};
use super::versions::{ambiguous, find};
use crate::error::Result;
use crate::input::Reading;

/// Nothing in it depends on the order of the file. Each `u32` indexes `nodes`.
#[derive(Debug, Default, PartialEq)]
pub struct Extract {
    /// The nodes on roads, by id.
    pub nodes: Vec<(i64, Location)>,
    /// By the id of their way.
    pub roads: Vec<Road>,
    /// How many highways are no roads, by cause.
    pub excluded: BTreeMap<&'static str, usize>,
    /// Runs of three or more consecutive nodes that may not be driven in one go, in order. A run
    /// may go against a one-way street.
    pub forbidden: Vec<Vec<u32>>,
    /// How many turn restrictions these come from.
    pub restrictions: usize,
    /// How many were not applied, by cause.
    pub skipped_restrictions: BTreeMap<&'static str, usize>,
    /// By node.
    pub barriers: Vec<Barrier>,
    /// By node.
    pub controls: Vec<Control>,
    pub reading: Reading,
}

/// A node that the vehicle may drive up to, but not through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Barrier {
    pub node: u32,
    /// Whether it does let through the trips that start or end behind it.
    pub destination_only: bool,
}

/// A traffic signal or a sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Control {
    pub node: u32,
    pub kind: ControlKind,
    /// The node before it, if it faces only the traffic from there.
    pub only_from: Option<u32>,
}

impl Extract {
    /// Each list holds an element once, in the order of ids.
    pub(super) fn new(
        nodes: &[Element<Node>],
        ways: Vec<Element<Way>>,
        restrictions: &[Element<Restriction>],
        filter: &Filter,
    ) -> Result<Self> {
        let mut extract = Self::default();
        let locate = |member: &(i64, _)| Some((member.0, locate(member, nodes, filter)?));
        extract.nodes = ways.iter().flat_map(|way| &way.content.nodes).filter_map(locate).collect();
        extract.nodes.sort_unstable();
        extract.nodes.dedup();
        if let Some(pair) = extract.nodes.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(ambiguous("node", pair[0].0));
        }
        let mut highways = BTreeMap::new();
        for Element { id, content: Way { nodes, verdict }, .. } in ways {
            highways.insert(id, verdict.is_ok().then_some(extract.roads.len()));
            let nodes = nodes.iter().map(|node| extract.position(node.0)).collect();
            match verdict {
                Ok(rules) => extract.roads.push(Road { nodes, rules }),
                Err(exclusion) => *extract.excluded.entry(exclusion.cause()).or_default() += 1,
            }
        }
        extract.add_marks(nodes);
        extract.add_turns(restrictions, &highways);
        Ok(extract)
    }

    fn position(&self, id: i64) -> Option<u32> {
        self.nodes.binary_search_by_key(&id, |node| node.0).ok().map(|index| index as u32)
    }

    fn add_marks(&mut self, nodes: &[Element<Node>]) {
        let mut facings = Vec::new();
        for marked in nodes.iter().filter(|node| node.content.marks != Default::default()) {
            let (Some(node), marks) = (self.position(marked.id), marked.content.marks) else {
                continue;
            };
            if marks.passage != Access::Open {
                let destination_only = marks.passage == Access::Destination;
                self.barriers.push(Barrier { node, destination_only });
            }
            if let Some((kind, facing)) = marks.control {
                self.controls.push(Control { node, kind, only_from: None });
                facings.push((facing, Vec::new()));
            }
        }
        for (a, b) in self.roads.iter().flat_map(Road::steps) {
            for (from, node, side) in [(a, b, Facing::Forward), (b, a, Facing::Backward)] {
                if let Ok(index) = self.controls.binary_search_by_key(&node, |control| control.node)
                    && facings[index].0 == side
                {
                    facings[index].1.push(from);
                }
            }
        }
        // Where ways meet, a direction may mean any of them.
        for (control, (_, approaches)) in self.controls.iter_mut().zip(facings) {
            control.only_from = approaches.first().copied().filter(|_| approaches.len() == 1);
        }
    }

    fn add_turns(&mut self, all: &[Element<Restriction>], highways: &BTreeMap<i64, Option<usize>>) {
        let streets = Streets { nodes: &self.nodes, roads: &self.roads, highways };
        let mut turns = Turns::default();
        for restriction in all {
            match turns.add(&restriction.content, &streets) {
                Ok(()) => self.restrictions += 1,
                Err(skip) => *self.skipped_restrictions.entry(skip.cause()).or_default() += 1,
            }
        }
        self.forbidden = turns.forbidden(&self.roads);
    }
}

/// Where a node of a way is. `None` if it is missing or outside the window.
pub(super) fn locate(
    &(id, stored): &(i64, Option<Location>),
    nodes: &[Element<Node>],
    filter: &Filter,
) -> Option<Location> {
    match stored {
        Some(at) => filter.covers(at).then_some(at),
        None => find(nodes, id).map(|index| nodes[index].content.at),
    }
}
