//! Works out where messages go.
//!
//! Messages are put in numbered *mailboxes*. From hop to hop, each station has its own. Where a whole
//! connected set hears the same, its members share one.

use super::flood::{Flood, Outcome};
use super::relaying::Relaying;
use super::{Channel, RadioSettings, Reach, Station, Topology};

/// How messages find their hearers. Both ways give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// Once to each connected set, where the radio is ideal and no message limits its reach. Otherwise to
    /// all of a sender's hearers at once, where none can miss it.
    Fastest,
    /// From neighbour to neighbour, and to one hearer at a time. Tests compare with it.
    HopByHop,
}

#[derive(Debug)]
pub(crate) struct Propagation {
    may_share_mailboxes: bool,
    /// Whether the last delivery did.
    shares_mailboxes: bool,
    /// Mailbox `n` is station `n`'s own.
    own_mailboxes: Vec<u32>,
    relaying: Relaying,
}

impl Propagation {
    pub(crate) fn new(
        settings: &RadioSettings,
        delivery: Delivery,
        stations: usize,
        seed: u64,
    ) -> Self {
        Self {
            may_share_mailboxes: settings.is_ideal() && delivery == Delivery::Fastest,
            shares_mailboxes: false,
            own_mailboxes: (0..stations as u32).collect(),
            relaying: Relaying::new(settings, delivery == Delivery::Fastest, seed),
        }
    }

    /// The mailboxes that a station reads after the last delivery. A vehicle has at most one.
    #[inline]
    pub(crate) fn mailboxes_of<'a>(
        &'a self,
        topology: &'a Topology,
        station: Station,
    ) -> &'a [u32] {
        if self.shares_mailboxes {
            topology.sets_at(station)
        } else {
            std::slice::from_ref(&self.own_mailboxes[station.0 as usize])
        }
    }

    /// Sends all the messages of one delivery. The senders of the new ones are on the air. Says too whether
    /// the mailboxes are shared.
    pub(crate) fn spread(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        floods: &[Flood],
    ) -> (&mut [Outcome], bool) {
        self.shares_mailboxes =
            self.may_share_mailboxes && floods.iter().all(|flood| flood.reach == Reach::EVERYONE);
        self.relaying
            .outcomes
            .resize_with(floods.len().max(self.relaying.outcomes.len()), Outcome::default);
        for outcome in &mut self.relaying.outcomes[..floods.len()] {
            outcome.mailboxes.clear();
            *outcome =
                Outcome { mailboxes: std::mem::take(&mut outcome.mailboxes), ..Outcome::default() };
        }
        if self.shares_mailboxes {
            for (flood, outcome) in floods.iter().zip(&mut self.relaying.outcomes) {
                to_whole_sets(topology, channel, flood, outcome);
            }
        } else {
            self.relaying.spread(topology, channel, floods);
        }
        (&mut self.relaying.outcomes[..floods.len()], self.shares_mailboxes)
    }
}

fn to_whole_sets(topology: &Topology, channel: &mut Channel, flood: &Flood, outcome: &mut Outcome) {
    let antenna = topology.antenna_of(flood.sender).expect("only stations on the air send");
    let burst = channel.burst(flood.bytes, &flood.reach);
    outcome.has_left = true;
    if !topology.is_relay(antenna) {
        outcome.transmissions += u32::from(channel.transmit(topology, antenna, &burst));
    }
    for &set in topology.sets_at(flood.sender) {
        channel.transmit_throughout(set, burst.frames);
        outcome.transmissions += topology.set_size(set);
        outcome.mailboxes.push(set);
    }
}
