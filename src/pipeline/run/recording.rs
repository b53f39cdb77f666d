//! A run's events on their way into the cache and out of it, a part at a time.

use serde::{Deserialize, Serialize};

use super::blocks::{BlockReader, BlockWriter};
use super::cache::{Cache, Key};
use super::timings::Timings;
use crate::error::{Error, Result};
use crate::event::{Event, What};
use crate::pipeline::plan::Run;
use crate::results::Essentials;
use crate::sim::{Scenario, Totals};
use crate::units::{Time, VehicleId};

const EVENTS_PER_PART: usize = 1 << 15;

/// Which of a run's events are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    All,
    /// Enough for every table but `events`.
    Essentials,
}

impl Kept {
    fn key(self, run: &Run, hash: &str) -> Key {
        Key::new(&[hash, &run.offered.code, if self == Self::All { "all" } else { "essentials" }])
    }
}

pub(super) struct Part {
    pub events: Vec<Event>,
    /// The last part has them.
    pub totals: Option<Totals>,
}

/// A part in columns, which compress better. Times count from the event before.
#[derive(Serialize, Deserialize)]
struct Stored(Vec<i64>, Vec<u32>, Vec<What>, Option<Totals>);

impl From<&Part> for Stored {
    fn from(Part { events, totals }: &Part) -> Self {
        let mut before = Time::ZERO;
        let times = events.iter().map(|e| (e.time - std::mem::replace(&mut before, e.time)).0);
        let vehicles = events.iter().map(|event| event.vehicle.0);
        let whats = events.iter().map(|event| shifted(event.what, -event.time));
        Self(times.collect(), vehicles.collect(), whats.collect(), totals.clone())
    }
}

impl From<Stored> for Part {
    fn from(Stored(times, vehicles, whats, totals): Stored) -> Self {
        let mut time = Time::ZERO;
        let events = times.into_iter().zip(vehicles).zip(whats).map(|((since, vehicle), what)| {
            time += Time(since);
            Event { time, vehicle: VehicleId(vehicle), what: shifted(what, time) }
        });
        Self { events: events.collect(), totals }
    }
}

/// Most events are drives, whose durations repeat where their ends do not.
fn shifted(what: What, by: Time) -> What {
    match what {
        What::Drive(edge, until) => What::Drive(edge, until + by),
        other => other,
    }
}

pub(super) struct Recorder<'a> {
    timings: &'a Timings,
    essentials: Option<Essentials>,
    part: Part,
    blocks: BlockWriter,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(
        cache: &Cache,
        scenario: &Scenario,
        kept: Kept,
        timings: &'a Timings,
    ) -> Self {
        let essentials = (kept == Kept::Essentials).then(|| Essentials::new(scenario));
        let part = Part { events: Vec::with_capacity(EVENTS_PER_PART), totals: None };
        Self { timings, essentials, part, blocks: cache.start_entry() }
    }

    pub(super) fn record(&mut self, events: &[Event]) -> Result<()> {
        match &mut self.essentials {
            Some(essentials) => {
                self.part.events.extend(events.iter().filter(|e| essentials.include(e)))
            }
            None => self.part.events.extend(events),
        }
        if self.part.events.len() >= EVENTS_PER_PART {
            let Timings { tables_s, simulate_s, .. } = self.timings;
            tables_s.time_within(simulate_s, || self.blocks.push(&Stored::from(&self.part)))?;
            self.part.events.clear();
        }
        Ok(())
    }

    /// Adds the run to the cache.
    pub(super) fn finish(mut self, cache: &Cache, run: &Run, totals: Totals) -> Result<Recording> {
        let kept = if self.essentials.is_some() { Kept::Essentials } else { Kept::All };
        let is_only_part = self.blocks.length() == 0;
        self.part.totals = Some(totals);
        self.blocks.push(&Stored::from(&self.part))?;
        cache.add(kept.key(run, &run.hash()), self.blocks)?;
        match is_only_part {
            true => Ok(Recording { first: self.part, rest: None }),
            false => Recording::reopen(cache, run, kept),
        }
    }
}

pub(super) struct Recording {
    first: Part,
    rest: Option<BlockReader>,
}

impl Recording {
    /// One with all events serves where the essentials are wanted.
    pub(super) fn find(cache: &Cache, run: &Run, kept: Kept) -> Option<Self> {
        let hash = run.hash();
        let find = |kept: Kept| cache.find(kept.key(run, &hash));
        let mut blocks = find(kept).or_else(|| find(Kept::All))?;
        Some(Self { first: blocks.next::<Stored>().ok()?.into(), rest: Some(blocks) })
    }

    /// For a run that was in the cache a moment ago.
    pub(super) fn reopen(cache: &Cache, run: &Run, kept: Kept) -> Result<Self> {
        Self::find(cache, run, kept).ok_or_else(|| {
            Error::new(
                format!("the cache has lost the run of {run}"),
                "check the disk and its quota, then run the same command again",
            )
        })
    }

    pub(super) fn is_short(&self) -> bool {
        self.first.totals.is_some()
    }

    /// Each part is read while `each` has the one before.
    pub(super) fn play(
        self,
        mut each: impl FnMut(&[Event]) -> Result<()> + Send,
    ) -> Result<Totals> {
        let Self { first: mut part, mut rest } = self;
        loop {
            if let Some(totals) = part.totals {
                return each(&part.events).map(|()| totals);
            }
            let rest = rest.as_mut().expect("only a last part stands alone");
            let read = || rest.next::<Stored>().map(Part::from);
            let (done, next) = rayon::join(|| each(&part.events), read);
            part = done.and(next)?;
        }
    }
}
