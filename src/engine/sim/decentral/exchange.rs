//! Carries news and agents' messages from the round in which they are sent to the one in which they
//! are read.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use super::mailbox::Mailbox;
use crate::interface::Message;
use crate::radio::{Channel, Flood, Propagation, Reach, Station, Topology, TrafficLog};
use crate::sim::Scenario;
use crate::state::{Knowledge, News, Packet, Status};

/// What a message holds.
pub(super) enum Content<M> {
    /// A source's status for one of its requests.
    Announcement(News),
    /// A vehicle's claim, release or pickup. Only this waits for room on the channel.
    OwnNews(&'static str, News),
    /// All that the sender knows when it is delivered.
    Digest,
    /// A digest that is under way.
    DelayedDigest(Vec<News>),
    /// What an agent chose to pass on.
    Told(Vec<News>),
    Packet(Rc<Packet<M>>),
}

pub(super) struct Exchange<M> {
    pub topology: Topology,
    pub channel: Channel,
    pub traffic: TrafficLog,
    /// The ids that boards cover in this tick.
    pub span: Range<u32>,
    propagation: Propagation,
    /// What is to be sent in the next delivery, in step with `contents`.
    floods: Vec<Flood>,
    contents: Vec<Content<M>>,
    /// Own news that has found no room so far.
    waiting: Vec<(Flood, &'static str, News)>,
    mailboxes: Mailboxes<M>,
    /// By mailbox: the packets of the last delivery.
    inboxes: Vec<Vec<Rc<Packet<M>>>>,
    filled_inboxes: Vec<u32>,
    /// By vehicle: the inbox that it reads.
    inbox_of: Vec<Option<u32>>,
    /// Counts the deliveries.
    clock: u64,
    /// In deliveries.
    delay: u64,
    /// Each with the delivery that it is due at, and its mailboxes.
    in_flight: VecDeque<(u64, Vec<u32>, Content<M>)>,
}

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
            channel: Channel::new(&settings.radio, settings.time.tick()),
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
            waiting: Vec::new(),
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
            delay: u64::from(settings.delay_ticks()) * u64::from(deliveries_per_tick),
            in_flight: VecDeque::new(),
        }
    }

    /// Queues a message for the next delivery, if its sender is on the air.
    pub(super) fn send(&mut self, sender: Station, reach: Reach, bytes: u32, content: Content<M>) {
        if self.topology.antenna_of(sender).is_some() {
            self.floods.push(Flood { sender, reach, bytes });
            self.contents.push(content);
        }
    }

    /// Keeps only the waiting news that is still of use.
    pub(super) fn retain_waiting(&mut self, is_of_use: impl Fn(News) -> bool) {
        self.waiting.retain(|&(_, _, news)| is_of_use(news));
    }

    /// Passes a delivery in which nothing would be sent or read, and returns whether it is one.
    pub(super) fn skip_empty_delivery(&mut self) -> bool {
        let is_empty = self.floods.is_empty()
            && self.waiting.is_empty()
            && self.in_flight.is_empty()
            && self.filled_inboxes.is_empty();
        self.clock += u64::from(is_empty);
        is_empty
    }

    /// Starts a delivery: what is queued goes out, and what is due comes to its mailboxes. Returns
    /// whether any may hold news.
    pub(super) fn open_delivery(&mut self, knowledge: &[Knowledge]) -> bool {
        for (flood, kind, news) in std::mem::take(&mut self.waiting) {
            self.send(flood.sender, flood.reach, flood.bytes, Content::OwnNews(kind, news));
        }
        self.transmit(knowledge);
        while let Some((_, reached, content)) =
            self.in_flight.pop_front_if(|(due, ..)| *due == self.clock)
        {
            self.mailboxes.put(&reached, &content, |_| {});
        }
        for &index in &self.mailboxes.filled {
            self.mailboxes.all[index as usize].tidy_news(self.propagation.shares_mailboxes());
        }
        std::mem::take(&mut self.mailboxes.have_news)
    }

    /// Who hears a message is settled when it is sent, even if it is read later.
    fn transmit(&mut self, knowledge: &[Knowledge]) {
        let outcomes = self.propagation.spread(&self.topology, &mut self.channel, &self.floods);
        for ((flood, content), outcome) in
            self.floods.drain(..).zip(self.contents.drain(..)).zip(outcomes)
        {
            if outcome.transmissions == 0 {
                match content {
                    Content::OwnNews(kind, news) => self.waiting.push((flood, kind, news)),
                    _ => self.channel.count_dropped(1),
                }
                continue;
            }
            self.channel.count_dropped(outcome.repeats_dropped);
            self.traffic.count(content.kind(), flood.bytes, outcome.transmissions);
            let board = || knowledge[flood.sender.0 as usize].beliefs.board();
            if self.delay == 0 {
                let add_digest = |mailbox: &mut Mailbox<M>| mailbox.add_digest(board(), &self.span);
                self.mailboxes.put(&outcome.mailboxes, &content, add_digest);
                continue;
            }
            let known =
                || board().entries().filter(|news| news.status != Status::UNKNOWN).collect();
            let content = if let Content::Digest = content {
                Content::DelayedDigest(known())
            } else {
                content
            };
            self.in_flight.push_back((self.clock + self.delay, outcome.mailboxes.clone(), content));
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
                Content::DelayedDigest(news) | Content::Told(news) => mailbox.news.extend(news),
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
        }
    }
}
