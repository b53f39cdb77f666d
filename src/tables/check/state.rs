//! What the events so far say of each vehicle.

use super::Subject;
use super::hours::{ByHour, Driving};
use super::turns::{Stage, Trail};
use crate::results::VehicleRow;
use crate::units::{Distance, Time};

pub(super) struct State {
    pub cars: Vec<Car>,
    pub pulls: u32,
    pub wasted_trips: u32,
    pub instant_yields: u32,
    pub wasted: Distance,
    pub late_returns: u32,
    pub has_batteries: bool,
    pub hours: ByHour<Driving>,
}

#[derive(Default)]
pub(super) struct Car {
    pub started: bool,
    /// Where it stands, or the end of the edge that it drives.
    pub node: u32,
    /// Its latest.
    pub drive: Option<Drive>,
    pub trail: Option<Trail>,
    pub stage: Stage,
    /// Whether it has made a stop since its latest drive.
    pub has_stopped: bool,
    /// When it is at `node` and nobody is getting in or out.
    pub free: Time,
    /// The time of its latest event.
    pub seen: Time,
    /// The requests in its schedule that it has yet to pick up.
    pub claimed: Vec<Job>,
    pub on_board: Vec<Job>,
    pub passengers: u64,
    pub wheelchairs: u64,
    /// Whether its latest stop was for a wheelchair, which no other may share.
    pub uses_ramp: bool,
    pub radio_failed: Option<Time>,
    pub served: u32,
    pub income: f64,
    /// All that it has driven, to the end of its latest edge.
    pub odometer: Distance,
    /// The other totals leave out the warm-up, and what is driven after the end of the run.
    pub distance: Distance,
    pub empty: Distance,
    pub passenger_km: f64,
    /// The distance driven before its latest edge.
    pub distance_before: Distance,
    pub busy: Time,
    pub errand: Option<Errand>,
    pub excuses: Excuses,
    pub shifts_ended: usize,
    /// When it first left in this shift.
    pub set_off: Option<Time>,
    /// In its battery, without what the plug that it is on has added.
    pub kwh: f64,
    pub least_kwh: f64,
}

/// All but the first are at the charger of a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Errand {
    ToDepot,
    ToCharger(u32),
    Queued(u32),
    Plugged(u32),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Excuses {
    pub to_use_reserve: bool,
    pub to_be_late: bool,
}

impl Excuses {
    pub(super) const ALL: Self = Self { to_use_reserve: true, to_be_late: true };
}

#[derive(Clone)]
pub(super) struct Job {
    pub request: u32,
    /// When the vehicle last said that it would make each stop.
    pub pickup_due: Option<Time>,
    pub dropoff_due: Option<Time>,
    pub assigned: Time,
    /// The links driven while its pickup was due before the stops of all others.
    pub driven_toward: Distance,
    /// The latest that the vehicle planned when a new period began.
    pub moved: Option<Limits>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Limits {
    pub pickup: Time,
    pub dropoff: Time,
    pub ride: Time,
}

#[derive(Clone, Copy)]
pub(super) struct Drive {
    pub link: u32,
    pub length: Distance,
    pub entered: Time,
    pub until: Time,
}

impl State {
    pub(super) fn new(subject: Subject) -> Self {
        let car = |row: &VehicleRow| {
            let kwh = row.battery_kwh.unwrap_or_default() * subject.settings.fleet.start_charge;
            // It may start with too little to reach a charger.
            let excuses = Excuses { to_use_reserve: true, to_be_late: false };
            Car { node: row.start_source, kwh, least_kwh: kwh, excuses, ..Car::default() }
        };
        Self {
            cars: subject.vehicles.iter().map(car).collect(),
            late_returns: 0,
            has_batteries: subject.vehicles.iter().any(|row| row.battery_kwh.is_some()),
            pulls: 0,
            wasted_trips: 0,
            instant_yields: 0,
            wasted: Distance::ZERO,
            hours: ByHour::default(),
        }
    }
}

impl Car {
    pub(super) fn is_busy(&self) -> bool {
        !(self.claimed.is_empty() && self.on_board.is_empty())
    }

    pub(super) fn has_claimed(&self, request: u32) -> bool {
        self.claimed.iter().any(|job| job.request == request)
    }

    pub(super) fn arrives(&self) -> Time {
        self.drive.map_or(Time::ZERO, |drive| drive.until)
    }

    /// The distance driven `from` the warm-up's end `to` a time not before its latest drive began.
    pub(super) fn distance_between(&self, from: Time, to: Time) -> Distance {
        self.drive
            .map_or(Distance::ZERO, |drive| self.distance_before + drive.distance_between(from, to))
    }
}

impl Drive {
    pub(super) fn distance_between(self, from: Time, to: Time) -> Distance {
        self.distance_by(to.max(from)) - self.distance_by(from)
    }

    fn distance_by(self, time: Time) -> Distance {
        let elapsed = time.clamp(self.entered, self.until) - self.entered;
        Distance(self.length.0 * elapsed.0 / (self.until - self.entered).0)
    }
}

impl Job {
    pub(super) fn new(request: u32, assigned: Time) -> Self {
        Self {
            request,
            pickup_due: None,
            dropoff_due: None,
            assigned,
            driven_toward: Distance::ZERO,
            moved: None,
        }
    }
}

/// Takes a request's job out of a list.
pub(super) fn take(jobs: &mut Vec<Job>, request: u32) -> Option<Job> {
    jobs.extract_if(.., |job| job.request == request).next()
}
