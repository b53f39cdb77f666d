//! What the events so far say of a request.

use smallvec::SmallVec;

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
    pub promised: bool,
    /// The close of its window, or the latest pickup that a new period has brought.
    pub waits_until: Time,
    /// Its vehicle's odometer at the pickup.
    pub boarded_at: Distance,
    pub ridden: Option<Distance>,
    pub pooled: bool,
    pub fare: f64,
}

impl Party {
    pub(super) fn is_held(&self, cars: &[Car]) -> bool {
        let id = self.row.request_id;
        let claims = |&car: &u32| cars[car as usize].has_claimed(id);
        (self.pickup.is_some() && self.dropoff.is_none()) || self.claimants.iter().any(claims)
    }
}
