//! The neighbours and connected sets of one tick.

use std::ops::Range;
use std::sync::OnceLock;

use super::lists::Lists;
use super::masks::Masks;
use super::pairs::sort_by_place;
use super::sets::{FEW, Scene, Sets};
use super::{Antenna, Station};
use crate::network::Position;

/// What is remembered of a station from tick to tick.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    /// Its index among the antennas, if it is on the air.
    antenna: Option<u32>,
    /// Where it last was as a relay, the first member of its connected set, and that set's size.
    last: Option<(Position, u32, u32)>,
}

/// What is kept of a connected set, at the index of its first antenna.
#[derive(Clone, Copy, Debug)]
struct Census {
    /// The lowest number of a member.
    first: u32,
    size: u32,
    has_changed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Topology {
    records: Vec<Record>,
    /// The relays come first.
    antennas: Vec<Antenna>,
    /// Their indices, in the order in which they were given. No result depends on any other order.
    as_given: Vec<u32>,
    /// By antenna: where it was in the last tick.
    before: Vec<Position>,
    sets: Sets,
    /// By relay.
    censuses: Vec<Census>,
    /// Only a flood from hop to hop, or an agent that asks, needs them.
    lists: OnceLock<Lists>,
    /// Only a likely collision needs them.
    masks: OnceLock<Masks>,
}

impl Topology {
    pub(crate) fn new(stations: usize) -> Self {
        Self { records: vec![Record::default(); stations], ..Self::default() }
    }

    /// Moves on to the next tick. The vehicles come first. The `listeners` send and hear but repeat
    /// nothing, and stand still.
    pub(crate) fn update(
        &mut self,
        relays: impl Iterator<Item = Antenna>,
        listeners: impl Iterator<Item = Antenna>,
    ) {
        for antenna in self.antennas.drain(..) {
            self.records[antenna.station.0 as usize].antenna = None;
        }
        self.antennas.extend(relays);
        let relays = self.antennas.len();
        self.antennas.extend(listeners);
        self.as_given.clear();
        self.as_given.extend(0..self.antennas.len() as u32);
        if self.antennas.len() > FEW {
            sort_by_place(&mut self.antennas, relays, &mut self.as_given);
        }
        self.before.clear();
        self.before.extend((0..).zip(&self.antennas).map(|(index, antenna)| {
            let record = &mut self.records[antenna.station.0 as usize];
            record.antenna = Some(index);
            record.last.map_or(antenna.position, |last| last.0)
        }));
        self.sets.find(Scene { antennas: &self.antennas, relays, before: &self.before });
        self.lists.take();
        self.masks.take();
        self.compare_sets();
    }

    /// Whether the station has a neighbour that was out of its range in the last tick.
    #[inline]
    pub(crate) fn has_new_neighbour(&self, station: Station) -> bool {
        self.antenna_of(station).is_some_and(|antenna| self.sets.has_new_neighbour[antenna])
    }

    /// Whether the members of this relay's connected set differ from those of the last tick.
    #[inline]
    pub(crate) fn set_has_changed(&self, station: Station) -> bool {
        self.sets_at(station).iter().any(|&set| self.censuses[set as usize].has_changed)
    }

    /// The stations in its range, in order. None if it is off the air.
    #[inline]
    pub(crate) fn neighbours_of(&self, station: Station) -> impl Iterator<Item = &Antenna> + Clone {
        let near = self.antenna_of(station).map_or(&[][..], |antenna| self.neighbours(antenna));
        near.iter().map(|&antenna| &self.antennas[antenna as usize])
    }

    /// The connected set that a relay is in, or those next to a listener.
    #[inline]
    pub(super) fn sets_at(&self, station: Station) -> &[u32] {
        let Some(antenna) = self.antenna_of(station) else { return &[] };
        let Sets { of_relay, around_listener, .. } = &self.sets;
        of_relay
            .get(antenna..=antenna)
            .unwrap_or_else(|| &around_listener[antenna - of_relay.len()])
    }

    pub(super) fn set_size(&self, set: u32) -> u32 {
        self.censuses[set as usize].size
    }

    #[inline]
    pub(crate) fn antenna_of(&self, station: Station) -> Option<usize> {
        self.records[station.0 as usize].antenna.map(|index| index as usize)
    }

    pub(super) fn antennas(&self) -> &[Antenna] {
        &self.antennas
    }

    pub(super) fn relay_count(&self) -> usize {
        self.censuses.len()
    }

    pub(super) fn is_relay(&self, antenna: usize) -> bool {
        antenna < self.relay_count()
    }

    pub(super) fn sets_of_relays(&self) -> &[u32] {
        &self.sets.of_relay
    }

    /// Each pair of neighbouring antennas, once.
    pub(super) fn pairs(&self) -> &[(u32, u32)] {
        &self.sets.pairs
    }

    #[inline]
    pub(super) fn neighbours(&self, antenna: usize) -> &[u32] {
        self.lists().of(antenna)
    }

    /// The numbers of the links to those, among the two of each pair.
    #[inline]
    pub(super) fn links(&self, antenna: usize) -> Range<usize> {
        self.lists().span(antenna)
    }

    #[inline]
    pub(super) fn masks(&self) -> &Masks {
        self.masks.get_or_init(|| Masks::new(self.lists()))
    }

    /// The antennas of the vehicles, in order of id.
    pub(super) fn vehicles(&self) -> impl Iterator<Item = usize> {
        let all = self.as_given.iter().map(|&antenna| antenna as usize);
        all.take_while(|&antenna| self.antennas[antenna].role.is_vehicle())
    }

    pub(super) fn backbone(&self) -> &[u32] {
        &self.lists().backbone
    }

    #[inline]
    fn lists(&self) -> &Lists {
        self.lists.get_or_init(|| Lists::new(&self.antennas, &self.as_given, self.pairs()))
    }

    /// A set is unchanged if each member's last set had the same first member and the same size.
    fn compare_sets(&mut self) {
        self.censuses.clear();
        let empty = Census { first: u32::MAX, size: 0, has_changed: false };
        self.censuses.resize(self.sets.of_relay.len(), empty);
        let members = || self.antennas.iter().zip(&self.sets.of_relay);
        for (antenna, &set) in members() {
            let census = &mut self.censuses[set as usize];
            (census.first, census.size) = (census.first.min(antenna.station.0), census.size + 1);
        }
        for (antenna, &set) in members() {
            let Census { first, size, ref mut has_changed } = self.censuses[set as usize];
            let record = &mut self.records[antenna.station.0 as usize];
            let last = record.last.replace((antenna.position, first, size));
            *has_changed |= last.is_none_or(|last| (last.1, last.2) != (first, size));
        }
    }
}
