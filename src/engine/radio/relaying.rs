//! Floods messages from hop to hop.
//!
//! On a channel with a capacity a hop takes time, and a flood that outlasts its delivery goes on in the
//! next.

use rand::seq::SliceRandom;

use super::agenda::Agenda;
use super::flood::{Flood, Outcome, Step};
use super::pacing::Burst;
use super::wave::{DONE, Turn, Wave, most_to_repeat};
use super::{Channel, RadioSettings, Topology};
use crate::random::{Generator, Stream};

/// Floods that contend for the channel advance together, as many as need this many counters.
const MOST_COUNTERS: usize = 1 << 26;

#[derive(Debug)]
pub(super) struct Relaying {
    loss: f64,
    max_hops: u32,
    /// Whether hearers that are all spared are dealt with in one pass.
    counts_at_once: bool,
    random: Generator,
    /// By flood.
    pub outcomes: Vec<Outcome>,
    /// By flood under way and antenna: how often the flood has come to it.
    copies: Vec<u8>,
    turns: Agenda<Turn>,
    /// Scratch, with room for every antenna.
    hearers: Vec<u32>,
}

impl Relaying {
    pub(super) fn new(settings: &RadioSettings, takes_shortcuts: bool, seed: u64) -> Self {
        Self {
            loss: settings.loss,
            max_hops: if settings.max_hops == 0 { u32::MAX } else { settings.max_hops },
            counts_at_once: takes_shortcuts && settings.loss == 0.0,
            random: Stream::RadioLoss.generator(seed),
            outcomes: Vec::new(),
            copies: Vec::new(),
            turns: Agenda::new(),
            hearers: Vec::new(),
        }
    }

    /// Fills in `outcomes`, which has a blank one for each flood.
    pub(super) fn spread(&mut self, topology: &Topology, channel: &mut Channel, floods: &[Flood]) {
        // On a limited channel, all senders go first, in random order, and then the repeats by time.
        let (mut order, mut together): (Vec<_>, _) = ((0..floods.len() as u32).collect(), 1);
        if channel.is_limited() {
            order.shuffle(&mut self.random);
            together = (MOST_COUNTERS / topology.antennas().len().max(1)).max(1);
        }
        let timed = |&at: &u32| {
            let flood = &floods[at as usize];
            (at as usize, channel.burst(flood.bytes, &flood.reach))
        };
        let order: Vec<_> = order.iter().map(timed).collect();
        self.hearers.resize(topology.antennas().len(), 0);
        for some in order.chunks(together) {
            self.hop_by_hop(topology, channel, floods, some);
        }
    }

    fn hop_by_hop(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        floods: &[Flood],
        some: &[(usize, Burst)],
    ) {
        let count = topology.antennas().len();
        let row = |wave: u32| wave as usize * count..(wave as usize + 1) * count;
        self.copies.clear();
        self.copies.resize(some.len() * count, 0);
        for (wave, &(at, _)) in (0..).zip(some) {
            self.begin(topology, channel, &floods[at], at, wave);
        }
        while let Some(turn) = self.turns.pop(|turn| turn.is_wanted(&self.copies)) {
            let wave = turn.counter / count as u32;
            let (at, burst) = &some[wave as usize];
            let flood = &floods[*at];
            if let Step::Transmit = turn.step {
                self.copies[turn.counter as usize] = DONE;
            }
            let mut wave = Wave {
                topology,
                flood,
                burst,
                outcome: &mut self.outcomes[*at],
                first_counter: wave * count as u32,
                copies: &mut self.copies[row(wave)],
                turns: &mut self.turns,
                random: &mut self.random,
                loss: self.loss,
                max_hops: self.max_hops.min(flood.reach.hops),
                counts_at_once: self.counts_at_once,
                is_timed: channel.is_limited(),
            };
            wave.take(turn, channel, &mut self.hearers);
        }
        for (wave, &(at, _)) in (0..).zip(some) {
            let outcome = &mut self.outcomes[at];
            if let Some(progress) = &mut outcome.progress {
                let stations = topology.antennas().iter().map(|antenna| antenna.station);
                let all = stations.zip(self.copies[row(wave)].iter().copied());
                progress.copies.extend(all.filter(|&(_, copies)| copies > 0));
                progress.has_left = outcome.has_left;
                progress.has_crossed_backbone = outcome.has_crossed_backbone;
            }
        }
    }

    /// Starts a flood, or takes it up where it was left. A station that is off the air by then drops out.
    fn begin(&mut self, topology: &Topology, channel: &Channel, of: &Flood, at: usize, wave: u32) {
        let first = ([(of.sender, 1)], [(of.sender, 0, Step::Transmit, channel.window()[0])]);
        let (mut copies, mut steps) = (&first.0[..], &first.1[..]);
        if let Some(progress) = &of.progress {
            self.outcomes[at].has_left = progress.has_left;
            self.outcomes[at].has_crossed_backbone = progress.has_crossed_backbone;
            (copies, steps) = (&progress.copies, &progress.steps);
        }
        let first = wave * topology.antennas().len() as u32;
        for &(station, copies) in copies {
            if let Some(antenna) = topology.antenna_of(station) {
                self.copies[first as usize + antenna] = copies;
            }
        }
        for &(station, hops, step, time) in steps {
            if let Some(antenna) = topology.antenna_of(station) {
                let counter = first + antenna as u32;
                let repeats = hops > 0 && matches!(step, Step::Transmit);
                let most_copies = if repeats { most_to_repeat(of) } else { DONE };
                self.turns.push(time, Turn { time, counter, hops, most_copies, step });
            }
        }
    }
}
