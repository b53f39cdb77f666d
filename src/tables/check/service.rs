//! Compares each request's outcome with its events, and the run's measures of service with those.

use super::hours::{ByHour, Demand};
use super::mean::Mean;
use super::party::Party;
use super::violation::{Log, Rule, columns};
use super::{Subject, at, share};
use crate::results::Outcome;
use crate::units::Time;

/// Sums over the served requests that are not of the warm-up.
#[derive(Default)]
pub(super) struct Service {
    waits_s: Vec<f64>,
    detour: Mean,
    pooled: Mean,
    direct_km: f64,
    pub passengers: u64,
    late: u32,
    /// Of all requests, served or not.
    given_up: u32,
    withdrawn: u32,
    walk_s: Mean,
    wait_from_request_s: Mean,
    detour_s: Mean,
    travel_time_ratio: Mean,
    /// Of those that were dropped off: what they rode, and their direct distance.
    rides_km: (f64, f64),
    pub hours: ByHour<Demand>,
}

impl Service {
    /// For a request that no event to come is about.
    pub(super) fn add(&mut self, subject: Subject, party: &Party, log: &mut Log) {
        verify_request(subject, party, log);
        let row = &party.row;
        if !subject.is_measured(row) {
            return;
        }
        let hour = self.hours.entry(subject.hour_of(at(row.window_open_s))).or_default();
        hour.requests += 1;
        self.given_up += u32::from(row.outcome == Outcome::ClaimedAndMissed);
        self.withdrawn += u32::from([Outcome::Cancelled, Outcome::NoShow].contains(&row.outcome));
        if row.outcome != Outcome::Served {
            return;
        }
        let detour_s = row.ride_s.map(|ride_s| ride_s - row.direct_s);
        let detour = detour_s.map(|detour_s| detour_s / row.direct_s);
        hour.served += 1;
        self.passengers += u64::from(row.seats);
        hour.wait_s.add(row.wait_s);
        hour.detour.add(detour);
        self.waits_s.extend(row.wait_s);
        self.detour.add(detour);
        self.pooled.add(Some(row.pooled.into()));
        self.direct_km += row.direct_km;
        self.late += u32::from(row.late_pickup_s > Some(0.0) || row.late_dropoff_s > Some(0.0));
        self.wait_from_request_s.add(row.pickup_s.map(|pickup_s| pickup_s - row.released_s));
        self.detour_s.add(detour_s);
        self.walk_s.add(row.walk_to_s.zip(row.walk_from_s).map(|(to, from)| to + from));
        let arrival_s = row.dropoff_s.map(|s| s + party.time_on_foot_after().seconds());
        self.travel_time_ratio.add(arrival_s.map(|s| (s - row.window_open_s) / row.direct_s));
        if let Some(ride_km) = row.ride_km {
            self.rides_km = (self.rides_km.0 + ride_km, self.rides_km.1 + row.direct_km);
        }
    }

    pub(super) fn verify(mut self, subject: Subject, log: &mut Log) {
        let (run, waits) = (subject.run, &mut self.waits_s);
        waits.sort_unstable_by(f64::total_cmp);
        log.compare(
            "the run",
            columns!(run;
                Totals: wait_mean_s = share(waits.iter().sum::<f64>(), waits.len() as f64),
                Totals: wait_median_s = quantile(waits, 0.5),
                Totals: wait_p95_s = quantile(waits, 0.95),
                Totals: detour_mean = self.detour.value(),
                Totals: pooled_share = self.pooled.value(),
                Distance: saved_km = self.direct_km - run.distance_km,
                Totals: late = self.late,
            ),
        );
        if subject.model_version >= 2 {
            log.compare(
                "the run",
                columns!(run;
                    Totals: wait_from_request_mean_s = self.wait_from_request_s.value(),
                    Totals: detour_mean_s = self.detour_s.value(),
                    Totals: travel_time_ratio_mean = self.travel_time_ratio.value(),
                    Distance: saved_share = share(self.direct_km - run.distance_km, self.direct_km),
                    Distance: distance_detour_ratio = share(self.rides_km.0, self.rides_km.1),
                ),
            );
        }
        if subject.has_upkeep() {
            log.compare("the run", columns!(run; Totals: withdrawn = self.withdrawn, Walk: walk_mean_s = self.walk_s.value(),));
        }
        if subject.model_version >= 4 {
            let given_up = share(self.given_up, run.requests.into());
            log.compare("the run", columns!(run; Totals: given_up_share = given_up,));
        }
    }
}

