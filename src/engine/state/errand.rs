//! Time that a vehicle gives to something other than a passenger. While it has an errand it makes the
//! stops that it has, and takes no more.

use crate::units::{Distance, NodeId, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Errand {
    /// To its depot, at the end of its shift.
    Return(NodeId),
    Charge(Visit),
}

impl Errand {
    pub(crate) fn place(self) -> NodeId {
        match self {
            Self::Return(depot) => depot,
            Self::Charge(visit) => visit.charger,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Visit {
    pub charger: NodeId,
    /// The range with which it leaves.
    pub up_to: Distance,
    /// `None` while it is on its way.
    pub arrived: Option<Time>,
    /// When its turn at a plug comes, as the queue last stood.
    pub turn: Option<Time>,
    /// From that turn on: the range that it came with.
    pub plugged_with: Option<Distance>,
}
