//! The radio's time: when a delivery ends, how long a hop takes, and how often one station may send.

use super::frames::Frames;
use crate::units::Time;

/// Microseconds, of a span or since the start of the run.
pub(super) type Micros = u64;

/// A relay waits for up to this long at random, so that its neighbours do not all repeat at once. The
/// first copy may thus come by more hops than it had to.
pub(super) const LONGEST_WAIT: Micros = 10_000;
/// ETSI EN 302 571 lets a station transmit for this percentage of the time, with this pause after a
/// frame.
const MOST_DUTY: u64 = 3;
const PAUSE: Micros = 25_000;

/// A delivery's part of the tick. The news that opens a tick has half of it, and the others share the
/// rest evenly.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    /// 0 for the news.
    pub index: u32,
    /// How many follow the news.
    pub last: u32,
}

impl Slot {
    /// How much of a tick's `whole` has passed when it begins, and when it ends.
    pub(super) fn span_of(self, whole: u64) -> [u64; 2] {
        let last = u128::from(self.last.max(1));
        let end = |index| (u128::from(whole) * (last + u128::from(index)) / (2 * last)) as u64;
        [self.index.checked_sub(1).map_or(0, end), end(self.index)]
    }
}

/// One transmission of a message.
#[derive(Clone, Copy, Debug)]
pub(super) struct Burst {
    pub frames: Frames,
    /// From its start to its end.
    pub lasts: Micros,
    /// What it uses up of its station's time.
    cost: Micros,
}

impl Burst {
    pub(super) fn instant(frames: Frames) -> Self {
        Self { frames, lasts: 0, cost: 0 }
    }
}

#[derive(Debug)]
pub(super) struct Pacing {
    mbit_s: f64,
    is_regulated: bool,
    tick: Micros,
    tick_start: Micros,
    /// When this delivery begins and ends.
    pub window: [Micros; 2],
    /// By station: how far it has used up its time. What it leaves is lost when the tick ends.
    free_at: Vec<Micros>,
    /// What a beacon uses up.
    beacon: Micros,
}

impl Pacing {
    pub(super) fn new(mbit_s: f64, is_regulated: bool, tick: Time, stations: usize) -> Self {
        let (tick, free_at) = (micros(tick), vec![0; stations]);
        let pacing =
            Self { mbit_s, is_regulated, tick, tick_start: 0, window: [0, 0], free_at, beacon: 0 };
        // On the slowest channels, beacons alone would use up all of a station's time.
        Self { beacon: pacing.time(Frames::BEACON).cost.min(tick / 2), ..pacing }
    }

    pub(super) fn open_tick(&mut self, now: Time) {
        self.tick_start = micros(now);
    }

    pub(super) fn open_delivery(&mut self, slot: Slot) {
        self.window = slot.span_of(self.tick).map(|passed| self.tick_start + passed);
    }

    pub(super) fn time(&self, frames: Frames) -> Burst {
        let airtime = (frames.bytes as f64 * 8.0 / self.mbit_s).ceil() as Micros;
        let pauses = if self.is_regulated { (frames.count - 1) * PAUSE } else { 0 };
        let cost = (airtime + frames.count * PAUSE).max((airtime * 100).div_ceil(MOST_DUTY));
        Burst { frames, lasts: airtime + pauses, cost }
    }

    /// A station that owes no time from earlier ticks may send one message of any length.
    #[inline]
    pub(super) fn allows(&self, station: usize, message: &Burst) -> bool {
        let free_at = self.free_at[station].max(self.tick_start);
        !self.is_regulated || free_at == self.tick_start || {
            free_at + message.cost + self.beacon <= self.window[1]
        }
    }

    #[inline]
    pub(super) fn charge(&mut self, station: usize, message: &Burst) {
        self.free_at[station] = self.free_at[station].max(self.tick_start) + message.cost;
    }

    /// As the tick closes.
    pub(super) fn charge_beacon(&mut self, station: usize) {
        self.free_at[station] = self.free_at[station].max(self.tick_start) + self.beacon;
    }
}

fn micros(time: Time) -> Micros {
    time.raw().unsigned_abs() * 1000
}
