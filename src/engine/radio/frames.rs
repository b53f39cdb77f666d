//! What a message takes on the air. Airtime is counted in bytes at the channel's rate.

use std::ops::AddAssign;

use super::Reach;
use super::traffic::message_bytes;

/// A longer message takes several frames.
const MOST_PAYLOAD: u64 = 1400;
/// 802.11's QoS header (26), LLC (8) and checksum (4), and a 40 µs preamble at 6 Mbit/s (30).
const WRAPPING: u64 = 68;
/// The 110 µs for which best-effort traffic lets the channel rest before a frame, at 6 Mbit/s.
const GAP: u64 = 82;
/// The headers of GeoNetworking and BTP, for a message limited by hops and for one limited to an area.
const HEADERS: u64 = 44;
const HEADERS_WITH_AREA: u64 = 60;

/// Some frames, and their bytes with the gap before each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Frames {
    pub count: u64,
    pub bytes: u64,
}

impl Frames {
    /// Its headers have the sender's id and position.
    pub(super) const BEACON: Self = Self::of(0, &Reach::NEIGHBOURS);

    pub(super) const fn of(content_bytes: u32, reach: &Reach) -> Self {
        let payload = content_bytes as u64;
        let count = if payload == 0 { 1 } else { payload.div_ceil(MOST_PAYLOAD) };
        let headers = if reach.has_area() { HEADERS_WITH_AREA } else { HEADERS };
        Self { count, bytes: payload + count * (headers + WRAPPING + GAP) }
    }

    /// The least that any 802.11 radio would need: no gap, and the shortest header. A channel with no
    /// capacity counts this.
    pub(super) fn bare(content_bytes: u32) -> Self {
        let bytes = message_bytes(content_bytes);
        let count = bytes.div_ceil(MOST_PAYLOAD);
        Self { count, bytes: bytes + count * WRAPPING }
    }

    /// Without the gaps.
    pub(super) fn signal_bytes(self) -> u64 {
        self.bytes - self.count * GAP
    }
}

impl AddAssign for Frames {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.count += other.count;
        self.bytes += other.bytes;
    }
}
