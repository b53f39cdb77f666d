//! The rules of walking to a stop and from one.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::party::Walked;
use super::playback::Player;
use super::violation::Rule;
use super::{Subject, at};
use crate::results::{EventRow, RequestRow};
use crate::units::Distance;

impl Subject<'_> {
    pub(super) fn may_walk(self) -> bool {
        self.settings.service.walk_m > 0.0 || self.settings.service.stops.is_some()
    }

    /// How far each stop is that a passenger can walk to.
    fn stops_near(self, source: u32) -> BTreeMap<u32, Distance> {
        let (roads, most) = (self.roads, Distance::from_metres(self.settings.service.walk_m));
        let (mut reached, mut queue) =
            (BTreeMap::new(), BinaryHeap::from([Reverse((Distance::ZERO, source))]));
        while let Some(Reverse((so_far, node))) = queue.pop() {
            if so_far > most || reached.contains_key(&node) {
                continue;
            }
            reached.insert(node, so_far);
            let links = roads
                .links_from(node)
                .iter()
                .chain(roads.links_into(node))
                .map(|&id| roads.link(id));
            for link in links.filter(|link| link.is_walkable) {
                queue
                    .extend([link.from, link.to].map(|end| Reverse((so_far + link.length, end.0))));
            }
        }
        let is_listed =
            |node: &u32| self.settings.service.stops.is_none() || self.stops.contains(node);
        reached.retain(|node, _| roads.has_source(*node) && is_listed(node));
        reached
    }

    pub(super) fn lacks_a_stop(self, row: &RequestRow) -> bool {
        self.settings.service.stops.is_some()
            && [row.origin, row.destination].iter().any(|&end| self.stops_near(end).is_empty())
    }
}

impl Player<'_, '_> {
    /// Between an end of a trip and the event's source.
    pub(super) fn walk(&mut self, event: &EventRow, id: u32, end: u32) -> Walked {
        let stop = event.source_id.unwrap_or(end);
        let distance = self.subject.stops_near(end).get(&stop).copied();
        let what =
            format_args!("request {id} cannot walk between {end} and {stop}, or that is no stop");
        self.log.require(distance.is_some(), Rule::Walk, what);
        let distance = distance.unwrap_or_default();
        Walked {
            stop,
            distance,
            time: at(distance.metres() / self.subject.settings.service.walk_m_per_s),
        }
    }

    /// The passenger is told where to go, and sets off once their window opens.
    pub(super) fn meet(&mut self, event: &EventRow, id: u32) {
        let origin = self.requests.party(id).row.origin;
        let walked = self.walk(event, id, origin);
        let holds = self.state.cars[event.vehicle_id as usize].has_claimed(id);
        let party = self.requests.party(id);
        let is_first = party
            .meeting
            .replace((walked, self.now.max(at(party.row.window_open_s)) + walked.time))
            .is_none();
        let what =
            format_args!("request {id} is sent to a stop twice, or by a vehicle that lacks it");
        self.log.require(is_first && holds && self.subject.may_walk(), Rule::Walk, what);
    }

    /// Where a vehicle that comes for the party must be now.
    pub(super) fn meeting_place(&mut self, id: u32) -> u32 {
        let party = self.requests.party(id);
        let is_there = party.meeting.is_some_and(|(_, from)| from <= self.now);
        let what = format_args!("request {id} is fetched before it can have come to its stop");
        self.log.require(is_there || !self.subject.may_walk(), Rule::Walk, what);
        party.waits_at()
    }
}
