//! `selfish`: one request at a time, with no coordination.

use std::convert::Infallible;

use odtsim::{Agent, StrategySettings, Vehicle};
use serde::{Deserialize, Serialize};

use super::priority::{Priority, first_in_queue};

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(super) struct SelfishSettings {
    priority: Priority,
}

impl StrategySettings for SelfishSettings {}

#[derive(Default)]
pub(super) struct Selfish(SelfishSettings);

impl Selfish {
    pub(super) fn new(settings: &SelfishSettings) -> Self {
        Self(*settings)
    }
}

impl Agent for Selfish {
    type Message = Infallible;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Infallible>) {
        if vehicle.schedule().stops().is_empty()
            && let Some((request, _)) =
                first_in_queue(vehicle, self.0.priority, vehicle.open_requests())
            && let Some(insertion) = vehicle.schedule().best_insertion(vehicle.network(), request)
        {
            vehicle
                .adopt(&insertion.schedule)
                .expect("an insertion made in this round is feasible");
        }
    }
}
