//! The one channel that neighbours share: what is on the air, and whether there is room for more.
//!
//! The channel is *busy* at a station while that station or one of its neighbours transmits.

use serde::{Deserialize, Serialize};

use super::frames::Frames;
use super::load::Histogram;
use super::pacing::{Burst, Micros, Pacing, Slot};
use super::risk::{Exposure, Risk};
use super::usage::Usage;
use super::{RadioSettings, Reach, Role, Station, Topology};
use crate::units::Time;

/// The default rate of IEEE 802.11p, against which an unlimited channel's load is given.
const USUAL_MBIT_S: f64 = 6.0;
/// The load that ETSI's adaptive congestion control (TS 102 687) holds a channel to.
const BUSY_SHARE: f64 = 0.68;
/// A station's id and position, where no header has them.
const BARE_BEACON_BYTES: u32 = 16;

/// What a run put on the air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Airtime {
    /// Of every transmission, with its frames, and of the beacons.
    pub bytes: u64,
    /// The share of a tick for which the channel is busy at a vehicle, over vehicles and ticks.
    pub load_p95: Option<f64>,
    /// Transmissions that found no room, and did not wait for it.
    pub dropped: u64,
    /// How often a collision kept a message from a station that did not have it yet.
    pub collisions: u64,
    /// Of each message, up from its sender and down to each cellular vehicle.
    pub cellular_bytes: u64,
}

#[derive(Debug)]
pub(crate) struct Channel {
    /// What it could carry in a tick.
    tick_bytes: f64,
    limits: Option<Limits>,
    /// Of this tick. Without a capacity, `busy` is only added up at its end.
    usage: Usage,
    /// By connected set: the bytes that each of its relays has sent, beside those in `usage`.
    sent_by_all: Vec<u64>,
    loads: Histogram,
    pub(super) totals: Airtime,
}

/// What only a channel with a capacity has.
#[derive(Debug)]
struct Limits {
    /// How busy it may be in a tick, and by the end of this delivery.
    most_busy: u64,
    allowed: u64,
    pacing: Pacing,
    /// What each station sent in the last tick, and the same by this tick's antennas.
    last_sent: Vec<(Station, Frames)>,
    last_usage: Usage,
    /// By link.
    exposures: Vec<Exposure>,
}

impl Channel {
    pub(crate) fn new(settings: &RadioSettings, tick: Time, stations: usize) -> Self {
        let rate = settings.capacity_mbit_s.unwrap_or(USUAL_MBIT_S);
        let tick_bytes = rate * 1e6 / 8.0 * tick.seconds();
        let limits = || Limits {
            most_busy: (if settings.etsi_limits { BUSY_SHARE } else { 1.0 } * tick_bytes) as u64,
            allowed: 0,
            pacing: Pacing::new(rate, settings.etsi_limits, tick, stations),
            last_sent: Vec::new(),
            last_usage: Usage::default(),
            exposures: Vec::new(),
        };
        Self {
            tick_bytes,
            limits: settings.capacity_mbit_s.is_some().then(limits),
            usage: Usage::default(),
            sent_by_all: Vec::new(),
            loads: Histogram::default(),
            totals: Airtime::default(),
        }
    }

    pub(crate) fn is_limited(&self) -> bool {
        self.limits.is_some()
    }

    #[inline]
    pub(super) fn burst(&self, bytes: u32, reach: &Reach) -> Burst {
        match &self.limits {
            Some(limits) => limits.pacing.time(Frames::of(bytes, reach)),
            None => Burst::instant(Frames::bare(bytes)),
        }
    }

    /// Each vehicle and roadside unit sends a beacon, whether or not there is room.
    pub(crate) fn open_tick(&mut self, topology: &Topology, now: Time) {
        let own = if self.is_limited() { Frames::BEACON } else { Frames::bare(BARE_BEACON_BYTES) };
        let beacon = |role| if role == Role::Source { Frames::default() } else { own };
        self.usage.sent.clear();
        self.usage.sent.extend(topology.antennas().iter().map(|antenna| beacon(antenna.role)));
        self.sent_by_all.clear();
        self.sent_by_all.resize(topology.relay_count(), 0);
        if let Some(Limits { pacing, last_sent, last_usage, exposures, .. }) = &mut self.limits {
            pacing.open_tick(now);
            exposures.clear();
            exposures.resize(2 * topology.pairs().len(), Exposure::default());
            self.usage.add_up_busy(topology);
            last_usage.sent.clone_from(&self.usage.sent);
            for (station, sent) in last_sent.drain(..) {
                topology.antenna_of(station).into_iter().for_each(|at| last_usage.sent[at] = sent);
            }
            last_usage.add_up_busy(topology);
            [&mut self.usage, last_usage].into_iter().for_each(Usage::measure_busiest);
        }
    }

