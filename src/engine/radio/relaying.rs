//! Floods messages from hop to hop.
//!
//! On a channel with a capacity a hop takes time, and a flood that outlasts its delivery goes on in the
//! next.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::agenda::Agenda;
use super::flood::{Flood, Outcome, Step};
use super::pacing::{Burst, LONGEST_WAIT, Micros};
use super::traffic::message_bytes;
use super::usage::Risk;
use super::{Channel, RadioSettings, Role, Topology};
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
    time: Micros,
    /// The place in `copies` of its flood and its antenna.
    counter: u32,
    /// Those that the message took to this antenna.
    hops: u32,
    /// It is not taken if the antenna has had more copies than this by then.
    most_copies: u8,
    step: Step,
}

impl Turn {
    #[inline(always)]
    fn is_wanted(&self, copies: &[u8]) -> bool {
        copies[self.counter as usize] <= self.most_copies
    }
}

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

/// One flood, while a step of it is taken.
struct Wave<'a> {
    topology: &'a Topology,
    flood: &'a Flood,
    burst: &'a Burst,
    outcome: &'a mut Outcome,
    /// Where its `copies` begin among all.
    first_counter: u32,
    copies: &'a mut [u8],
    turns: &'a mut Agenda<Turn>,
    random: &'a mut Generator,
    loss: f64,
    max_hops: u32,
    counts_at_once: bool,
    /// Whether relays wait before they repeat.
    is_timed: bool,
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

/// A relay that has had more copies keeps quiet.
#[inline(always)]
fn most_to_repeat(flood: &Flood) -> u8 {
    match flood.reach.copies {
        u8::MAX => DONE,
        copies => copies.saturating_sub(1),
    }
}

