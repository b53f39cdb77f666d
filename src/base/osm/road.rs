//! A road as a line of nodes.

use super::highway::Rules;

#[derive(Debug, PartialEq)]
pub struct Road {
    /// Indexes the extract's nodes. `None` for a node that is missing or outside the window.
    pub nodes: Vec<Option<u32>>,
    pub rules: Rules,
}

impl Road {
    /// Each two nodes that follow one another, in the order of the way.
    pub(super) fn steps(&self) -> impl Iterator<Item = (u32, u32)> {
        self.nodes.windows(2).filter_map(|pair| pair[0].zip(pair[1])).filter(|(a, b)| a != b)
    }

    /// The nodes next to `node`, each with whether a vehicle may come from there.
    pub(super) fn approaches(&self, node: u32) -> impl Iterator<Item = (Option<u32>, bool)> {
        self.beside(node, [self.rules.forward, self.rules.backward])
    }

    /// The nodes next to `node`, each with whether a vehicle may go there.
    pub(super) fn exits(&self, node: u32) -> impl Iterator<Item = (Option<u32>, bool)> {
        self.beside(node, [self.rules.backward, self.rules.forward])
    }

    /// `speeds` are those between `node` and the node before it, and the one after it.
    fn beside(
        &self,
        node: u32,
        speeds: [Option<f64>; 2],
    ) -> impl Iterator<Item = (Option<u32>, bool)> {
        let [before, after] = speeds.map(|speed| speed.is_some());
        self.nodes.windows(2).filter(|pair| pair[0] != pair[1]).filter_map(
            move |pair| match *pair {
                [other, this] if this == Some(node) => Some((other, before)),
                [this, other] if this == Some(node) => Some((other, after)),
                _ => None,
            },
        )
    }
}
