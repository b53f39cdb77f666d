//! One flood's steps: a transmission, and who hears it.

use rand::RngExt;

use super::agenda::Agenda;
use super::flood::{Flood, Outcome, Step};
use super::pacing::{Burst, LONGEST_WAIT, Micros};
use super::risk::Risk;
use super::traffic::message_bytes;
use super::{Channel, Role, Topology};
use crate::random::Generator;

/// One rival frame spoils a transmission for many hearers at once, and so can end a flood. For this share of
/// the transmissions, one draw therefore stands for all hearers. It is fitted to ns-3.
const SHARED_FATE: f64 = 0.75;

/// The count of copies at a station that has no use for more.
pub(super) const DONE: u8 = u8::MAX;

/// A step that is due.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turn {
    pub time: Micros,
    /// The place in `copies` of its flood and its antenna.
    pub counter: u32,
    /// Those that the message took to this antenna.
    pub hops: u32,
    /// It is not taken if the antenna has had more copies than this by then.
    pub most_copies: u8,
    pub step: Step,
}

impl Turn {
    #[inline(always)]
    pub(super) fn is_wanted(&self, copies: &[u8]) -> bool {
        copies[self.counter as usize] <= self.most_copies
    }
}

/// One flood, while a step of it is taken.
pub(super) struct Wave<'a> {
    pub topology: &'a Topology,
    pub flood: &'a Flood,
    pub burst: &'a Burst,
    pub outcome: &'a mut Outcome,
    /// Where its `copies` begin among all.
    pub first_counter: u32,
    pub copies: &'a mut [u8],
    pub turns: &'a mut Agenda<Turn>,
    pub random: &'a mut Generator,
    pub loss: f64,
    pub max_hops: u32,
    pub counts_at_once: bool,
    /// Whether relays wait before they repeat.
    pub is_timed: bool,
}

/// A relay that has had more copies keeps quiet.
#[inline(always)]
pub(super) fn most_to_repeat(flood: &Flood) -> u8 {
    match flood.reach.copies {
        u8::MAX => DONE,
        copies => copies.saturating_sub(1),
    }
}

impl Wave<'_> {
    #[inline(always)]
    pub(super) fn take(&mut self, turn: Turn, channel: &mut Channel, scratch: &mut [u32]) {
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
        let mut risk = channel.risk(self.topology, sender, self.burst.frames);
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
        for &place in &scratch[..count] {
            let hearer = near[place as usize];
            let copies = self.copies[hearer as usize];
            if self.loss > 0.0 && (self.random.random_bool(self.loss) || copies >= of_use) {
                continue;
            }
            if let Some(risk) = &mut risk
                && risk.spoils(
                    place as usize,
                    hearer as usize,
                    shared_draw.unwrap_or_else(|| self.draw()),
                )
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

/// Writes to `kept` the places of the antennas that have had at `most` so many copies, and counts them. It has
/// no branch, since none could be predicted, and is a function of its own so that it has the registers to itself.
#[inline(never)]
fn sift(antennas: &[u32], copies: &[u8], most: u8, kept: &mut [u32]) -> usize {
    let mut count = 0;
    for (place, &antenna) in (0..).zip(antennas) {
        kept[count] = place;
        count += usize::from(copies[antenna as usize] <= most);
    }
    count
}
