//! What the stations send in one tick, and how much of it collides.
//!
//! Collisions follow from a formula, which takes each station's frames to be spread over the tick at
//! random. `benches/ns3/` compares it with ns-3.

use super::Topology;
use super::frames::Frames;

/// How often stations that wait for the same frame to end then start together, if they cannot hear each
/// other and if they can. Both are fitted to ns-3.
const BUNCHING_OF_HIDDEN: f64 = 0.9;
const BUNCHING_IN_RANGE: f64 = 0.3;

/// By antenna.
#[derive(Debug, Default)]
pub(super) struct Usage {
    pub sent: Vec<Frames>,
    /// What it and its neighbours sent.
    pub busy: Vec<Frames>,
}

impl Usage {
    pub(super) fn add_up_busy(&mut self, topology: &Topology) {
        let Self { sent, busy } = self;
        busy.clone_from(sent);
        for &(a, b) in topology.pairs() {
            busy[a as usize] += sent[b as usize];
            busy[b as usize] += sent[a as usize];
        }
    }

    /// How many collisions are expected at the hearer, in a tick of `tick_bytes`.
    pub(super) fn collisions(
        &self,
        topology: &Topology,
        [sender, hearer]: [usize; 2],
        message: Frames,
        tick_bytes: f64,
    ) -> f64 {
        let (antennas, mut hidden) = (topology.antennas(), Frames::default());
        for other in topology.neighbours(hearer).iter().map(|&other| other as usize) {
            if self.sent[other].count > 0 && !antennas[sender].reaches(&antennas[other]) {
                hidden += self.sent[other];
            }
        }
        let shared = self.busy[hearer].bytes - self.sent[sender].bytes - hidden.bytes;
        expected(message, hidden, shared, tick_bytes)
    }

    /// Never less than [`collisions`](Self::collisions), whoever sends, and much quicker.
    #[inline]
    pub(super) fn collisions_at_most(
        &self,
        hearer: usize,
        message: Frames,
        tick_bytes: f64,
    ) -> f64 {
        expected(message, self.busy[hearer], self.busy[hearer].bytes, tick_bytes)
    }
}

/// The hearer's neighbours that the sender cannot hear send `hidden`, and any frame of theirs that
/// overlaps one of the message's spoils it. The others send `shared_bytes`, for which the sender waits.
#[inline]
fn expected(message: Frames, hidden: Frames, shared_bytes: u64, tick_bytes: f64) -> f64 {
    let overlaps = message.count * hidden.signal_bytes() + hidden.count * message.signal_bytes();
    let (hidden, shared) = (hidden.bytes as f64, shared_bytes as f64);
    let bunched = shared * (BUNCHING_OF_HIDDEN * hidden + BUNCHING_IN_RANGE * shared) / tick_bytes;
    (overlaps as f64 + message.count as f64 * bunched) / tick_bytes
}
