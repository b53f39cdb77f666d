//! What a vehicle has seen and been told of demand, in a form that it can pass on.
//!
//! Time is cut into *spells*. In each zone and recent spell, a request sets one of 32 bits, chosen by
//! its id. Pictures merge by a plain or, so what comes by many ways counts once.
//!
//! News travels slowly, so a picture also has the spells in which any vehicle *visited* each zone. That
//! tells a zone in which nothing happened from one of which nothing is known.

use odtsim::{Request, Time};

use super::scrambled;

const SPELL: Time = Time::from_raw(150_000);
const SPELLS: usize = 3;
/// In a rate, a spell that began this long ago counts by half.
const HALF_WEIGHT_S: f64 = 280.0;
/// `Requests::earlier` is in parts of a request this small.
const EARLIER_PARTS: f64 = 16.0;

type Marks = u32;

/// The present spell comes first.
#[derive(Clone, Copy, Default)]
struct Requests {
    marks: [Marks; SPELLS],
    /// Those of earlier spells, which fade. Of two counts, the greater has missed fewer.
    earlier: u16,
}

#[derive(Clone, Copy, Default)]
struct Zone {
    heard: Requests,
    /// Those of them that nobody took soon.
    left: Requests,
    /// A bit for each spell, from the lowest.
    visited: u8,
}

const REQUESTS_BYTES: usize = 4 * SPELLS + 2;
const ZONE_BYTES: usize = 2 * REQUESTS_BYTES + 1;

pub(super) struct Picture {
    spell: i64,
    zones: Vec<Zone>,
}

impl Picture {
    pub(super) fn new(zones: usize) -> Self {
        Self { spell: 0, zones: vec![Zone::default(); zones] }
    }

    pub(super) fn advance(&mut self, now: Time, memory: Time) {
        let kept = (1.0 - SPELL.seconds() / memory.seconds()).max(0.0);
        while self.spell < now.raw() / SPELL.raw() {
            self.spell += 1;
            for Zone { heard, left, visited } in &mut self.zones {
                for Requests { marks, earlier } in [heard, left] {
                    marks.rotate_right(1);
                    let oldest = count(std::mem::take(&mut marks[0])) * EARLIER_PARTS;
                    *earlier = (f64::from(*earlier) * kept + oldest) as u16;
                }
                *visited <<= 1;
            }
        }
    }

    pub(super) fn mark_heard(&mut self, zone: usize, request: &Request) {
        self.zones[zone].heard.mark(request, self.spell);
    }

    pub(super) fn mark_left(&mut self, zone: usize, request: &Request) {
        self.zones[zone].left.mark(request, self.spell);
    }

    pub(super) fn mark_visit(&mut self, zone: usize) {
        self.zones[zone].visited |= 1;
    }

    /// By zone: the requests that it remembers, of which the earlier ones count this much.
    pub(super) fn heard(&self, earlier_weight: f64) -> impl Iterator<Item = f64> + Clone {
        self.zones.iter().map(move |zone| zone.heard.count(earlier_weight))
    }

    /// As [`heard`](Self::heard), for those that nobody took soon.
    pub(super) fn left(&self, earlier_weight: f64) -> impl Iterator<Item = f64> + Clone {
        self.zones.iter().map(move |zone| zone.left.count(earlier_weight))
    }

    /// The requests of the latest spells, and the seconds for which the map's demand was listened to. A
    /// visit to a zone counts by its share of that demand. In both, older spells count less.
    pub(super) fn lately(
        &self,
        now: Time,
        shares: impl Iterator<Item = f64> + Clone,
    ) -> (f64, f64) {
        let present_s = Time::from_raw(now.raw() % SPELL.raw()).seconds();
        let (mut requests, mut seconds) = (0.0, 0.0);
        for age in 0..SPELLS {
            let since = (present_s + SPELL.seconds() * age as f64) / HALF_WEIGHT_S;
            let weight = 1.0 / (1.0 + since * since);
            let length_s = if age == 0 { present_s } else { SPELL.seconds() };
            for (zone, share) in self.zones.iter().zip(shares.clone()) {
                requests += weight * count(zone.heard.marks[age]);
                // A request from a zone that nobody visited shows that it was in earshot.
                let was_heard = zone.visited >> age & 1 == 1 || zone.heard.marks[age] != 0;
                seconds += weight * share * length_s * f64::from(was_heard);
            }
        }
        (requests, seconds)
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        note.reserve(4 + ZONE_BYTES * self.zones.len());
        note.extend_from_slice(&(self.spell as u32).to_le_bytes());
        for Zone { heard, left, visited } in &self.zones {
            for Requests { marks, earlier } in [heard, left] {
                note.extend_from_slice(marks.map(Marks::to_le_bytes).as_flattened());
                note.extend_from_slice(&earlier.to_le_bytes());
            }
            note.push(*visited);
        }
    }

