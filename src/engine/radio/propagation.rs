//! Works out where messages go.
//!
//! Messages are put in numbered *mailboxes*. From hop to hop, each station has its own. Where a whole
//! connected set hears the same, its members share one.

use std::collections::VecDeque;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Channel, RadioSettings, Reach, Role, Station, Topology};
use crate::random::{Generator, Stream};

/// Floods that contend for the channel advance together, as many as need this many counters.
const MOST_COUNTERS: usize = 1 << 26;

/// How messages find their hearers. Both ways give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delivery {
    /// Once to each connected set, where the radio is ideal and no message limits its reach.
    Fastest,
    /// From neighbour to neighbour, whatever the radio. It is the plain twin that tests compare with.
    HopByHop,
}

/// A message, as far as the radio cares.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flood {
    pub sender: Station,
    pub reach: Reach,
    pub bytes: u32,
}

/// What became of a [`Flood`] from a station that is on the air.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outcome {
    /// They may include the sender's.
    pub mailboxes: Vec<u32>,
    /// 0 if the sender found no room on the channel.
    pub transmissions: u32,
    pub repeats_dropped: u32,
    has_crossed_backbone: bool,
}

/// A transmission that is due.
#[derive(Clone, Copy, Debug)]
struct Turn {
    flood: u32,
    /// Which of the floods now under way it is.
    slot: u32,
    antenna: u32,
    /// Those that the message took to this antenna.
    hops: u32,
}

