//! A leg, and its packed forms in the routing index.

use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

use crate::units::{Distance, Time};

/// More than any packed leg, yet safe to add one to. It stands for no route.
pub(super) const FAR: u64 = u64::MAX / 2;

/// The two *sides* of a node: the legs that leave it, and those that come to it.
pub(super) const OUTWARD: usize = 0;
pub(super) const INWARD: usize = 1;

/// The leg to or from another node, in the list of one node's arcs or hubs.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[repr(C, packed(4))]
pub(super) struct Entry {
    pub node: u32,
    pub packed: u64,
}

/// The time and the distance of a drive. Legs order by time, then by distance.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Leg {
    /// How long it takes.
    pub time: Time,
    /// How far it is.
    pub distance: Distance,
}

impl Leg {
    /// Whether eight such legs still fit the two halves of a packed leg.
    pub(in crate::network) fn is_routable(self) -> bool {
        self.time <= Time::from_seconds(5.0 * 86_400.0)
            && self.distance <= Distance::from_metres(5e6)
    }

    /// One integer that adds and orders as the leg does.
    pub(in crate::network) fn pack(self) -> u64 {
        (self.time.0 as u64) << 32 | self.distance.0 as u64
    }

    #[inline]
    pub(in crate::network) fn unpack(packed: u64) -> Self {
        Self { time: Time((packed >> 32) as i64), distance: Distance(i64::from(packed as u32)) }
    }
}

impl Add for Leg {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { time: self.time + other.time, distance: self.distance + other.distance }
    }
}

impl Sub for Leg {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { time: self.time - other.time, distance: self.distance - other.distance }
    }
}
