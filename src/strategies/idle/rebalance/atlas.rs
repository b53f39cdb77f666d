//! One vehicle's zones, and where it expects requests before it has heard of any.

use odtsim::{Network, NodeId, Position, Situation, Time};

use super::zones::{centres, nearest, places};

/// Each vehicle draws the same zones for itself, from this many of the sources.
const SOURCES_SAMPLED: usize = 600;
/// The history is read this far ahead, or around now until it has the least trips. It is read again
/// after most of that time.
const LOOK_AHEAD: Time = Time::from_raw(1_200_000);
const READ_EVERY: Time = Time::from_raw(900_000);
const LEAST_TRIPS: usize = 400;

pub(super) struct Atlas {
    /// By zone: its centre.
    pub places: Vec<Position>,
    /// By zone: where to wait in it. That is the origin of its latest request, once one is known.
    pub spots: Vec<NodeId>,
    /// By zone: its share of the history's trips. With no history it is a guess, that demand is the
    /// greater the nearer a zone is to all the others.
    pub usual: Vec<f64>,
    /// The mean way from the most central zone to the others.
    pub radius_m: f64,
    next_reading: Time,
}

impl Atlas {
    pub(super) fn new(network: &Network) -> Self {
        let sample = network.sources().step_by(network.source_count() / SOURCES_SAMPLED + 1);
        let spots = centres(network, sample);
        let places: Vec<_> = places(network, &spots).collect();
        let remoteness = |from: &Position| {
            let sum: f64 = places.iter().map(|&to| from.metres_to(to)).sum();
            (sum / places.len() as f64).max(1.0)
        };
        let remoteness: Vec<_> = places.iter().map(remoteness).collect();
        let radius_m = remoteness.iter().copied().fold(f64::MAX, f64::min);
        let usual = shares(remoteness.iter().map(|it| 1.0 / (it * it)).collect());
        Self { places, spots, usual, radius_m, next_reading: Time::ZERO }
    }

    pub(super) fn zone_of(&self, network: &Network, node: NodeId) -> usize {
        nearest(self.places.iter().copied(), network.position(node))
    }

    pub(super) fn has_history(&self) -> bool {
        self.next_reading > Time::ZERO
    }

    pub(super) fn read_history(&mut self, situation: &Situation<'_>) {
        let (history, now) = (situation.history(), situation.now());
        if history.is_empty() || now < self.next_reading {
            return;
        }
        let is_first = !self.has_history();
        self.next_reading = now + READ_EVERY;
        let [from, to] =
            [now, now + LOOK_AHEAD].map(|end| history.partition_point(|it| it.0 < end));
        let more = LEAST_TRIPS.saturating_sub(to - from).div_ceil(2);
        let trips = &history[from.saturating_sub(more)..(to + more).min(history.len())];
        let mut counts = vec![0.0; self.places.len()];
        for &(_, origin) in trips.iter().step_by(trips.len() / (2 * LEAST_TRIPS) + 1) {
            let zone = self.zone_of(situation.network(), origin);
            counts[zone] += 1.0;
            if is_first {
                self.spots[zone] = origin;
            }
        }
        self.usual = shares(counts);
    }
}

fn shares(mut weights: Vec<f64>) -> Vec<f64> {
    let sum: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= sum);
    weights
}
