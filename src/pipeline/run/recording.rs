//! A run's events on their way into the cache and out of it, a part at a time.

use serde::{Deserialize, Serialize};

use super::blocks::{BlockReader, BlockWriter};
use super::cache::{Cache, Key};
use super::parts::Part;
use crate::error::{Error, Result};
use crate::event::{Event, What};
use crate::pipeline::plan::Run;
use crate::sim::Totals;
use crate::units::{Time, VehicleId};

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

pub(super) struct Recorder(BlockWriter);

impl Recorder {
    pub(super) fn new(cache: &Cache) -> Self {
        Self(cache.start_entry())
    }

    pub(super) fn record(&mut self, part: &Part) -> Result<()> {
        self.0.push(&Stored::from(part))
    }

    /// Adds the run to the cache.
    pub(super) fn finish(self, cache: &Cache, run: &Run, kept: Kept) -> Result<()> {
        cache.add(kept.key(run, &run.hash()), self.0)
    }
}

pub(super) struct Recording {
    first: Part,
    rest: BlockReader,
}

impl Recording {
    /// One with all events serves where the essentials are wanted.
    pub(super) fn find(cache: &Cache, run: &Run, kept: Kept) -> Option<Self> {
        let hash = run.hash();
        let find = |kept: Kept| cache.find(kept.key(run, &hash));
        let mut rest = find(kept).or_else(|| find(Kept::All))?;
        Some(Self { first: rest.next::<Stored>().ok()?.into(), rest })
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

    pub(super) fn only_part(self) -> Option<Part> {
        Some(self.first).filter(|first| first.totals.is_some())
    }

    pub(super) fn play(
        self,
        mut each: impl FnMut(&[Event]) -> Result<()> + Send,
    ) -> Result<Totals> {
        let Self { first, mut rest } = self;
        let read = || rest.next::<Stored>().map(Part::from);
        first.relay(read, |part| each(&part.events)).map(Part::into_totals)
    }
}
