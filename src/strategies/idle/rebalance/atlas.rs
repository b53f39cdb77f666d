//! One vehicle's zones, and where its history says that requests come from.

use odtsim::{Network, NodeId, Position, Situation, Time};

use super::ONE;
use super::zones::{centres, nearest, places};

/// Each vehicle draws the same zones for itself, from this many of the sources.
const SOURCES_SAMPLED: usize = 600;
/// The history is read this far ahead, or around now until it has the least trips. It is read again
/// after most of that time.
const LOOK_AHEAD: Time = Time::from_raw(1_200_000);
const READ_EVERY: Time = Time::from_raw(900_000);
const LEAST_TRIPS: usize = 400;
/// A place is remote from a zone if its mean way to all zones is this percentage of the zone's.
const REMOTE_PERCENT: i64 = 140;

pub(super) struct Atlas {
    /// By zone: its centre.
    pub places: Vec<Position>,
    /// By zone: where to wait in it. That is the origin of its latest request, once one is known.
    pub spots: Vec<NodeId>,
    /// By zone: its share of the history's trips, in parts of `ONE` squared. Empty with no history.
    pub usual: Vec<i64>,
    next_reading: Time,
}

impl Atlas {
    pub(super) fn new(network: &Network) -> Self {
        let sample = network.sources().step_by(network.source_count() / SOURCES_SAMPLED + 1);
        let spots = centres(network, sample);
        let places = places(network, &spots).collect();
        Self { places, spots, usual: Vec::new(), next_reading: Time::ZERO }
    }

    pub(super) fn zone_at(&self, place: Position) -> usize {
        nearest(self.places.iter().copied(), place)
    }

    pub(super) fn read_history(&mut self, situation: &Situation<'_>) {
        let (history, now) = (situation.history(), situation.now());
        if history.is_empty() || now < self.next_reading {
            return;
        }
        let is_first = std::mem::replace(&mut self.next_reading, now + READ_EVERY) == Time::ZERO;
        let [from, to] =
            [now, now + LOOK_AHEAD].map(|end| history.partition_point(|it| it.0 < end));
        let more = LEAST_TRIPS.saturating_sub(to - from).div_ceil(2);
        let trips = &history[from.saturating_sub(more)..(to + more).min(history.len())];
        let sample = trips.iter().step_by(trips.len() / (2 * LEAST_TRIPS) + 1);
        let each = ONE * ONE / sample.len() as i64;
        self.usual = vec![0; self.places.len()];
        for &(_, origin) in sample {
            let zone = self.zone_at(situation.network().position(origin));
            self.usual[zone] += each;
            if is_first {
                self.spots[zone] = origin;
            }
        }
    }

    /// Where to look for work, knowing of none: the nearest of a few zones drawn as the history has them.
    /// With no history it is the most central of a few, where other vehicles are likeliest to pass. That
    /// is a poor guess, and worth the drive only from a remote place.
    pub(super) fn somewhere(&self, from: Position, draws: [f64; 4]) -> Option<NodeId> {
        let metres = |zone: usize, to: Position| self.places[zone].metres_to(to) as i64;
        let zone = if self.usual.is_empty() {
            let zones = draws.map(|draw| (draw * self.places.len() as f64) as usize);
            let remoteness =
                |&zone: &usize| self.places.iter().map(|&other| metres(zone, other)).sum::<i64>();
            let here = remoteness(&self.zone_at(from));
            zones
                .into_iter()
                .min_by_key(remoteness)
                .filter(|zone| remoteness(zone) * REMOTE_PERCENT < here * 100)
        } else {
            let drawn = |draw| {
                let mut left = (draw * self.usual.iter().sum::<i64>() as f64) as i64;
                self.usual.iter().position(|share| {
                    left -= share;
                    left < 0
                })
            };
            draws.into_iter().filter_map(drawn).min_by_key(|&zone| metres(zone, from))
        };
        zone.map(|zone| self.spots[zone])
    }
}
