//! `selfish`: one request at a time, with no coordination.

use std::convert::Infallible;

use super::agent::{Agent, Vehicle};
use super::priority::first_in_queue;

#[derive(Default)]
pub(crate) struct Selfish;

impl Agent for Selfish {
    type Message = Infallible;
    const ROUNDS: u32 = 1;

    fn act(&mut self, _: u32, vehicle: &mut Vehicle<'_, Infallible>) {
        if vehicle.schedule().stops().is_empty()
            && let Some((_, insertion)) = first_in_queue(vehicle, vehicle.open_requests())
        {
            vehicle
                .adopt(&insertion.schedule)
                .expect("an insertion made in this round is feasible");
        }
    }
}
