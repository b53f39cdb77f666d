//! The rules of pickups and drop-offs.

use super::at;
use super::playback::Player;
use super::state::{Job, take};
use super::violation::{Rule, columns};
use crate::results::EventRow;

impl Player<'_, '_> {
    fn stop_at(&mut self, event: &EventRow, source: u32) {
        let is_shared = self.subject.settings.service.shared_stops
            && !self.state.cars[event.vehicle_id as usize].uses_ramp;
        if self.pull_over(event, source) && !is_shared {
            self.be_free(event);
        }
        let row = format_args!("event {}", event.event_id);
        self.log.compare(row, columns!(event; Passenger: source_id = source,));
    }

    pub(super) fn find_no_one(&mut self, event: &EventRow, id: u32) {
        let (vehicle, party) = (event.vehicle_id, self.requests.party(id));
        let what = format_args!("vehicle {vehicle} finds no one, yet request {id} still waits");
        let has_left = party.pickup.is_some() || party.row.no_show || party.has_cancelled(self.now);
        self.log.require(has_left, Rule::Passenger, what);
        party.was_missed = true;
        let place = self.meeting_place(id);
        self.stop_at(event, place);
    }

    pub(super) fn pick_up(&mut self, event: &EventRow, id: u32) {
        let place = self.meeting_place(id);
        self.stop_at(event, place);
        let (vehicle, log) = (event.vehicle_id, &mut *self.log);
        let (car, party) = (&mut self.state.cars[vehicle as usize], self.requests.party(id));
        let moved = car.claimed.iter().find(|job| job.request == id).and_then(|job| job.moved);
        let close = at(party.row.window_close_s).max(moved.unwrap_or_default().pickup);
        let window = at(party.row.window_open_s)..=close;
        let what = format_args!("request {id} boards outside its window");
        log.require(window.contains(&self.now), Rule::Window, what);
        let what = format_args!("request {id} boards, though it was cancelled or is not there");
        log.require(!party.row.no_show && !party.has_cancelled(self.now), Rule::Passenger, what);
        if party.pickup.is_some() {
            return log.report(Rule::Passenger, format_args!("request {id} is picked up again"));
        }
        (party.pickup, party.boarded_at) = (Some((self.now, vehicle)), car.odometer);
        let job = take(&mut car.claimed, id).unwrap_or_else(|| {
            let what = format_args!("vehicle {vehicle} never took on request {id}");
            log.report(Rule::Schedule, what);
            Job::new(id, self.now)
        });
        car.on_board.push(Job { pickup_due: Some(self.now), ..job });
        car.passengers += u64::from(party.row.seats);
        car.wheelchairs += u64::from(party.row.wheelchairs);
        (car.free, car.uses_ramp) =
            (self.now + self.subject.boarding(&party.row), party.row.wheelchairs > 0);
        let row = &self.subject.vehicles[vehicle as usize];
        for (count, places, kind) in [
            (car.passengers - car.wheelchairs, row.seats, "seats"),
            (car.wheelchairs, row.wheelchair_places, "places for a wheelchair"),
        ] {
            let what = format_args!("vehicle {vehicle} has {count} passengers in {places} {kind}");
            log.require(count <= places.into(), Rule::Seats, what);
        }
        log.require(
            self.subject.settings.fleet.pooling || car.on_board.len() == 1,
            Rule::Pooling,
            format_args!("request {id} shares vehicle {vehicle}, though pooling is off"),
        );
        if self.subject.serves_at_pickup() {
            self.earn_fare(vehicle, id);
        }
    }

    pub(super) fn drop_off(&mut self, event: &EventRow, id: u32) {
        let destination = self.requests.party(id).row.destination;
        let walk_on = self.subject.may_walk().then(|| self.walk(event, id, destination));
        self.stop_at(event, walk_on.map_or(destination, |walked| walked.stop));
        let party = self.requests.party(id);
        party.walk_on = walk_on;
        let is_early = party
            .row
            .earliest_dropoff_s
            .is_some_and(|it| self.now + party.time_on_foot_after() < at(it));
        self.log.require(
            !is_early,
            Rule::Window,
            format_args!("request {id} arrives before its window"),
        );
        let vehicle = event.vehicle_id;
        let Some(job) = take(&mut self.state.cars[vehicle as usize].on_board, id) else {
            let what = format_args!("vehicle {vehicle} drops off request {id}, which it lacks");
            return self.log.report(Rule::Passenger, what);
        };
        self.verify_ride(&job);
        let (car, party) = (&mut self.state.cars[vehicle as usize], self.requests.party(id));
        (party.dropoff, party.ridden) = (Some(self.now), Some(car.odometer - party.boarded_at));
        car.passengers -= u64::from(party.row.seats);
        car.wheelchairs -= u64::from(party.row.wheelchairs);
        (car.free, car.uses_ramp) =
            (self.now + self.subject.boarding(&party.row), party.row.wheelchairs > 0);
        if !self.subject.serves_at_pickup() {
            self.earn_fare(vehicle, id);
        }
    }

    fn earn_fare(&mut self, vehicle: u32, id: u32) {
        let (car, party) = (&mut self.state.cars[vehicle as usize], self.requests.party(id));
        let money = &self.subject.settings.money;
        party.fare = money.base_fare + self.subject.price(party.row.direct_km, money.fare_per_unit);
        if self.subject.is_measured(&party.row) {
            (car.served, car.income) = (car.served + 1, car.income + party.fare);
        }
    }

    /// For a party that is on board until now.
    fn verify_ride(&mut self, job: &Job) {
        let (id, party) = (job.request, self.requests.party(job.request));
        let boarded = party.pickup.map(|(time, _)| time + self.subject.boarding(&party.row));
        let (moved, walk) = (job.moved.unwrap_or_default(), party.time_on_foot_after());
        let deadline =
            party.row.deadline_s.map(|deadline| (at(deadline) - walk).max(moved.dropoff));
        let longest = party.row.longest_ride_s.map(|ride| (at(ride) - walk).max(moved.ride));
        let longest = boarded.zip(longest).map(|(from, ride)| from + ride);
        self.log.require(
            [deadline, longest].into_iter().flatten().all(|by| self.now <= by),
            Rule::Ride,
            format_args!("request {id} is on board past its deadline or its longest ride"),
        );
    }

    /// For those who are on board at the end of the run.
    pub(super) fn verify_last_riders(&mut self, vehicle: u32) {
        for job in self.state.cars[vehicle as usize].on_board.clone() {
            self.verify_ride(&job);
            let id = job.request;
            self.log.require(
                job.dropoff_due > Some(self.now),
                Rule::Stranded,
                format_args!("request {id} is in vehicle {vehicle}, with no drop-off to come"),
            );
        }
    }
}
