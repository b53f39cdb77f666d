//! Finds which of many travellers might be at a node in time, without asking each.
//!
//! Travellers that are near each other form a *group*, and so do groups. A group has one lower bound
//! for all its members.

use std::ops::Range;

use super::bounds::{Bounds, Source, scaled};
use super::landmarks::{Scale, Terms};
use crate::network::{Network, Position};
use crate::units::{NodeId, Time};

const GROUP_SIZE: usize = 16;
/// Travellers are put in order by squares of this side.
const SQUARE_M: f64 = 64.0;

/// It must be asked with the bounds of the network that it was made on.
pub struct Crowd<T> {
    members: Vec<T>,
    /// Groups of members, and groups of those. None where the bounds come from a table.
    groups: [Vec<Group>; 2],
}

struct Group {
    terms: Terms,
    ready: Time,
}

impl<T: Copy> Crowd<T> {
    /// `start` says from where a member sets off, and when.
    pub fn new(network: &Network, members: Vec<T>, start: impl Fn(&T) -> (NodeId, Time)) -> Self {
        let Source::Landmarks(times, _) = network.bounds().source else {
            return Self { members, groups: Default::default() };
        };
        let key = |(number, member): (u32, &T)| (network.z_order(start(member).0), number);
        let mut order: Vec<_> = (0..).zip(&members).map(key).collect();
        radsort::sort_by_key(&mut order, |&(place, _)| place);
        let members: Vec<_> = order.iter().map(|&(_, number)| members[number as usize]).collect();
        let small = grouped(&members, |member| (times.terms(start(member).0), start(member).1));
        let large = grouped(&small, |group| (&group.terms, group.ready));
        Self { members, groups: [small, large] }
    }

    /// Visits at least those that start at `to`, or that the bounds let be there `by` then.
    #[inline]
    pub fn visit_near(&self, bounds: Bounds, to: NodeId, by: Time, mut visit: impl FnMut(&T)) {
        let Source::Landmarks(times, _) = bounds.source else {
            return self.members.iter().for_each(visit);
        };
        let [small, large] = &self.groups;
        let is_near = |group: &Group| group.is_near(times, bounds.percent, to, by);
        for part in (0..large.len()).filter(|&at| is_near(&large[at])) {
            for group in span(part, small.len()).filter(|&at| is_near(&small[at])) {
                self.members[span(group, self.members.len())].iter().for_each(&mut visit);
            }
        }
    }
}

impl Group {
    #[inline]
    fn is_near(&self, times: Scale, percent: i64, to: NodeId, by: Time) -> bool {
        let time = scaled(Time(times.between(&self.terms, times.terms(to))), percent);
        time == Time::ZERO || self.ready + time <= by
    }
}

fn grouped<'a, T>(all: &'a [T], of: impl Fn(&'a T) -> (&'a Terms, Time)) -> Vec<Group> {
    let group = |some: &'a [T]| {
        let (&terms, ready) = of(&some[0]);
        let mut group = Group { terms, ready };
        for (terms, ready) in some.iter().map(&of) {
            group.terms.cover(terms);
            group.ready = group.ready.min(ready);
        }
        group
    };
    all.chunks(GROUP_SIZE).map(group).collect()
}

/// The members of a group, of so many in all.
fn span(group: usize, count: usize) -> Range<usize> {
    group * GROUP_SIZE..count.min((group + 1) * GROUP_SIZE)
}

/// Places that are near each other mostly get numbers that are.
pub(in crate::network) fn z_order(Position { x, y }: Position) -> u32 {
    let spread = |metres: f64| {
        let square = u32::from((metres / SQUARE_M + 32_768.0) as u16);
        let steps = [(8, 0x00FF_00FF), (4, 0x0F0F_0F0F), (2, 0x3333_3333), (1, 0x5555_5555)];
        steps.into_iter().fold(square, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(x) << 1 | spread(y)
}
