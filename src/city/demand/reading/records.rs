//! From the records of a trip file to the trips of a seed: counts, zones, spreading and scaling.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::snapping::Snapper;
use crate::demand::areas::{Areas, Place};
use crate::demand::service::Trip;
use crate::demand::settings::{DemandSettings, MOST_REQUESTS};
use crate::error::{Error, Result};
use crate::random::{Generator, Stream};
use crate::units::Time;

/// Copies are counted in millionths.
const WHOLE: u64 = 1_000_000;

/// A usable row. Records order by release, then by content, so the order of the rows plays no part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Record {
    pub released: Time,
    pub ends: [Place; 2],
    pub seats: u32,
    /// How long after the release its window opens, and how long that lasts.
    pub lead: Time,
    pub patience: Option<Time>,
    /// The trips that it stands for, in millionths.
    pub copies: u64,
    pub line: u32,
}

#[derive(Debug)]
pub(crate) struct Records {
    records: Vec<Record>,
    areas: Areas,
    spread: Time,
    /// How far a scaled trip may move in time, either way.
    shift: Time,
    /// No trip is released at or after this.
    end: Time,
}

pub(super) fn millionths(count: f64) -> u64 {
    (count * WHOLE as f64).round() as u64
}

impl Records {
    /// Nothing is released at or after `limit`.
    pub(crate) fn new(
        mut records: Vec<Record>,
        areas: Areas,
        settings: &DemandSettings,
        limit: Option<Time>,
    ) -> Result<Self> {
        records.sort_unstable();
        let spread = Time::from_seconds(settings.spread_s);
        let last = records.last().map_or(Time::ZERO, |last| last.released);
        let end = (last + spread.max(Time(1))).min(limit.unwrap_or(Time::UNLIMITED));
        let records = Self { records, areas, spread, shift: Time::ZERO, end };
        ensure_few(records.expected(), records.records.len())?;
        Ok(records)
    }

    /// Multiplies the trips as the settings ask, and gives a note that says so.
    pub(crate) fn scale(
        &mut self,
        settings: &DemandSettings,
        snapper: &Snapper,
    ) -> Result<Option<String>> {
        let read = self.expected();
        let wanted =
            settings.scale.map(|factor| factor * read).or(settings.scale_to.map(f64::from));
        let Some(wanted) = wanted.filter(|_| read > 0.0) else { return Ok(None) };
        ensure_few(wanted, 0)?;
        self.shift = Time::from_seconds(settings.scale_spread_s);
        let mut neighbourhoods = vec![None; snapper.built.network.source_count()];
        let (mut counted, mut given) = (0, 0);
        for record in &mut self.records {
            // Rounding the running total keeps the sum exact.
            counted += record.copies;
            record.copies = millionths(counted as f64 / WHOLE as f64 / read * wanted) - given;
            given += record.copies;
            for place in &mut record.ends {
                if let Place::Source(source) = *place {
                    let around = || {
                        self.areas
                            .add(snapper.around(source, settings.scale_spread_m))
                            .unwrap_or(*place)
                    };
                    *place = *neighbourhoods[source.index()].get_or_insert_with(around);
                }
            }
        }
        Ok(Some(format!(
            "the demand was scaled: {wanted:.0} trips are drawn from the file's {read:.0}, each moved by up to {} s and {} m",
            settings.scale_spread_s, settings.scale_spread_m
        )))
    }

    /// The mean number of trips over all seeds.
    pub(crate) fn expected(&self) -> f64 {
        self.records.iter().map(|record| u128::from(record.copies)).sum::<u128>() as f64
            / WHOLE as f64
    }

    /// The latest that a trip can be released.
    pub(crate) fn last_release(&self) -> Time {
        self.end - Time(1)
    }

    /// `max_wait` is the window of the trips that state none.
    pub(crate) fn draw(&self, seed: u64, max_wait: Time) -> Vec<Trip> {
        let [mut zones, mut spread, mut scale] =
            [Stream::Zones, Stream::Spread, Stream::Scale].map(|stream| stream.generator(seed));
        let mut trips = Vec::with_capacity(self.expected() as usize + 1);
        for (record, copies) in self.records.iter().zip(self.copies(&mut scale)) {
            for _ in 0..copies {
                let (origin, destination) = self.areas.draw(record.ends, &mut zones);
                let room = self.spread.min(self.end - record.released).max(Time(1));
                let released = self
                    .shifted(record.released + Time(spread.random_range(0..room.0)), &mut scale);
                let open = released + record.lead;
                let window = Some((open, open + record.patience.unwrap_or(max_wait)));
                trips.push(Trip {
                    released,
                    origin,
                    destination,
                    seats: record.seats,
                    window,
                    line: Some(record.line),
                });
            }
        }
        trips
    }

    /// Rounds each record's count up or down, with the right mean and the right total: the
    /// fractions are added in a random order, and the one that completes a trip gets it.
    fn copies(&self, random: &mut Generator) -> Vec<u32> {
        let mut copies: Vec<_> =
            self.records.iter().map(|record| (record.copies / WHOLE) as u32).collect();
        let fraction = |index: usize| self.records[index].copies % WHOLE;
        let mut partial: Vec<_> = (0..copies.len()).filter(|&index| fraction(index) > 0).collect();
        partial.shuffle(random);
        let mut carried = random.random_range(0..WHOLE);
        for index in partial {
            carried += fraction(index);
            copies[index] += (carried / WHOLE) as u32;
            carried %= WHOLE;
        }
        copies
    }

    /// A time that would leave the period is mirrored back in, so that its ends are not thinned.
    fn shifted(&self, time: Time, random: &mut Generator) -> Time {
        let moved =
            (time.0 + random.random_range(-self.shift.0..=self.shift.0)).rem_euclid(2 * self.end.0);
        Time(moved.min(2 * self.end.0 - 1 - moved))
    }
}

/// Counts and scaling may not make more trips than a model may, or than there are `rows`.
pub(super) fn ensure_few(trips: f64, rows: usize) -> Result<()> {
    if trips <= MOST_REQUESTS.max(rows as f64) {
        return Ok(());
    }
    Err(Error::new(
        format!(
            "the demand would have about {trips:.0} requests a run; the limit is {MOST_REQUESTS}"
        ),
        "lower `demand.scale` or `demand.duration_s`; if no column counts trips, set `demand.columns.weight` to \"\"",
    ))
}
