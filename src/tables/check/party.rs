//! What the events so far say of a request.

use smallvec::SmallVec;

use super::at;
use super::state::Car;
use crate::results::RequestRow;
use crate::units::{Distance, Time};

pub(super) struct Party {
    pub row: RequestRow,
    /// A small number that no other live request has.
    pub slot: usize,
    pub heard: bool,
    pub claimants: SmallVec<[u32; 4]>,
    /// When, and by which vehicle.
    pub pickup: Option<(Time, u32)>,
    pub dropoff: Option<Time>,
    /// If passengers walk: its way to the pickup and when it is there, and its way from the drop-off.
    pub meeting: Option<(Walked, Time)>,
    pub walk_on: Option<Walked>,
    /// Whether a vehicle has come for it in vain.
    pub was_missed: bool,
    pub promised: bool,
    /// The close of its window, or the latest pickup that a new period has brought.
    pub waits_until: Time,
    /// Its vehicle's odometer at the pickup.
    pub boarded_at: Distance,
    pub ridden: Option<Distance>,
    pub pooled: bool,
    pub fare: f64,
}

/// A passenger's way on foot at one end.
#[derive(Clone, Copy)]
pub(super) struct Walked {
    pub stop: u32,
    pub distance: Distance,
    pub time: Time,
}

impl Party {
    pub(super) fn waits_at(&self) -> u32 {
        self.meeting.map_or(self.row.origin, |(walked, _)| walked.stop)
    }

    pub(super) fn time_on_foot_after(&self) -> Time {
        self.walk_on.map_or(Time::ZERO, |walked| walked.time)
    }

    pub(super) fn has_cancelled(&self, now: Time) -> bool {
        self.row.cancels_s.is_some_and(|time| at(time) <= now)
    }

    pub(super) fn is_held(&self, cars: &[Car]) -> bool {
        let id = self.row.request_id;
        let claims = |&car: &u32| cars[car as usize].has_claimed(id);
        (self.pickup.is_some() && self.dropoff.is_none()) || self.claimants.iter().any(claims)
    }
}
