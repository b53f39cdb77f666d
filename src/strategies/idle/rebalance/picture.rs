//! What a vehicle has seen and been told of demand, in a form that it can pass on.
//!
//! Time is cut into *spells*. In each zone and recent spell, a request sets one of 32 bits, chosen by
//! its id. Pictures merge by a plain or, so what comes by many ways counts once.
//!
//! News travels slowly, so a picture also has the spells in which any vehicle *visited* each zone. That
//! tells a zone in which nothing happened from one of which nothing is known.

use odtsim::{Request, Time};

use super::{scrambled, wire};

const SPELL: Time = Time::from_raw(150_000);
const SPELLS: usize = 3;
/// In a rate, a spell that began this long ago counts by half.
const HALF_WEIGHT_S: f64 = 280.0;
/// `Picture::earlier` is in parts of a request this small.
const EARLIER_PARTS: f64 = 16.0;

type Marks = u32;

/// Each zone has a tally of its requests, and after that, one of those that nobody took soon.
const TALLIES: usize = 2;
const HEARD: usize = 0;
const LEFT: usize = 1;

/// A note has these lists one after the other, so that they merge many entries at a time.
pub(super) struct Picture {
    spell: i64,
    /// By spell, from the present one, and by tally.
    marks: [Vec<Marks>; SPELLS],
    /// By tally: the requests of earlier spells, which fade. Of two counts, the greater has missed fewer.
    earlier: Vec<u16>,
    /// By zone: a bit for each spell, from the lowest.
    visited: Vec<u8>,
}

/// The requests of a tally, in the spells that are kept and before those.
#[derive(Clone, Copy)]
pub(super) struct Count {
    latest: f64,
    earlier: f64,
}

impl Count {
    pub(super) fn all(self) -> f64 {
        self.weighed(1.0)
    }

    pub(super) fn weighed(self, earlier_weight: f64) -> f64 {
        self.latest + self.earlier * earlier_weight
    }
}

impl Picture {
    pub(super) fn new(zones: usize) -> Self {
        let (marks, earlier) =
            ([(); _].map(|()| vec![0; TALLIES * zones]), vec![0; TALLIES * zones]);
        Self { spell: 0, marks, earlier, visited: vec![0; zones] }
    }

    pub(super) fn advance(&mut self, now: Time, memory: Time) {
        while self.spell < now.raw() / SPELL.raw() {
            let kept = (1.0 - SPELL.seconds() / memory.seconds()).max(0.0);
            self.spell += 1;
            self.marks.rotate_right(1);
            for (marks, earlier) in self.marks[0].iter_mut().zip(&mut self.earlier) {
                let oldest = count(std::mem::take(marks)) * EARLIER_PARTS;
                *earlier = (f64::from(*earlier) * kept + oldest) as u16;
            }
            self.visited.iter_mut().for_each(|visited| *visited <<= 1);
        }
    }

    pub(super) fn mark_heard(&mut self, zone: usize, request: &Request) {
        self.mark(TALLIES * zone + HEARD, request);
    }

    pub(super) fn mark_left(&mut self, zone: usize, request: &Request) {
        self.mark(TALLIES * zone + LEFT, request);
    }

    pub(super) fn mark_visit(&mut self, zone: usize) {
        self.visited[zone] |= 1;
    }

    fn mark(&mut self, tally: usize, request: &Request) {
        let age = self.spell - request.released.raw().max(0) / SPELL.raw();
        if let Some(marks) = self.marks.get_mut(age as usize) {
            marks[tally] |= 1 << (scrambled(request.id.index()) >> 27);
        }
    }

    /// By zone.
    pub(super) fn heard(&self) -> impl Iterator<Item = Count> {
        self.counts(HEARD)
    }

    /// By zone: those that nobody took soon.
    pub(super) fn left(&self) -> impl Iterator<Item = Count> {
        self.counts(LEFT)
    }

