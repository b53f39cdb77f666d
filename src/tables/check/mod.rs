//! The checker: replays the events of each run, and verifies the other tables against them.
//!
//! It shares no logic with the engine. It reads only the tables, the values of the settings and the
//! layout of the network, and works out routes, positions, radio reach and money for itself.
//! Events, ticks and requests stream through it, so that its memory follows the fleet and the
//! requests that are live at one time.

mod accounts;
mod answers;
mod chargers;
mod charging;
mod claims;
mod comparison;
mod costs;
mod driving;
mod errands;
mod hours;
mod inputs;
mod mean;
mod party;
mod playback;
mod radio;
mod reading;
mod requests;
mod roads;
mod routes;
mod service;
mod shifts;
mod state;
mod stops;
mod sweep;
#[cfg(test)]
mod tests;
mod turns;
mod violation;
mod walking;

use std::collections::BTreeSet;

use crate::network::LonLat;
use crate::results::{
    ChargeRow, EventRow, HourRow, MessageRow, RequestRow, RunRow, ShiftRow, StationRow, TickRow,
    VehicleRow,
};
use crate::sim::{ModelSettings, Served};
use crate::units::Time;
pub use roads::Roads;
pub use sweep::{check_folder, ensure_events, roadside_units};
use violation::{Log, Violation};

/// A run under check, with those of its rows that are few.
#[derive(Clone, Copy)]
struct Subject<'a> {
    roads: &'a Roads<'a>,
    settings: &'a ModelSettings,
    run: &'a RunRow,
    vehicles: &'a [VehicleRow],
    shifts: &'a [ShiftRow],
    stations: &'a [StationRow],
    charges: &'a [ChargeRow],
    /// Those of `service.stops`.
    stops: &'a BTreeSet<u32>,
    /// Whether a trip file may give a request tighter limits than the service does.
    has_own_limits: bool,
    /// As the scenario's metadata gives them.
    clock_changes: &'a [(f64, f64)],
    messages: &'a [MessageRow],
    /// Where the roadside units are.
    units: &'a [LonLat],
    /// `None` if they are not to be verified.
    hours: Option<&'a [HourRow]>,
    /// Of the model that made the run. Earlier ones lack some columns and rules.
    model_version: u32,
}

/// The rows of a run whose number grows with its length.
struct Streams<'a> {
    requests: &'a mut dyn Iterator<Item = RequestRow>,
    ticks: &'a mut dyn Iterator<Item = TickRow>,
    events: &'a mut dyn Iterator<Item = EventRow>,
}

impl<'a> Subject<'a> {
    /// Meanwhile, another thread verifies the direct routes of the `trips`.
    fn verify(
        self,
        streams: Streams<'a>,
        trips: impl Iterator<Item = RequestRow> + Send,
    ) -> Vec<Violation> {
        let (mut log, mut of_routes) = (Log::default(), Log::default());
        if inputs::verify_fleet(self, &mut log) {
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| routes::verify(self, trips, &mut of_routes));
                self.verify_events(streams, &mut log);
            });
        }
        // A wrong route also breaks rules of fares and limits, so it is named first.
        [of_routes, log].into_iter().flat_map(Log::into_violations).collect()
    }

    fn verify_events(self, streams: Streams<'a>, log: &mut Log) {
        let Some((state, service)) = playback::play(self, streams, log) else { return };
        shifts::verify(self, log);
        accounts::verify_totals(self, &state, log);
        hours::verify(self, &state.hours, &service.hours, log);
        if self.has_upkeep() {
            costs::verify(self, &state, service.passengers, log);
        }
        service.verify(self, log);
    }

    fn start_of(self, tick: u32) -> Time {
        Time(at(self.settings.time.tick_s).0 * i64::from(tick))
    }

    fn end(self) -> Time {
        self.start_of(self.run.ticks)
    }

    /// What a `_tick` column holds for this moment.
    fn tick_of(self, time: Time) -> u64 {
        time.0.unsigned_abs().div_ceil(self.start_of(1).0.unsigned_abs())
    }

    /// When the warm-up ends.
    fn measured_from(self) -> Time {
        at(self.settings.measures.warm_up_s)
    }

    fn is_measured(self, request: &RequestRow) -> bool {
        at(request.window_open_s) >= self.measured_from()
    }

    /// Whether hops take time and senders have limits.
    fn has_timed_channel(self) -> bool {
        self.model_version >= 4 && self.settings.radio.capacity_mbit_s.is_some()
    }

    /// Whether it has the columns of costs, depots and charging.
    fn has_upkeep(self) -> bool {
        self.model_version >= 9
    }

    fn serves_at_pickup(self) -> bool {
        self.settings.measures.served == Served::PickedUp
    }

    fn period_at(self, time: Time) -> Option<usize> {
        self.roads.period_at(self.clock_at(time))
    }

    fn clock_at(self, time: Time) -> Time {
        clock_at(self.run, self.clock_changes, time)
    }

    /// In vehicle-seconds.
    fn fleet_time(self, from: Time, to: Time) -> f64 {
        (to - from).seconds() * f64::from(self.run.fleet_size)
    }

    fn boarding(self, party: &RequestRow) -> Time {
        let service = &self.settings.service;
        at(service.boarding_s)
            + Time(at(service.wheelchair_boarding_s).0 * i64::from(party.wheelchairs))
    }

    fn price(self, km: f64, per_unit: f64) -> f64 {
        km * 1000.0 / self.settings.money.distance_unit_m * per_unit
    }
}

/// What the local clock shows at a time of a run, since the midnight before it.
pub fn clock_at(run: &RunRow, changes: &[(f64, f64)], time: Time) -> Time {
    let past = changes.iter().filter(|change| at(change.0) <= time);
    at(run.clock_s + past.map(|change| change.1).sum::<f64>()) + time
}

fn at(seconds: f64) -> Time {
    Time::from_seconds(seconds)
}

fn share(part: impl Into<f64>, whole: f64) -> Option<f64> {
    (whole != 0.0).then(|| part.into() / whole)
}

/// Checks one run that is in memory, as [`check_folder`] checks each of a folder's.
#[cfg(test)]
pub(crate) fn check_run(
    network: &crate::network::Network,
    settings: &ModelSettings,
    tables: &crate::results::testing::RunTables,
) -> Vec<Violation> {
    check_layout(network.layout(), settings, tables, None)
}

#[cfg(test)]
fn check_layout(
    layout: &crate::network::Layout,
    settings: &ModelSettings,
    tables: &crate::results::testing::RunTables,
    hours: Option<&[HourRow]>,
) -> Vec<Violation> {
    let subject = Subject {
        roads: &Roads::new(layout),
        settings,
        run: &tables.run,
        vehicles: &tables.vehicles,
        shifts: &tables.shifts,
        stations: &tables.stations,
        charges: &tables.charges,
        stops: &tables.stops,
        has_own_limits: false,
        clock_changes: &[],
        messages: &tables.messages,
        units: &[],
        hours,
        model_version: crate::sim::MODEL_VERSION,
    };
    let streams = Streams {
        requests: &mut tables.requests.iter().cloned(),
        ticks: &mut tables.ticks.iter().cloned(),
        events: &mut tables.events.iter().cloned(),
    };
    subject.verify(streams, tables.requests.iter().cloned())
}
