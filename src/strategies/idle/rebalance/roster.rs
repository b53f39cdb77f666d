//! Where and when each vehicle will next be empty, by the latest word that one has of it.
//!
//! Of a large fleet, every roster has the same sample, so a note has a bounded size.

use odtsim::{Time, VehicleId};

use super::scrambled;

const MOST_ENTRIES: usize = 256;
const ENTRY_BYTES: usize = 11;
/// A vehicle counts from this long before it is empty, and by half when the word of it is this old.
const AHEAD_S: f64 = 200.0;
const STALE_S: f64 = 2000.0;

#[derive(Clone, Copy)]
struct Entry {
    /// The vehicle's id, scrambled.
    key: u32,
    said_s: u32,
    /// From then until its last stop is over.
    busy_s: u16,
    zone: u8,
}

/// The entries with the least keys, in order.
#[derive(Default)]
pub(super) struct Roster(Vec<Entry>);

impl Roster {
    pub(super) fn enter(&mut self, vehicle: VehicleId, zone: usize, now: Time, busy: Time) {
        let (said_s, busy_s) = (now.seconds() as u32, busy.seconds() as u16);
        let entry = Entry { key: scrambled(vehicle.index()), said_s, busy_s, zone: zone as u8 };
        self.take_in([entry].into_iter());
    }

    /// By zone: the other vehicles that are empty there, or soon will be.
    pub(super) fn supply_beside(&self, own: VehicleId, zones: usize, now: Time) -> Vec<f64> {
        let sampled = self.0.get(MOST_ENTRIES - 1).map_or(u32::MAX, |last| last.key);
        let (each, mut supply) = (f64::from(u32::MAX) / f64::from(sampled), vec![0.0; zones]);
        for entry in self.0.iter().filter(|entry| entry.key != scrambled(own.index())) {
            let empty_for = now.seconds() - f64::from(entry.said_s) - f64::from(entry.busy_s);
            let weight = if empty_for < 0.0 {
                (1.0 + empty_for / AHEAD_S).max(0.0)
            } else {
                1.0 / (1.0 + empty_for / STALE_S)
            };
            supply[usize::from(entry.zone)] += each * weight;
        }
        supply
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        note.reserve(ENTRY_BYTES * self.0.len());
        for Entry { key, said_s, busy_s, zone } in &self.0 {
            let ([a, b, c, d], [e, f, g, h]) = (key.to_le_bytes(), said_s.to_le_bytes());
            let [i, j] = busy_s.to_le_bytes();
            note.extend_from_slice(&[a, b, c, d, e, f, g, h, i, j, *zone]);
        }
    }

    pub(super) fn merge(&mut self, note: &[u8]) {
        let read = |&[a, b, c, d, e, f, g, h, i, j, zone]: &[u8; ENTRY_BYTES]| Entry {
            key: u32::from_le_bytes([a, b, c, d]),
            said_s: u32::from_le_bytes([e, f, g, h]),
            busy_s: u16::from_le_bytes([i, j]),
            zone,
        };
        self.take_in(note.as_chunks().0.iter().map(read));
    }

    /// They come in order of key.
    fn take_in(&mut self, entries: impl Iterator<Item = Entry>) {
        let mut at = 0;
        for entry in entries {
            at += self.0[at..].iter().take_while(|known| known.key < entry.key).count();
            match self.0.get_mut(at).filter(|known| known.key == entry.key) {
                Some(known) if known.said_s > entry.said_s => {}
                Some(known) => *known = entry,
                None => self.0.insert(at, entry),
            }
        }
        self.0.truncate(MOST_ENTRIES);
    }
}

#[cfg(test)]
mod tests {
    use super::{Roster, Time, VehicleId};

    const ASKER: VehicleId = VehicleId(u32::MAX);

    fn tell(from: &Roster, to: &mut Roster) -> usize {
        let mut note = Vec::new();
        from.write(&mut note);
        to.merge(&note);
        note.len()
    }

    #[test]
    fn the_later_word_of_a_vehicle_stands_in_whichever_order_it_comes() {
        let now = Time::from_seconds(60.0);
        let [mut early, mut late] = [(); 2].map(|()| Roster::default());
        early.enter(VehicleId(7), 0, Time::ZERO, Time::ZERO);
        late.enter(VehicleId(7), 1, now, Time::ZERO);
        for order in [[&early, &late], [&late, &early]] {
            let mut hearer = Roster::default();
            order.into_iter().for_each(|from| _ = tell(from, &mut hearer));
            assert_eq!(hearer.supply_beside(ASKER, 2, now), [0.0, 1.0]);
            assert_eq!(hearer.supply_beside(VehicleId(7), 2, now), [0.0, 0.0]);
        }
    }

    #[test]
    fn a_busy_vehicle_counts_only_as_its_last_stop_nears_and_old_word_fades() {
        let mut roster = Roster::default();
        roster.enter(VehicleId(7), 0, Time::ZERO, Time::from_seconds(500.0));
        let supply = |seconds| roster.supply_beside(ASKER, 1, Time::from_seconds(seconds))[0];
        assert_eq!([0.0, 400.0, 500.0, 2500.0].map(supply), [0.0, 0.5, 1.0, 0.5]);
    }

    #[test]
    fn a_bounded_note_tells_how_a_large_fleet_is_spread() {
        let [mut roster, mut hearer] = [(); 2].map(|()| Roster::default());
        for id in 0..8000 {
            roster.enter(VehicleId(id), usize::from(id < 6000), Time::ZERO, Time::ZERO);
        }
        assert!(tell(&roster, &mut hearer) < 3000);
        let supply = hearer.supply_beside(ASKER, 2, Time::ZERO);
        assert!((supply[0] - 2000.0).abs() < 600.0 && (supply[1] - 6000.0).abs() < 1000.0);
    }
}
