//! `central`: a dispatcher that inserts each new request where it costs least, and never moves it.

use odtsim::{Dispatcher, Fleet, Request};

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
        if let Some((vehicle, insertion)) = fleet.cheapest_insertion(request) {
            fleet
                .assign(vehicle, &insertion.schedule)
                .expect("an insertion made in this tick is feasible");
        }
    }
}
