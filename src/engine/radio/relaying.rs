//! Floods messages from hop to hop.
//!
//! On a channel with a capacity a hop takes time, and a flood that outlasts its delivery goes on in the
//! next.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::agenda::Agenda;
use super::flood::{Flood, Outcome, Step};
use super::pacing::{LONGEST_WAIT, Micros};
use super::traffic::message_bytes;
use super::{Channel, RadioSettings, Reach, Role, Topology};
use crate::random::{Generator, Stream};

/// Floods that contend for the channel advance together, as many as need this many counters.
const MOST_COUNTERS: usize = 1 << 26;

/// One rival frame spoils a transmission for many hearers at once, and so can end a flood. For this share of
/// the transmissions, one draw therefore stands for all hearers. It is fitted to ns-3.
const SHARED_FATE: f64 = 0.75;

/// The count of copies at a station that has no use for more.
const DONE: u8 = u8::MAX;

/// A step that is due.
#[derive(Clone, Copy, Debug)]
struct Turn {
    flood: u32,
    /// Where that flood's counters of copies begin.
    row: u32,
    antenna: u32,
    /// Those that the message took to this antenna.
    hops: u32,
    step: Step,
}

#[derive(Debug)]
pub(super) struct Relaying {
    loss: f64,
    max_hops: u32,
    random: Generator,
    /// By flood.
    pub outcomes: Vec<Outcome>,
    /// By flood under way and antenna: how often the flood has come to it. All 0 between deliveries.
    copies: Vec<u8>,
    counted: Vec<u32>,
    turns: Agenda<Turn>,
    /// Whether relays wait before they repeat.
    is_timed: bool,
}

