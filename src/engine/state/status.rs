//! What a vehicle or a source believes about the requests.
//!
//! Statuses are totally ordered, and whoever hears two keeps the greater. So news may come late,
//! twice or in any order, and two sides that meet always agree on which claim stands.

use crate::units::{RequestId, VehicleId};

/// From least to greatest: unknown; open; claimed; open again or handed over; claimed again; and so
/// on; gone. Of two claims in one generation, the earlier pickup stands, then the lower vehicle id.
///
/// It is packed as generation (11 bits), claimed (1), the complements of the pickup's tick (21) and
/// the vehicle (20), and the ride's share (10), so that merging two boards is a plain maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Status(u64);

/// What a vehicle says when it takes a request.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Claim {
    /// Who will serve it.
    pub vehicle: VehicleId,
    /// The first tick at whose start it expects to have made the pickup.
    pub pickup_tick: u32,
    /// What the vehicle would save if it came and found no one, as a share of the direct distance.
    pub ride_share: f64,
}

const SHARE: u64 = (1 << 10) - 1;
const SHARE_STEPS: f64 = 256.0;
const VEHICLE: u64 = (1 << 20) - 1;
const TICK: u64 = (1 << 21) - 1;
const CLAIMED: u64 = 1 << 51;
const GENERATION: u64 = 1 << 52;
const LAST_GENERATION: u64 = ((1 << 11) - 1) * GENERATION;

impl Status {
    pub(crate) const UNKNOWN: Self = Self(0);
    pub(crate) const NEW: Self = Self(GENERATION);
    /// Cleared or picked up.
    pub(crate) const GONE: Self = Self(1 << 63);

    pub(crate) fn is_open(self) -> bool {
        self.is_live() && self.0 & CLAIMED == 0
    }

    fn is_claimed(self) -> bool {
        self.0 & CLAIMED != 0
    }

    /// Of two, the bits in which they differ.
    #[inline]
    pub(super) fn difference(self, other: Self) -> u64 {
        self.0 ^ other.0
    }

    pub(crate) fn is_live(self) -> bool {
        self != Self::UNKNOWN && self != Self::GONE
    }

    pub(crate) fn holder(self) -> Option<VehicleId> {
        self.claim().map(|claim| claim.vehicle)
    }

    #[inline]
    pub(crate) fn claim(self) -> Option<Claim> {
        self.is_claimed().then(|| Claim {
            vehicle: VehicleId((!self.0 >> 10 & VEHICLE) as u32),
            pickup_tick: (!self.0 >> 30 & TICK) as u32,
            ride_share: (self.0 & SHARE) as f64 / SHARE_STEPS,
        })
    }

    /// A status that outranks this live one.
    pub(crate) fn claimed(self, claim: Claim) -> Self {
        let open = if self.is_open() { self } else { self.reopened() };
        let tick = TICK - u64::from(claim.pickup_tick).min(TICK);
        let vehicle = VEHICLE - u64::from(claim.vehicle.0);
        let share = ((claim.ride_share * SHARE_STEPS) as u64).min(SHARE);
        Self(open.0 | CLAIMED | tick << 30 | vehicle << 10 | share)
    }

    /// An open status that outranks this claim.
    pub(crate) fn reopened(self) -> Self {
        Self(((self.0 & LAST_GENERATION) + GENERATION).min(LAST_GENERATION))
    }
}

/// One request's status, as sent over the radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct News {
    pub request: RequestId,
    pub status: Status,
}

impl News {
    /// The request's id, ends, seats, window and limit (26), and its status (8).
    pub(crate) const BYTES: u32 = 34;
}

#[cfg(test)]
mod tests {
    use super::{Claim, Status, VehicleId};

    #[test]
    fn statuses_rank_as_the_manual_says() {
        let by = |vehicle, pickup_tick| Claim {
            vehicle: VehicleId(vehicle),
            pickup_tick,
            ride_share: 0.75,
        };
        let claim = |vehicle, tick| Status::NEW.claimed(by(vehicle, tick));
        let pulled = claim(0, 0).claimed(by(9, 99));
        assert_eq!(claim(999_999, 2_000_000).claim(), Some(by(999_999, 2_000_000)));
        let ranks = [
            Status::UNKNOWN,
            Status::NEW,
            claim(0, 8),
            claim(2, 7),
            claim(1, 7),
            claim(0, 0).reopened(),
            pulled,
            Status::GONE,
        ];
        assert!(ranks.is_sorted_by(|a, b| a < b));
        assert_eq!(
            ranks.map(Status::is_open),
            [false, true, false, false, false, true, false, false]
        );
        assert_eq!(
            ranks.map(|s| s.holder().map(|v| v.0)),
            [None, None, Some(0), Some(2), Some(1), None, Some(9), None]
        );
    }
}
