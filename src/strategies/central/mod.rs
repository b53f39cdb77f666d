//! The dispatchers, which see everything and need no radio.

mod alonso_mora;
mod batch;
mod insertion;

use odtsim::{Fleet, Schedule, Strategy, VehicleId};

pub(crate) use alonso_mora::AlonsoMora;
use alonso_mora::Limits;
pub(crate) use batch::{BatchSettings, CentralBatch};

pub(super) fn all() -> Vec<Strategy> {
    vec![
        Strategy::dispatcher::<insertion::Central>("central"),
        Strategy::dispatcher_with("central-batch", BatchSettings::default(), CentralBatch::new),
        Strategy::dispatcher_with("alonso-mora", Limits::default(), AlonsoMora::new),
    ]
}

/// A vehicle's schedule less the requests that could go to another. A pickup that slower traffic has
/// pushed past its window cannot.
fn without_pickups(fleet: &Fleet<'_>, vehicle: VehicleId) -> Schedule {
    let schedule = fleet.schedule(vehicle);
    let movable = schedule.pickups().filter(|stop| fleet.is_waiting(stop.request));
    movable.fold(schedule.clone(), |rest, stop| rest.without(fleet.network(), stop.request))
}

/// Gives the vehicles their new schedules, no two of which share a request.
fn assign_all(fleet: &mut Fleet<'_>, schedules: &[(VehicleId, Schedule)]) {
    for (vehicle, schedule) in schedules {
        if schedule != fleet.schedule(*vehicle) {
            fleet.assign(*vehicle, schedule).expect("a schedule made in this tick is feasible");
        }
    }
}
