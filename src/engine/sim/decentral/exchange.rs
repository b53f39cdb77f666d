//! Carries news and agents' messages from the round in which they are sent to the one in which they
//! are read.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::mailbox::{Mailbox, Mailboxes, keep};
use crate::interface::Message;
use crate::radio::{Channel, Flood, Propagation, Reach, Slot, Station, Topology, TrafficLog};
use crate::sim::Scenario;
use crate::state::{Board, Duty, Knowledge, News, Note, Packet};
use crate::units::VehicleId;

/// What a message holds.
#[derive(Clone)]
pub(super) enum Content<M> {
    /// A source's status for one of its requests.
    Announcement(News),
    /// A vehicle's claim, release or pickup. Only this waits for room on the channel.
    OwnNews(&'static str, News),
    /// All that the sender knows when it is delivered.
    Digest,
    /// A digest that goes from hop to hop, and may be read after its sender has learnt more.
    CopiedDigest(Arc<Board>),
    /// What an agent chose to pass on.
    Told(Vec<News>),
    Packet(Packet<M>),
    /// From one vehicle's repositioner to those of its hearers.
    Note(Note),
}

pub(super) struct Exchange<M> {
    pub topology: Topology,
    pub channel: Channel,
    pub traffic: TrafficLog,
    propagation: Propagation,
    /// What the next delivery is to send or to go on with, in step with `contents`.
    floods: Vec<Flood>,
    /// Each with the delivery that it was meant for.
    contents: Vec<(u64, Content<M>)>,
    /// As the last delivery left them.
    mailboxes: Mailboxes,
    pub packets: Vec<Packet<M>>,
    /// Those of the last tick's last delivery, and by vehicle, the places of those that came to it.
    held: (Vec<Packet<M>>, Vec<Vec<u32>>),
    /// Counts the deliveries.
    clock: u64,
    deliveries_per_tick: u32,
    /// In deliveries.
    delay: u64,
    /// By the delivery that it is due at: what is in flight.
    in_flight: BTreeMap<u64, Vec<Flight<M>>>,
}

/// A message, and the mailboxes that it has reached.
type Flight<M> = (Vec<u32>, Content<M>);

impl<M: Message> Exchange<M> {
    pub(super) fn new(scenario: &Scenario, deliveries_per_tick: u32) -> Self {
        let Scenario { settings, network, ref fleet, roadside_units, .. } = *scenario;
        let stations = fleet.len() + network.source_count() + roadside_units.len();
        Self {
            topology: Topology::new(stations),
            channel: Channel::new(&settings.radio, settings.time.tick(), stations),
            traffic: TrafficLog::default(),
            propagation: Propagation::new(
                &settings.radio,
                scenario.delivery,
                stations,
                scenario.seed,
            ),
            floods: Vec::new(),
            contents: Vec::new(),
            mailboxes: Mailboxes::new(stations),
            packets: Vec::new(),
            held: Default::default(),
            clock: 0,
            deliveries_per_tick,
            delay: u64::from(settings.delay_ticks()) * u64::from(deliveries_per_tick),
            in_flight: BTreeMap::new(),
        }
    }

    /// Queues a message for the next delivery, if its sender is on the air.
    pub(super) fn send(&mut self, sender: Station, reach: Reach, bytes: u32, content: Content<M>) {
        if self.topology.antenna_of(sender).is_some() {
            let waits = matches!(content, Content::OwnNews(..));
            self.floods.push(Flood { waits, ..Flood::new(sender, reach, bytes) });
            self.contents.push((self.clock, content));
        }
    }

    /// Of the vehicles' own news that is still under way, keeps only what is of use.
    pub(super) fn retain_own_news(&mut self, is_of_use: impl Fn(News) -> bool) {
        if self.floods.is_empty() {
            return;
        }
        let all = self.floods.drain(..).zip(self.contents.drain(..));
        (self.floods, self.contents) = all
            .filter(|(_, (_, it))| !matches!(it, Content::OwnNews(_, news) if !is_of_use(*news)))
            .unzip();
    }

    /// What is queued goes out, and what is due comes to its mailboxes. Returns whether any may hold news.
    pub(super) fn deliver(&mut self, knowledge: &[Knowledge]) -> bool {
        self.mailboxes.clear();
        self.packets.clear();
        if !self.floods.is_empty() || !self.in_flight.is_empty() {
            let index = (self.clock % u64::from(self.deliveries_per_tick)) as u32;
            self.channel.open_delivery(Slot { index, last: self.deliveries_per_tick - 1 });
            self.transmit(knowledge);
            for (reached, content) in self.in_flight.remove(&self.clock).unwrap_or_default() {
                content.put(&mut self.mailboxes, &mut self.packets, &reached);
            }
            self.mailboxes.put_in_order();
        }
        self.clock += 1;
        self.mailboxes.have_news
    }

