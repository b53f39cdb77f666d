//! The live requests of a run. Each row is read at its release, and verified and dropped once its
//! window has closed and no vehicle holds it.

use std::collections::BTreeSet;
use std::iter::Peekable;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::party::Party;
use super::service::Service;
use super::state::Car;
use super::violation::{Log, Rule};
use super::{Subject, at, inputs};
use crate::results::RequestRow;
use crate::units::{Distance, Time};

pub(super) struct Requests<'a> {
    subject: Subject<'a>,
    rows: Peekable<&'a mut dyn Iterator<Item = RequestRow>>,
    live: FxHashMap<u32, Party>,
    /// The ids of the live ones.
    ids: BTreeSet<u32>,
    /// The close of the window and the id of each, but for those found held since their last event.
    unsettled: BTreeSet<(Time, u32)>,
    free_slots: Vec<usize>,
    /// How many have been read.
    pub released: u32,
    /// How many of those are not of the warm-up.
    pub measured: u32,
    /// The origins and destinations of those.
    pub trip_ends: FxHashSet<u32>,
    last_release_s: f64,
    service: Service,
}

impl<'a> Requests<'a> {
    pub(super) fn new(subject: Subject<'a>, rows: &'a mut dyn Iterator<Item = RequestRow>) -> Self {
        Self {
            subject,
            rows: rows.peekable(),
            live: FxHashMap::default(),
            ids: BTreeSet::new(),
            unsettled: BTreeSet::new(),
            free_slots: Vec::new(),
            released: 0,
            measured: 0,
            trip_ends: FxHashSet::default(),
            last_release_s: 0.0,
            service: Service::default(),
        }
    }

    pub(super) fn get(&self, id: u32) -> Option<&Party> {
        self.live.get(&id)
    }

    /// For a request that a vehicle holds, or that [`get`](Self::get) has just found.
    pub(super) fn party(&mut self, id: u32) -> &mut Party {
        self.live.get_mut(&id).expect("a request stays live while a vehicle holds it")
    }

    /// In order of id.
    pub(super) fn iter(&self) -> impl Iterator<Item = &Party> {
        self.ids.iter().map(|id| &self.live[id])
    }

    /// Reads those released by `now`. `None` if one is too malformed to go on from.
    pub(super) fn release(&mut self, now: Time, log: &mut Log) -> Option<()> {
        let now_s = now.seconds();
        while let Some(row) = self.rows.next_if(|row| row.released_s <= now_s) {
            self.admit(row, log)?;
        }
        Some(())
    }

    fn admit(&mut self, row: RequestRow, log: &mut Log) -> Option<()> {
        let (subject, id) = (self.subject, self.released);
        let verify =
            |log: &mut _| inputs::verify_request(subject, &row, id, self.last_release_s, log);
        log.timeless(verify).then_some(())?;
        (self.released, self.last_release_s) = (id + 1, row.released_s);
        self.measured += u32::from(subject.is_measured(&row));
        self.trip_ends.extend([row.origin, row.destination]);
        let party = Party {
            meeting: None,
            walk_on: None,
            was_missed: false,
            promised: false,
            waits_until: at(row.window_close_s),
            boarded_at: Distance::ZERO,
            ridden: None,
            row,
            slot: self.free_slots.pop().unwrap_or(self.live.len()),
            heard: false,
            claimants: SmallVec::new(),
            pickup: None,
            dropoff: None,
            pooled: false,
            fare: 0.0,
        };
        self.live.insert(id, party);
        self.ids.insert(id);
        self.unsettle(id);
        Some(())
    }

    /// Is due after each event of a live request, which may have let it go.
    pub(super) fn unsettle(&mut self, id: u32) {
        self.unsettled.insert((at(self.live[&id].row.window_close_s), id));
    }

    /// Verifies and drops those that are over, and returns the slots that they leave. News of a
    /// request may be in flight for the radio's delay after its window.
    pub(super) fn retire(&mut self, now: Time, cars: &[Car], log: &mut Log) -> &[usize] {
        let (subject, first_freed) = (self.subject, self.free_slots.len());
        let closed_by = now - at(subject.settings.radio.delay_s) - subject.start_of(2);
        let closed = self.unsettled.extract_if(..(closed_by, 0), |_| true).map(|(_, id)| id);
        for id in closed.collect::<BTreeSet<_>>() {
            let party = &self.live[&id];
            if !party.is_held(cars) {
                log.timeless(|log| self.service.add(subject, party, log));
                self.free_slots.push(party.slot);
                self.live.remove(&id);
                self.ids.remove(&id);
            }
        }
        &self.free_slots[first_freed..]
    }

    /// Verifies those that are left at the end of the run, released or not.
    pub(super) fn finish(mut self, log: &mut Log) -> Option<Service> {
        loop {
            for id in std::mem::take(&mut self.ids) {
                self.service.add(self.subject, &self.live.remove(&id)?, log);
            }
            let Some(row) = self.rows.next() else { break };
            self.admit(row, log)?;
        }
        let (found, count) = (self.measured, self.subject.run.requests);
        let what = format_args!("it has {found} rows of requests that count, not {count}");
        log.require(found == count, Rule::Tables, what).then_some(self.service)
    }
}