fn outcome_of(subject: Subject, party: &Party) -> Outcome {
    let is_heard = party.heard || subject.run.central;
    let told_no =
        subject.answer_time(&party.row).filter(|&time| time < subject.end() && !party.promised);
    if party.dropoff.is_some() || (party.pickup.is_some() && subject.serves_at_pickup()) {
        Outcome::Served
    } else if party.pickup.is_some() {
        Outcome::OnBoard
    } else if subject.lacks_a_stop(&party.row) {
        Outcome::NoStop
    } else if party.has_cancelled(told_no.unwrap_or(subject.end())) {
        Outcome::Cancelled
    } else if party.row.no_show {
        Outcome::NoShow
    } else if told_no.is_some() {
        if is_heard { Outcome::Declined } else { Outcome::NeverHeard }
    } else if subject.end() <= at(party.row.window_close_s) {
        Outcome::StillWaiting
    } else if !party.claimants.is_empty() {
        Outcome::ClaimedAndMissed
    } else if is_heard {
        Outcome::NoFeasibleVehicle
    } else {
        Outcome::NeverHeard
    }
}

fn verify_request(subject: Subject, party: &Party, log: &mut Log) {
    let (row, outcome) = (&party.row, outcome_of(subject, party));
    let (pickup, vehicle) = party.pickup.unzip();
    let ride = party.dropoff.zip(pickup).map(|(end, start)| end - start - subject.boarding(row));
    let (to, from) = (party.meeting.map(|(walked, _)| walked), party.walk_on);
    let (id, stated, right) = (row.request_id, row.outcome.label(), outcome.label());
    let what = format_args!("request {id} has `outcome` {stated}, not {right}");
    log.require(stated == right, Rule::Outcome, what);
    log.compare(
        format_args!("request {id}"),
        columns!(row;
            Outcome: vehicle_id = vehicle,
            Outcome: pickup_s = pickup,
            Outcome: dropoff_s = party.dropoff,
            Outcome: pickup_tick = pickup.map(|time| subject.tick_of(time)),
            Outcome: dropoff_tick = party.dropoff.map(|time| subject.tick_of(time)),
            Outcome: wait_s = pickup.map(|time| time - at(row.window_open_s)),
            Outcome: ride_s = ride,
            Outcome: pooled = party.pooled,
            Money: fare = party.fare,
            Walk: pickup_source = to.map(|it| it.stop),
            Walk: dropoff_source = from.map(|it| it.stop),
            Walk: walk_to_s = to.map(|it| it.time),
            Walk: walk_from_s = from.map(|it| it.time),
            Walk: walk_m = to.zip(from).map(|(to, from)| (to.distance + from.distance).metres()),
        ),
    );
    if subject.model_version >= 2 {
        let over = |time: Time, limit_s: Option<f64>| {
            limit_s.map_or(Time::ZERO, |limit_s| (time - at(limit_s)).max(Time::ZERO))
        };
        let late = |(time, ride): (Time, Time)| {
            let walk = party.time_on_foot_after();
            over(time + walk, row.deadline_s).max(over(ride + walk, row.longest_ride_s))
        };
        log.compare(
            format_args!("request {id}"),
            columns!(row;
                Distance: ride_km = party.ridden.map(|distance| distance.km()),
                Outcome: late_pickup_s = pickup.map(|time| over(time, Some(row.window_close_s))),
                Outcome: late_dropoff_s = party.dropoff.zip(ride).map(late),
            ),
        );
    }
}

/// The median-unbiased quantile: Hyndman and Fan's definition 8.
fn quantile(sorted: &[f64], probability: f64) -> Option<f64> {
    let last = sorted.len().checked_sub(1)? as f64;
    let place = ((last + 4.0 / 3.0) * probability - 2.0 / 3.0).clamp(0.0, last);
    let (below, above) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    Some(below + place.fract() * (above - below))
}
