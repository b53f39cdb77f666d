//! What one vehicle has done so far.

use std::iter::Sum;
use std::ops::{Add, Sub};

use smallvec::SmallVec;

use crate::network::Leg;
use crate::units::{Distance, RequestId, Time};

/// The driving and the work of a vehicle or a fleet, over some time.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub distance: Distance,
    pub empty: Distance,
    pub passenger_distance: Distance,
    pub busy: Time,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Account {
    pub served: u32,
    pub income: f64,
    pub radio_failed: Option<Time>,
    pub on_board: SmallVec<[RequestId; 4]>,
    pub passengers: u32,
    /// What the measures leave out.
    pub warm_up: Usage,
    /// Without its latest drive, and without the work in hand.
    past: Usage,
    /// Its latest drive: when that began, its whole leg, and the passengers on it.
    drive: (Time, Leg, u32),
    /// The requests in its schedule or on board, and since when there have been any.
    jobs: (u32, Time),
}

impl Account {
    pub(super) fn start_drive(&mut self, time: Time, leg: Leg) {
        self.past = self.past + Usage::of_drive(self.drive.1.distance, self.drive.2);
        self.drive = (time, leg, self.passengers);
    }

    pub(super) fn start_job(&mut self, time: Time) {
        self.jobs = (self.jobs.0 + 1, if self.is_busy() { self.jobs.1 } else { time });
    }

    pub(super) fn end_job(&mut self, time: Time) {
        self.jobs.0 -= 1;
        if !self.is_busy() {
            self.past.busy += time - self.jobs.1;
        }
    }

    pub(super) fn is_busy(&self) -> bool {
        self.jobs.0 > 0
    }

    /// From the start of the run to `time`, which no entered event is after.
    pub(super) fn usage_by(&self, time: Time) -> Usage {
        let busy = if self.is_busy() { time - self.jobs.1 } else { Time::ZERO };
        self.past + Usage { busy, ..Usage::of_drive(self.driven_by(time), self.drive.2) }
    }

    pub(super) fn distance_by(&self, time: Time) -> Distance {
        self.past.distance + self.driven_by(time)
    }

    /// How much of its latest drive is behind it, at even speed.
    fn driven_by(&self, time: Time) -> Distance {
        let (began, leg, _) = self.drive;
        if time - began >= leg.time {
            leg.distance
        } else {
            Distance(leg.distance.0 * (time - began).0 / leg.time.0)
        }
    }
}

impl Usage {
    fn of_drive(distance: Distance, passengers: u32) -> Self {
        Self {
            distance,
            empty: if passengers == 0 { distance } else { Distance::ZERO },
            passenger_distance: Distance(distance.0 * i64::from(passengers)),
            busy: Time::ZERO,
        }
    }

    fn combine(self, other: Self, operation: impl Fn(i64, i64) -> i64) -> Self {
        let distance = |of: fn(Self) -> Distance| Distance(operation(of(self).0, of(other).0));
        Self {
            distance: distance(|usage| usage.distance),
            empty: distance(|usage| usage.empty),
            passenger_distance: distance(|usage| usage.passenger_distance),
            busy: Time(operation(self.busy.0, other.busy.0)),
        }
    }
}

impl Add for Usage {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.combine(other, i64::add)
    }
}

impl Sub for Usage {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.combine(other, i64::sub)
    }
}

impl Sum for Usage {
    fn sum<I: Iterator<Item = Self>>(usages: I) -> Self {
        usages.fold(Self::default(), Add::add)
    }
}
