//! What a vehicle or a source believes about the requests.
//!
//! Statuses are totally ordered, and whoever hears two keeps the greater. So news may come late,
//! twice or in any order, and two sides that meet always agree on which claim stands.

use std::ops::Range;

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

    pub(crate) fn is_live(self) -> bool {
        self != Self::UNKNOWN && self != Self::GONE
    }

    pub(crate) fn holder(self) -> Option<VehicleId> {
        self.claim().map(|claim| claim.vehicle)
    }

    #[inline]
    pub(crate) fn claim(self) -> Option<Claim> {
        (self.0 & CLAIMED != 0).then(|| Claim {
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

/// A status for each request in a span of ids, which slides on as requests come and expire.
#[derive(Clone, Debug, Default)]
pub(crate) struct Board {
    first: u32,
    statuses: Vec<Status>,
}

impl Board {
    /// Neither end of the span ever moves back.
    pub(crate) fn slide_to(&mut self, span: &Range<u32>) {
        self.statuses.drain(..self.statuses.len().min((span.start - self.first) as usize));
        self.statuses.resize(span.len(), Status::UNKNOWN);
        self.first = span.start;
    }

    /// Forgets everything.
    pub(crate) fn reset_to(&mut self, span: &Range<u32>) {
        self.statuses.clear();
        self.slide_to(span);
    }

    #[inline]
    pub(crate) fn get(&self, request: RequestId) -> Status {
        self.statuses.get(self.slot(request)).copied().unwrap_or(Status::UNKNOWN)
    }

    /// A request outside the span is ignored.
    pub(crate) fn set(&mut self, request: RequestId, status: Status) {
        let slot = self.slot(request);
        if let Some(known) = self.statuses.get_mut(slot) {
            *known = status;
        }
    }

    pub(crate) fn merge_one(&mut self, news: News) {
        self.set(news.request, news.status.max(self.get(news.request)));
    }

    /// `other` has the same span.
    pub(crate) fn merge(&mut self, other: &Self) {
        for (own, other) in self.statuses.chunks_mut(CHUNK).zip(other.statuses.chunks(CHUNK)) {
            if differ(own, other) {
                own.iter_mut().zip(other).for_each(|(own, &other)| *own = other.max(*own));
            }
        }
    }

    /// Adds to `found` what `other`, which has the same span, knows better.
    pub(crate) fn find_news_in(&self, other: &Self, found: &mut Vec<News>) {
        let chunks = self.statuses.chunks(CHUNK).zip(other.statuses.chunks(CHUNK));
        for (first, (own, other)) in (self.first..).step_by(CHUNK).zip(chunks) {
            if differ(own, other) {
                let better =
                    (first..).zip(own.iter().zip(other)).filter(|(_, (own, other))| other > own);
                found.extend(
                    better.map(|(id, (_, &status))| News { request: RequestId(id), status }),
                );
            }
        }
    }

    /// In order of id, the unknown ones too.
    pub(crate) fn entries(&self) -> impl Iterator<Item = News> + Clone {
        (self.first..)
            .zip(&self.statuses)
            .map(|(id, &status)| News { request: RequestId(id), status })
    }

    #[inline]
    fn slot(&self, request: RequestId) -> usize {
        request.0.wrapping_sub(self.first) as usize
    }
}

/// Boards that meet mostly agree, so they are compared this many statuses at a time.
const CHUNK: usize = 32;

#[inline]
fn differ(a: &[Status], b: &[Status]) -> bool {
    a.iter().zip(b).fold(0, |bits, (a, b)| bits | (a.0 ^ b.0)) != 0
}

/// A vehicle's board, with what is often asked of it kept up to date.
#[derive(Debug, Default)]
pub(crate) struct Beliefs {
    board: Board,
    /// In order of id.
    open: Vec<RequestId>,
    known: u32,
}

impl Beliefs {
    pub(crate) fn board(&self) -> &Board {
        &self.board
    }

    pub(crate) fn open(&self) -> &[RequestId] {
        &self.open
    }

    /// How many requests it has any status for.
    pub(crate) fn known(&self) -> u32 {
        self.known
    }

    #[inline]
    pub(crate) fn get(&self, request: RequestId) -> Status {
        self.board.get(request)
    }

    /// The request is in the span.
    #[inline]
    pub(crate) fn set(&mut self, request: RequestId, status: Status) {
        let before = self.board.get(request);
        self.board.set(request, status);
        self.known = self.known + u32::from(status != Status::UNKNOWN)
            - u32::from(before != Status::UNKNOWN);
        if before.is_open() != status.is_open() {
            match self.open.binary_search(&request) {
                Ok(index) => _ = self.open.remove(index),
                Err(index) => self.open.insert(index, request),
            }
        }
    }

    /// The requests that leave the span have been set to unknown.
    pub(crate) fn slide_to(&mut self, span: &Range<u32>) {
        self.board.slide_to(span);
    }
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