    /// Who hears a message is settled on the air, even if it is read later. An agent's message that
    /// comes too late for its round is read in that round of the next tick.
    fn transmit(&mut self, knowledge: &[Knowledge]) {
        let (outcomes, are_shared) =
            self.propagation.spread(&self.topology, &mut self.channel, &self.floods);
        self.mailboxes.are_shared = are_shared;
        let mut unfinished = Vec::new();
        for ((flood, (meant_for, mut content)), outcome) in
            self.floods.drain(..).zip(self.contents.drain(..)).zip(outcomes)
        {
            if outcome.has_left {
                let is_new = flood.progress.as_ref().is_none_or(|so_far| !so_far.has_left);
                let bytes = is_new.then_some(flood.bytes);
                self.traffic.count(content.kind(), bytes, outcome.transmissions);
            }
            let due = self.delay
                + match (&content, self.clock - meant_for) {
                    (Content::Packet(_), late @ 1..) => {
                        meant_for + late.next_multiple_of(self.deliveries_per_tick.into())
                    }
                    _ => self.clock,
                };
            if let Content::Digest = content {
                let board = knowledge[flood.sender.0 as usize].beliefs.board();
                if are_shared {
                    self.mailboxes.merge_digest(&outcome.mailboxes, board);
                    continue;
                }
                content = Content::CopiedDigest(Arc::new(board.clone()));
            }
            if let progress @ Some(_) = outcome.progress.take() {
                unfinished.push((Flood { progress, ..flood }, (meant_for, content.clone())));
            }
            if due == self.clock {
                content.put(&mut self.mailboxes, &mut self.packets, &outcome.mailboxes);
            } else {
                self.in_flight.entry(due).or_default().push((outcome.mailboxes.clone(), content));
            }
        }
        for (flood, content) in unfinished {
            self.floods.push(flood);
            self.contents.push(content);
        }
    }

    #[inline]
    pub(super) fn post(&self) -> Post<'_> {
        Post {
            mailboxes: &self.mailboxes,
            propagation: &self.propagation,
            topology: &self.topology,
        }
    }

    /// The places of the packets that the last delivery brought to a vehicle.
    #[inline]
    pub(super) fn inbox(&self, vehicle: VehicleId) -> &[u32] {
        if self.packets.is_empty() {
            return &[];
        }
        self.post().of(Station(vehicle.0)).next().map_or(&[], |mailbox| &mailbox.packets)
    }

    /// No round follows a tick's last delivery, so its packets are kept for the first of the next tick.
    pub(super) fn hold_over(&mut self, vehicles: u32) {
        let hearers = if self.packets.is_empty() { 0 } else { vehicles };
        self.held.1 = (0..hearers).map(|id| self.inbox(VehicleId(id)).to_vec()).collect();
        self.held.0.clear();
        self.held.0.append(&mut self.packets);
    }

    /// The packets that were kept, and the places of a vehicle's.
    #[inline]
    pub(super) fn held_over(&self, vehicle: VehicleId) -> (&[Packet<M>], &[u32]) {
        (&self.held.0, self.held.1.get(vehicle.index()).map_or(&[], Vec::as_slice))
    }
}

/// What the last delivery brought, less the packets.
#[derive(Clone, Copy)]
pub(super) struct Post<'a> {
    pub mailboxes: &'a Mailboxes,
    propagation: &'a Propagation,
    topology: &'a Topology,
}

impl<'a> Post<'a> {
    /// The mailboxes that a station reads. A vehicle has at most one.
    #[inline]
    pub(super) fn of(self, station: Station) -> impl Iterator<Item = &'a Mailbox> {
        let indices = self.propagation.mailboxes_of(self.topology, station);
        indices.iter().map(move |&index| self.mailboxes.get(index))
    }
}

impl<M: Message> Content<M> {
    #[inline]
    fn put(self, mailboxes: &mut Mailboxes, packets: &mut Vec<Packet<M>>, reached: &[u32]) {
        match self {
            Self::Announcement(news) | Self::OwnNews(_, news) => mailboxes.put_news(reached, news),
            Self::Digest => unreachable!("it is read from its sender's board"),
            Self::CopiedDigest(board) => mailboxes.put_digest(reached, board),
            Self::Told(list) => mailboxes.put_list(reached, list),
            Self::Note(note) => mailboxes.put_note(reached, note),
            Self::Packet(packet) => match packet.to.filter(|_| !mailboxes.are_shared) {
                Some(to) if !reached.contains(&to.0) => {}
                Some(to) => mailboxes.put_packet(&[to.0], keep(packets, packet)),
                None => mailboxes.put_packet(reached, keep(packets, packet)),
            },
        }
    }

    fn kind(&self) -> &'static str {
        match self {
            Self::Announcement(_) => "announce",
            Self::OwnNews(kind, _) => kind,
            Self::Digest | Self::CopiedDigest(_) => "digest",
            Self::Told(_) => "tell",
            Self::Packet(packet) => packet.message.kind(),
            Self::Note(Note { duty: Duty::Charging, .. }) => "charging",
            Self::Note(Note { duty: Duty::Idle, .. }) => "reposition",
        }
    }
}
