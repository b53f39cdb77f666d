//! Lower bounds on legs, ready for a loop that asks for many.

use super::Leg;
use super::landmarks::Scale;
use crate::units::{Distance, NodeId, Time};

/// What [`Network::leg`](crate::network::Network::leg) is never under, in one period.
#[derive(Clone, Copy)]
pub struct Bounds<'a> {
    pub(super) source: Source<'a>,
    /// What scales the times.
    pub(super) percent: i64,
}

#[derive(Clone, Copy)]
pub(super) enum Source<'a> {
    /// The legs themselves, in a row for each of so many nodes.
    Table(&'a [u64], usize),
    /// Of times, and of distances.
    Landmarks(Scale<'a>, Scale<'a>),
}

impl Bounds<'_> {
    /// Whether no way at all is shorter. The fastest, which a table has, need not be the shortest.
    #[inline(always)]
    pub fn hold_for_detours(&self) -> bool {
        matches!(self.source, Source::Landmarks(..))
    }

    #[inline(always)]
    pub fn time(&self, from: NodeId, to: NodeId) -> Time {
        let time = match self.source {
            Source::Table(legs, nodes) => Leg::unpack(legs[from.index() * nodes + to.index()]).time,
            Source::Landmarks(times, _) => Time(times.at_least(from, to)),
        };
        scaled(time, self.percent)
    }

    #[inline(always)]
    pub fn distance(&self, from: NodeId, to: NodeId) -> Distance {
        match self.source {
            Source::Table(legs, nodes) => {
                Leg::unpack(legs[from.index() * nodes + to.index()]).distance
            }
            Source::Landmarks(_, distances) => Distance(distances.at_least(from, to)),
        }
    }
}

#[inline(always)]
pub(in crate::network) fn scaled(time: Time, percent: i64) -> Time {
    if percent == 100 { time } else { Time(time.0 * percent / 100) }
}
