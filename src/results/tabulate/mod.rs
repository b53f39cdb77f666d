//! Derives a run's tables from its events.

mod events;
mod ledger;

use statrs::statistics::{Data, OrderStatistics};

use super::rows::{MessageRow, Outcome, RequestRow, RunRow, RunTables, VehicleRow};
use crate::demand::Request;
use crate::sim::{Scenario, Trace, VehicleSpec};
use crate::units::{Distance, Time};
pub(crate) use events::event_rows;
use ledger::{Account, Journey, Ledger};

/// Which run of a sweep this is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RunLabel<'a> {
    pub run_id: u64,
    pub scenario_id: u32,
    pub strategy: &'a str,
}

/// All but the `events` table, which can be too large to hold as rows: see [`event_rows`].
pub(crate) fn tabulate(label: RunLabel, scenario: &Scenario, trace: &Trace) -> RunTables {
    let run_id = label.run_id;
    let (ledger, ticks) = Ledger::replay(run_id, scenario, &trace.events);
    let requests = scenario.requests.iter().zip(&ledger.journeys);
    let requests: Vec<_> = requests
        .map(|(request, journey)| request_row(run_id, scenario, trace, request, journey))
        .collect();
    let vehicles = (0..).zip(&scenario.fleet).zip(&ledger.accounts);
    let vehicles = vehicles
        .map(|((id, spec), account)| vehicle_row(run_id, id, scenario, spec, account))
        .collect();
    let messages = trace.traffic.iter().map(|traffic| MessageRow {
        run_id,
        kind: traffic.kind.to_owned(),
        messages: traffic.messages,
        transmissions: traffic.transmissions,
        bytes: traffic.bytes,
    });
    RunTables {
        run: run_row(label, scenario, trace, &ledger, &requests),
        requests,
        ticks,
        vehicles,
        messages: messages.collect(),
        events: Vec::new(),
    }
}

fn request_row(
    run_id: u64,
    scenario: &Scenario,
    trace: &Trace,
    request: &Request,
    journey: &Journey,
) -> RequestRow {
    let tick = |time: Time| time.in_ticks(scenario.settings.time.tick());
    let limit = |time: Time| (time < Time::UNLIMITED).then(|| time.seconds());
    let pickup = journey.pickup.map(|(time, _)| time);
    let outcome = match journey {
        Journey { dropoff: Some(_), .. } => Outcome::Served,
        Journey { pickup: Some(_), .. } => Outcome::OnBoard,
        _ if request.window_close >= scenario.end() => Outcome::StillWaiting,
        Journey { assigned: true, .. } => Outcome::ClaimedAndMissed,
        _ if journey.heard || trace.central => Outcome::NoFeasibleVehicle,
        _ => Outcome::NeverHeard,
    };
    RequestRow {
        run_id,
        request_id: request.id.0,
        origin: request.origin.0,
        destination: request.destination.0,
        seats: request.seats,
        released_tick: tick(request.released),
        window_open_tick: tick(request.window_open),
        window_close_tick: tick(request.window_close),
        pickup_tick: pickup.map(tick),
        dropoff_tick: journey.dropoff.map(tick),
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
        ride_s: pickup
            .zip(journey.dropoff)
            .map(|(on, off)| (off - on - scenario.settings.boarding()).seconds()),
        pooled: journey.pooled,
        fare: journey.dropoff.map_or(0.0, |_| scenario.settings.money.fare(request)),
    }
}

fn vehicle_row(
    run_id: u64,
    vehicle_id: u32,
    scenario: &Scenario,
    spec: &VehicleSpec,
    account: &Account,
) -> VehicleRow {
    VehicleRow {
        run_id,
        vehicle_id,
        vehicle_type: spec.kind.clone(),
        seats: spec.seats,
        cost_per_unit: spec.cost_per_unit,
        range_m: spec.range_m,
        start_source: spec.start.0,
        radio_failed_tick: account
            .radio_failed
            .map(|time| time.in_ticks(scenario.settings.time.tick())),
        served: account.served,
        income: account.income,
        cost: scenario.settings.money.price(account.distance, spec.cost_per_unit),
        distance_km: account.distance.km(),
        empty_km: account.empty.km(),
        busy_s: account.busy.seconds(),
    }
}

fn run_row(
    label: RunLabel,
    scenario: &Scenario,
    trace: &Trace,
    ledger: &Ledger,
    requests: &[RequestRow],
) -> RunRow {
    let served: Vec<_> =
        requests.iter().filter(|request| request.outcome == Outcome::Served).collect();
    let mean = |value: fn(&RequestRow) -> Option<f64>| {
        ratio(served.iter().filter_map(|request| value(request)).sum(), served.len() as f64)
    };
    let mut waits =
        Data::new(served.iter().filter_map(|request| request.wait_s).collect::<Vec<_>>());
    let mut wait_quantile = |share| (!served.is_empty()).then(|| waits.quantile(share));
    let total =
        |of: fn(&Account) -> Distance| ledger.accounts.iter().map(of).sum::<Distance>().km();
    let (distance_km, empty_km) =
        (total(|account| account.distance), total(|account| account.empty));
    let busy: Time = ledger.accounts.iter().map(|account| account.busy).sum();
    let cost = ledger.cost_by(scenario.end()).1;
    RunRow {
        run_id: label.run_id,
        scenario_id: label.scenario_id,
        strategy: label.strategy.to_owned(),
        fleet_size: scenario.fleet.len() as u32,
        seed: scenario.seed,
        central: trace.central,
        ticks: scenario.ticks,
        tick_s: scenario.settings.time.tick().seconds(),
        requests: requests.len() as u32,
        served: served.len() as u32,
        qos: ratio(served.len() as f64, requests.len() as f64).unwrap_or(0.0),
        income: ledger.income,
        cost,
        profit: ledger.income - cost,
        distance_km,
        empty_km,
        messages: trace.traffic.iter().map(|traffic| traffic.messages).sum(),
        transmissions: trace.traffic.iter().map(|traffic| traffic.transmissions).sum(),
        message_bytes: trace.traffic.iter().map(|traffic| traffic.bytes).sum(),
        pulls: ledger.pulls,
        wasted_trips: ledger.wasted_trips,
        wait_mean_s: mean(|request| request.wait_s),
        wait_median_s: wait_quantile(0.5),
        wait_p95_s: wait_quantile(0.95),
        detour_mean: mean(|request| Some(request.ride_s? / request.direct_s - 1.0)),
        pooled_share: mean(|request| Some(request.pooled.into())),
        occupancy: ratio(total(|account| account.passenger_distance), distance_km),
        empty_share: ratio(empty_km, distance_km),
        utilisation: ratio(busy.seconds(), scenario.end().seconds() * scenario.fleet.len() as f64)
            .unwrap_or(0.0),
        saved_km: served.iter().map(|request| request.direct_km).sum::<f64>() - distance_km,
    }
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
