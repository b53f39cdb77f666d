//! Carries news and agents' messages from the round in which they are sent to the one in which they
//! are read.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use super::mailbox::Mailbox;
use crate::interface::Message;
use crate::radio::{Channel, Flood, Propagation, Reach, Slot, Station, Topology, TrafficLog};
use crate::sim::Scenario;
use crate::state::{Knowledge, News, Note, Packet, Status};

/// What a message holds.
#[derive(Clone)]
pub(super) enum Content<M> {
    /// A source's status for one of its requests.
    Announcement(News),
    /// A vehicle's claim, release or pickup. Only this waits for room on the channel.
    OwnNews(&'static str, News),
    /// All that the sender knows when it is delivered.
    Digest,
    /// A digest that is under way.
    DelayedDigest(Rc<[News]>),
    /// What an agent chose to pass on.
    Told(Vec<News>),
    Packet(Rc<Packet<M>>),
    /// From one vehicle's repositioner to those of its hearers.
    Note(Note),
}

pub(super) struct Exchange<M> {
    pub topology: Topology,
    pub channel: Channel,
    pub traffic: TrafficLog,
    /// The ids that boards cover in this tick.
    pub span: Range<u32>,
    propagation: Propagation,
    /// What the next delivery is to send or to go on with, in step with `contents`.
    floods: Vec<Flood>,
    /// Each with the delivery that it was meant for.
    contents: Vec<(u64, Content<M>)>,
    mailboxes: Mailboxes<M>,
    /// By mailbox: the packets of the last delivery.
    inboxes: Vec<Vec<Rc<Packet<M>>>>,
    filled_inboxes: Vec<u32>,
    /// By vehicle: the inbox that it reads.
    inbox_of: Vec<Option<u32>>,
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

struct Mailboxes<M> {
    all: Vec<Mailbox<M>>,
    /// Those that hold anything.
    filled: Vec<u32>,
    have_news: bool,
    radio_is_ideal: bool,
}

impl<M: Message> Exchange<M> {
    pub(super) fn new(scenario: &Scenario, deliveries_per_tick: u32) -> Self {
        let Scenario { settings, network, ref fleet, roadside_units, .. } = *scenario;
        let stations = fleet.len() + network.source_count() + roadside_units.len();
        Self {
            topology: Topology::new(stations),
            channel: Channel::new(&settings.radio, settings.time.tick(), stations),
            traffic: TrafficLog::default(),
            span: 0..0,
            propagation: Propagation::new(
                &settings.radio,
                scenario.delivery,
                stations,
                scenario.seed,
            ),
            floods: Vec::new(),
            contents: Vec::new(),
            mailboxes: Mailboxes {
                all: std::iter::repeat_with(Mailbox::new).take(stations).collect(),
                filled: Vec::new(),
                have_news: false,
                radio_is_ideal: settings.radio.is_ideal(),
            },
            inboxes: vec![Vec::new(); stations],
            filled_inboxes: Vec::new(),
            inbox_of: vec![None; fleet.len()],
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

    /// Passes a delivery in which nothing would be sent or read, and returns whether it is one.
    pub(super) fn skip_empty_delivery(&mut self) -> bool {
        let is_empty =
            self.floods.is_empty() && self.in_flight.is_empty() && self.filled_inboxes.is_empty();
        self.clock += u64::from(is_empty);
        is_empty
    }

    /// Starts a delivery: what is queued goes out, and what is due comes to its mailboxes. Returns
    /// whether any may hold news.
    pub(super) fn open_delivery(&mut self, knowledge: &[Knowledge]) -> bool {
        let index = (self.clock % u64::from(self.deliveries_per_tick)) as u32;
        self.channel.open_delivery(Slot { index, last: self.deliveries_per_tick - 1 });
        self.transmit(knowledge);
        for (reached, content) in self.in_flight.remove(&self.clock).unwrap_or_default() {
            self.mailboxes.put(&reached, &content, |_| {});
        }
        for &index in &self.mailboxes.filled {
            self.mailboxes.all[index as usize].tidy_news(self.propagation.shares_mailboxes());
        }
        std::mem::take(&mut self.mailboxes.have_news)
    }

    /// Who hears a message is settled on the air, even if it is read later. An agent's message that
    /// comes too late for its round is read in that round of the next tick.
    fn transmit(&mut self, knowledge: &[Knowledge]) {
        let outcomes = self.propagation.spread(&self.topology, &mut self.channel, &self.floods);
        let mut unfinished = Vec::new();
        for ((flood, (meant_for, mut content)), outcome) in
            self.floods.drain(..).zip(self.contents.drain(..)).zip(outcomes)
        {
            if outcome.has_left {
                let is_new = flood.progress.as_ref().is_none_or(|so_far| !so_far.has_left);
                let bytes = is_new.then_some(flood.bytes);
                self.traffic.count(content.kind(), bytes, outcome.transmissions);
            }
            let late = (self.clock - meant_for).next_multiple_of(self.deliveries_per_tick.into());
            let is_packet = matches!(content, Content::Packet(_));
            let due = self.delay + if is_packet { meant_for + late } else { self.clock };
            let board = || knowledge[flood.sender.0 as usize].beliefs.board();
            if matches!(content, Content::Digest)
                && (due > self.clock || outcome.progress.is_some())
            {
                let known = board().entries().filter(|news| news.status != Status::UNKNOWN);
                content = Content::DelayedDigest(known.collect());
            }
            if due == self.clock {
                let add_digest = |mailbox: &mut Mailbox<M>| mailbox.add_digest(board(), &self.span);
                self.mailboxes.put(&outcome.mailboxes, &content, add_digest);
            } else {
                let flight = (outcome.mailboxes.clone(), content.clone());
                self.in_flight.entry(due).or_default().push(flight);
            }
            if let progress @ Some(_) = outcome.progress.take() {
                unfinished.push((Flood { progress, ..flood }, (meant_for, content)));
            }
        }
        for (flood, content) in unfinished {
            self.floods.push(flood);
            self.contents.push(content);
        }
    }

    pub(super) fn mailboxes_of(&self, station: Station) -> impl Iterator<Item = &Mailbox<M>> {
        let indices = self.propagation.mailboxes_of(&self.topology, station);
        indices.iter().map(|&index| &self.mailboxes.all[index as usize])
    }

    /// Ends a delivery: the news is thrown away, and the packets become the next round's inboxes.
    pub(super) fn close_delivery(&mut self) {
        self.clock += 1;
        for index in self.filled_inboxes.drain(..) {
            self.inboxes[index as usize].clear();
        }
        for index in self.mailboxes.filled.drain(..) {
            let mailbox = &mut self.mailboxes.all[index as usize];
            mailbox.clear_news();
            if !mailbox.packets.is_empty() {
                std::mem::swap(&mut mailbox.packets, &mut self.inboxes[index as usize]);
                self.filled_inboxes.push(index);
            }
        }
        if !self.filled_inboxes.is_empty() {
            for (vehicle, inbox) in (0..).map(Station).zip(&mut self.inbox_of) {
                *inbox = self.propagation.mailboxes_of(&self.topology, vehicle).first().copied();
            }
        }
    }

    pub(super) fn inbox(&self, vehicle: usize) -> &[Rc<Packet<M>>] {
        self.inbox_of[vehicle].map_or(&[], |index| &self.inboxes[index as usize])
    }
}

impl<M> Mailboxes<M> {
    fn put(&mut self, indices: &[u32], content: &Content<M>, add_digest: impl Fn(&mut Mailbox<M>)) {
        self.have_news |= !matches!(content, Content::Packet(_));
        let is_digest = matches!(content, Content::Digest | Content::DelayedDigest(_));
        for &index in indices {
            let mailbox = &mut self.all[index as usize];
            if mailbox.is_empty() {
                self.filled.push(index);
            }
            mailbox.tells_of_a_newcomer |= is_digest && !self.radio_is_ideal;
            match content {
                Content::Announcement(news) | Content::OwnNews(_, news) => mailbox.news.push(*news),
                Content::Digest => add_digest(mailbox),
                Content::DelayedDigest(news) => mailbox.news.extend(&**news),
                Content::Told(news) => mailbox.news.extend(news),
                Content::Note(note) => mailbox.notes.push(note.clone()),
                Content::Packet(packet) => mailbox.packets.push(Rc::clone(packet)),
            }
        }
    }
}

impl<M: Message> Content<M> {
    fn kind(&self) -> &'static str {
        match self {
            Self::Announcement(_) => "announce",
            Self::OwnNews(kind, _) => kind,
            Self::Digest | Self::DelayedDigest(_) => "digest",
            Self::Told(_) => "tell",
            Self::Packet(packet) => packet.message.kind(),
            Self::Note(_) => "reposition",
        }
    }
}
