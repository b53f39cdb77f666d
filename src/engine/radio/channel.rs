//! The one channel that neighbours share: what is on the air, and whether there is room for more.
//!
//! Airtime is counted in bytes at the channel's rate. The channel is *busy* at a station while that
//! station or one of its neighbours transmits.

use serde::{Deserialize, Serialize};

use super::load::Histogram;
use super::traffic::HEADER_BYTES;
use super::{RadioSettings, Role, Station, Topology};
use crate::units::Time;

/// The default rate of IEEE 802.11p, against which an unlimited channel's load is given.
const USUAL_MBIT_S: f64 = 6.0;
/// The load that ETSI's adaptive congestion control (TS 102 687) holds a channel to.
const BUSY_SHARE: f64 = 0.68;
/// The MAC header (26), LLC (8), checksum (4), and a 40 µs preamble at 6 Mbit/s (30).
const FRAME_BYTES: u64 = 68;
/// A longer message takes several frames.
const FRAME_PAYLOAD_BYTES: u64 = 1400;
/// A station's id and position.
const BEACON_BYTES: u32 = 16;

/// What a run put on the air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Airtime {
    /// Of every transmission, with its frames, and of the beacons.
    pub bytes: u64,
    /// The share of a tick for which the channel is busy at a vehicle, over vehicles and ticks.
    pub load_p95: Option<f64>,
    /// Transmissions that found no room, and did not wait for it.
    pub dropped: u64,
}

#[derive(Debug)]
pub(crate) struct Channel {
    /// What it could carry in a tick.
    bytes_per_tick: f64,
    /// How busy it may be in a tick, if it has a capacity.
    limit: Option<u64>,
    /// The part of that which may have been used by the end of this delivery.
    allowed: u64,
    /// By antenna, in this tick. Without a capacity, `busy` is only added up at its end.
    sent: Vec<u64>,
    busy: Vec<u64>,
    /// By connected set: what each of its relays has sent, beside `sent`.
    sent_by_all: Vec<u64>,
    loads: Histogram,
    totals: Airtime,
}

impl Channel {
    pub(crate) fn new(settings: &RadioSettings, tick: Time) -> Self {
        let rate = settings.capacity_mbit_s.unwrap_or(USUAL_MBIT_S);
        let bytes_per_tick = rate * 1e6 / 8.0 * tick.seconds();
        Self {
            bytes_per_tick,
            limit: settings.capacity_mbit_s.map(|_| (BUSY_SHARE * bytes_per_tick) as u64),
            allowed: 0,
            sent: Vec::new(),
            busy: Vec::new(),
            sent_by_all: Vec::new(),
            loads: Histogram::default(),
            totals: Airtime::default(),
        }
    }

    /// What one transmission of a message of this size takes.
    pub(super) fn bytes_for(message_bytes: u32) -> u64 {
        let bytes = HEADER_BYTES + u64::from(message_bytes);
        bytes + bytes.div_ceil(FRAME_PAYLOAD_BYTES) * FRAME_BYTES
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.limit.is_some()
    }

    /// Each vehicle and roadside unit sends a beacon, whether or not there is room.
    pub(crate) fn open_tick(&mut self, topology: &Topology) {
        let beacon = |role| if role == Role::Source { 0 } else { Self::bytes_for(BEACON_BYTES) };
        self.sent.clear();
        self.sent.extend(topology.antennas().iter().map(|antenna| beacon(antenna.role)));
        self.sent_by_all.clear();
        self.sent_by_all.resize(topology.relay_count(), 0);
        if self.is_limited() {
            self.add_up_busy(topology);
        }
    }

    /// The news that opens a tick may use half of it, and the agents' rounds share the rest evenly.
    /// What is left unused carries on, within the tick.
    pub(crate) fn open_delivery(&mut self, rounds_done: u32, rounds: u32) {
        let (done, rounds) = (u64::from(rounds_done), u64::from(rounds.max(1)));
        let share =
            |limit: u64| u128::from(limit) * u128::from(rounds + done) / u128::from(2 * rounds);
        self.allowed = self.limit.map_or(0, |limit| share(limit) as u64);
    }

    /// Transmits, if there is room at the antenna and at each of its neighbours.
    #[inline]
    pub(super) fn transmit(&mut self, antenna: usize, neighbours: &[u32], bytes: u64) -> bool {
        if self.is_limited() {
            let around = || neighbours.iter().map(|&near| near as usize).chain([antenna]);
            if around().any(|near| self.busy[near] + bytes > self.allowed) {
                return false;
            }
            around().for_each(|near| self.busy[near] += bytes);
        }
        self.sent[antenna] += bytes;
        true
    }

    /// Every relay of a connected set transmits. The channel has no capacity.
    pub(super) fn transmit_throughout(&mut self, set: u32, bytes: u64) {
        self.sent_by_all[set as usize] += bytes;
    }

    pub(crate) fn count_dropped(&mut self, transmissions: u32) {
        self.totals.dropped += u64::from(transmissions);
    }

    pub(crate) fn close_tick(&mut self, topology: &Topology) {
        if !self.is_limited() {
            for (sent, &set) in self.sent.iter_mut().zip(topology.sets_of_relays()) {
                *sent += self.sent_by_all[set as usize];
            }
            self.add_up_busy(topology);
        }
        self.totals.bytes += self.sent.iter().sum::<u64>();
        let vehicles = topology.antennas().iter().take_while(|antenna| antenna.role.is_vehicle());
        vehicles.zip(&self.busy).for_each(|(_, &busy)| self.loads.add(busy));
    }

    /// Of the tick that has closed: what each vehicle sent, and how busy the channel was there.
    pub(crate) fn use_by_vehicle(
        &self,
        topology: &Topology,
    ) -> impl Iterator<Item = (Station, u64, u64)> {
        let vehicles = topology.antennas().iter().take_while(|antenna| antenna.role.is_vehicle());
        let used = vehicles.zip(self.sent.iter().zip(&self.busy));
        used.map(|(antenna, (&sent, &busy))| (antenna.station, sent, busy))
    }

    /// Leaves the ticks so far out of the totals.
    pub(crate) fn restart_totals(&mut self) {
        (self.loads, self.totals) = Default::default();
    }

    pub(crate) fn totals(&self) -> Airtime {
        let load_p95 = self.loads.percentile(95).map(|busy| busy as f64 / self.bytes_per_tick);
        Airtime { load_p95, ..self.totals }
    }

    fn add_up_busy(&mut self, topology: &Topology) {
        let Self { sent, busy, .. } = self;
        busy.clone_from(sent);
        for &(a, b) in topology.pairs() {
            busy[a as usize] += sent[b as usize];
            busy[b as usize] += sent[a as usize];
        }
    }
}
