//! The priority function, which all of the paper's strategies share.

use odtsim::{Cost, Distance, Request, Vehicle};
use serde::{Deserialize, Serialize};

/// The order of a vehicle's queue of requests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Priority {
    #[default]
    Cheapest,
    Nearest,
}

/// The first of `requests` in the vehicle's priority queue that it can serve, and at what
/// cost. Ties go to the one listed first.
pub(super) fn first_in_queue<'a, M>(
    vehicle: &Vehicle<'a, M>,
    priority: Priority,
    requests: impl Iterator<Item = &'a Request>,
) -> Option<(&'a Request, Cost)> {
    let (network, schedule) = (vehicle.network(), vehicle.schedule());
    let mut first = None;
    let (mut cheapest, mut nearest) = (Cost::UNLIMITED, Distance::UNLIMITED);
    for request in requests.filter(|request| schedule.might_reach(network, request)) {
        match priority {
            Priority::Cheapest => {
                if let Some(insertion) = schedule.insertion_below(network, request, cheapest) {
                    cheapest = insertion.cost;
                    first = Some((request, insertion.cost));
                }
            }
            Priority::Nearest => {
                if network.distance_at_least(schedule.start(), request.origin) < nearest
                    && let Some(insertion) = schedule.best_insertion(network, request)
                    && let distance = network.leg(schedule.start(), request.origin).distance
                    && distance < nearest
                {
                    nearest = distance;
                    first = Some((request, insertion.cost));
                }
            }
        }
    }
    first
}
