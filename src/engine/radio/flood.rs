//! A message as far as the radio cares, and what becomes of it.

use super::pacing::Micros;
use super::{Reach, Station};

#[derive(Clone, Debug)]
pub(crate) struct Flood {
    pub sender: Station,
    pub reach: Reach,
    pub bytes: u32,
    /// Whether the sender waits for room on the channel. Otherwise the message is lost.
    pub waits: bool,
    /// How far it came in earlier deliveries.
    pub progress: Option<Box<Progress>>,
}

impl Flood {
    pub(crate) fn new(sender: Station, reach: Reach, bytes: u32) -> Self {
        Self { sender, reach, bytes, waits: false, progress: None }
    }
}

/// What became of a [`Flood`] in one delivery.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// They may include the sender's.
    pub mailboxes: Vec<u32>,
    pub transmissions: u32,
    /// Whether it has left its sender by now, on the air or over the backbone.
    pub has_left: bool,
    pub(super) has_crossed_backbone: bool,
    /// If it is not over.
    pub progress: Option<Box<Progress>>,
}

/// A flood between two deliveries. It names stations, since the antennas change with the tick.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress {
    pub has_left: bool,
    pub(super) has_crossed_backbone: bool,
    /// How often it has come to each.
    pub(super) copies: Vec<(Station, u8)>,
    /// Each with the hops that the message took to that station, and the time.
    pub(super) steps: Vec<(Station, u32, Step, Micros)>,
}

/// What a station has yet to do with a message.
#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    /// Its turn comes.
    Transmit,
    /// Its transmission ends.
    Finish,
}
