//! What a vehicle has seen and been told of demand and supply, in a form that it can pass on.
//!
//! Time is cut into *spells*. In each zone and recent spell, a request or an empty vehicle sets one of
//! 32 bits, chosen by its id. Pictures merge by a plain or, so what comes by many ways counts once.

use odtsim::Time;

use super::ONE;

const SPELL: Time = Time::from_raw(150_000);
const SPELLS: usize = 3;
/// The spells whose empty vehicles still count.
const SUPPLY_SPELLS: usize = 2;
/// A rate is never taken over less than this.
const SHORTEST: Time = Time::from_raw(60_000);
const ZONE_BYTES: usize = 4 * (SPELLS + SUPPLY_SPELLS) + 2;
/// `Zone::earlier` is in parts of `ONE` this large.
const EARLIER_UNIT: i64 = 64;

type Marks = u32;

/// The present spell comes first.
#[derive(Clone, Copy, Default)]
struct Zone {
    requests: [Marks; SPELLS],
    vehicles: [Marks; SUPPLY_SPELLS],
    /// The requests of earlier spells, which fade. Of two counts, the greater has missed fewer.
    earlier: u16,
}

/// All counts are in parts of `ONE`.
pub(super) struct Picture {
    spell: i64,
    zones: Vec<Zone>,
}

impl Picture {
    pub(super) fn new(zones: usize) -> Self {
        Self { spell: 0, zones: vec![Zone::default(); zones] }
    }

    pub(super) fn advance(&mut self, now: Time, memory: Time) {
        while self.spell < now.raw() / SPELL.raw() {
            self.spell += 1;
            for Zone { requests, vehicles, earlier } in &mut self.zones {
                let kept = i64::from(*earlier) * (memory - SPELL).raw().max(0) / memory.raw();
                let all = kept + count(requests[SPELLS - 1]) / EARLIER_UNIT;
                *earlier = u16::try_from(all).unwrap_or(u16::MAX);
                for marks in [&mut requests[..], vehicles] {
                    marks.rotate_right(1);
                    marks[0] = 0;
                }
            }
        }
    }

    pub(super) fn mark_request(&mut self, zone: usize, id: usize, released: Time) {
        let age = self.spell - released.raw().max(0) / SPELL.raw();
        self.zones[zone].requests.get_mut(age as usize).into_iter().for_each(|it| *it |= mark(id));
    }

    pub(super) fn mark_vehicle(&mut self, zone: usize, id: usize) {
        self.zones[zone].vehicles[0] |= mark(id);
    }

    /// By zone: all the requests that it remembers.
    pub(super) fn requests(&self) -> impl Iterator<Item = i64> + Clone {
        let recent = |zone: &Zone| zone.requests.map(count).iter().sum::<i64>();
        self.zones.iter().map(move |zone| recent(zone) + i64::from(zone.earlier) * EARLIER_UNIT)
    }

    /// The requests expected on the whole map within `horizon`, at the rate of the latest spells.
    pub(super) fn expected(&self, now: Time, horizon: Time) -> i64 {
        let over = |spells: usize| {
            let marks = self.zones.iter().flat_map(|zone| &zone.requests[..spells]);
            let since = Time::from_raw((self.spell + 1 - spells as i64).max(0) * SPELL.raw());
            marks.copied().map(count).sum::<i64>() * horizon.raw()
                / (now - since).max(SHORTEST).raw()
        };
        (over(SPELLS - 1) + over(SPELLS)) / 2
    }

    /// By zone: the vehicles that have lately stood there or been bound there, but for this one.
    pub(super) fn vehicles_beside(&self, id: usize) -> impl Iterator<Item = i64> {
        let all = |zone: &Zone| zone.vehicles.iter().fold(0, |all, marks| all | marks);
        self.zones.iter().map(move |zone| count(all(zone) & !mark(id)))
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        note.reserve(4 + ZONE_BYTES * self.zones.len());
        note.extend((self.spell as u32).to_le_bytes());
        for Zone { requests, vehicles, earlier } in &self.zones {
            requests.iter().chain(vehicles).for_each(|marks| note.extend(marks.to_le_bytes()));
            note.extend(earlier.to_le_bytes());
        }
    }

    /// The note may be of an earlier spell.
    pub(super) fn merge(&mut self, note: &[u8]) {
        let Some((&spell, zones)) = note.split_first_chunk() else { return };
        let age = (self.spell - i64::from(u32::from_le_bytes(spell))) as usize;
        for (zone, told) in self.zones.iter_mut().zip(zones.as_chunks::<ZONE_BYTES>().0) {
            let (marks, earlier) = told.as_chunks();
            let (requests, vehicles) = marks.split_at(SPELLS);
            for (own, told) in [(&mut zone.requests[..], requests), (&mut zone.vehicles, vehicles)]
            {
                let pairs = own.iter_mut().skip(age).zip(told);
                pairs.for_each(|(own, &told)| *own |= Marks::from_le_bytes(told));
            }
            if age == 0 {
                zone.earlier = zone.earlier.max(u16::from_le_bytes([earlier[0], earlier[1]]));
            }
        }
    }
}

/// Ids that follow each other get bits as if at random.
fn mark(id: usize) -> Marks {
    let mixed = (id as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    1 << ((mixed ^ mixed >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 59)
}

/// How many ids it takes to set so many bits, on average. It is never over 130.
fn count(marks: Marks) -> i64 {
    const COUNTS: [i64; 33] = {
        let (mut counts, mut set) = ([0; 33], 0);
        while set < 32 {
            counts[set + 1] = counts[set] + 32 * ONE / (32 - set as i64);
            set += 1;
        }
        counts
    };
    COUNTS[marks.count_ones() as usize]
}

#[cfg(test)]
mod tests {
    use super::{ONE, Picture, SPELL, Time};

    fn tell(from: &Picture, to: &mut Picture) {
        let mut note = Vec::new();
        from.write(&mut note);
        to.merge(&note);
    }

    #[test]
    fn requests_that_come_by_two_ways_count_once() {
        let [mut a, mut b, mut hearer] = [(); 3].map(|()| Picture::new(50));
        (0..400).for_each(|id| a.mark_request(id % 50, id, Time::ZERO));
        (200..600).for_each(|id| b.mark_request(id % 50, id, Time::ZERO));
        [&a, &b, &a].into_iter().for_each(|from| tell(from, &mut hearer));
        assert!((560..640).contains(&(hearer.requests().sum::<i64>() / ONE)));
    }

    #[test]
    fn a_vehicle_is_soon_forgotten_and_a_request_fades_with_the_memory() {
        let [mut old, mut hearer] = [(); 2].map(|()| Picture::new(1));
        old.mark_vehicle(0, 7);
        old.mark_request(0, 7, Time::ZERO);
        let memory = SPELL.times(2);
        hearer.advance(SPELL, memory);
        tell(&old, &mut hearer);
        assert_eq!(hearer.vehicles_beside(7).next(), Some(0));
        let seen = [1, 2, 3, 4].map(|spell| {
            hearer.advance(SPELL.times(spell), memory);
            (hearer.vehicles_beside(8).sum::<i64>(), hearer.requests().sum::<i64>())
        });
        assert_eq!(seen, [(ONE, ONE), (0, ONE), (0, ONE), (0, ONE / 2)]);
    }
}
