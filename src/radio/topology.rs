//! The neighbours and connected sets of one tick.

use std::cell::OnceCell;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::pairs::PairFinder;
use crate::network::Position;

/// A vehicle or a source. It keeps its number for the whole run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Station(pub u32);

/// A station that is on the air in this tick.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Antenna {
    pub station: Station,
    pub position: Position,
    pub range_m: f64,
}

impl Antenna {
    #[inline]
    pub(super) fn reaches(&self, other: &Self) -> bool {
        let range = if self.range_m < other.range_m { self.range_m } else { other.range_m };
        self.position.squared_distance(other.position) <= range * range
    }
}

/// What is remembered of a station from tick to tick.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// Its index among the antennas, if it is on the air.
    antenna: Option<u32>,
    /// Where it was in the last tick, if it was on the air as a relay.
    last_position: Option<Position>,
    /// The first relay of its connected set, and the set's size.
    set: Option<(Station, u32)>,
    last_set: Option<(Station, u32)>,
}

#[derive(Debug)]
pub(crate) struct Topology {
    records: Vec<Record>,
    /// The relays come first.
    antennas: Vec<Antenna>,
    relays: usize,
    pairs: Vec<(u32, u32)>,
    finder: PairFinder,
    /// By antenna: the antennas that stand for the connected sets that it is in or next to.
    sets: Vec<SmallVec<[u32; 4]>>,
    /// By the antenna that stands for a set: its size, and whether its members have changed.
    set_states: Vec<(u32, bool)>,
    /// By antenna.
    has_new_neighbour: Vec<bool>,
    /// By antenna. Only a flood from hop to hop needs them.
    neighbours: OnceCell<Vec<Vec<u32>>>,
}

impl Topology {
    pub(crate) fn new(stations: usize) -> Self {
        Self {
            records: vec![Record::default(); stations],
            antennas: Vec::new(),
            relays: 0,
            pairs: Vec::new(),
            finder: PairFinder::default(),
            sets: Vec::new(),
            set_states: Vec::new(),
            has_new_neighbour: Vec::new(),
            neighbours: OnceCell::new(),
        }
    }

    /// Moves on to the next tick. The `listeners` send and hear but repeat nothing, and stand still.
    pub(crate) fn update(
        &mut self,
        relays: impl Iterator<Item = Antenna>,
        listeners: impl Iterator<Item = Antenna>,
    ) {
        for (index, antenna) in self.antennas.drain(..).enumerate() {
            let record = &mut self.records[antenna.station.0 as usize];
            let last_position = (index < self.relays).then_some(antenna.position);
            *record = Record { antenna: None, last_position, set: None, last_set: record.set };
        }
        self.antennas.extend(relays);
        self.relays = self.antennas.len();
        self.antennas.extend(listeners);
        for (index, antenna) in (0..).zip(&self.antennas) {
            self.records[antenna.station.0 as usize].antenna = Some(index);
        }
        self.finder.find(&self.antennas, self.relays, &mut self.pairs);
        self.neighbours.take();
        self.find_sets();
        self.find_new_neighbours();
    }

    /// Whether the station has a neighbour that was out of its range in the last tick.
    pub(crate) fn has_new_neighbour(&self, station: Station) -> bool {
        self.antenna_of(station).is_some_and(|antenna| self.has_new_neighbour[antenna])
    }

    /// Whether the members of this relay's connected set differ from those of the last tick.
    pub(crate) fn set_has_changed(&self, station: Station) -> bool {
        self.sets_at(station).iter().any(|&set| self.set_states[set as usize].1)
    }

    /// The connected set that a relay is in, or those next to a listener, each by one member.
    pub(super) fn sets_at(&self, station: Station) -> &[u32] {
        self.antenna_of(station).map_or(&[], |antenna| &self.sets[antenna])
    }

    pub(super) fn set_size(&self, set: u32) -> u32 {
        self.set_states[set as usize].0
    }

    pub(super) fn antenna_of(&self, station: Station) -> Option<usize> {
        self.records[station.0 as usize].antenna.map(|index| index as usize)
    }

    pub(super) fn station_of(&self, antenna: usize) -> Station {
        self.antennas[antenna].station
    }

    pub(super) fn is_relay(&self, antenna: usize) -> bool {
        antenna < self.relays
    }

    /// By antenna, each list in ascending order.
    pub(super) fn neighbours(&self) -> &[Vec<u32>] {
        self.neighbours.get_or_init(|| {
            let mut lists = vec![Vec::new(); self.antennas.len()];
            for &(a, b) in &self.pairs {
                lists[a as usize].push(b);
                lists[b as usize].push(a);
            }
            lists.iter_mut().for_each(|list| list.sort_unstable());
            lists
        })
    }

    fn find_sets(&mut self) {
        let mut joined = UnionFind::<u32>::new(self.relays);
        for &(a, b) in self.pairs.iter().filter(|&&(_, b)| (b as usize) < self.relays) {
            joined.union(a, b);
        }
        let set_of = joined.into_labeling();
        self.sets.clear();
        self.sets.extend(set_of.iter().map(|&set| SmallVec::from_slice(&[set])));
        self.sets.resize(self.antennas.len(), SmallVec::new());
        for &(relay, listener) in self.pairs.iter().filter(|&&(_, b)| (b as usize) >= self.relays) {
            let (set, sets) = (set_of[relay as usize], &mut self.sets[listener as usize]);
            if !sets.contains(&set) {
                sets.push(set);
            }
        }

        self.set_states.clear();
        self.set_states.resize(self.relays, (0, false));
        for &set in &set_of {
            self.set_states[set as usize].0 += 1;
        }
        // A set is unchanged if all its members come from one set of the same size.
        for (antenna, &set) in self.antennas.iter().zip(&set_of) {
            let leader = self.antennas[set as usize].station;
            let leaders_last = self.records[leader.0 as usize].last_set;
            let (size, changed) = &mut self.set_states[set as usize];
            let record = &mut self.records[antenna.station.0 as usize];
            *changed |= record.last_set != leaders_last
                || record.last_set.is_none_or(|last| last.1 != *size);
            record.set = Some((leader, *size));
        }
    }

    fn find_new_neighbours(&mut self) {
        let before = |index: u32| {
            let antenna = self.antennas[index as usize];
            let position = match self.is_relay(index as usize) {
                true => self.records[antenna.station.0 as usize].last_position?,
                false => antenna.position,
            };
            Some(Antenna { position, ..antenna })
        };
        let mut has_new = vec![false; self.antennas.len()];
        for &(a, b) in &self.pairs {
            let is_new = before(a).zip(before(b)).is_none_or(|(a, b)| !a.reaches(&b));
            has_new[a as usize] |= is_new;
            has_new[b as usize] |= is_new;
        }
        self.has_new_neighbour = has_new;
    }
}
