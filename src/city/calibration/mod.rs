//! Fits travel times to recorded rides: a factor for each street, and one for each hour of the day.
//!
//! Half of the rides are *fitted*. The others are *held back*, and only test the result.

mod hours;
mod streets;

use std::path::Path;

use rand::seq::SliceRandom;
use rayon::prelude::*;

use crate::demand::{self, DemandSettings, Ride};
use crate::error::{Error, Result};
use crate::input::Reading;
use crate::median::Median;
use crate::network::{Built, Calibration, HeldBack, Network, NetworkSettings, Score};
use crate::random::Stream;
use crate::units::Time;
use hours::Factors;

/// Shorter and longer rides are mostly a meter that was started by mistake or left running.
const PLAUSIBLE_S: std::ops::RangeInclusive<f64> = 60.0..=3.0 * 3600.0;
const FEWEST_RIDES: usize = 100;
const MOST_RIDES: usize = 100_000;

/// The network with its times fitted to `network.calibrate`, if that is set.
pub fn apply(built: Built, settings: &NetworkSettings, demand: &DemandSettings) -> Result<Built> {
    let Some(path) = &settings.calibrate else { return Ok(built) };
    calibrate(built, path, demand).map_err(|e| e.within("`network.calibrate`"))
}

fn calibrate(built: Built, path: &Path, demand: &DemandSettings) -> Result<Built> {
    let (rides, mut reading) = demand::recorded_rides(path, demand, &built)?;
    let rides = shuffled(rides, &mut reading)?;
    let (fitted, held_back) = rides.split_at(rides.len() / 2);
    let plain = Factors::fit(fitted, &direct_seconds(&built.network, fitted));
    let free_flow = direct_seconds(&built.network, held_back);

    // Routes change with the streets' times, so the hours are fitted to the new ones.
    let durations = streets::fit(&built.network, fitted);
    let built = built.retimed(durations.clone(), vec![(Time::ZERO, 1.0)])?;
    let periods =
        Factors::fit(fitted, &direct_seconds(&built.network, fitted)).periods(&reading.file)?;
    let factors = periods.iter().map(|period| (Time::from_seconds(period.from_s), period.factor));
    let mut built = built.retimed(durations, factors.collect())?;

    let calibrated = direct_seconds(&built.network, held_back);
    let row = |((ride, free_flow_s), calibrated_s): ((&Ride, f64), f64)| HeldBack {
        source_line: ride.line,
        time_of_day_s: ride.time_of_day.seconds(),
        recorded_s: ride.duration.seconds(),
        free_flow_s,
        single_factor_s: free_flow_s * plain.overall(),
        hourly_factor_s: free_flow_s * plain.of(ride),
        calibrated_s,
    };
    let mut held_back: Vec<_> = held_back.iter().zip(free_flow).zip(calibrated).map(row).collect();
    held_back.sort_by_key(|row| row.source_line);
    built.report.calibration = Some(Calibration {
        file: reading.file.clone(),
        fitted: fitted.len(),
        tested: held_back.len(),
        periods,
        scores: scores(&held_back),
        held_back,
    });
    built.report.readings.push(reading);
    Ok(built)
}

/// The plausible rides, in a random order that does not depend on the file's.
fn shuffled(mut rides: Vec<Ride>, reading: &mut Reading) -> Result<Vec<Ride>> {
    let listed = rides.len();
    rides.retain(|ride| {
        ride.origin != ride.destination && PLAUSIBLE_S.contains(&ride.duration.seconds())
    });
    reading.add(
        "rides on the network",
        format!("{listed}, of which {} take 1 minute to 3 hours", rides.len()),
    );
    if rides.len() < FEWEST_RIDES {
        return Err(Error::new(
            format!(
                "{} has {} rides of 1 minute to 3 hours on this network, and a fit needs {FEWEST_RIDES}",
                reading.file,
                rides.len()
            ),
            "give more rides, or check the area and `demand.snap_m`",
        ));
    }
    rides.sort_by_key(|ride| (ride.time_of_day, ride.origin, ride.destination, ride.duration));
    rides.shuffle(&mut Stream::Holdout.generator(0));
    rides.truncate(MOST_RIDES);
    Ok(rides)
}

/// By the fastest route at the time when each ride starts.
fn direct_seconds(network: &Network, rides: &[Ride]) -> Vec<f64> {
    network.prepare_routing();
    let direct = |ride: &Ride| network.at(ride.time_of_day).leg(ride.origin, ride.destination);
    rides.par_iter().map(|ride| direct(ride).time.seconds()).collect()
}

fn scores(rides: &[HeldBack]) -> Vec<Score> {
    let score = |model: &str, direct: fn(&HeldBack) -> f64| {
        let ratios = rides.iter().map(|ride| direct(ride) / ride.recorded_s);
        Score {
            model: model.to_owned(),
            median_ratio: median_or_zero(ratios.clone()),
            median_error: median_or_zero(ratios.map(|ratio| (ratio - 1.0).abs())),
        }
    };
    vec![
        score("free flow", |ride| ride.free_flow_s),
        score("single factor", |ride| ride.single_factor_s),
        score("hourly factor", |ride| ride.hourly_factor_s),
        score("calibrated", |ride| ride.calibrated_s),
    ]
}

fn median_or_zero(values: impl Iterator<Item = f64>) -> f64 {
    Median::of(values).map_or(0.0, Median::midpoint)
}