#[derive(Debug)]
pub(crate) struct Propagation {
    may_share_mailboxes: bool,
    /// Whether the last delivery did.
    shares_mailboxes: bool,
    loss: f64,
    max_hops: u32,
    random: Generator,
    /// Mailbox `n` is station `n`'s own.
    own_mailboxes: Vec<u32>,
    /// By flood.
    outcomes: Vec<Outcome>,
    /// By slot and antenna: how often the flood has come to it. All 0 between deliveries.
    copies: Vec<u8>,
    counted: Vec<u32>,
    turns: VecDeque<Turn>,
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
            loss: settings.loss,
            max_hops: if settings.max_hops == 0 { u32::MAX } else { settings.max_hops },
            random: Stream::RadioLoss.generator(seed),
            own_mailboxes: (0..stations as u32).collect(),
            outcomes: Vec::new(),
            copies: Vec::new(),
            counted: Vec::new(),
            turns: VecDeque::new(),
        }
    }

    pub(crate) fn shares_mailboxes(&self) -> bool {
        self.shares_mailboxes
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

    /// Sends all the messages of one delivery, whose senders are on the air.
    pub(crate) fn spread(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        floods: &[Flood],
    ) -> &[Outcome] {
        self.shares_mailboxes =
            self.may_share_mailboxes && floods.iter().all(|flood| flood.reach == Reach::EVERYONE);
        self.outcomes.resize_with(floods.len().max(self.outcomes.len()), Outcome::default);
        for outcome in &mut self.outcomes[..floods.len()] {
            outcome.mailboxes.clear();
            (outcome.transmissions, outcome.repeats_dropped) = (0, 0);
            outcome.has_crossed_backbone = false;
        }
        if self.shares_mailboxes {
            for (flood, outcome) in floods.iter().zip(&mut self.outcomes) {
                to_whole_sets(topology, channel, flood, outcome);
            }
        } else {
            // On a limited channel, all senders go first, in random order, and then each further hop.
            let (mut order, mut together): (Vec<_>, _) = ((0..floods.len() as u32).collect(), 1);
            if channel.is_limited() {
                order.shuffle(&mut self.random);
                together = (MOST_COUNTERS / topology.antennas().len().max(1)).max(1);
            }
            for some in order.chunks(together) {
                self.hop_by_hop(topology, channel, floods, some);
            }
        }
        &self.outcomes[..floods.len()]
    }

    fn hop_by_hop(
        &mut self,
        topology: &Topology,
        channel: &mut Channel,
        floods: &[Flood],
        some: &[u32],
    ) {
        let antennas = topology.antennas();
        self.copies.resize(self.copies.len().max(some.len() * antennas.len()), 0);
        for (slot, &flood) in (0..).zip(some) {
            let antenna = antenna_of(topology, &floods[flood as usize]) as u32;
            self.count_copy(slot * antennas.len() as u32 + antenna);
            self.turns.push_back(Turn { flood, slot, antenna, hops: 0 });
        }
        while let Some(turn) = self.turns.pop_front() {
            let Flood { reach, bytes, .. } = &floods[turn.flood as usize];
            let (row, antenna) = (turn.slot as usize * antennas.len(), turn.antenna as usize);
            if turn.hops > 0
                && reach.copies != u8::MAX
                && self.copies[row + antenna] >= reach.copies
            {
                continue;
            }
            let (neighbours, outcome) =
                (topology.neighbours(antenna), &mut self.outcomes[turn.flood as usize]);
            if !channel.transmit(antenna, neighbours, Channel::bytes_for(*bytes)) {
                outcome.repeats_dropped += u32::from(turn.hops > 0);
                continue;
            }
            outcome.transmissions += 1;
            let role = antennas[antenna].role;
            let crosses = role.is_on_backbone()
                && !std::mem::replace(&mut outcome.has_crossed_backbone, true);
            let phones = role == Role::Source && turn.hops == 0;
            for &hearer in neighbours {
                // Only a relay that may keep quiet needs to know of a second copy.
                let matters = reach.copies != u8::MAX || self.copies[row + hearer as usize] == 0;
                if matters && !(self.loss > 0.0 && self.random.random_bool(self.loss)) {
                    self.hear(topology, reach, turn, hearer);
                }
            }
            for &hearer in topology.backbone().iter().filter(|_| crosses || phones) {
                let far = &antennas[hearer as usize];
                if (crosses || far.role == Role::CellularVehicle) && reach.covers(far.position) {
                    self.hear(topology, reach, turn, hearer);
                }
            }
        }
        self.counted.drain(..).for_each(|counter| self.copies[counter as usize] = 0);
    }

    #[inline]
    fn hear(&mut self, topology: &Topology, reach: &Reach, from: Turn, hearer: u32) {
        let antennas = topology.antennas();
        if !self.count_copy(from.slot * antennas.len() as u32 + hearer) {
            return;
        }
        let antenna = &antennas[hearer as usize];
        if antenna.role != Role::RoadsideUnit {
            self.outcomes[from.flood as usize].mailboxes.push(antenna.station.0);
        }
        if from.hops + 1 < self.max_hops.min(reach.hops)
            && topology.is_relay(hearer as usize)
            && reach.covers(antenna.position)
        {
            self.turns.push_back(Turn { antenna: hearer, hops: from.hops + 1, ..from });
        }
    }

    /// Returns whether it is the first.
    #[inline]
    fn count_copy(&mut self, counter: u32) -> bool {
        let copies = &mut self.copies[counter as usize];
        *copies = copies.saturating_add(1);
        if *copies == 1 {
            self.counted.push(counter);
        }
        *copies == 1
    }
}

fn to_whole_sets(topology: &Topology, channel: &mut Channel, flood: &Flood, outcome: &mut Outcome) {
    let (antenna, bytes) = (antenna_of(topology, flood), Channel::bytes_for(flood.bytes));
    if !topology.is_relay(antenna) {
        outcome.transmissions += u32::from(channel.transmit(antenna, &[], bytes));
    }
    for &set in topology.sets_at(flood.sender) {
        channel.transmit_throughout(set, bytes);
        outcome.transmissions += topology.set_size(set);
        outcome.mailboxes.push(set);
    }
}

fn antenna_of(topology: &Topology, flood: &Flood) -> usize {
    topology.antenna_of(flood.sender).expect("only stations on the air send")
}
