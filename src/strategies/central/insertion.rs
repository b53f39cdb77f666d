//! `central`: a dispatcher that inserts each new request where it costs least, and never moves it.

use odtsim::{Cost, Dispatcher, Fleet, Insertion, Request, VehicleId};

#[derive(Default)]
pub(crate) struct Central;

impl Dispatcher for Central {
    fn dispatch(&mut self, fleet: &mut Fleet<'_>) {
        let now = fleet.now();
        // A request that fits nowhere is not tried again: schedules only fill up.
        insert_each(fleet, fleet.new_requests().iter().filter(|new| new.window_close >= now));
    }
}

/// Gives each request in turn to the vehicle that it costs least, if any can serve it.
pub(super) fn insert_each<'a>(fleet: &mut Fleet<'a>, requests: impl Iterator<Item = &'a Request>) {
    for request in requests {
        if let Some((vehicle, insertion)) = cheapest(fleet, request) {
            fleet
                .assign(vehicle, &insertion.schedule)
                .expect("an insertion made in this tick is feasible");
        }
    }
}

/// Ties go to the lowest id. Vehicles are routed in order of their lower bounds, until no remaining
/// one can win.
fn cheapest(fleet: &Fleet<'_>, request: &Request) -> Option<(VehicleId, Insertion)> {
    let (network, vehicles) = (fleet.network(), fleet.vehicles_with_room(request));
    let at_least = |&vehicle: &VehicleId| {
        let cost = fleet.schedule(vehicle).insertion_at_least(network, request, Cost::UNLIMITED);
        Some((cost?, vehicle))
    };
    let mut hopefuls = Vec::with_capacity(vehicles.len());
    hopefuls.extend(vehicles.iter().filter_map(at_least));
    let mut best: Option<(VehicleId, Insertion)> = None;
    while let Some(next) = (0..hopefuls.len()).min_by_key(|&index| hopefuls[index]) {
        let (_, vehicle) = hopefuls.swap_remove(next);
        let limit = best.as_ref().map_or(Cost::UNLIMITED, |(rival, best)| {
            best.cost + Cost::from_raw((vehicle < *rival).into())
        });
        if let Some(insertion) = fleet.schedule(vehicle).insertion_below(network, request, limit) {
            hopefuls.retain(|&hopeful| hopeful < (insertion.cost, vehicle));
            best = Some((vehicle, insertion));
        }
    }
    best
}
