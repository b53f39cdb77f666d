//! The channel's capacity, and the run's measures of air time, against its `airtime` events.

use std::collections::BTreeMap;

use super::super::Subject;
use super::super::violation::{Log, Rule, columns};
use super::stations::{RANGE_TOLERANCE_M, Role, Station, for_each_pair_in_range};
use crate::units::Time;

/// What a vehicle or a roadside unit sends in every tick, however busy the channel is.
const BEACON_BYTES: u64 = 92;
/// The share of the time that congestion control lets the channel be busy.
const MOST_LOAD: f64 = 0.68;
/// The percentile is of loads that are rounded down to this many binary digits.
const SIGNIFICANT_BITS: u32 = 8;

pub(in crate::check) struct Channel<'a> {
    subject: Subject<'a>,
    bytes_per_tick: f64,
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
        let sent_by = |station: &Station| match station.role {
            Role::Vehicle(id) => self.reported[id].map_or(0, |(sent, _)| sent),
            _ => BEACON_BYTES,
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
                ((MOST_LOAD * self.bytes_per_tick) as u64).max(BEACON_BYTES * beacons[index]);
            let what = format_args!("vehicle {id} is on the air, and sends no beacon");
            log.require(sent >= BEACON_BYTES, Rule::Channel, what);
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
