//! The row of a request.

use super::ledger::{Journey, Ledger};
use crate::demand::Request;
use crate::results::rows::{Outcome, RequestRow};
use crate::units::Time;

/// The start of the tick in which its passenger is told yes or no, if the run has that.
fn answered(ledger: &Ledger, request: &Request) -> Option<Time> {
    let Ledger { scenario, tick, .. } = *ledger;
    let last = (request.released + scenario.settings.answer_within()?).0 / tick.0;
    Some(Time(tick.0 * last.max(request.released.in_ticks(tick).into())))
        .filter(|&it| it < scenario.end())
}

fn outcome(ledger: &Ledger, is_heard: bool, request: &Request, journey: &Journey) -> Outcome {
    let (scenario, end) = (ledger.scenario, ledger.tick.times(ledger.scenario.ticks));
    let turned_down = answered(ledger, request).filter(|_| !journey.promised);
    let lacks_a_stop =
        |end| scenario.settings.service.stops.is_some() && scenario.network.walks(end).is_empty();
    match journey {
        Journey { served: true, .. } => Outcome::Served,
        Journey { pickup: Some(_), .. } => Outcome::OnBoard,
        _ if lacks_a_stop(request.origin) || lacks_a_stop(request.destination) => Outcome::NoStop,
        _ if request.cancels <= turned_down.unwrap_or(end) => Outcome::Cancelled,
        _ if request.is_absent => Outcome::NoShow,
        _ if turned_down.is_some() && is_heard => Outcome::Declined,
        _ if turned_down.is_some() => Outcome::NeverHeard,
        _ if request.window_close >= end => Outcome::StillWaiting,
        Journey { assigned: true, .. } => Outcome::ClaimedAndMissed,
        _ if is_heard => Outcome::NoFeasibleVehicle,
        _ => Outcome::NeverHeard,
    }
}

pub(super) fn row(
    ledger: &Ledger,
    is_central: bool,
    request: &Request,
    journey: &Journey,
) -> RequestRow {
    let Ledger { run_id, scenario, warm_up, tick, .. } = *ledger;
    let tick_of = |time: Time| time.in_ticks(tick);
    let lateness = |time: Time| time.max(Time::ZERO).seconds();
    let pickup = journey.pickup.map(|(time, _)| time);
    let boarding = scenario.settings.service.boarding_with(request.wheelchairs);
    let ride = pickup.zip(journey.dropoff).map(|(on, off)| off - on - boarding);
    let ends = [request.origin, request.destination];
    let [to, from] =
        [0, 1].map(|end| scenario.network.walk_between(ends[end], journey.stops[end]?));
    let outcome = outcome(ledger, journey.heard || is_central, request, journey);
    RequestRow {
        run_id,
        request_id: request.id.0,
        origin: request.origin.0,
        destination: request.destination.0,
        seats: request.seats,
        released_tick: tick_of(request.released),
        window_open_tick: tick_of(request.window_open),
        window_close_tick: tick_of(request.window_close),
        pickup_tick: pickup.map(tick_of),
        dropoff_tick: journey.dropoff.map(tick_of),
        vehicle_id: journey.pickup.map(|(_, vehicle)| vehicle.0),
        direct_km: request.direct.distance.km(),
        outcome,
        released_s: request.released.seconds(),
        window_open_s: request.window_open.seconds(),
        window_close_s: request.window_close.seconds(),
        deadline_s: limit(request.deadline),
        longest_ride_s: limit(request.longest_ride),
        pickup_s: pickup.map(Time::seconds),
        dropoff_s: journey.dropoff.map(Time::seconds),
        direct_s: request.direct.time.seconds(),
        wait_s: pickup.map(|pickup| (pickup - request.window_open).seconds()),
        ride_s: ride.map(Time::seconds),
        pooled: journey.pooled,
        fare: if journey.served { scenario.settings.money.fare(request) } else { 0.0 },
        warm_up: request.window_open < warm_up,
        ride_km: journey.dropoff.map(|_| journey.distance.km()),
        late_pickup_s: pickup.map(|pickup| lateness(pickup - request.window_close)),
        late_dropoff_s: journey.dropoff.zip(ride).map(|(dropoff, ride)| {
            let walk = from.map_or(Time::ZERO, |walk| walk.time);
            lateness(walk + (dropoff - request.deadline).max(ride - request.longest_ride))
        }),
        wheelchairs: request.wheelchairs,
        earliest_dropoff_s: Some(request.earliest_dropoff.seconds()).filter(|&s| s > 0.0),
        cancels_s: limit(request.cancels),
        no_show: request.is_absent,
        pickup_source: to.map(|walk| walk.stop.0),
        dropoff_source: from.map(|walk| walk.stop.0),
        walk_to_s: to.map(|walk| walk.time.seconds()),
        walk_from_s: from.map(|walk| walk.time.seconds()),
        walk_m: to.zip(from).map(|(to, from)| (to.distance + from.distance).metres()),
    }
}

pub(super) fn limit(time: Time) -> Option<f64> {
    (time < Time::UNLIMITED).then(|| time.seconds())
}
