//! Turns the traffic rules into a graph on which every path is legal.
//!
//! Where a vehicle may go from a node can depend on how it came there. A *heading* is a node together
//! with as much of that as the rules need. Each node has an *open* heading with the node's own number,
//! from which a vehicle may leave by any edge at once. A node that no rule touches has no other.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::rulebook::{Access, Rulebook, State};
use crate::network::TrafficRules;
use crate::units::{EdgeId, NodeId, Time};

/// A node, and what the way there allows next.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
pub struct Heading(pub(crate) u32);

impl Heading {
    pub fn open(node: NodeId) -> Self {
        Self(node.0)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A legal way on from a heading.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exit {
    pub edge: EdgeId,
    pub to: Heading,
    /// The node of that heading.
    pub node: NodeId,
    delay_ms: u32,
}

impl Exit {
    #[inline]
    pub(crate) fn delay(&self) -> Time {
        Time(self.delay_ms.into())
    }
}

/// What is known of a heading.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Traits {
    pub node: NodeId,
    /// What it becomes when the vehicle makes a stop. Only forbidden turns outlast that.
    pub stopped: Heading,
    /// What it becomes when the vehicle no longer needs the stop for which it left the open road.
    pub diverted: Heading,
    /// Where it leads, if it has a single exit.
    pub only_exit: Option<Heading>,
}

#[derive(Debug)]
pub(crate) struct Headings {
    pub traits: Vec<Traits>,
    starts: Vec<u32>,
    exits: Vec<Exit>,
}

impl Headings {
    /// `ends` are those of each edge.
    pub(crate) fn new(nodes: usize, ends: &[(NodeId, NodeId)], rules: &TrafficRules) -> Self {
        let rulebook = Rulebook::new(nodes, ends, rules);
        let mut known = Known { nodes, states: Vec::new(), numbers: FxHashMap::default() };
        let mut headings = Self { traits: Vec::new(), starts: vec![0], exits: Vec::new() };
        while let Some(state) = known.state(headings.traits.len()) {
            for &edge in &rulebook.leaving[state.node.index()] {
                if let Some(next) = rulebook.after(state, edge) {
                    let delay = state.last.map_or(Time::ZERO, |last| rulebook.delay(last, edge));
                    let (to, delay_ms) = (known.heading(next), delay.0 as u32);
                    headings.exits.push(Exit { edge, to, node: next.node, delay_ms });
                }
            }
            let diverted = if state.access == Access::Passing { state } else { state.freed() };
            headings.starts.push(headings.exits.len() as u32);
            let exits = headings.exits(Heading(headings.traits.len() as u32));
            let only_exit = (exits.len() == 1).then(|| exits[0].to);
            headings.traits.push(Traits {
                only_exit,
                node: state.node,
                stopped: known.heading(State { last: None, ..state.freed() }),
                diverted: known.heading(diverted),
            });
        }
        headings
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Heading> + Clone + use<> {
        (0..self.traits.len() as u32).map(Heading)
    }

    /// In the order of the edges' ids.
    #[inline]
    pub(crate) fn exits(&self, from: Heading) -> &[Exit] {
        &self.exits[self.starts[from.index()] as usize..self.starts[from.index() + 1] as usize]
    }

    /// Every exit, with the heading that it leaves.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = (Heading, &Exit)> + Clone {
        self.all().flat_map(|from| self.exits(from).iter().map(move |exit| (from, exit)))
    }

    /// For each heading, whether it is in the *core*: the strongly connected part that has the most
    /// edges open to through traffic.
    pub(crate) fn core(&self, rules: &TrafficRules) -> Vec<bool> {
        let mut graph = DiGraph::<(), ()>::new();
        self.all().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(self.arcs().map(|(from, exit)| (from.0, exit.to.0)));
        let mut parts = vec![0; self.traits.len()];
        let mut sizes = Vec::new();
        for part in kosaraju_scc(&graph) {
            part.iter().for_each(|heading| parts[heading.index()] = sizes.len());
            let node = self.traits[part[0].index()].node;
            sizes.push((0, part.len(), rules.stop_only.binary_search(&node).is_err()));
        }
        for (from, exit) in self.arcs() {
            let is_open = rules.destination_only.binary_search(&exit.edge).is_err();
            let part = parts[from.index()];
            sizes[part].0 += usize::from(is_open && part == parts[exit.to.index()]);
        }
        let core = (0..sizes.len()).max_by_key(|&part| sizes[part]);
        parts.iter().map(|&part| Some(part) == core).collect()
    }

    /// For each heading, whether some path leads from it to one that is `marked`.
    pub(crate) fn leading_to(&self, marked: &[bool]) -> Vec<bool> {
        let mut leads = marked.to_vec();
        let mut left: Vec<_> = self.all().filter(|heading| !marked[heading.index()]).collect();
        loop {
            let before = left.len();
            left.retain(|&from| {
                leads[from.index()] = self.exits(from).iter().any(|exit| leads[exit.to.index()]);
                !leads[from.index()]
            });
            if left.len() == before {
                return leads;
            }
        }
    }

    /// The heading after driving these edges from a node. `None` if that is forbidden.
    pub(crate) fn after(&self, start: NodeId, edges: &[EdgeId]) -> Option<Heading> {
        edges.iter().try_fold(Heading::open(start), |from, &edge| {
            self.exits(from).iter().find(|exit| exit.edge == edge).map(|exit| exit.to)
        })
    }
}

/// The headings found so far, beyond the open ones.
struct Known<'a> {
    nodes: usize,
    states: Vec<State<'a>>,
    numbers: FxHashMap<State<'a>, Heading>,
}

impl<'a> Known<'a> {
    fn state(&self, number: usize) -> Option<State<'a>> {
        match number.checked_sub(self.nodes) {
            None => Some(State::open(NodeId(number as u32))),
            Some(index) => self.states.get(index).copied(),
        }
    }

    fn heading(&mut self, state: State<'a>) -> Heading {
        if state == State::open(state.node) {
            return Heading::open(state.node);
        }
        *self.numbers.entry(state).or_insert_with(|| {
            self.states.push(state);
            Heading((self.nodes + self.states.len() - 1) as u32)
        })
    }
}
