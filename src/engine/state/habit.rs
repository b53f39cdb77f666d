//! A standing order to an empty vehicle.

use std::sync::Arc;

use crate::units::NodeId;

/// What a vehicle does whenever it has no stops to make and has not been sent anywhere. It does so
/// from the moment at which it is free, with no wait for the next tick.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Habit {
    /// It stands where it is.
    #[default]
    Park,
    /// It takes a legal turn at random at each junction.
    Wander,
    /// It drives to one of these sources, drawn with equal odds, and waits there. It draws again only
    /// after its next drop-off.
    WaitAtOneOf(Arc<[NodeId]>),
}
