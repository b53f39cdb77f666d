//! The hop limit. A vehicle that hears of a request has a *witness*: the request's source, or a
//! vehicle that heard of it before, at most `radio.max_hops` away when the message was sent.
//!
//! Where hops take time, a message can be under way for many ticks while its relays move. The limit is
//! then verified only in the tick in which the request is first announced.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::super::{Subject, at};
use super::stations::{RANGE_TOLERANCE_M, Role, Station, for_each_pair_in_range};

pub(in crate::check) struct Hops {
    limit: u32,
    fleet_size: usize,
    delay_ticks: usize,
    /// From the tick in which what arrives now was sent, to this one.
    ticks: VecDeque<Neighbours>,
    /// By slot, then by vehicle: whether it has heard of the request.
    has_heard: Vec<Vec<bool>>,
}

struct Neighbours {
    stations: Vec<Station>,
    /// By station: those in its range.
    lists: Vec<Vec<usize>>,
    backbone: Vec<usize>,
    /// By vehicle.
    station_of: Vec<Option<usize>>,
    /// The slots of the requests that sources announce.
    announced: FxHashSet<usize>,
}

impl Hops {
    pub(super) fn new(subject: Subject) -> Self {
        Self {
            limit: subject.settings.radio.max_hops,
            fleet_size: subject.vehicles.len(),
            delay_ticks: subject.tick_of(at(subject.settings.radio.delay_s)) as usize,
            ticks: VecDeque::new(),
            has_heard: Vec::new(),
        }
    }

    pub(super) fn forget(&mut self, slots: &[usize]) {
        for &slot in slots {
            self.has_heard.get_mut(slot).map(std::mem::take);
        }
    }

    pub(super) fn begin_tick(&mut self, stations: &[Station]) {
        self.ticks.push_back(Neighbours::new(stations, self.fleet_size));
        if self.ticks.len() > self.delay_ticks + 1 {
            self.ticks.pop_front();
        }
    }

    /// Notes that the vehicle hears of the request in this slot, and says whether it has a witness.
    pub(in crate::check) fn hear(&mut self, vehicle: u32, slot: usize) -> bool {
        self.has_heard.resize(self.has_heard.len().max(slot + 1), Vec::new());
        let has_heard = &mut self.has_heard[slot];
        has_heard.resize(self.fleet_size, false);
        let is_witness = |role| match role {
            Role::Vehicle(other) => has_heard[other],
            _ => role == Role::Announcer(slot),
        };
        let found = self.ticks.front().is_some_and(|sent| {
            sent.has_within(
                self.limit,
                vehicle as usize,
                sent.announced.contains(&slot),
                is_witness,
            )
        });
        has_heard[vehicle as usize] = true;
        found
    }
}

impl Neighbours {
    fn new(stations: &[Station], fleet_size: usize) -> Self {
        let mut neighbours = Self {
            stations: stations.to_vec(),
            lists: vec![Vec::new(); stations.len()],
            backbone: (0..stations.len()).filter(|&i| stations[i].is_on_backbone).collect(),
            station_of: vec![None; fleet_size],
            announced: FxHashSet::default(),
        };
        for_each_pair_in_range(stations, RANGE_TOLERANCE_M, |a, b| {
            neighbours.lists[a].push(b);
            neighbours.lists[b].push(a);
        });
        for (index, station) in stations.iter().enumerate() {
            match station.role {
                Role::Vehicle(id) => neighbours.station_of[id] = Some(index),
                Role::Announcer(slot) => drop(neighbours.announced.insert(slot)),
                Role::Repeater(_) => {}
            }
        }
        neighbours
    }

    /// A breadth-first search from the vehicle. A source that announces is one hop from every
    /// cellular vehicle.
    fn has_within(
        &self,
        hops: u32,
        vehicle: usize,
        is_announced: bool,
        is_witness: impl Fn(Role) -> bool,
    ) -> bool {
        let Some(start) = self.station_of[vehicle] else { return false };
        let mut seen = FxHashSet::from_iter([start]);
        let mut queue = VecDeque::from([(start, 0)]);
        while let Some((index, hops_away)) = queue.pop_front().filter(|&(_, away)| away < hops) {
            let station = &self.stations[index];
            if is_announced && station.is_cellular() {
                return true;
            }
            let wired = if station.is_on_backbone { &self.backbone[..] } else { &[] };
            for &next in self.lists[index].iter().chain(wired).filter(|&&next| seen.insert(next)) {
                match self.stations[next].role {
                    role if is_witness(role) => return true,
                    Role::Announcer(_) => {}
                    _ => queue.push_back((next, hops_away + 1)),
                }
            }
        }
        false
    }
}
