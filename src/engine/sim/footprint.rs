//! How much memory a run needs at the least, estimated before it starts.

use super::{ModelSettings, Strategy};
use crate::demand::Demand;
use crate::network::Network;
use crate::units::NodeId;

/// In bytes, as measured under `central` on Manhattan.
const VEHICLE: f64 = 2300.0;
const REQUEST: f64 = 250.0;
/// What a station knows of one request.
const STATUS: f64 = 8.0;
/// Two stations in range of each other are in the list of pairs, and in both lists of neighbours.
const PAIR: f64 = 16.0;
const FEW_STATUSES: f64 = 1e7;
const SOURCES_SAMPLED: usize = 64;

/// What all the runs of a scenario have in common.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    pub requests: f64,
    /// Those that wait at one time, on average.
    live: f64,
    sources: f64,
    /// The chance that two sources are in range of each other.
    nearness: f64,
    /// Whether a connected set of stations can share one mailbox.
    is_ideal: bool,
}

impl Footprint {
    pub fn of(settings: &ModelSettings, network: &Network, demand: &Demand) -> Self {
        let (count, report) = (network.source_count(), demand.report());
        let sample = network.sources().step_by(count / SOURCES_SAMPLED + 1);
        let near = |one: NodeId| {
            let apart = |other| network.position(one).metres_to(network.position(other));
            network.sources().filter(|&other| apart(other) <= settings.radio.range_m).count()
        };
        let near: Vec<_> = sample.map(near).collect();
        let share_live = (settings.service.max_wait_s / report.duration_s.max(1.0)).min(1.0);
        Self {
            requests: report.expected_requests,
            live: report.expected_requests * share_live,
            sources: count as f64,
            nearness: near.iter().sum::<usize>() as f64 / (near.len() * count) as f64,
            is_ideal: settings.radio.is_ideal(),
        }
    }

    /// The bytes for each cause.
    pub fn bytes(&self, strategy: &Strategy, fleet_size: u32) -> [(f64, &'static str); 4] {
        let vehicles = f64::from(fleet_size);
        let agents = if strategy.uses_radio() { vehicles } else { 0.0 };
        let calling = self.live.min(self.sources);
        // A digest under way is a copy of its sender's board. Few are not worth making an agent to ask.
        let has_copies =
            !self.is_ideal && agents * self.live > FEW_STATUSES && strategy.sends_digests();
        let copies = if has_copies { agents } else { 0.0 };
        [
            (VEHICLE * vehicles, "the vehicles"),
            (REQUEST * self.requests, "the requests"),
            (
                STATUS * self.live * (agents + copies),
                "what each radio knows of each waiting request",
            ),
            (
                PAIR * agents * (agents / 2.0 + calling) * self.nearness,
                "the pairs of radios in range",
            ),
        ]
    }
}
