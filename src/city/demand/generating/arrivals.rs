//! When generated requests appear: the paper's coin a tick, or a Poisson process.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::places::Places;
use crate::demand::service::Trip;
use crate::demand::settings::{DemandSettings, MOST_REQUESTS, Model};
use crate::error::{Error, Result};
use crate::random::Generator;
use crate::units::Time;

const MOST_TICKS: u32 = 100_000_000;
/// How long each model runs when nothing says.
const PAPER_TICKS: u32 = 200;
const POISSON_DURATION: Time = Time(3_600_000);

#[derive(Debug)]
pub(crate) struct Arrivals {
    process: Process,
    seats: RangeInclusive<u32>,
    /// Nothing is released at or after this.
    end: Time,
}

#[derive(Debug)]
enum Process {
    Paper { tick: Time, probability: f64, lead: RangeInclusive<u32>, window: RangeInclusive<u32> },
    Poisson(Vec<Period>),
}

#[derive(Debug)]
struct Period {
    from_s: f64,
    until_s: f64,
    per_second: f64,
}

impl Arrivals {
    pub(crate) fn new(
        settings: &DemandSettings,
        tick: Time,
        run_end: Option<Time>,
    ) -> Result<Self> {
        let duration = settings.duration_s.map(Time::from_seconds);
        let end = duration.into_iter().chain(run_end).min().unwrap_or(match settings.model {
            Model::Paper => tick.times(PAPER_TICKS),
            Model::Poisson => POISSON_DURATION,
        });
        let process = match settings.model {
            Model::Paper => Process::Paper {
                tick,
                probability: settings.probability,
                lead: settings.lead_min_ticks..=settings.lead_max_ticks,
                window: settings.window_min_ticks..=settings.window_max_ticks,
            },
            Model::Poisson => Process::Poisson(periods(&settings.rate_per_hour.steps(), end)),
        };
        let arrivals = Self { process, seats: settings.seats_min..=settings.seats_max, end };
        if arrivals.expected() > MOST_REQUESTS {
            return Err(Error::new(
                format!(
                    "the demand would have about {:.0} requests a run; the limit is {MOST_REQUESTS}",
                    arrivals.expected()
                ),
                "lower `demand.rate_per_hour`, `demand.probability` or `demand.duration_s`",
            ));
        }
        if settings.model == Model::Paper && end.in_ticks(tick) > MOST_TICKS {
            return Err(Error::new(
                format!("the demand would last more than {MOST_TICKS} ticks"),
                "lower `demand.duration_s`, or make the ticks longer",
            ));
        }
        Ok(arrivals)
    }

    pub(crate) fn end(&self) -> Time {
        self.end
    }

    /// The mean number of trips over all seeds.
    pub(crate) fn expected(&self) -> f64 {
        match &self.process {
            Process::Paper { tick, probability, .. } => {
                probability * f64::from(self.end.in_ticks(*tick))
            }
            Process::Poisson(periods) => {
                periods.iter().map(|p| p.per_second * (p.until_s - p.from_s)).sum()
            }
        }
    }

    pub(crate) fn draw(&self, places: &Places, random: &mut Generator) -> Vec<Trip> {
        let trip = |released, random: &mut Generator| {
            let ((origin, destination), line) = places.draw(random);
            let seats = uniform(&self.seats, random);
            Trip { released, origin, destination, seats, window: None, line }
        };
        let mut trips = Vec::with_capacity((self.expected() * 1.01) as usize);
        match &self.process {
            Process::Paper { tick, probability, lead, window } => {
                // Every tick draws a whole trip, so a higher probability only adds requests.
                for now in 0..self.end.in_ticks(*tick) {
                    let appears = random.random::<f64>() < *probability;
                    let trip = trip(tick.times(now), random);
                    let open = trip.released + tick.times(uniform(lead, random));
                    let close = open + tick.times(uniform(window, random));
                    trips.extend(appears.then_some(Trip { window: Some((open, close)), ..trip }));
                }
            }
            Process::Poisson(periods) => {
                for period in periods {
                    let mut now = period.from_s + period.gap(random);
                    while now < period.until_s {
                        let released = Time((now * 1000.0) as i64).min(self.end - Time(1));
                        trips.push(trip(released, random));
                        now += period.gap(random);
                    }
                }
            }
        }
        trips
    }
}

impl Period {
    /// The seconds until the next arrival.
    fn gap(&self, random: &mut Generator) -> f64 {
        -libm::log(1.0 - random.random::<f64>()) / self.per_second
    }
}

/// The steps that are before `end` and have any demand.
fn periods(steps: &[(f64, f64)], end: Time) -> Vec<Period> {
    let ends = steps.iter().skip(1).map(|next| next.0.min(end.seconds())).chain([end.seconds()]);
    let periods = steps.iter().zip(ends).map(|(&(from_s, per_hour), until_s)| Period {
        from_s,
        until_s,
        per_second: per_hour / 3600.0,
    });
    periods.filter(|period| period.from_s < period.until_s && period.per_second > 0.0).collect()
}

/// Takes one number from the stream whatever the range, so that changing a range changes nothing
/// else about the trips.
fn uniform(range: &RangeInclusive<u32>, random: &mut Generator) -> u32 {
    let choices = u128::from(range.end() - range.start()) + 1;
    range.start() + ((u128::from(random.random::<u64>()) * choices) >> 64) as u32
}
