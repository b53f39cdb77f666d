//! The neighbours and connected sets of one tick.

use std::cell::OnceCell;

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
    /// Where it last was as a relay, the first member of its connected set, and that set's size.
    last: Option<(Position, Station, u32)>,
}

/// What is worked out for each antenna.
#[derive(Clone, Copy, Debug)]
struct State {
    /// The antenna as it was in the last tick.
    before: Antenna,
    has_new_neighbour: bool,
    /// These two are kept by the first member of each connected set.
    set_size: u32,
    set_has_changed: bool,
}

/// A connected set goes by the index of its first antenna.
#[derive(Debug, Default)]
pub(crate) struct Topology {
    records: Vec<Record>,
    /// The relays come first.
    antennas: Vec<Antenna>,
    states: Vec<State>,
    /// By relay.
    set_of: Vec<u32>,
    /// By listener: the connected sets that it is next to.
    sets_around: Vec<SmallVec<[u32; 4]>>,
    pairs: Vec<(u32, u32)>,
    finder: PairFinder,
    /// By antenna. Only a flood from hop to hop needs them.
    neighbours: OnceCell<Vec<Vec<u32>>>,
}

impl Topology {
    pub(crate) fn new(stations: usize) -> Self {
        Self { records: vec![Record::default(); stations], ..Self::default() }
    }

    /// Moves on to the next tick. The `listeners` send and hear but repeat nothing, and stand still.
    pub(crate) fn update(
        &mut self,
        relays: impl Iterator<Item = Antenna>,
        listeners: impl Iterator<Item = Antenna>,
    ) {
        for antenna in self.antennas.drain(..) {
            self.records[antenna.station.0 as usize].antenna = None;
        }
        self.antennas.extend(relays);
        self.set_of.clear();
        self.set_of.extend(0..self.antennas.len() as u32);
        self.antennas.extend(listeners);
        self.states.clear();
        for (index, &antenna) in (0..).zip(&self.antennas) {
            let record = &mut self.records[antenna.station.0 as usize];
            record.antenna = Some(index);
            let before = Antenna {
                position: record.last.map_or(antenna.position, |last| last.0),
                ..antenna
            };
            self.states.push(State {
                before,
                has_new_neighbour: false,
                set_size: 0,
                set_has_changed: false,
            });
        }
        self.finder.find(&self.antennas, self.set_of.len(), &mut self.pairs);
        self.neighbours.take();
        self.join_pairs();
        self.compare_sets();
    }

    /// Whether the station has a neighbour that was out of its range in the last tick.
    pub(crate) fn has_new_neighbour(&self, station: Station) -> bool {
        self.antenna_of(station).is_some_and(|antenna| self.states[antenna].has_new_neighbour)
    }

    /// Whether the members of this relay's connected set differ from those of the last tick.
    pub(crate) fn set_has_changed(&self, station: Station) -> bool {
        self.sets_at(station).iter().any(|&set| self.states[set as usize].set_has_changed)
    }

    /// The connected set that a relay is in, or those next to a listener.
    #[inline]
    pub(super) fn sets_at(&self, station: Station) -> &[u32] {
        let Some(antenna) = self.antenna_of(station) else { return &[] };
        self.set_of
            .get(antenna..=antenna)
            .unwrap_or_else(|| &self.sets_around[antenna - self.set_of.len()])
    }

    pub(super) fn set_size(&self, set: u32) -> u32 {
        self.states[set as usize].set_size
    }

    #[inline]
    pub(super) fn antenna_of(&self, station: Station) -> Option<usize> {
        self.records[station.0 as usize].antenna.map(|index| index as usize)
    }

    pub(super) fn station_of(&self, antenna: usize) -> Station {
        self.antennas[antenna].station
    }

    pub(super) fn is_relay(&self, antenna: usize) -> bool {
        antenna < self.set_of.len()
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

    /// Finds the new neighbours and the connected sets. This is a union-find in which a parent
    /// always comes before its child, so that it needs no ranks and one pass flattens it.
    fn join_pairs(&mut self) {
        let (parents, states) = (&mut self.set_of[..], &mut self.states[..]);
        for (a, b) in self.pairs.iter().map(|&(a, b)| (a as usize, b as usize)) {
            let is_new = !states[a].before.reaches(&states[b].before);
            states[a].has_new_neighbour |= is_new;
            states[b].has_new_neighbour |= is_new;
            if b < parents.len() && parents[a] != parents[b] {
                let root = |mut at: usize| {
                    while parents[at] as usize != at {
                        at = parents[at] as usize;
                    }
                    at
                };
                let roots = (root(a), root(b));
                for member in [a, b, roots.0, roots.1] {
                    parents[member] = roots.0.min(roots.1) as u32;
                }
            }
        }
        for relay in 0..parents.len() {
            parents[relay] = parents[parents[relay] as usize];
            states[parents[relay] as usize].set_size += 1;
        }
        self.sets_around.clear();
        self.sets_around.resize_with(states.len() - parents.len(), SmallVec::new);
        for &(relay, listener) in self.pairs.iter().filter(|&&(_, b)| b as usize >= parents.len()) {
            let sets = &mut self.sets_around[listener as usize - parents.len()];
            if !sets.contains(&parents[relay as usize]) {
                sets.push(parents[relay as usize]);
            }
        }
    }

    /// A set is unchanged if each member's last set had the same first member and the same size.
    fn compare_sets(&mut self) {
        for (antenna, &set) in self.antennas.iter().zip(&self.set_of) {
            let (first, state) =
                (self.antennas[set as usize].station, &mut self.states[set as usize]);
            let last = self.records[antenna.station.0 as usize].last.replace((
                antenna.position,
                first,
                state.set_size,
            ));
            state.set_has_changed |=
                last.is_none_or(|last| (last.1, last.2) != (first, state.set_size));
        }
    }
}