    /// The note may be of an earlier spell. Gives the rest of it.
    pub(super) fn merge<'a>(&mut self, note: &'a [u8]) -> &'a [u8] {
        let Some((&spell, zones)) = note.split_first_chunk() else { return &[] };
        let age = (self.spell - i64::from(u32::from_le_bytes(spell))) as usize;
        for (zone, told) in self.zones.iter_mut().zip(zones.as_chunks::<ZONE_BYTES>().0) {
            let pairs = [&mut zone.heard, &mut zone.left].into_iter().zip(told.as_chunks().0);
            pairs.for_each(|(own, told)| own.merge(told, age));
            zone.visited |= told[ZONE_BYTES - 1].unbounded_shl(age as u32);
        }
        zones.get(ZONE_BYTES * self.zones.len()..).unwrap_or_default()
    }
}

impl Requests {
    fn mark(&mut self, request: &Request, spell: i64) {
        let age = spell - request.released.raw().max(0) / SPELL.raw();
        self.marks
            .get_mut(age as usize)
            .into_iter()
            .for_each(|it| *it |= 1 << (scrambled(request.id.index()) >> 27));
    }

    fn count(&self, earlier_weight: f64) -> f64 {
        self.marks.map(count).iter().sum::<f64>()
            + f64::from(self.earlier) / EARLIER_PARTS * earlier_weight
    }

    fn merge(&mut self, told: &[u8; REQUESTS_BYTES], age: usize) {
        let pairs = self.marks.iter_mut().skip(age).zip(told.as_chunks().0);
        pairs.for_each(|(own, &told)| *own |= Marks::from_le_bytes(told));
        if let (0, [.., low, high]) = (age, *told) {
            self.earlier = self.earlier.max(u16::from_le_bytes([low, high]));
        }
    }
}

/// How many ids it takes to set so many bits, on average. It is never over 130.
fn count(marks: Marks) -> f64 {
    const COUNTS: [f64; 33] = {
        let (mut counts, mut set) = ([0.0; 33], 0);
        while set < 32 {
            counts[set + 1] = counts[set] + 32.0 / (32 - set) as f64;
            set += 1;
        }
        counts
    };
    COUNTS[marks.count_ones() as usize]
}

#[cfg(test)]
mod tests {
    use odtsim::network::fixtures::{node, worked_examples};
    use odtsim::{Request, RequestId};

    use super::{Picture, SPELL, Time};

    fn requests(ids: std::ops::Range<u32>, released: Time) -> Vec<Request> {
        let network = worked_examples();
        let mut request = Request::plain(&network, RequestId(0), node('A'), node('B'));
        request.released = released;
        let numbered = |id| {
            request.id = RequestId(id);
            request
        };
        ids.map(numbered).collect()
    }

    fn tell(from: &Picture, to: &mut Picture) {
        let mut note = Vec::new();
        from.write(&mut note);
        note.push(7);
        assert_eq!(to.merge(&note), [7], "what follows the picture is left for the roster");
    }

    #[test]
    fn requests_that_come_by_two_ways_count_once() {
        let [mut a, mut b, mut hearer] = [(); 3].map(|()| Picture::new(50));
        requests(0..400, Time::ZERO).iter().for_each(|it| a.mark_heard(it.id.index() % 50, it));
        requests(200..600, Time::ZERO).iter().for_each(|it| b.mark_heard(it.id.index() % 50, it));
        [&a, &b, &a].into_iter().for_each(|from| tell(from, &mut hearer));
        assert!((560.0..640.0).contains(&hearer.heard(1.0).sum::<f64>()));
        assert_eq!(hearer.left(1.0).sum::<f64>(), 0.0);
    }

    #[test]
    fn a_request_told_late_keeps_its_age_and_fades_with_the_memory() {
        let [mut old, mut hearer] = [(); 2].map(|()| Picture::new(1));
        old.mark_left(0, &requests(0..1, Time::ZERO)[0]);
        let memory = SPELL.times(2);
        hearer.advance(SPELL, memory);
        tell(&old, &mut hearer);
        let seen = [2, 3, 4].map(|spell| {
            hearer.advance(SPELL.times(spell), memory);
            [1.0, 0.0].map(|earlier_weight| hearer.left(earlier_weight).sum::<f64>())
        });
        assert_eq!(seen, [[1.0, 1.0], [1.0, 0.0], [0.5, 0.0]]);
    }

    #[test]
    fn a_zone_of_which_nothing_is_known_does_not_lower_the_rate() {
        let (mut picture, now) = (Picture::new(2), Time::from_seconds(100.0));
        picture.mark_heard(0, &requests(0..1, now)[0]);
        let mut rate_on_visiting = |zone| {
            picture.mark_visit(zone);
            let (requests, seconds) = picture.lately(now, [0.25, 0.75].into_iter());
            (1000.0 * requests / seconds).round()
        };
        // One request in 100 s, from a quarter of the map's demand, and then from all of it.
        assert_eq!([0, 1].map(&mut rate_on_visiting), [40.0, 10.0]);
    }
}
