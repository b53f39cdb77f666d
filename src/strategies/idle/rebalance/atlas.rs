//! One vehicle's zones, and where it expects requests before it has heard of any.

use std::sync::Arc;

use odtsim::{Network, NodeId, Position, Situation, Time};

use super::districts::Districts;

/// The history is read this far ahead, or around now until it has the least trips. It is read again
/// after most of that time.
const LOOK_AHEAD: Time = Time::from_raw(1_200_000);
const READ_EVERY: Time = Time::from_raw(900_000);
const LEAST_TRIPS: usize = 400;

pub(super) struct Atlas {
    districts: Arc<Districts>,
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
        let districts = Districts::of(network);
        let Districts { centres, remoteness_m, .. } = &*districts;
        let radius_m = remoteness_m.iter().copied().fold(f64::MAX, f64::min);
        let usual = shares(remoteness_m.iter().map(|it| 1.0 / (it * it)).collect());
        Self { spots: centres.clone(), districts, usual, radius_m, next_reading: Time::ZERO }
    }

    /// By zone: its centre.
    pub(super) fn places(&self) -> &[Position] {
        &self.districts.places
    }

    pub(super) fn zone_of(&self, network: &Network, node: NodeId) -> usize {
        self.districts.zone_of(network, node)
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
        let mut counts = vec![0.0; self.spots.len()];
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
