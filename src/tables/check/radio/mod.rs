//! The rules of the radio: how far news can have spread, the hop limit, and the channel's capacity.

mod channel;
mod earshot;
mod hops;
mod stations;

use super::Subject;
use super::requests::Requests;
use super::state::State;
use channel::Channel;
use earshot::Earshot;
use hops::Hops;

pub(super) struct Radio<'a> {
    subject: Subject<'a>,
    pub reach: Earshot<'a>,
    /// `None` with no hop limit.
    pub hops: Option<Hops>,
    /// `None` with no capacity.
    pub channel: Option<Channel<'a>>,
}

impl<'a> Radio<'a> {
    pub(super) fn new(subject: Subject<'a>) -> Self {
        let settings = &subject.settings.radio;
        Self {
            subject,
            reach: Earshot::new(subject),
            hops: (settings.max_hops > 0).then(|| Hops::new(subject)),
            channel: settings.capacity_mbit_s.map(|capacity| Channel::new(subject, capacity)),
        }
    }

    /// Clears the slots of requests that are over.
    pub(super) fn forget(&mut self, slots: &[usize]) {
        self.reach.forget(slots);
        self.hops.iter_mut().for_each(|hops| hops.forget(slots));
    }

    /// `state` holds the events before the start of the tick.
    pub(super) fn begin_tick(&mut self, tick: u32, state: &State, requests: &Requests) {
        let stations = stations::on_air(self.subject, tick, state, requests);
        let slots = requests.iter().map(|party| party.slot + 1).max().unwrap_or(0);
        self.reach.spread(tick, slots, &stations);
        self.hops.iter_mut().for_each(|hops| hops.begin_tick(&stations));
        self.channel.iter_mut().for_each(|channel| channel.begin_tick(&stations));
    }
}
