//! The checker's own view of a network: its links, their times in each period, and positions on them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::state::Drive;
use super::turns::{Trail, Turns};
use crate::network::{Edge, Layout, LonLat};
use crate::units::Time;

const DAY: Time = Time(86_400_000);
const EARTH_RADIUS_M: f64 = 6_371_008.8;

pub struct Roads<'a> {
    pub layout: &'a Layout,
    pub(super) turns: Turns,
    /// By node: the links that leave it.
    exits: Vec<SmallVec<[u32; 4]>>,
    /// By node: the links that end at it.
    entries: Vec<SmallVec<[u32; 4]>>,
    /// How much shorter a degree of longitude is than one of latitude, in the middle of the map.
    narrowing: f64,
}

impl<'a> Roads<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let mut exits = vec![SmallVec::new(); layout.nodes.len()];
        let mut entries = exits.clone();
        for (link, edge) in (0..).zip(&layout.edges) {
            exits[edge.from.index()].push(link);
            entries[edge.to.index()].push(link);
        }
        let latitudes = layout.nodes.iter().map(|node| node.lat);
        let middle =
            latitudes.clone().fold(90.0, f64::min).midpoint(latitudes.fold(-90.0, f64::max));
        let narrowing = libm::cos(middle.to_radians());
        Self { layout, turns: Turns::new(layout), exits, entries, narrowing }
    }

    pub fn has_source(&self, id: u32) -> bool {
        (id as usize) < self.layout.source_names.len()
    }

    pub fn has_link(&self, id: u32) -> bool {
        (id as usize) < self.layout.edges.len()
    }

    pub fn link(&self, id: u32) -> &'a Edge {
        &self.layout.edges[id as usize]
    }

    pub fn links_from(&self, node: u32) -> &[u32] {
        &self.exits[node as usize]
    }

    pub(super) fn links_into(&self, node: u32) -> &[u32] {
        &self.entries[node as usize]
    }

    /// The period that holds at this time since midnight of the first day. `None` if times never vary.
    pub fn period_at(&self, clock: Time) -> Option<usize> {
        let periods = &self.layout.periods;
        let clock = if periods.repeats_daily { Time(clock.0 % DAY.0) } else { clock };
        periods.list.iter().rposition(|period| period.start <= clock)
    }

    /// How long a link takes, with the turn into it if the vehicle comes `from` a link without a stop.
    pub fn time_of(&self, from: Option<u32>, link: u32, period: Option<usize>) -> Time {
        let period = period.map(|period| &self.layout.periods.list[period]);
        let own = period.and_then(|period| period.durations.get(link as usize).copied());
        let time = own.unwrap_or(self.link(link).duration)
            + from.map_or(Time::ZERO, |from| self.turns.delay(from, link));
        period.map_or(time, |period| Time((time.0 * i64::from(period.percent) / 100).max(1)))
    }

    /// By link: the least time from its end to the source, if that is within the limit. It obeys
    /// only the bans from one link to the next.
    pub fn times_to(
        &self,
        source: u32,
        period: Option<usize>,
        limit: Time,
    ) -> FxHashMap<u32, Time> {
        let last_links = self.links_into(source).iter().filter(|_| Time::ZERO <= limit);
        let mut queue: BinaryHeap<_> =
            last_links.map(|&link| Reverse((Time::ZERO, link))).collect();
        let mut after: FxHashMap<_, _> =
            queue.iter().map(|&Reverse((time, link))| (link, time)).collect();
        while let Some(Reverse((time, link))) = queue.pop() {
            if after[&link] < time {
                continue;
            }
            for &before in self.links_into(self.link(link).from.0) {
                let time = time + self.time_of(Some(before), link, period);
                let is_sooner = time <= limit && after.get(&before).is_none_or(|&best| time < best);
                if is_sooner && !self.forbids(before, link) {
                    after.insert(before, time);
                    queue.push(Reverse((time, before)));
                }
            }
        }
        after
    }

    /// Whether a rule forbids this turn whatever came before it.
    fn forbids(&self, from: u32, to: u32) -> bool {
        self.turns.follow(Some(Trail(from)), to).is_none()
    }

    /// Metres east and north.
    pub(super) fn node_position(&self, node: u32) -> [f64; 2] {
        self.in_metres(self.layout.nodes[node as usize])
    }

    /// Where a vehicle is before it has left the link. A delay slows the whole drive evenly.
    pub(super) fn position_along(&self, drive: Drive, now: Time) -> [f64; 2] {
        let (edge, takes) = (self.link(drive.link), drive.until - drive.entered);
        let elapsed = Time((now - drive.entered).0 * edge.duration.0 / takes.0);
        let mut behind = (self.layout.nodes[edge.from.index()], Time::ZERO);
        let mut ahead = (self.layout.nodes[edge.to.index()], edge.duration);
        for point in &edge.waypoints {
            if point.after > elapsed {
                ahead = (point.place, point.after);
                break;
            }
            behind = (point.place, point.after);
        }
        let share = (elapsed - behind.1).seconds() / (ahead.1 - behind.1).seconds();
        let (from, to) = (self.in_metres(behind.0), self.in_metres(ahead.0));
        [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
    }

    pub(super) fn in_metres(&self, place: LonLat) -> [f64; 2] {
        [place.lon * self.narrowing, place.lat].map(|degrees| degrees.to_radians() * EARTH_RADIUS_M)
    }
}
