//! Plays a run's events in order, and verifies that each was possible and allowed. The rules are in
//! `driving`, `stops`, `walking`, `claims`, `answers`, `errands`, `charging` and `radio`.

use super::chargers::Chargers;
use super::radio::Radio;
use super::requests::Requests;
use super::service::Service;
use super::state::{Excuses, State};
use super::violation::{Log, Rule};
use super::{Streams, Subject, accounts, at, inputs};
use crate::event::EventKind;
use crate::results::EventRow;
use crate::units::Time;

/// The totals at the end, or `None` if a row is too malformed to go on from.
pub(super) fn play<'a>(
    subject: Subject<'a>,
    Streams { requests, ticks, events }: Streams<'a>,
    log: &mut Log,
) -> Option<(State, Service)> {
    let mut player = Player {
        subject,
        state: State::new(subject),
        requests: Requests::new(subject, requests),
        chargers: Chargers::new(subject),
        radio: (!subject.run.central).then(|| Radio::new(subject)),
        log,
        now: Time::ZERO,
        period: subject.period_at(Time::ZERO),
        period_began: Time::ZERO,
        played: 0,
    };
    let (mut events, mut announced) = (events.peekable(), 0);
    for tick in 0..=subject.run.ticks {
        let start = subject.start_of(tick);
        while let Some(event) = events.next_if(|event| at(event.time_s) < start) {
            player.play(&event)?;
        }
        player.begin_tick(tick)?;
        while let Some(event) = events.next_if(|event| at(event.time_s) <= start) {
            player.play(&event)?;
        }
        if tick < subject.run.ticks {
            player.verify_promises();
            if let Some(channel) = player.radio.as_mut().and_then(|radio| radio.channel.as_mut()) {
                channel.verify_tick(start, player.log);
            }
        }
        if tick > 0 {
            let Some(row) = ticks.next().filter(|row| row.tick == tick) else {
                player
                    .log
                    .report(Rule::Tables, format_args!("tick {tick} has no row in its place"));
                return None;
            };
            accounts::verify_tick(subject, &player.state, announced, &row, player.log);
            player.verify_charging(&row);
        }
        announced = player.requests.measured;
    }
    if let Some(EventRow { event_id, .. }) = events.next() {
        player.log.report(Rule::Tables, format_args!("event {event_id} is after the end"));
    }
    let what = format_args!("it has rows of ticks after the end");
    player.log.require(ticks.next().is_none(), Rule::Tables, what);
    player.finish()
}

pub(super) struct Player<'a, 'b> {
    pub subject: Subject<'a>,
    pub state: State,
    pub requests: Requests<'a>,
    pub chargers: Chargers<'a>,
    /// `None` under a central dispatcher.
    pub radio: Option<Radio<'a>>,
    pub log: &'b mut Log,
    pub now: Time,
    /// The one that holds at the start of this tick, and the start of its first tick.
    pub period: Option<usize>,
    pub period_began: Time,
    played: u32,
}

impl Player<'_, '_> {
    fn move_clock(&mut self, time: Time) {
        (self.now, self.log.now) = (time, Some(time));
    }

