//! What the stations send in one tick, and how much of it collides.
//!
//! Collisions follow from a formula, which takes each station's frames to be spread over the tick at
//! random. `benches/ns3/` compares it with ns-3.

use super::Topology;
use super::frames::Frames;

/// How often stations that wait for the same frame to end then start together, if they cannot hear each
/// other and if they can. Both are fitted to ns-3.
const BUNCHING_OF_HIDDEN: f64 = 0.9;
const BUNCHING_IN_RANGE: f64 = 0.3;
/// So many bytes for each antenna are sent before the busiest is looked for again, which is then a small
/// part of the work.
const SLACK_BYTES: u64 = 32;
/// Keeps rounding from spoiling a bound.
const SLACK: f64 = 1.0 + 1e-9;

#[derive(Debug, Default)]
pub(super) struct Usage {
    /// By antenna.
    pub sent: Vec<Frames>,
    /// By antenna: what it and its neighbours sent.
    pub busy: Vec<Frames>,
    /// None of those has more bytes.
    busiest: u64,
    /// From here on, that is measured anew.
    too_loose: u64,
}

impl Usage {
    pub(super) fn add_up_busy(&mut self, topology: &Topology) {
        let Self { sent, busy, .. } = self;
        busy.clone_from(sent);
        for &(a, b) in topology.pairs() {
            busy[a as usize] += sent[b as usize];
            busy[b as usize] += sent[a as usize];
        }
    }

    pub(super) fn measure_busiest(&mut self) {
        self.busiest = self.busy.iter().map(|busy| busy.bytes).max().unwrap_or(0);
        self.too_loose = self.busiest + self.busiest / 8 + SLACK_BYTES * self.busy.len() as u64;
    }

    /// Whether the antenna and its neighbours stay within `allowed` if it sends this too.
    #[inline]
    pub(super) fn has_room(&self, antenna: u32, near: &[u32], bytes: u64, allowed: u64) -> bool {
        let fits = |&at: &u32| self.busy[at as usize].bytes + bytes <= allowed;
        self.busiest + bytes <= allowed || near.iter().all(fits) && fits(&antenna)
    }

    #[inline]
    pub(super) fn add_busy(&mut self, antenna: u32, near: &[u32], message: Frames) {
        let busy = &mut self.busy[..];
        near.iter().for_each(|&at| busy[at as usize] += message);
        busy[antenna as usize] += message;
        self.busiest += message.bytes;
        if self.busiest > self.too_loose {
            self.measure_busiest();
        }
    }
}

/// What one transmission risks. What the tick has yet to bring is not known, so the last tick's traffic
/// stands in for as long as it is the worse.
pub(super) struct Risk<'a> {
    topology: &'a Topology,
    usages: [&'a Usage; 2],
    sender: usize,
    message: Frames,
    tick_bytes: f64,
    /// No more collisions are expected at any hearer.
    at_most: f64,
}