impl Wave<'_> {
    #[inline(always)]
    fn take(&mut self, turn: Turn, channel: &mut Channel, scratch: &mut [u32]) {
        let ending = match turn.step {
            Step::Transmit => self.transmit(turn, channel),
            Step::Finish => Some(turn),
        };
        if let Some(ending) = ending {
            self.finish(ending, channel, scratch);
        }
        if matches!(turn.step, Step::Transmit) && !self.topology.backbone().is_empty() {
            self.use_backbone(turn, channel);
        }
    }

    /// Gives the end of the transmission, if that is to be dealt with at once.
    #[inline(always)]
    fn transmit(&mut self, turn: Turn, channel: &mut Channel) -> Option<Turn> {
        let is_sender = turn.hops == 0;
        if channel.transmit(self.topology, self.antenna(turn), self.burst) {
            self.outcome.transmissions += 1;
            self.outcome.has_left = true;
            let time = turn.time + self.burst.lasts;
            let ending = Turn { time, most_copies: DONE, step: Step::Finish, ..turn };
            if !(is_sender && self.is_timed) {
                return Some(ending);
            }
            // It can collide with those of the senders that come after it.
            self.turns.push(ending.time, ending);
        } else if is_sender && self.flood.waits {
            self.put_off(Turn { time: channel.window()[1], ..turn });
        } else {
            channel.totals.dropped += 1;
        }
        None
    }

    #[inline(always)]
    fn finish(&mut self, turn: Turn, channel: &mut Channel, scratch: &mut [u32]) {
        if turn.time > channel.window()[1] {
            return self.put_off(turn);
        }
        let (sender, quiet_at) = (self.antenna(turn), self.flood.reach.copies);
        let shared_draw = (self.is_timed && self.draw() < SHARED_FATE).then(|| self.draw());
        let near = self.topology.neighbours(sender);
        let risk = channel.risk(self.topology, sender, self.burst.frames);
        let is_safe = |risk: &Risk| shared_draw.is_some_and(|draw| risk.spares_all(draw));
        if self.counts_at_once && risk.as_ref().is_none_or(is_safe) {
            let count = count_copies(near, self.copies, scratch);
            return scratch[..count].iter().for_each(|&hearer| self.hear_first(turn, hearer));
        }
        // Only a relay that may keep quiet needs to know of a second copy.
        let of_use = if quiet_at == u8::MAX { 1 } else { quiet_at.max(1) };
        // For such a flood, loss is drawn even where no copy is of use.
        let most = if self.loss > 0.0 && quiet_at != u8::MAX { DONE } else { of_use - 1 };
        let count = sift(near, self.copies, most, scratch);
        let mut collisions = 0;
        for &hearer in &scratch[..count] {
            let copies = self.copies[hearer as usize];
            if self.loss > 0.0 && (self.random.random_bool(self.loss) || copies >= of_use) {
                continue;
            }
            if let Some(risk) = &risk
                && risk.spoils(hearer as usize, shared_draw.unwrap_or_else(|| self.draw()))
            {
                collisions += u64::from(copies == 0);
            } else {
                self.hear(turn, hearer);
            }
        }
        channel.totals.collisions += collisions;
    }

    #[inline(always)]
    fn antenna(&self, turn: Turn) -> usize {
        (turn.counter - self.first_counter) as usize
    }

    /// From 0 up to 1.
    #[inline(always)]
    fn draw(&mut self) -> f64 {
        f64::from(self.random.random::<u32>()) / 2_f64.powi(32)
    }

    /// It needs neither room on the channel nor time.
    #[inline(always)]
    fn use_backbone(&mut self, turn: Turn, channel: &mut Channel) {
        let (topology, flood) = (self.topology, self.flood);
        let role = topology.antennas()[self.antenna(turn)].role;
        let crosses = role.is_on_backbone()
            && !std::mem::replace(&mut self.outcome.has_crossed_backbone, true);
        let phones = role == Role::Source && turn.hops == 0;
        let (mut is_heard, mut downlinks) = (false, 0);
        for &hearer in topology.backbone().iter().filter(|_| crosses || phones) {
            let far = &topology.antennas()[hearer as usize];
            let is_cellular = far.role == Role::CellularVehicle;
            if (crosses || is_cellular) && flood.reach.covers(far.position) {
                self.hear(turn, hearer);
                is_heard |= hearer as usize != self.antenna(turn);
                downlinks += u64::from(is_cellular && hearer as usize != self.antenna(turn));
            }
        }
        let uplinks = u64::from(is_heard && role != Role::RoadsideUnit);
        channel.totals.cellular_bytes += (uplinks + downlinks) * message_bytes(flood.bytes);
        self.outcome.has_left |= is_heard;
    }

    #[inline(always)]
    fn put_off(&mut self, turn: Turn) {
        let station = self.topology.antennas()[self.antenna(turn)].station;
        let progress = self.outcome.progress.get_or_insert_default();
        progress.steps.push((station, turn.hops, turn.step, turn.time));
    }

    #[inline(always)]
    fn hear(&mut self, from: Turn, hearer: u32) {
        let copies = &mut self.copies[hearer as usize];
        *copies = copies.saturating_add(1);
        if *copies == 1 {
            self.hear_first(from, hearer);
        }
    }

    #[inline(always)]
    fn hear_first(&mut self, from: Turn, hearer: u32) {
        let antenna = &self.topology.antennas()[hearer as usize];
        if antenna.role != Role::RoadsideUnit {
            self.outcome.mailboxes.push(antenna.station.0);
        }
        let hops = from.hops + 1;
        if hops < self.max_hops
            && self.topology.is_relay(hearer as usize)
            && self.flood.reach.covers(antenna.position)
        {
            let wait = if self.is_timed { self.random.random_range(0..LONGEST_WAIT) } else { 0 };
            let (time, step) = (from.time + wait, Step::Transmit);
            let counter = self.first_counter + hearer;
            let most_copies = most_to_repeat(self.flood);
            self.turns.push(time, Turn { time, counter, hops, most_copies, step });
        } else {
            self.copies[hearer as usize] = DONE;
        }
    }
}

/// Counts one more copy at each antenna. Writes to `first` those that had none, and gives their number.
#[inline(never)]
fn count_copies(antennas: &[u32], copies: &mut [u8], first: &mut [u32]) -> usize {
    let mut count = 0;
    for &antenna in antennas {
        let copies = &mut copies[antenna as usize];
        first[count] = antenna;
        count += usize::from(*copies == 0);
        *copies = copies.saturating_add(1);
    }
    count
}

/// Writes to `kept` the antennas that have had at `most` so many copies, and counts them. It has no branch,
/// since none could be predicted, and is a function of its own so that it has the registers to itself.
#[inline(never)]
fn sift(antennas: &[u32], copies: &[u8], most: u8, kept: &mut [u32]) -> usize {
    let mut count = 0;
    for &antenna in antennas {
        kept[count] = antenna;
        count += usize::from(copies[antenna as usize] <= most);
    }
    count
}
