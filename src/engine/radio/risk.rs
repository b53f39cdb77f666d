//! Whether a transmission collides at a hearer.
//!
//! Collisions follow from a formula, which takes each station's frames to be spread over the tick at
//! random. `benches/ns3/` compares it with ns-3.

use super::Topology;
use super::frames::Frames;
use super::usage::Usage;

/// How often stations that wait for the same frame to end then start together, if they cannot hear each
/// other and if they can. Both are fitted to ns-3.
const BUNCHING_OF_HIDDEN: f64 = 0.9;
const BUNCHING_IN_RANGE: f64 = 0.3;
/// The most that bunching comes to, however the bytes around a hearer divide into hidden and shared.
const MOST_BUNCHING: f64 =
    BUNCHING_OF_HIDDEN * BUNCHING_OF_HIDDEN / (4.0 * (BUNCHING_OF_HIDDEN - BUNCHING_IN_RANGE));
/// Keeps rounding, even to an `f32`, from spoiling a bound.
const SLACK: f64 = 1.0 + 1e-6;

/// The collisions to expect for each of a message's frames, and for each byte of its signal.
type Rates = [f64; 2];

/// What was last worked out for a sender and one of its hearers, in this tick.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Exposure {
    /// [`Rates`], by this tick's traffic and by the last one's.
    rates: [[f32; 2]; 2],
    /// At most how busy the channel was then at the hearer. 0 if nothing is known.
    busy: u32,
}

/// What one transmission risks. What the tick has yet to bring is not known, so the last tick's traffic
/// stands in for as long as it is the worse.
pub(super) struct Risk<'a> {
    topology: &'a Topology,
    /// This tick's, which only grows, and the last one's.
    usages: [&'a Usage; 2],
    sender: usize,
    /// In the order of its neighbours.
    exposures: &'a mut [Exposure],
    frames: f64,
    signal_bytes: f64,
    /// The share of a tick that a byte takes.
    byte: f64,
    /// The most overlaps that a byte around a hearer adds.
    most_overlaps: f64,
    /// No more collisions are expected at any hearer.
    at_most: f64,
}

