//! Finds the cheapest insertion in a fleet.
//!
//! Vehicles are routed in order of their lower bounds, until no remaining one can win. An empty one must
//! drive the whole ride, which most shared rides undercut, so the empty ones are seldom looked at.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::finder::Room;
use crate::demand::Request;
use crate::network::Network;
use crate::schedule::Insertion;
use crate::state::Plan;
use crate::units::{Cost, VehicleId};

pub(super) fn find(
    network: &Network,
    plans: &[Plan],
    room: &Room,
    request: &Request,
) -> Option<(VehicleId, Insertion)> {
    let schedule = |vehicle: VehicleId| &plans[vehicle.index()].schedule;
    let at_least = |vehicle| {
        let cost = schedule(vehicle).insertion_at_least(network, request, Cost::UNLIMITED)?;
        Some(Reverse((cost, Some(vehicle))))
    };
    // `None` stands for all the empty vehicles.
    let empty = Reverse((room.least_if_empty(network, request), None));
    let busy = room.busy(network, plans, request).into_iter().filter_map(at_least);
    let mut hopefuls: BinaryHeap<_> = busy.chain([empty]).collect();
    let (mut best, mut to_beat) = (None, (Cost::UNLIMITED, None));
    while let Some(Reverse(next)) = hopefuls.pop().filter(|next| next.0 < to_beat) {
        let Some(vehicle) = next.1 else {
            let all = room.empty(network, request).into_iter();
            match request.walking {
                None => hopefuls.extend(all.map(|(cost, id)| Reverse((cost, Some(id))))),
                Some(_) => hopefuls.extend(all.filter_map(|(_, id)| at_least(id))),
            }
            continue;
        };
        let limit = to_beat.0 + Cost((Some(vehicle) < to_beat.1).into());
        if let Some(insertion) = schedule(vehicle).insertion_below(network, request, limit) {
            to_beat = (insertion.cost, Some(vehicle));
            best = Some((vehicle, insertion));
        }
    }
    best
}