    /// The room that a delivery leaves goes to the next, within the tick.
    pub(crate) fn open_delivery(&mut self, slot: Slot) {
        if let Some(limits) = &mut self.limits {
            limits.allowed = slot.span_of(limits.most_busy)[1];
            limits.pacing.open_delivery(slot);
        }
    }

    /// When this delivery begins and ends. Without a capacity, nothing takes time.
    pub(super) fn window(&self) -> [Micros; 2] {
        self.limits.as_ref().map_or([0, 0], |limits| limits.pacing.window)
    }

    /// Transmits, if the antenna has time left, and there is room there and at each of its neighbours.
    #[inline]
    pub(super) fn transmit(
        &mut self,
        topology: &Topology,
        antenna: usize,
        message: &Burst,
    ) -> bool {
        if let Some(Limits { allowed, pacing, .. }) = &mut self.limits {
            let station = topology.antennas()[antenna].station.0 as usize;
            let near = topology.neighbours(antenna);
            if !pacing.allows(station, message)
                || !self.usage.has_room(antenna as u32, near, message.frames.bytes, *allowed)
            {
                return false;
            }
            pacing.charge(station, message);
            self.usage.add_busy(antenna as u32, near, message.frames.bytes);
        }
        self.usage.sent[antenna] += message.frames;
        true
    }

    /// Every relay of a connected set transmits. The channel has no capacity.
    pub(super) fn transmit_throughout(&mut self, set: u32, message: Frames) {
        self.sent_by_all[set as usize] += message.bytes;
    }

    /// Of a collision, for a message that this antenna has transmitted. Without a capacity there is none.
    #[inline(always)]
    pub(super) fn risk<'a>(
        &'a mut self,
        topology: &'a Topology,
        sender: usize,
        message: Frames,
    ) -> Option<Risk<'a>> {
        let Limits { last_usage, exposures, .. } = self.limits.as_mut()?;
        let (usages, exposures) =
            ([&self.usage, last_usage], &mut exposures[topology.links(sender)]);
        Some(Risk::new(topology, usages, sender, exposures, message, self.tick_bytes))
    }

    pub(crate) fn close_tick(&mut self, topology: &Topology) {
        if let Some(Limits { pacing, last_sent, .. }) = &mut self.limits {
            for (antenna, &sent) in topology.antennas().iter().zip(&self.usage.sent) {
                last_sent.push((antenna.station, sent));
                if antenna.role != Role::Source {
                    pacing.charge_beacon(antenna.station.0 as usize);
                }
            }
        } else {
            for (sent, &set) in self.usage.sent.iter_mut().zip(topology.sets_of_relays()) {
                sent.bytes += self.sent_by_all[set as usize];
            }
            self.usage.add_up_busy(topology);
        }
        self.totals.bytes += self.usage.sent.iter().map(|sent| sent.bytes).sum::<u64>();
        topology.vehicles().for_each(|antenna| self.loads.add(self.usage.busy[antenna]));
    }

    /// Of the tick that has closed: what each vehicle sent, and how busy the channel was there.
    pub(crate) fn use_by_vehicle(
        &self,
        topology: &Topology,
    ) -> impl Iterator<Item = (Station, u64, u64)> {
        let (antennas, Usage { sent, busy, .. }) = (topology.antennas(), &self.usage);
        topology.vehicles().map(|at| (antennas[at].station, sent[at].bytes, busy[at]))
    }

    /// Leaves the ticks so far out of the totals.
    pub(crate) fn restart_totals(&mut self) {
        (self.loads, self.totals) = Default::default();
    }

    pub(crate) fn totals(&self) -> Airtime {
        let load_p95 = self.loads.percentile(95).map(|busy| busy as f64 / self.tick_bytes);
        Airtime { load_p95, ..self.totals }
    }
}
