//! Compares the tables' distances, money and counts with what the events add up to.

use super::state::{Car, State};
use super::violation::{Log, Rule, columns};
use super::{Subject, share};
use crate::results::{MessageRow, TickRow};
use crate::units::{Distance, Time};

/// The fleet's totals up to a moment.
struct Totals {
    served: u32,
    income: f64,
    cost: f64,
    km: f64,
}

impl Totals {
    fn by(time: Time, subject: Subject, state: &State) -> Self {
        let (mut served, mut income, mut cost, mut distance) =
            (0, 0.0, subject.cost_of_plugs(time), Distance::ZERO);
        for (car, row) in state.cars.iter().zip(subject.vehicles) {
            let driven = car.distance_between(subject.measured_from(), time);
            served += car.served;
            income += car.income;
            cost += subject.cost_of(row, driven.km(), time);
            distance += driven;
        }
        Self { served, income, cost, km: distance.km() }
    }
}

/// `state` holds the events up to the end of the row's tick, at whose start `announced` requests were out.
pub(super) fn verify_tick(
    subject: Subject,
    state: &State,
    announced: u32,
    row: &TickRow,
    log: &mut Log,
) {
    let end = subject.start_of(row.tick);
    let totals = Totals::by(end, subject, state);
    let count = |test: fn(&&Car) -> bool| state.cars.iter().filter(test).count();
    log.compare(
        format_args!("tick {}", row.tick),
        columns!(row;
            Tables: time_s = end,
            Totals: requests = announced,
            Totals: served = totals.served,
            Totals: qos = share(totals.served, announced.into()).unwrap_or(0.0),
            Money: profit = totals.income - totals.cost,
            Distance: distance_km = totals.km,
            Totals: busy_vehicles = count(|car| car.is_busy()),
            Totals: occupied_vehicles = count(|car| !car.on_board.is_empty()),
            Totals: pooling_vehicles = count(|car| car.on_board.len() > 1),
            Totals: passengers = state.cars.iter().map(|car| car.passengers).sum::<u64>(),
        ),
    );
}

/// `state` holds all the events.
pub(super) fn verify_totals(subject: Subject, state: &State, log: &mut Log) {
    for (row, car) in subject.vehicles.iter().zip(&state.cars) {
        log.compare(
            format_args!("vehicle {}", row.vehicle_id),
            columns!(row;
                Totals: radio_failed_tick = car.radio_failed.map(|time| subject.tick_of(time)),
                Totals: served = car.served,
                Totals: busy_s = car.busy,
                Money: income = car.income,
                Money: cost = subject.cost_of(row, car.distance.km(), subject.end()),
                Distance: distance_km = car.distance.km(),
                Distance: empty_km = car.empty.km(),
            ),
        );
    }
    verify_run(subject, state, log);
    verify_messages(subject, log);
}

fn verify_run(subject: Subject, state: &State, log: &mut Log) {
    let (run, totals) = (subject.run, Totals::by(subject.end(), subject, state));
    let sum = |of: fn(&Car) -> f64| state.cars.iter().map(of).sum::<f64>();
    let fleet_time = subject.fleet_time(subject.measured_from(), subject.end());
    let empty_km = sum(|car| car.empty.km());
    log.compare(
        "the run",
        columns!(run;
            Totals: served = totals.served,
            Totals: qos = share(totals.served, run.requests.into()).unwrap_or(0.0),
            Depot: late_returns = subject.settings.fleet.returns_to_depot().then_some(state.late_returns),
            Totals: pulls = state.pulls,
            Totals: wasted_trips = state.wasted_trips,
            Totals: utilisation = share(sum(|car| car.busy.seconds()), fleet_time).unwrap_or(0.0),
            Money: income = totals.income,
            Money: cost = totals.cost,
            Money: profit = totals.income - totals.cost,
            Distance: distance_km = totals.km,
            Distance: empty_km = empty_km,
            Distance: empty_share = share(empty_km, totals.km),
            Distance: occupancy = share(sum(|car| car.passenger_km), totals.km),
        ),
    );
    if subject.model_version >= 4 {
        log.compare(
            "the run",
            columns!(run;
                Totals: instant_yields = state.instant_yields,
                Distance: wasted_km = state.wasted.km(),
            ),
        );
    }
}

fn verify_messages(subject: Subject, log: &mut Log) {
    let (run, messages) = (subject.run, subject.messages);
    let sum = |of: fn(&MessageRow) -> u64| messages.iter().map(|row| of(row) as f64).sum::<f64>();
    log.compare(
        "the run",
        columns!(run;
            Totals: messages = sum(|row| row.messages),
            Totals: transmissions = sum(|row| row.transmissions),
            Totals: message_bytes = sum(|row| row.bytes),
        ),
    );
    let has_cellular = subject.vehicles.iter().any(|vehicle| vehicle.cellular);
    let has_backbone = has_cellular || !subject.units.is_empty();
    let is_sent = |row: &MessageRow| has_backbone || row.messages <= row.transmissions;
    log.require(
        messages.iter().all(|row| !run.central && is_sent(row)),
        Rule::Totals,
        format_args!("it has messages that were not transmitted, or a central run has messages"),
    );
    let what = format_args!("it has `cellular_bytes`, and no cellular vehicle");
    log.require(has_cellular || run.cellular_bytes.unwrap_or(0) == 0, Rule::Channel, what);
    let what = format_args!("it has `collisions`, on a channel that carries any amount");
    let can_collide = subject.has_timed_channel();
    log.require(can_collide || run.collisions.unwrap_or(0) == 0, Rule::Channel, what);
}
