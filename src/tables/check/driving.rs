//! The rules of a vehicle's movement.

use super::at;
use super::playback::Player;
use super::state::{Drive, Job};
use super::turns::{Stage, Trail};
use super::violation::{Rule, columns};
use crate::results::EventRow;

impl Player<'_, '_> {
    /// Accounts for the time since the vehicle's last event, in which nothing about it changed.
    pub(super) fn catch_up(&mut self, vehicle: u32) {
        self.verify_returns(vehicle);
        let (now, car) = (self.now, &mut self.state.cars[vehicle as usize]);
        let since = std::mem::replace(&mut car.seen, now);
        if car.is_busy() {
            for (hour, from, to) in self.subject.by_hour(since, now) {
                car.busy += to - from;
                self.state.hours.entry(hour).or_default().busy += to - from;
            }
        }
        if car.on_board.is_empty() || now <= since.max(car.free) {
            return;
        }
        let is_awaited = |job: &Job| {
            self.requests.get(job.request).is_some_and(|party| party.waits_at() == car.node)
                && job.pickup_due.is_some_and(|due| now <= due)
        };
        let is_early = |job: &Job| {
            let earliest =
                self.requests.get(job.request).and_then(|party| party.row.earliest_dropoff_s);
            earliest.is_some_and(|earliest| now <= at(earliest)) && job.dropoff_due >= Some(now)
        };
        self.log.require(
            car.claimed.iter().any(is_awaited) || car.on_board.iter().any(is_early),
            Rule::Stranded,
            format_args!("vehicle {vehicle} stands with passengers, and waits for no stop"),
        );
    }

    /// Verifies that the vehicle is at `node`.
    fn be_at(&mut self, event: &EventRow, node: u32) -> bool {
        let (vehicle, kind) = (event.vehicle_id, event.kind.label());
        let car = &self.state.cars[vehicle as usize];
        let what = format_args!("vehicle {vehicle} is not at point {node} for its `{kind}`");
        self.log.require(car.node == node && self.now >= car.arrives(), Rule::Movement, what)
    }

    /// Verifies that nobody is still getting in or out.
    pub(super) fn be_free(&mut self, event: &EventRow) {
        let (vehicle, kind) = (event.vehicle_id, event.kind.label());
        let what = format_args!("vehicle {vehicle} cuts boarding short for its `{kind}`");
        self.log.require(self.now >= self.state.cars[vehicle as usize].free, Rule::Boarding, what);
    }

    /// The vehicle stops at `node`, and says whether it is there.
    pub(super) fn pull_over(&mut self, event: &EventRow, node: u32) -> bool {
        let car = &mut self.state.cars[event.vehicle_id as usize];
        (car.has_stopped, car.stage) = (true, Stage::AtStop);
        self.be_at(event, node)
    }

    /// A halt is what is left of a cancelled stop, on the way to another.
    pub(super) fn halt(&mut self, event: &EventRow, node: u32) {
        self.pull_over(event, node);
        let vehicle = event.vehicle_id;
        self.log.require(
            self.state.cars[vehicle as usize].is_busy()
                && (self.subject.may_walk() || self.requests.trip_ends.contains(&node)),
            Rule::Access,
            format_args!("vehicle {vehicle} halts at point {node}, where it had no stop to make"),
        );
    }

    pub(super) fn drive(&mut self, event: &EventRow, link: u32) {
        let (vehicle, roads) = (event.vehicle_id, self.subject.roads);
        let edge = roads.link(link);
        if self.be_at(event, edge.from.0) {
            self.be_free(event);
        }
        self.obey_rules(vehicle, link);
        let car = &mut self.state.cars[vehicle as usize];
        let from = car.drive.filter(|_| !car.has_stopped).map(|drive| drive.link);
        let until = self.now + roads.time_of(from, link, self.period);
        let drive = Drive { link, length: edge.length, entered: self.now, until };
        (car.node, car.drive, car.free, car.has_stopped) = (edge.to.0, Some(drive), until, false);
        self.count_distance(vehicle, drive);
        self.spend(vehicle, drive.length);
        self.verify_route(vehicle, drive.until);
        let row = format_args!("event {}", event.event_id);
        self.log.compare(row, columns!(event; Movement: until_s = until,));
    }

    fn obey_rules(&mut self, vehicle: u32, link: u32) {
        let (turns, car) = (&self.subject.roads.turns, &mut self.state.cars[vehicle as usize]);
        let (trail, stage) = (turns.follow(car.trail, link), turns.advance(car.stage, link));
        let what = format_args!("vehicle {vehicle} makes a forbidden turn into link {link}");
        self.log.require(trail.is_some(), Rule::Turn, what);
        let what =
            format_args!("vehicle {vehicle} passes a no-through road or node for link {link}");
        self.log.require(stage.is_some() || !car.is_busy(), Rule::Access, what);
        (car.trail, car.stage) = (trail.or(Some(Trail(link))), stage.unwrap_or(Stage::Through));

        let may_drive = self.subject.may_drive(vehicle, car, self.now);
        let what = format_args!("vehicle {vehicle} drives outside its shift");
        self.log.require(may_drive, Rule::Shift, what);
    }

    fn count_distance(&mut self, vehicle: u32, drive: Drive) {
        let car = &mut self.state.cars[vehicle as usize];
        car.distance_before = car.distance;
        car.odometer += drive.length;
        let pickups = car.claimed.iter().map(|job| (job.pickup_due, job.request));
        let dropoffs = car.on_board.iter().map(|job| (job.dropoff_due, job.request));
        let stops = pickups.chain(dropoffs);
        let is_next =
            |job: &Job| stops.clone().all(|(due, id)| id == job.request || due > job.pickup_due);
        if let Some(next) = car.claimed.iter().position(is_next) {
            car.claimed[next].driven_toward += drive.length;
        }
        for (hour, from, to) in self.subject.by_hour(drive.entered, drive.until) {
            let (hour, driven) =
                (self.state.hours.entry(hour).or_default(), drive.distance_between(from, to));
            car.distance += driven;
            hour.distance += driven;
            car.passenger_km += driven.km() * car.passengers as f64;
            hour.passenger_km += driven.km() * car.passengers as f64;
            if car.on_board.is_empty() {
                car.empty += driven;
                hour.empty += driven;
            }
        }
        for job in car.on_board.iter().filter(|_| car.on_board.len() > 1) {
            self.requests.party(job.request).pooled = true;
        }
    }
}
