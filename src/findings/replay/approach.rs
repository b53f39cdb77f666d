//! How soon a vehicle could be at a source. One bounded search answers for a whole fleet, and is far
//! quicker than building the routing index.

use rustc_hash::FxHashMap;

use crate::check::Roads;
use crate::units::Time;

pub(super) struct Approach<'a> {
    roads: &'a Roads<'a>,
    source: u32,
    period: Option<usize>,
    /// By link: the least time from its end to the source, if that is within the limit.
    after: FxHashMap<u32, Time>,
}

impl<'a> Approach<'a> {
    pub(super) fn new(
        roads: &'a Roads<'a>,
        source: u32,
        period: Option<usize>,
        limit: Time,
    ) -> Self {
        let after = roads.times_to(source, period, limit);
        Self { roads, source, period, after }
    }

    /// `None` if that takes longer than the limit.
    pub(super) fn after_link(&self, link: u32) -> Option<Time> {
        self.after.get(&link).copied()
    }

    /// For a vehicle that has yet to drive.
    pub(super) fn after_standing_at(&self, node: u32) -> Option<Time> {
        let by = |&link: &u32| {
            Some(self.roads.time_of(None, link, self.period) + self.after_link(link)?)
        };
        let ways = self.roads.links_from(node).iter().filter_map(by);
        ways.chain((node == self.source).then_some(Time::ZERO)).min()
    }
}
