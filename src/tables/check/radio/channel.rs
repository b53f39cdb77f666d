//! The channel's capacity, and the run's measures of air time, against its `airtime` events.

use std::collections::BTreeMap;

use super::super::Subject;
use super::super::violation::{Log, Rule, columns};
use super::stations::{RANGE_TOLERANCE_M, Role, Station, for_each_pair_in_range};
use crate::units::Time;

/// What a vehicle or a roadside unit sends in every tick, however busy the channel is, and what it sent
/// before GeoNetworking's headers and the gap were counted.
const BEACON_BYTES: u64 = 194;
const FORMER_BEACON_BYTES: u64 = 92;
/// The share of the time that ETSI lets the channel be busy, and one station transmit.
const MOST_LOAD: f64 = 0.68;
const MOST_DUTY: f64 = 0.03;
/// The longest frame, and the least time from one to the next.
const LONGEST_FRAME_BYTES: f64 = 1610.0;
const PAUSE_S: f64 = 0.025;
/// The percentile is of loads that are rounded down to this many binary digits.
const SIGNIFICANT_BITS: u32 = 8;

pub(in crate::check) struct Channel<'a> {
    subject: Subject<'a>,
    bytes_per_tick: f64,
    beacon_bytes: u64,
    /// By vehicle: the ticks of silence that it owes, at the least.
    owed: Vec<f64>,
    /// The vehicles and roadside units of this tick.
    stations: Vec<Station>,
    /// By vehicle: the bytes that it says it sent and heard in this tick.
    reported: Vec<Option<(u64, u64)>>,
    /// Since the warm-up: all that vehicles sent, and how often each load occurred.
    sent: u64,
    loads: BTreeMap<u64, u64>,
}

impl<'a> Channel<'a> {
    pub(super) fn new(subject: Subject<'a>, capacity_mbit_s: f64) -> Self {
        Self {
            subject,
            bytes_per_tick: capacity_mbit_s * 1e6 / 8.0 * subject.start_of(1).seconds(),
            beacon_bytes: if subject.has_timed_channel() {
                BEACON_BYTES
            } else {
                FORMER_BEACON_BYTES
            },
            owed: vec![0.0; subject.vehicles.len()],
            stations: Vec::new(),
            reported: vec![None; subject.vehicles.len()],
            sent: 0,
            loads: BTreeMap::new(),
        }
    }

    pub(super) fn begin_tick(&mut self, stations: &[Station]) {
        let beacons = |s: &&Station| s.is_on_backbone || matches!(s.role, Role::Vehicle(_));
        self.stations = stations.iter().filter(beacons).copied().collect();
    }

    /// Says whether this is the vehicle's first report in the tick.
    pub(in crate::check) fn report(&mut self, vehicle: u32, sent: u64, busy: u64) -> bool {
        self.reported[vehicle as usize].replace((sent, busy)).is_none()
    }

    /// Once the events at the start of the tick are played.
    pub(in crate::check) fn verify_tick(&mut self, now: Time, log: &mut Log) {
        let is_regulated = self.subject.settings.radio.etsi_limits;
        if is_regulated && self.subject.has_timed_channel() {
            self.verify_senders(log);
        }
        let most_load = if is_regulated { MOST_LOAD } else { 1.0 };
        let sent_by = |station: &Station| match station.role {
            Role::Vehicle(id) => self.reported[id].map_or(0, |(sent, _)| sent),
            _ => self.beacon_bytes,
        };
        let sent: Vec<_> = self.stations.iter().map(sent_by).collect();
        let (mut least, mut beacons) = (sent.clone(), vec![1; sent.len()]);
        for_each_pair_in_range(&self.stations, -RANGE_TOLERANCE_M, |a, b| {
            least[a] = least[a].saturating_add(sent[b]);
            least[b] = least[b].saturating_add(sent[a]);
        });
        for_each_pair_in_range(&self.stations, RANGE_TOLERANCE_M, |a, b| {
            beacons[a] += 1;
            beacons[b] += 1;
        });
        for (index, station) in self.stations.iter().enumerate() {
            let Role::Vehicle(id) = station.role else { continue };
            let (sent, busy) = self.reported[id].take().unwrap_or_default();
            let least = least[index];
            let most =
                ((most_load * self.bytes_per_tick) as u64).max(self.beacon_bytes * beacons[index]);
            let what = format_args!("vehicle {id} is on the air, and sends no beacon");
            log.require(sent >= self.beacon_bytes, Rule::Channel, what);
            let what = format_args!("vehicle {id} has {busy} busy bytes, not {least} to {most}");
            log.require((least..=most).contains(&busy), Rule::Channel, what);
            if now >= self.subject.measured_from() {
                let dropped = (u64::BITS - busy.leading_zeros()).saturating_sub(SIGNIFICANT_BITS);
                *self.loads.entry(busy >> dropped << dropped).or_default() += 1;
                self.sent = self.sent.saturating_add(sent);
            }
        }
        for (id, report) in self.reported.iter_mut().enumerate() {
            let what = format_args!("vehicle {id} has air time while it is off the air");
            log.require(report.take().is_none(), Rule::Channel, what);
        }
    }

    /// A vehicle may overrun its time with one long message, and must make up for that before it does
    /// again. Its frames are not stored, so they are taken to be as few as can be.
    fn verify_senders(&mut self, log: &mut Log) {
        let pause = PAUSE_S / self.subject.start_of(1).seconds();
        let ticks_for = |bytes: f64| {
            (bytes / self.bytes_per_tick / MOST_DUTY).max(bytes / LONGEST_FRAME_BYTES * pause)
        };
        for (id, (owed, report)) in self.owed.iter_mut().zip(&self.reported).enumerate() {
            let messages = report.map_or(0, |(sent, _)| sent.saturating_sub(BEACON_BYTES));
            let beacon = report.map_or(0.0, |_| ticks_for(BEACON_BYTES as f64).min(0.5));
            let left = (*owed + ticks_for(messages as f64) + beacon - 1.0).max(0.0);
            let what = format_args!("vehicle {id} sends more than ETSI allows one station");
            log.require(messages == 0 || owed.min(left) < 1e-6, Rule::Channel, what);
            *owed = left;
        }
    }

    pub(in crate::check) fn verify_totals(&self, log: &mut Log) {
        let (run, sent) = (self.subject.run, self.sent);
        let what = format_args!("its `air_bytes` are fewer than the {sent} that its vehicles sent");
        log.require(run.air_bytes >= Some(sent), Rule::Channel, what);
        let rank = (self.loads.values().sum::<u64>() * 95).div_ceil(100);
        let mut counted = 0;
        let at_rank = self.loads.iter().find(|&(_, count)| {
            counted += count;
            counted >= rank
        });
        let load = at_rank.map(|(&busy, _)| busy as f64 / self.bytes_per_tick);
        log.compare("the run", columns!(run; Channel: channel_load_p95 = load,));
    }
}
