//! Works out where one message goes.
//!
//! Messages are put in numbered *mailboxes*. From hop to hop, each station has its own. With an
//! ideal radio a whole connected set hears the same, so its members share one.

use rand::RngExt;

use super::{RadioSettings, Station, Topology};
use crate::random::{Generator, Stream};

/// How messages find their hearers. Both ways give the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Delivery {
    /// Once to each connected set, where the radio is ideal.
    Fastest,
    /// From neighbour to neighbour, whatever the radio.
    HopByHop,
}

#[derive(Debug)]
pub(crate) struct Air {
    delivery: Delivery,
    loss: f64,
    max_hops: u32,
    random: Generator,
    /// Mailbox `n` is station `n`'s own.
    own_mailboxes: Vec<u32>,
    reached: Vec<u32>,
    /// By antenna: whether the current flood has come to it.
    heard: Vec<bool>,
    /// The antennas that will repeat the current flood, with the hops that it took to them.
    repeaters: Vec<(usize, u32)>,
}

impl Air {
    pub(crate) fn new(
        settings: &RadioSettings,
        delivery: Delivery,
        stations: usize,
        seed: u64,
    ) -> Self {
        Self {
            delivery: if settings.is_ideal() { delivery } else { Delivery::HopByHop },
            loss: settings.loss,
            max_hops: if settings.max_hops == 0 { u32::MAX } else { settings.max_hops },
            random: Stream::RadioLoss.generator(seed),
            own_mailboxes: (0..stations as u32).collect(),
            reached: Vec::new(),
            heard: Vec::new(),
            repeaters: Vec::new(),
        }
    }

    /// The mailboxes that a station reads. A vehicle has at most one.
    pub(crate) fn mailboxes_of<'a>(
        &'a self,
        topology: &'a Topology,
        station: Station,
    ) -> &'a [u32] {
        match self.delivery {
            Delivery::Fastest => topology.sets_at(station),
            Delivery::HopByHop => std::slice::from_ref(&self.own_mailboxes[station.0 as usize]),
        }
    }

    /// Sends one message. Returns the mailboxes that it comes to, which may include the sender's,
    /// and the number of transmissions; or `None` if the sender is off the air.
    pub(crate) fn flood<'a>(
        &'a mut self,
        topology: &'a Topology,
        sender: Station,
    ) -> Option<(&'a [u32], u32)> {
        let antenna = topology.antenna_of(sender)?;
        if self.delivery == Delivery::HopByHop {
            self.hop_by_hop(topology, antenna);
            return Some((&self.reached, self.repeaters.len() as u32));
        }
        let sets = topology.sets_at(sender);
        let relays: u32 = sets.iter().map(|&set| topology.set_size(set)).sum();
        Some((sets, relays + u32::from(!topology.is_relay(antenna))))
    }

    fn hop_by_hop(&mut self, topology: &Topology, sender: usize) {
        let neighbours = topology.neighbours();
        self.reached.clear();
        self.heard.clear();
        self.heard.resize(neighbours.len(), false);
        self.heard[sender] = true;
        self.repeaters.clear();
        self.repeaters.push((sender, 0));
        let mut next = 0;
        while let Some(&(repeater, hops)) = self.repeaters.get(next) {
            next += 1;
            for hearer in neighbours[repeater].iter().map(|&hearer| hearer as usize) {
                if self.heard[hearer] || (self.loss > 0.0 && self.random.random_bool(self.loss)) {
                    continue;
                }
                self.heard[hearer] = true;
                self.reached.push(topology.station_of(hearer).0);
                if topology.is_relay(hearer) && hops + 1 < self.max_hops {
                    self.repeaters.push((hearer, hops + 1));
                }
            }
        }
    }
}
