//! Compares `hours.parquet` with what the events add up to in each hour.

use std::collections::BTreeMap;

use super::mean::Mean;
use super::violation::{Log, Rule, columns};
use super::{Subject, at, share};
use crate::units::{Distance, Time};

const HOUR: Time = Time(3_600_000);

pub(super) type ByHour<T> = BTreeMap<i64, T>;

#[derive(Clone, Copy, Default)]
pub(super) struct Driving {
    pub distance: Distance,
    pub empty: Distance,
    pub passenger_km: f64,
    pub busy: Time,
}

/// Of the requests whose windows open in an hour.
#[derive(Clone, Copy, Default)]
pub(super) struct Demand {
    pub requests: u32,
    pub served: u32,
    pub wait_s: Mean,
    pub detour: Mean,
}

impl Subject<'_> {
    /// A moment after the end is in the last hour.
    pub(super) fn hour_of(self, time: Time) -> i64 {
        time.min(self.end() - Time(1)).0 / HOUR.0
    }

    /// The measured parts of a span of time: each hour's number, and the span's start and end in it.
    pub(super) fn by_hour(self, from: Time, to: Time) -> impl Iterator<Item = (i64, Time, Time)> {
        let (from, to) = (from.max(self.measured_from()), to.min(self.end()));
        let part =
            move |hour| (hour, from.max(Time(HOUR.0 * hour)), to.min(Time(HOUR.0 * (hour + 1))));
        (from.0 / HOUR.0..).map(part).take_while(|(_, start, end)| start < end)
    }
}

pub(super) fn verify(
    subject: Subject,
    driving: &ByHour<Driving>,
    demand: &ByHour<Demand>,
    log: &mut Log,
) {
    let Some(rows) = subject.hours else { return };
    let hours: Vec<_> = subject.by_hour(Time::ZERO, subject.end()).collect();
    let what = format_args!("it has {} rows of hours, not {}", rows.len(), hours.len());
    log.require(rows.len() == hours.len(), Rule::Hours, what);
    for (row, (hour, start, end)) in rows.iter().zip(hours) {
        let driving = driving.get(&hour).copied().unwrap_or_default();
        let demand = demand.get(&hour).copied().unwrap_or_default();
        let (km, fleet_time) = (driving.distance.km(), subject.fleet_time(start, end));
        log.require(
            row.clock_s.is_none_or(|shown| at(shown) == subject.clock_at(start)),
            Rule::Hours,
            format_args!("hour {hour} does not start at its `clock_s`"),
        );
        log.compare(
            format_args!("hour {hour}"),
            columns!(row;
                Hours: hour = hour as u64,
                Hours: start_s = start,
                Hours: end_s = end,
                Hours: requests = demand.requests,
                Hours: served = demand.served,
                Hours: qos = share(demand.served, demand.requests.into()),
                Hours: wait_mean_s = demand.wait_s.value(),
                Hours: detour_mean = demand.detour.value(),
                Hours: distance_km = km,
                Hours: empty_km = driving.empty.km(),
                Hours: empty_share = share(driving.empty.km(), km),
                Hours: occupancy = share(driving.passenger_km, km),
                Hours: utilisation = share(driving.busy.seconds(), fleet_time).unwrap_or(0.0),
            ),
        );
    }
}
