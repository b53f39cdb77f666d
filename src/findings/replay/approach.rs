//! How soon a vehicle could be at a source. One bounded search answers for a whole fleet, and is far
//! quicker than building the routing index. It obeys turn delays, and bans from one link to the next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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
        let last_links = roads.links_into(source).iter();
        let mut queue: BinaryHeap<_> =
            last_links.map(|&link| Reverse((Time::ZERO, link))).collect();
        let mut after = FxHashMap::default();
        while let Some(Reverse((time, link))) = queue.pop().filter(|next| next.0.0 <= limit) {
            if after.contains_key(&link) {
                continue;
            }
            after.insert(link, time);
            for &before in roads.links_into(roads.link(link).from.0) {
                if !roads.forbids(before, link) {
                    queue.push(Reverse((time + roads.time_of(Some(before), link, period), before)));
                }
            }
        }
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