impl<'a> Risk<'a> {
    #[inline(always)]
    pub(super) fn new(
        topology: &'a Topology,
        usages: [&'a Usage; 2],
        sender: usize,
        exposures: &'a mut [Exposure],
        message: Frames,
        tick_bytes: f64,
    ) -> Self {
        let (frames, signal_bytes) = (real(message.count), real(message.signal_bytes()));
        // Bytes do the most harm as the shortest frames.
        let shortest = Frames::BEACON;
        let overlaps = frames * real(shortest.signal_bytes()) + signal_bytes;
        let byte = tick_bytes.recip();
        let most_overlaps = overlaps * real(shortest.bytes).recip() * byte;
        let risk = Self {
            topology,
            usages,
            sender,
            exposures,
            frames,
            signal_bytes,
            byte,
            most_overlaps,
            at_most: 0.0,
        };
        Self { at_most: risk.at_most_amid(usages.map(|usage| usage.busiest)), ..risk }
    }

    /// Whether it is plain that this draw spoils the message for nobody.
    #[inline]
    pub(super) fn spares_all(&self, draw: f64) -> bool {
        draw >= self.at_most
    }

    /// Whether a `draw` from 0 up to 1 spoils the message for a hearer, which has this `place` among the
    /// sender's neighbours. Bounds settle most draws sooner than the formula.
    #[inline(always)]
    pub(super) fn spoils(&mut self, place: usize, hearer: usize, draw: f64) -> bool {
        draw < self.at_most
            && draw < self.at_most_amid(self.usages.map(|usage| usage.busy[hearer]))
            && self
                .recall(place, hearer, draw)
                .unwrap_or_else(|| self.work_out(place, hearer, draw))
    }

    /// No more collisions are expected where the channel is this busy.
    #[inline(always)]
    fn at_most_amid(&self, busy: [u64; 2]) -> f64 {
        let bytes = real(busy[0].max(busy[1]));
        let bunching = self.frames * MOST_BUNCHING * self.byte * self.byte;
        (self.most_overlaps + bunching * bytes) * (bytes * SLACK)
    }

    /// The answer, if the bytes since the [`Exposure`] was worked out are too few to leave a doubt.
    #[inline(always)]
    fn recall(&self, place: usize, hearer: usize, draw: f64) -> Option<bool> {
        let known = Some(&self.exposures[place]).filter(|known| known.busy > 0)?;
        let [then, last] = known.rates.map(|rates| self.expected(rates.map(f64::from)));
        let busy = real(self.usages[0].busy[hearer]);
        let most_bunched = self.frames * BUNCHING_OF_HIDDEN * self.byte * self.byte * busy;
        let growth = (busy - f64::from(known.busy)) * (self.most_overlaps + most_bunched);
        let or_last = |expected: f64| if expected > last { expected } else { last };
        is_hit(draw, or_last(then), or_last(then + growth))
    }

    #[inline(never)]
    fn work_out(&mut self, place: usize, hearer: usize, draw: f64) -> bool {
        let hidden = self.hidden_from_sender(hearer);
        let rates = [0, 1].map(|at| {
            let Usage { sent, busy, .. } = self.usages[at];
            rates(hidden[at], busy[hearer] - sent[self.sender].bytes - hidden[at].bytes, self.byte)
        });
        self.exposures[place] = Exposure {
            rates: rates.map(|rates| rates.map(|rate| rate as f32)),
            busy: self.usages[0].busy[hearer].try_into().unwrap_or(u32::MAX),
        };
        let expected = self.expected(rates[0]).max(self.expected(rates[1]));
        is_hit(draw, expected, expected).unwrap_or_else(|| draw < -libm::expm1(-expected))
    }

    /// By usage: what those of the hearer's neighbours send that the sender cannot hear.
    fn hidden_from_sender(&self, hearer: usize) -> [Frames; 2] {
        let antennas = self.topology.antennas();
        let (is_relay, mut hidden) = (self.topology.is_relay(self.sender), [Frames::default(); 2]);
        let sent = self.usages.map(|usage| &usage.sent[..antennas.len()]);
        self.topology.masks().visit_apart(hearer, self.sender, |other| {
            // Two listeners are never neighbours, but still wait for each other.
            if is_relay || !antennas[self.sender].reaches(&antennas[other]) {
                hidden.iter_mut().zip(sent).for_each(|(hidden, sent)| *hidden += sent[other]);
            }
        });
        hidden
    }

    #[inline(always)]
    fn expected(&self, [by_frame, by_byte]: Rates) -> f64 {
        self.frames * by_frame + self.signal_bytes * by_byte
    }
}

/// The hearer's neighbours that the sender cannot hear send `hidden`, and any frame of theirs that
/// overlaps one of the message's spoils it. The others send `shared_bytes`, for which the sender waits.
#[inline]
fn rates(hidden: Frames, shared_bytes: u64, byte: f64) -> Rates {
    let shared = real(shared_bytes);
    let bunched = shared * (BUNCHING_OF_HIDDEN * real(hidden.bytes) + BUNCHING_IN_RANGE * shared);
    [(real(hidden.signal_bytes()) + bunched * byte) * byte, real(hidden.count) * byte]
}

/// Whether the draw is below the chance of any collision, if that is plain where from `fewest` to `most` are
/// expected. The chance is between the sums of the first two and three terms of its series.
#[inline(always)]
fn is_hit(draw: f64, fewest: f64, most: f64) -> Option<bool> {
    let is_below = draw < fewest * (1.0 / SLACK - fewest / 2.0);
    let is_above = draw >= most * (SLACK - most * (0.5 - most * (1.0 / 6.0)));
    (is_below | is_above).then_some(is_below)
}

/// Signed numbers convert more quickly.
#[inline(always)]
fn real(number: u64) -> f64 {
    number as i64 as f64
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::{Exposure, Frames, Risk, Topology, Usage};
    use crate::radio::Reach;
    use crate::radio::tests::scattered_topology;
    use crate::random::Stream;

    const TICK_BYTES: f64 = 3e6;

    /// As the manual gives it, over all stations.
    fn chance(topology: &Topology, usage: &Usage, [sender, hearer]: [usize; 2], of: Frames) -> f64 {
        let antennas = topology.antennas();
        let (mut hidden, mut shared) = (Frames::default(), 0.0);
        for (other, antenna) in antennas.iter().enumerate() {
            let is_heard = other.min(hearer) < 90 || other == hearer;
            match (
                is_heard && antenna.reaches(&antennas[hearer]),
                antenna.reaches(&antennas[sender]),
            ) {
                (true, false) => hidden += usage.sent[other],
                (true, true) if other != sender => shared += usage.sent[other].bytes as f64,
                _ => {}
            }
        }
        let overlaps = of.count * hidden.signal_bytes() + hidden.count * of.signal_bytes();
        let bunched = shared * (0.9 * hidden.bytes as f64 + 0.3 * shared) / TICK_BYTES;
        1.0 - (-(overlaps as f64 + of.count as f64 * bunched) / TICK_BYTES).exp()
    }

    #[test]
    fn neither_bounds_nor_what_is_recalled_change_what_collides() {
        let (mut random, topology) = (Stream::RadioLoss.generator(0), scattered_topology());
        let (mut spoilt, mut recalled) = ([0; 2], [0; 2]);
        // Short frames bring the bounds closest to the formula.
        for (most_bytes, last_messages) in [(1, 20), (9, 300), (5000, 20)] {
            let mut message = || Frames::of(random.random_range(0..most_bytes), &Reach::EVERYONE);
            let mut usages = [0, last_messages].map(|messages| {
                let mut sent = vec![Frames::BEACON; 120];
                (0..120 * messages).for_each(|at| sent[at % 120] += message());
                Usage::of(sent, &topology)
            });
            let mut exposures = vec![[Exposure::default(); 120]; 120];
            for _ in 0..4000 {
                let sender = random.random_range(0..120);
                let near = topology.neighbours(sender);
                let message = Frames::of(random.random_range(0..most_bytes), &Reach::EVERYONE);
                usages[0].add_busy(sender as u32, near, message.bytes);
                usages[0].sent[sender] += message;
                let (usages, known) = (usages.each_ref(), &mut exposures[sender]);
                let mut risk = Risk::new(&topology, usages, sender, known, message, TICK_BYTES);
                for (place, hearer) in near.iter().map(|&hearer| hearer as usize).enumerate() {
                    let [now, last] =
                        usages.map(|it| chance(&topology, it, [sender, hearer], message));
                    let chance = now.max(last);
                    let factors = [0.5, 0.99, 0.999_999, 1.000_001, 1.01, 2.0];
                    let draw = chance * factors[random.random_range(0..factors.len())];
                    recalled[usize::from(risk.recall(place, hearer, draw).is_some())] += 1;
                    assert_eq!(risk.spoils(place, hearer, draw), draw < chance);
                    spoilt[usize::from(draw < chance)] += 1;
                }
            }
        }
        assert!(
            spoilt.iter().chain(&recalled).all(|&count| count > 1000),
            "{spoilt:?} {recalled:?}"
        );
    }
}
