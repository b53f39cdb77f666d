//! The chance in a vehicle's [`Habit`](crate::state::Habit): where it waits, and which way it wanders.

use rand::RngExt;

use crate::network::{Heading, Move, Network};
use crate::random::Generator;
use crate::units::{EdgeId, NodeId};

#[derive(Debug)]
pub(super) struct Roamer {
    random: Generator,
    /// Where it has chosen to wait since its last drop-off.
    chosen: Option<NodeId>,
}

impl Roamer {
    pub(super) fn new(random: Generator) -> Self {
        Self { random, chosen: None }
    }

    pub(super) fn end_spell(&mut self) {
        self.chosen = None;
    }

    /// There is at least one of `sources`.
    pub(super) fn waiting_place(&mut self, sources: &[NodeId]) -> NodeId {
        let draw = || sources[self.random.random_range(0..sources.len() as u32) as usize];
        *self.chosen.get_or_insert_with(draw)
    }

    /// A legal move at random, having come along `last`. Where it can, the vehicle keeps to the
    /// roads that are open to through traffic, and does not turn back.
    pub(super) fn wander(
        &mut self,
        network: &Network,
        heading: Heading,
        last: Option<EdgeId>,
    ) -> Option<Move> {
        let behind = last.map(|edge| network.edge(edge).from);
        let through = network.moves(heading).filter(|next| network.is_through(next));
        self.choose(through.clone().filter(|next| Some(next.node) != behind))
            .or_else(|| self.choose(through))
            .or_else(|| self.choose(network.moves(heading)))
    }

    fn choose(&mut self, mut moves: impl Iterator<Item = Move> + Clone) -> Option<Move> {
        let count = moves.clone().count() as u32;
        if count == 0 { None } else { moves.nth(self.random.random_range(0..count) as usize) }
    }
}