impl Relaying {
    pub(super) fn new(settings: &RadioSettings, seed: u64) -> Self {
        Self {
            loss: settings.loss,
            max_hops: if settings.max_hops == 0 { u32::MAX } else { settings.max_hops },
            random: Stream::RadioLoss.generator(seed),
            outcomes: Vec::new(),
            copies: Vec::new(),
            counted: Vec::new(),
            turns: Agenda::new(),
            is_timed: settings.capacity_mbit_s.is_some(),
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
        for some in order.chunks(together) {
            self.hop_by_hop(topology, channel, floods, some);
        }
    }

    fn hop_by_hop(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        floods: &[Flood],
        some: &[u32],
    ) {
        let antennas = topology.antennas();
        self.copies.resize(self.copies.len().max(some.len() * antennas.len()), 0);
        for (slot, &flood) in (0..).zip(some) {
            let row = slot * antennas.len() as u32;
            self.begin(topology, channel, &floods[flood as usize], flood, row);
        }
        while let Some(turn) = self.turns.pop() {
            let flood = &floods[turn.flood as usize];
            match turn.step {
                Step::Transmit(since) => self.transmit(topology, channel, flood, turn, since),
                Step::Finish(end) => self.finish(topology, channel, flood, turn, end),
            }
        }
        let any_goes_on = some.iter().any(|&at| self.outcomes[at as usize].progress.is_some());
        for counter in self.counted.drain(..).map(|counter| counter as usize) {
            let copies = std::mem::take(&mut self.copies[counter]);
            if any_goes_on
                && let outcome = &mut self.outcomes[some[counter / antennas.len()] as usize]
                && let Some(progress) = &mut outcome.progress
            {
                progress.copies.push((antennas[counter % antennas.len()].station, copies));
                progress.has_left = outcome.has_left;
                progress.has_crossed_backbone = outcome.has_crossed_backbone;
            }
        }
    }

    /// Starts a flood, or takes it up where it was left. A station that is off the air by then drops out.
    fn begin(&mut self, topology: &Topology, channel: &Channel, of: &Flood, flood: u32, row: u32) {
        let first = ([(of.sender, 1)], [(of.sender, 0, Step::Transmit(channel.window()[0]))]);
        let (mut copies, mut steps) = (&first.0[..], &first.1[..]);
        if let Some(progress) = &of.progress {
            let outcome = &mut self.outcomes[flood as usize];
            outcome.has_left = progress.has_left;
            outcome.has_crossed_backbone = progress.has_crossed_backbone;
            (copies, steps) = (&progress.copies, &progress.steps);
        }
        let on_air = |station| topology.antenna_of(station).map(|antenna| antenna as u32);
        for &(station, copies) in copies {
            if let Some(antenna) = on_air(station) {
                self.copies[(row + antenna) as usize] = copies;
                self.counted.push(row + antenna);
            }
        }
        for &(station, hops, step @ (Step::Transmit(time) | Step::Finish(time))) in steps {
            if let Some(antenna) = on_air(station) {
                self.turns.push(time, Turn { flood, row, antenna, hops, step });
            }
        }
    }

    fn transmit(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        flood: &Flood,
        turn: Turn,
        since: Micros,
    ) {
        let (quiet_at, is_sender) = (flood.reach.copies, turn.hops == 0);
        let copies = std::mem::replace(&mut self.copies[(turn.row + turn.antenna) as usize], DONE);
        if !is_sender && quiet_at != u8::MAX && copies >= quiet_at {
            return;
        }
        let frames = channel.frames(flood.bytes, &flood.reach);
        if channel.transmit(topology, turn.antenna as usize, frames) {
            let outcome = &mut self.outcomes[turn.flood as usize];
            (outcome.transmissions, outcome.has_left) = (outcome.transmissions + 1, true);
            let end = since + channel.hop(frames);
            let turn = Turn { step: Step::Finish(end), ..turn };
            if is_sender && channel.is_limited() {
                // It can collide with those of the senders that come after it.
                self.turns.push(end, turn);
            } else {
                self.finish(topology, channel, flood, turn, end);
            }
        } else if is_sender && flood.waits {
            self.put_off(topology, Turn { step: Step::Transmit(channel.window()[1]), ..turn });
        } else {
            channel.totals.dropped += 1;
        }
        if !topology.backbone().is_empty() {
            self.use_backbone(topology, channel, flood, turn, since);
        }
    }

    fn finish(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        flood: &Flood,
        turn: Turn,
        end: Micros,
    ) {
        if end > channel.window()[1] {
            return self.put_off(topology, turn);
        }
        let (frames, sender) = (channel.frames(flood.bytes, &flood.reach), turn.antenna as usize);
        let shared_draw = (channel.is_limited() && self.draw() < SHARED_FATE).then(|| self.draw());
        for &hearer in topology.neighbours(sender) {
            let copies = self.copies[(turn.row + hearer) as usize];
            // Only a relay that may keep quiet needs to know of a second copy.
            if (copies > 0 && flood.reach.copies == u8::MAX)
                || (self.loss > 0.0 && self.random.random_bool(self.loss))
                || copies >= flood.reach.copies.max(1)
            {
                continue;
            }
            let draw = || shared_draw.unwrap_or_else(|| self.draw());
            if channel.collides(topology, [sender, hearer as usize], frames, draw) {
                channel.totals.collisions += u64::from(copies == 0);
            } else {
                self.hear(topology, &flood.reach, turn, hearer, end);
            }
        }
    }

    /// From 0 up to 1.
    fn draw(&mut self) -> f64 {
        f64::from(self.random.random::<u32>()) / 2_f64.powi(32)
    }

    /// It needs neither room on the channel nor time.
    fn use_backbone(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        flood: &Flood,
        turn: Turn,
        now: Micros,
    ) {
        let (antennas, outcome) = (topology.antennas(), &mut self.outcomes[turn.flood as usize]);
        let role = antennas[turn.antenna as usize].role;
        let crosses =
            role.is_on_backbone() && !std::mem::replace(&mut outcome.has_crossed_backbone, true);
        let phones = role == Role::Source && turn.hops == 0;
        let (mut is_heard, mut downlinks) = (false, 0);
        for &hearer in topology.backbone().iter().filter(|_| crosses || phones) {
            let far = &antennas[hearer as usize];
            let is_cellular = far.role == Role::CellularVehicle;
            if (crosses || is_cellular) && flood.reach.covers(far.position) {
                self.hear(topology, &flood.reach, turn, hearer, now);
                is_heard |= hearer != turn.antenna;
                downlinks += u64::from(is_cellular && hearer != turn.antenna);
            }
        }
        let uplinks = u64::from(is_heard && role != Role::RoadsideUnit);
        channel.totals.cellular_bytes += (uplinks + downlinks) * message_bytes(flood.bytes);
        self.outcomes[turn.flood as usize].has_left |= is_heard;
    }

    fn put_off(&mut self, topology: &Topology, turn: Turn) {
        let progress = self.outcomes[turn.flood as usize].progress.get_or_insert_default();
        let station = topology.antennas()[turn.antenna as usize].station;
        progress.steps.push((station, turn.hops, turn.step));
    }

    #[inline]
    fn hear(&mut self, topology: &Topology, reach: &Reach, from: Turn, hearer: u32, now: Micros) {
        if !self.count_copy(from.row + hearer) {
            return;
        }
        let antenna = &topology.antennas()[hearer as usize];
        if antenna.role != Role::RoadsideUnit {
            self.outcomes[from.flood as usize].mailboxes.push(antenna.station.0);
        }
        let hops = from.hops + 1;
        if hops < self.max_hops.min(reach.hops)
            && topology.is_relay(hearer as usize)
            && reach.covers(antenna.position)
        {
            let time =
                now + if self.is_timed { self.random.random_range(0..LONGEST_WAIT) } else { 0 };
            self.turns
                .push(time, Turn { antenna: hearer, hops, step: Step::Transmit(time), ..from });
        } else {
            self.copies[(from.row + hearer) as usize] = DONE;
        }
    }

    /// Returns whether it is the first.
    #[inline]
    fn count_copy(&mut self, counter: u32) -> bool {
        let copies = &mut self.copies[counter as usize];
        *copies = copies.saturating_add(1);
        if *copies == 1 {
            self.counted.push(counter);
        }
        *copies == 1
    }
}