impl<'a> Risk<'a> {
    #[inline]
    pub(super) fn new(
        topology: &'a Topology,
        usages: [&'a Usage; 2],
        sender: usize,
        message: Frames,
        tick_bytes: f64,
    ) -> Self {
        let bytes = usages[0].busiest.max(usages[1].busiest);
        let at_most = bound(message, Frames::most_in(bytes), bytes, bytes, tick_bytes);
        Self { topology, usages, sender, message, tick_bytes, at_most }
    }

    /// Whether it is plain that this draw spoils the message for nobody.
    #[inline]
    pub(super) fn spares_all(&self, draw: f64) -> bool {
        draw >= self.at_most
    }

    /// Whether a `draw` from 0 up to 1 spoils the message for a hearer. Most draws are far above the
    /// chance of that, which bounds show sooner.
    #[inline]
    pub(super) fn spoils(&self, hearer: usize, draw: f64) -> bool {
        draw < self.at_most && draw < self.at_most_at(hearer) && self.surely_spoils(hearer, draw)
    }

    #[inline]
    fn at_most_at(&self, hearer: usize) -> f64 {
        let [a, b] = self.usages.map(|usage| usage.busy[hearer]);
        let signal = a.signal_bytes().max(b.signal_bytes());
        bound(self.message, a.count.max(b.count), signal, a.bytes.max(b.bytes), self.tick_bytes)
    }

    #[inline(never)]
    fn surely_spoils(&self, hearer: usize, draw: f64) -> bool {
        // The chance of any collision is between the sums of the first two terms of its series.
        let expected = self.expected_at(hearer);
        draw < expected * (1.0 - expected / 2.0) / SLACK
            || draw < expected * SLACK && draw < -libm::expm1(-expected)
    }

    /// How many collisions are expected at the hearer.
    fn expected_at(&self, hearer: usize) -> f64 {
        let antennas = self.topology.antennas();
        let (is_relay, mut hidden) = (self.topology.is_relay(self.sender), [Frames::default(); 2]);
        let sent = self.usages.map(|usage| &usage.sent[..antennas.len()]);
        self.topology.masks().visit_apart(hearer, self.sender, |other| {
            // Two listeners are never neighbours, but still wait for each other.
            if is_relay || !antennas[self.sender].reaches(&antennas[other]) {
                hidden.iter_mut().zip(sent).for_each(|(hidden, sent)| *hidden += sent[other]);
            }
        });
        let of = |usage: &Usage, hidden: Frames| {
            let shared = usage.busy[hearer].bytes - usage.sent[self.sender].bytes - hidden.bytes;
            expected(self.message, hidden, shared, self.tick_bytes)
        };
        of(self.usages[0], hidden[0]).max(of(self.usages[1], hidden[1]))
    }
}

/// The hearer's neighbours that the sender cannot hear send `hidden`, and any frame of theirs that
/// overlaps one of the message's spoils it. The others send `shared_bytes`, for which the sender waits.
#[inline]
fn expected(message: Frames, hidden: Frames, shared_bytes: u64, tick_bytes: f64) -> f64 {
    let overlaps = message.count * hidden.signal_bytes() + hidden.count * message.signal_bytes();
    let (hidden, shared) = (hidden.bytes as f64, shared_bytes as f64);
    let bunched = shared * (BUNCHING_OF_HIDDEN * hidden + BUNCHING_IN_RANGE * shared) / tick_bytes;
    (overlaps as f64 + message.count as f64 * bunched) / tick_bytes
}

/// Never less than is [`expected`] where the frames around the hearer have at most this `count`, `signal`
/// and `bytes`, however they divide into hidden and shared.
#[inline]
fn bound(message: Frames, count: u64, signal: u64, bytes: u64, tick_bytes: f64) -> f64 {
    const MOST_BUNCHING: f64 =
        BUNCHING_OF_HIDDEN * BUNCHING_OF_HIDDEN / (4.0 * (BUNCHING_OF_HIDDEN - BUNCHING_IN_RANGE));
    // Signed numbers convert more quickly.
    let real = |number: u64| number as i64 as f64;
    let (overlaps, inverse) =
        (message.count * signal + count * message.signal_bytes(), SLACK / tick_bytes);
    let bunched = MOST_BUNCHING * real(bytes) * real(bytes) * inverse;
    (real(overlaps) + real(message.count) * bunched) * inverse
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::{Frames, Risk, Topology, Usage, expected};
    use crate::radio::Reach;
    use crate::radio::tests::scattered;
    use crate::random::Stream;

    #[test]
    fn bounds_change_neither_what_finds_room_nor_what_collides() {
        let mut random = Stream::RadioLoss.generator(0);
        let (antennas, mut topology) = (scattered(120, 0), Topology::new(120));
        topology.update(antennas[..90].iter().copied(), antennas[90..].iter().copied());
        let antennas = topology.antennas();
        let mut usages =
            [(); 2].map(|()| Usage { sent: vec![Frames::BEACON; 120], ..Usage::default() });
        for usage in &mut usages {
            usage.add_up_busy(&topology);
            usage.measure_busiest();
        }
        let (mut spoilt, mut refused) = ([0; 2], [0; 2]);
        for _ in 0..6000 {
            let sender = random.random_range(0..120_u32);
            let (near, most) =
                (topology.neighbours(sender as usize), [9, 5000][sender as usize % 2]);
            let message = Frames::of(random.random_range(0..most), &Reach::EVERYONE);
            let usage = &mut usages[usize::from(random.random_bool(0.5))];
            let has_room = near
                .iter()
                .chain([&sender])
                .all(|&at| usage.busy[at as usize].bytes + message.bytes <= 400_000);
            assert_eq!(usage.has_room(sender, near, message.bytes, 400_000), has_room);
            refused[usize::from(has_room)] += 1;
            usage.add_busy(sender, near, message);
            usage.sent[sender as usize] += message;

            let (sender, tick_bytes) = (sender as usize, 3e6);
            let risk = Risk::new(&topology, usages.each_ref(), sender, message, tick_bytes);
            for hearer in near.iter().map(|&hearer| hearer as usize) {
                let chance = |usage: &Usage| {
                    let (mut hidden, mut shared) = (Frames::default(), 0);
                    for (other, antenna) in antennas.iter().enumerate() {
                        let is_heard = other.min(hearer) < 90 || other == hearer;
                        match (
                            is_heard && antenna.reaches(&antennas[hearer]),
                            antenna.reaches(&antennas[sender]),
                        ) {
                            (true, false) => hidden += usage.sent[other],
                            (true, true) if other != sender => shared += usage.sent[other].bytes,
                            _ => {}
                        }
                    }
                    1.0 - (-expected(message, hidden, shared, tick_bytes)).exp()
                };
                let chance = chance(&usages[0]).max(chance(&usages[1]));
                for draw in [chance * 0.999, chance * 1.001, random.random()] {
                    assert_eq!(risk.spoils(hearer, draw), draw < chance);
                    spoilt[usize::from(draw < chance)] += 1;
                }
            }
        }
        assert!(spoilt.iter().chain(&refused).all(|&count| count > 100), "{spoilt:?} {refused:?}");
    }
}