    fn counts(&self, kind: usize) -> impl Iterator<Item = Count> {
        (0..self.visited.len()).map(move |zone| {
            let tally = TALLIES * zone + kind;
            Count {
                latest: self.marks.iter().map(|marks| count(marks[tally])).sum(),
                earlier: f64::from(self.earlier[tally]) / EARLIER_PARTS,
            }
        })
    }

    /// The requests of the latest spells, and the seconds for which the map's demand was listened to. A
    /// visit to a zone counts by its share of that demand. In both, older spells count less.
    pub(super) fn lately(&self, now: Time, shares: &[f64]) -> (f64, f64) {
        let present_s = Time::from_raw(now.raw() % SPELL.raw()).seconds();
        let (mut requests, mut seconds) = (0.0, 0.0);
        for (age, marks) in self.marks.iter().enumerate() {
            let since = (present_s + SPELL.seconds() * age as f64) / HALF_WEIGHT_S;
            let weight = 1.0 / (1.0 + since * since);
            let length_s = if age == 0 { present_s } else { SPELL.seconds() };
            let zones = marks.as_chunks::<TALLIES>().0.iter().zip(&self.visited).zip(shares);
            for ((marks, visited), share) in zones {
                requests += weight * count(marks[HEARD]);
                // A request from a zone that nobody visited shows that it was in earshot.
                let was_heard = (visited >> age & 1 == 1) | (marks[HEARD] != 0);
                seconds += weight * share * length_s * f64::from(was_heard);
            }
        }
        (requests, seconds)
    }

    pub(super) fn write(&self, note: &mut Vec<u8>) {
        note.extend_from_slice(&(self.spell as u32).to_le_bytes());
        self.marks.iter().for_each(|marks| wire::put(note, marks, Marks::to_le_bytes));
        wire::put(note, &self.earlier, u16::to_le_bytes);
        note.extend_from_slice(&self.visited);
    }

    /// The note may be of an earlier spell. Gives the rest of it.
    pub(super) fn merge<'a>(&mut self, mut note: &'a [u8]) -> &'a [u8] {
        let &[spell] = wire::take(&mut note, 1) else { return &[] };
        let (age, tallies) = (self.spell as u32 - u32::from_le_bytes(spell), self.earlier.len());
        for spell in 0..SPELLS {
            let told = wire::take(&mut note, tallies);
            if let Some(own) = self.marks.get_mut(spell + age as usize) {
                own.iter_mut()
                    .zip(told)
                    .for_each(|(own, &told)| *own |= Marks::from_le_bytes(told));
            }
        }
        let earlier = self.earlier.iter_mut().zip(wire::take(&mut note, tallies));
        if age == 0 {
            earlier.for_each(|(own, &told)| *own = u16::from_le_bytes(told).max(*own));
        }
        let told = wire::take(&mut note, self.visited.len());
        self.visited.iter_mut().zip(told).for_each(|(own, [told])| *own |= told.unbounded_shl(age));
        note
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

    use super::{Count, Picture, SPELL, Time};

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
        assert!((560.0..640.0).contains(&hearer.heard().map(Count::all).sum::<f64>()));
        assert_eq!(hearer.left().map(Count::all).sum::<f64>(), 0.0);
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
            [1.0, 0.0].map(|weight| hearer.left().map(|it| it.weighed(weight)).sum::<f64>())
        });
        assert_eq!(seen, [[1.0, 1.0], [1.0, 0.0], [0.5, 0.0]]);
    }

    #[test]
    fn a_zone_of_which_nothing_is_known_does_not_lower_the_rate() {
        let (mut picture, now) = (Picture::new(2), Time::from_seconds(100.0));
        picture.mark_heard(0, &requests(0..1, now)[0]);
        let mut rate_on_visiting = |zone| {
            picture.mark_visit(zone);
            let (requests, seconds) = picture.lately(now, &[0.25, 0.75]);
            (1000.0 * requests / seconds).round()
        };
        // One request in 100 s, from a quarter of the map's demand, and then from all of it.
        assert_eq!([0, 1].map(&mut rate_on_visiting), [40.0, 10.0]);
    }
}
