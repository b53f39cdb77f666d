//! Where and when each vehicle will next be empty, by the latest word that one has of it.
//!
//! Of a large fleet, every roster has the same sample, so a note has a bounded size.

use std::ops::BitOr;

use odtsim::{Time, VehicleId};

use super::{scrambled, wire};

const MOST_ENTRIES: usize = 256;
const ENTRY_BYTES: usize = 11;
/// A vehicle counts from this long before it is empty, and by half when the word of it is this old.
const AHEAD_S: f64 = 200.0;
const STALE_S: f64 = 2000.0;

/// The entries with the least keys, in order. A note has these lists one after the other.
#[derive(Default)]
pub(super) struct Roster {
    /// The vehicle's id, scrambled.
    keys: Vec<u32>,
    said_s: Vec<u32>,
    /// From then until its last stop is over.
    busy_s: Vec<u16>,
    zones: Vec<u8>,
}

impl Roster {
    pub(super) fn enter(&mut self, vehicle: VehicleId, zone: usize, now: Time, busy: Time) {
        let (key, said_s) = (scrambled(vehicle.index()), now.seconds() as u32);
        let at = self.keys.binary_search(&key).unwrap_or_else(|at| self.make_room(at, key));
        (self.said_s[at], self.busy_s[at], self.zones[at]) =
            (said_s, busy.seconds() as u16, zone as u8);
        self.truncate();
    }

    /// By zone: the other vehicles that are empty there, or soon will be.
    pub(super) fn supply_beside(&self, own: VehicleId, zones: usize, now: Time) -> Vec<f64> {
        let sampled = self.keys.get(MOST_ENTRIES - 1).copied().unwrap_or(u32::MAX);
        let (each, mut supply) = (f64::from(u32::MAX) / f64::from(sampled), vec![0.0; zones]);
        for at in (0..self.keys.len()).filter(|&at| self.keys[at] != scrambled(own.index())) {
            let empty_for = now.seconds() - f64::from(self.said_s[at]) - f64::from(self.busy_s[at]);
            let weight = if empty_for < 0.0 {
                (1.0 + empty_for / AHEAD_S).max(0.0)
            } else {
                1.0 / (1.0 + empty_for / STALE_S)
            };
            supply[usize::from(self.zones[at])] += each * weight;
        }
        supply
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        wire::put(note, &self.keys, u32::to_le_bytes);
        wire::put(note, &self.said_s, u32::to_le_bytes);
        wire::put(note, &self.busy_s, u16::to_le_bytes);
        note.extend_from_slice(&self.zones);
    }

    pub(super) fn merge(&mut self, mut note: &[u8]) {
        let count = note.len() / ENTRY_BYTES;
        let [keys, said_s] = [(); 2].map(|()| wire::take::<4>(&mut note, count));
        let (busy_s, zones) = (wire::take::<2>(&mut note, count), note);
        let (mut at, mut next) = (0, 0);
        while let Some(key) = keys.get(next).map(|&key| u32::from_le_bytes(key)) {
            at += self.keys[at..].iter().take_while(|&&known| known < key).count();
            if at >= MOST_ENTRIES {
                break;
            }
            if self.keys.get(at) != Some(&key) {
                self.make_room(at, key);
            }
            // Neighbours mostly know of the same vehicles, so long runs of entries are in step.
            let run = in_step(&self.keys[at..], &keys[next..]);
            let (own, told) = (at..at + run, next..next + run);
            let own = (self.said_s[own.clone()].iter_mut())
                .zip(&mut self.busy_s[own.clone()])
                .zip(&mut self.zones[own]);
            let told = said_s[told.clone()].iter().zip(&busy_s[told.clone()]).zip(&zones[told]);
            for (((said_s, busy_s), zone), ((&when, &busy), &place)) in own.zip(told) {
                let (when, busy) = (u32::from_le_bytes(when), u16::from_le_bytes(busy));
                // Masks, so that many entries are chosen at a time.
                let is_later = when >= *said_s;
                *busy_s ^= (*busy_s ^ busy) & u16::from(is_later).wrapping_neg();
                *zone ^= (*zone ^ place) & u8::from(is_later).wrapping_neg();
                *said_s = when.max(*said_s);
            }
            (at, next) = (at + run, next + run);
        }
        self.truncate();
    }

    /// For an entry that any word replaces. Gives its place.
    fn make_room(&mut self, at: usize, key: u32) -> usize {
        self.keys.insert(at, key);
        self.said_s.insert(at, 0);
        self.busy_s.insert(at, 0);
        self.zones.insert(at, 0);
        at
    }

    fn truncate(&mut self) {
        self.keys.truncate(MOST_ENTRIES);
        self.said_s.truncate(MOST_ENTRIES);
        self.busy_s.truncate(MOST_ENTRIES);
        self.zones.truncate(MOST_ENTRIES);
    }
}

/// For how many keys two lists begin alike.
fn in_step(own: &[u32], told: &[[u8; 4]]) -> usize {
    const AT_A_TIME: usize = 16;
    let difference = |(own, &told): (&u32, &[u8; 4])| own ^ u32::from_le_bytes(told);
    let chunks = own.as_chunks::<AT_A_TIME>().0.iter().zip(told.as_chunks::<AT_A_TIME>().0);
    let chunks = chunks.map(|(own, told)| own.iter().zip(told).map(difference).fold(0, u32::bitor));
    let alike = AT_A_TIME * chunks.take_while(|&bits| bits == 0).count();
    let rest = own[alike..].iter().zip(&told[alike..]).map(difference);
    alike + rest.take_while(|&bits| bits == 0).count()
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
    fn merged_rosters_equal_one_that_saw_every_word() {
        let [mut all, mut hearer] = [(); 2].map(|()| Roster::default());
        let mut parts = [(); 3].map(|()| Roster::default());
        for word in 0..2000 {
            let (vehicle, now) = (VehicleId(word * 7 % 400), Time::from_seconds(word.into()));
            for roster in [&mut all, &mut parts[super::scrambled(word as usize) as usize % 3]] {
                roster.enter(
                    vehicle,
                    word as usize % 150,
                    now,
                    Time::from_seconds((word % 90).into()),
                );
            }
        }
        parts.iter().for_each(|part| _ = tell(part, &mut hearer));
        let [merged, plain] = [hearer, all].map(|it| (it.keys, it.said_s, it.busy_s, it.zones));
        assert_eq!(merged, plain);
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
