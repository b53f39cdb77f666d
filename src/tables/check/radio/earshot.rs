//! The furthest that news of each request can have spread.
//!
//! The bound is generous wherever the tables do not say what happened: every vehicle repeats all
//! that it knows in every tick, no message is lost unless all are, and there is no hop limit, since
//! a strategy may repeat a message in each of a tick's rounds. `hops` verifies that limit. Where hops
//! take time, news makes only so many in a tick, and any relay may hold it over to the next.

use std::collections::VecDeque;

use petgraph::unionfind::UnionFind;

use super::super::{Subject, at};
use super::stations::{RANGE_TOLERANCE_M, Role, Station, for_each_pair_in_range};
use crate::units::Time;

const WORD: usize = u64::BITS as usize;
/// What a hop takes at the least: the frame that holds one request.
const LEAST_FRAME_BITS: f64 = 8.0 * 228.0;

pub(in crate::check) struct Earshot<'a> {
    subject: Subject<'a>,
    /// By vehicle: a bit for the slot of each live request.
    known: Vec<Vec<u64>>,
    in_flight: VecDeque<Broadcast>,
    /// Where hops take time: how many can end in one tick.
    most_hops: Option<usize>,
    /// There, by vehicle or repeater: the bits of what it may be passing on, whatever the delay.
    held: Vec<Vec<u64>>,
}

/// All that is said in one tick.
struct Broadcast {
    arrives: Time,
    /// How many words the vehicles' bits had.
    words: usize,
    /// Each vehicle on the air, and its connected set.
    hearers: Vec<(usize, usize)>,
    /// By connected set: those words.
    news: Vec<u64>,
}

impl<'a> Earshot<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        let known = vec![Vec::new(); subject.vehicles.len()];
        let capacity = subject.settings.radio.capacity_mbit_s;
        let most_hops = capacity.filter(|_| subject.has_timed_channel()).map(|mbit_s| {
            let hop_s = LEAST_FRAME_BITS / (mbit_s * 1e6);
            (subject.start_of(1).seconds() / hop_s) as usize + 1
        });
        Self { subject, known, in_flight: VecDeque::new(), most_hops, held: Vec::new() }
    }

    pub(in crate::check) fn has_reached(&self, vehicle: u32, slot: usize) -> bool {
        let word = self.known[vehicle as usize].get(slot / WORD);
        word.is_some_and(|word| word >> (slot % WORD) & 1 == 1)
    }

    /// Clears these slots for other requests.
    pub(super) fn forget(&mut self, slots: &[usize]) {
        let Some(highest) = slots.iter().max() else { return };
        let mut kept = vec![u64::MAX; highest / WORD + 1];
        slots.iter().for_each(|slot| kept[slot / WORD] &= !(1 << (slot % WORD)));
        let in_flight = self.in_flight.iter_mut().flat_map(|due| due.news.chunks_mut(due.words));
        let stored = self.known.iter_mut().chain(&mut self.held).map(Vec::as_mut_slice);
        for bits in stored.chain(in_flight) {
            bits.iter_mut().zip(&kept).for_each(|(word, kept)| *word &= kept);
        }
    }

    /// The live requests are in the first `slots`.
    pub(super) fn spread(&mut self, tick: u32, slots: usize, stations: &[Station]) {
        let (now, words) = (self.subject.start_of(tick), slots.div_ceil(WORD));
        self.deliver(now);
        self.known.iter_mut().for_each(|bits| bits.resize(words.max(bits.len()), 0));
        if words > 0 && self.subject.settings.radio.loss < 1.0 {
            let broadcast = self.broadcast(now, words, stations);
            self.in_flight.push_back(broadcast);
            self.deliver(now);
        }
    }

    fn broadcast(&mut self, now: Time, words: usize, stations: &[Station]) -> Broadcast {
        let mut sets = UnionFind::<usize>::new(stations.len());
        let (mut announcements, mut slow_links) = (Vec::new(), Vec::new());
        let slow_hops = self.most_hops.filter(|&most| most < stations.len());
        let mut join = |a: usize, b: usize, is_slow| match (stations[a].role, stations[b].role) {
            (Role::Announcer(_), Role::Announcer(_)) => {}
            (Role::Announcer(request), _) => announcements.push((request, b)),
            (_, Role::Announcer(request)) => announcements.push((request, a)),
            _ if is_slow => slow_links.extend([(a, b), (b, a)]),
            _ => drop(sets.union(a, b)),
        };
        for_each_pair_in_range(stations, RANGE_TOLERANCE_M, |a, b| join(a, b, slow_hops.is_some()));
        let unit = stations.iter().position(|station| station.is_on_backbone);
        let cellular = stations.iter().position(Station::is_cellular);
        for (index, station) in stations.iter().enumerate() {
            let is_source = matches!(station.role, Role::Announcer(_));
            let far = if is_source { cellular } else { unit.filter(|_| station.is_on_backbone) };
            far.into_iter().for_each(|far| join(index, far, false));
        }
        let set_of = sets.into_labeling();
        let mut news = vec![0; stations.len() * words];
        for (request, hearer) in announcements {
            news[set_of[hearer] * words + request / WORD] |= 1 << (request % WORD);
        }
        let mut hearers = Vec::new();
        for (station, &set) in stations.iter().zip(&set_of) {
            if let Role::Vehicle(vehicle) = station.role {
                merge(&mut news[set * words..], &self.known[vehicle][..words]);
                hearers.push((vehicle, set));
            }
        }
        let relays = stations.iter().zip(&set_of).filter(|_| self.most_hops.is_some());
        let relays = relays.filter_map(|(station, set)| match station.role {
            Role::Vehicle(id) | Role::Repeater(id) => Some((id, set * words)),
            Role::Announcer(_) => None,
        });
        for (id, first) in relays.clone() {
            self.held.resize(self.held.len().max(id + 1), Vec::new());
            self.held[id].resize(words, 0);
            merge(&mut news[first..], &self.held[id]);
        }
        for _ in 0..slow_hops.unwrap_or(0) {
            let before = news.clone();
            for &(from, to) in &slow_links {
                merge(&mut news[set_of[to] * words..], &before[set_of[from] * words..][..words]);
            }
            if news == before {
                break;
            }
        }
        relays.for_each(|(id, first)| self.held[id].copy_from_slice(&news[first..][..words]));
        Broadcast { arrives: now + at(self.subject.settings.radio.delay_s), words, hearers, news }
    }

    fn deliver(&mut self, now: Time) {
        while let Some(due) = self.in_flight.pop_front_if(|broadcast| broadcast.arrives <= now) {
            for (vehicle, set) in due.hearers {
                merge(&mut self.known[vehicle][..due.words], &due.news[set * due.words..]);
            }
        }
    }
}

fn merge(into: &mut [u64], from: &[u64]) {
    into.iter_mut().zip(from).for_each(|(word, more)| *word |= more);
}