    /// A request appears at the start of the first tick at or after its release.
    fn begin_tick(&mut self, tick: u32) -> Option<()> {
        self.move_clock(self.subject.start_of(tick));
        let period = self.subject.period_at(self.now);
        if period != self.period {
            (self.period, self.period_began) = (period, self.now);
            self.state.cars.iter_mut().for_each(|car| car.excuses = Excuses::ALL);
        }
        let freed = self.requests.retire(self.now, &self.state.cars, self.log);
        self.radio.iter_mut().for_each(|radio| radio.forget(freed));
        self.requests.release(self.now, self.log)?;
        if let Some(radio) = &mut self.radio {
            radio.begin_tick(tick, &self.state, &self.requests);
        }
        Some(())
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn play(&mut self, event: &EventRow) -> Option<()> {
        let &EventRow { event_id, vehicle_id: vehicle, kind, .. } = event;
        let time = at(event.time_s);
        if !inputs::is_well_formed(self.subject, event) || time < self.now {
            let fault = "is out of order, lacks a column, or names what does not exist";
            self.log.report(Rule::Tables, format_args!("event {event_id} {fault}"));
            return None;
        }
        self.move_clock(time);
        if event_id != self.played || u64::from(event.tick) != self.subject.tick_of(time) {
            let fault = "has the wrong tick, or events before it are missing";
            self.log.report(Rule::Tables, format_args!("event {event_id} {fault}"));
        }
        self.played = event_id.wrapping_add(1);
        self.catch_up(vehicle);
        self.mind_errand(event);

        let car = &mut self.state.cars[vehicle as usize];
        let is_first = !std::mem::replace(&mut car.started, true);
        let placed = time == Time::ZERO && event.source_id == Some(car.node);
        if is_first != (kind == EventKind::Start) || (is_first && !placed) {
            let what = format_args!("vehicle {vehicle} does not start once, at its start source");
            self.log.report(Rule::Movement, what);
        }
        match kind {
            EventKind::Start => {}
            EventKind::RadioFailure => car.radio_failed = car.radio_failed.or(Some(time)),
            EventKind::Drive => self.drive(event, event.link_id?),
            EventKind::Airtime => {
                let (sent, busy) = event.sent_bytes.zip(event.busy_bytes)?;
                let channel = self.radio.as_mut().and_then(|radio| radio.channel.as_mut());
                let is_due = time == self.subject.start_of(event.tick)
                    && channel.is_some_and(|channel| channel.report(vehicle, sent, busy));
                let what = format_args!("vehicle {vehicle} has air time where none is due");
                self.log.require(is_due, Rule::Channel, what);
            }
            EventKind::Halt => self.halt(event, event.source_id?),
            EventKind::ToCharger
            | EventKind::Queue
            | EventKind::PlugIn
            | EventKind::Unplug
            | EventKind::SkipCharger
            | EventKind::ToDepot
            | EventKind::AtDepot => self.run_errand(event, event.source_id?),
            EventKind::Reposition => {
                let what = format_args!("vehicle {vehicle} is sent away with stops to make");
                self.log.require(!car.is_busy(), Rule::Reposition, what);
            }
            EventKind::Heard
            | EventKind::Bid
            | EventKind::PullBid
            | EventKind::Assign
            | EventKind::Promise
            | EventKind::Meet
            | EventKind::Pull
            | EventKind::HandOver
            | EventKind::Release
            | EventKind::Yield
            | EventKind::NoShow
            | EventKind::Clear
            | EventKind::PlanPickup
            | EventKind::PlanDropoff
            | EventKind::Pickup
            | EventKind::Dropoff => self.act(event, event.request_id?),
        }
        Some(())
    }

    fn act(&mut self, event: &EventRow, id: u32) {
        let (vehicle, kind) = (event.vehicle_id, event.kind.label());
        let party = self.requests.get(id);
        if party.is_none() && id < self.requests.released {
            let is_only_said =
                matches!(event.kind, EventKind::Bid | EventKind::PullBid | EventKind::Clear);
            let what = format_args!("request {id} is over, yet vehicle {vehicle} has a `{kind}`");
            self.log.require(is_only_said, Rule::Schedule, what);
            return;
        }
        let reached = party.is_some_and(|party| {
            self.radio.as_ref().is_none_or(|radio| radio.reach.has_reached(vehicle, party.slot))
        });
        if !reached {
            let what =
                format_args!("request {id} cannot have reached vehicle {vehicle} (`{kind}`)");
            self.log.report(Rule::Reach, what);
        }
        if party.is_none() {
            return;
        }
        self.verify_answer(event, id);
        match event.kind {
            EventKind::Heard => return self.hear(vehicle, id),
            EventKind::Meet => self.meet(event, id),
            EventKind::Pickup => self.pick_up(event, id),
            EventKind::Dropoff => self.drop_off(event, id),
            EventKind::NoShow => self.find_no_one(event, id),
            _ => {}
        }
        self.requests.unsettle(id);
        if !self.follow_schedule(event, id) {
            let what =
                format_args!("`{kind}` of request {id} does not fit vehicle {vehicle}'s plan");
            self.log.report(Rule::Schedule, what);
        }
    }

    fn hear(&mut self, vehicle: u32, id: u32) {
        let party = self.requests.party(id);
        party.heard = true;
        if let Some(hops) = self.radio.as_mut().and_then(|radio| radio.hops.as_mut()) {
            let what =
                format_args!("vehicle {vehicle} hears of request {id} from too many hops away");
            let first = self.subject.start_of(party.row.released_tick);
            let is_exempt = self.subject.has_timed_channel() && self.now > first;
            self.log.require(hops.hear(vehicle, party.slot) || is_exempt, Rule::Hops, what);
        }
    }

    fn finish(mut self) -> Option<(State, Service)> {
        for vehicle in 0..self.subject.run.fleet_size {
            self.catch_up(vehicle);
            let what = format_args!("vehicle {vehicle} has no events");
            self.log.require(self.state.cars[vehicle as usize].started, Rule::Tables, what);
            self.verify_last_riders(vehicle);
        }
        self.log.now = None;
        self.verify_batteries();
        if let Some(channel) = self.radio.and_then(|radio| radio.channel) {
            channel.verify_totals(self.log);
        }
        Some((self.state, self.requests.finish(self.log)?))
    }
}
