//! The service that a set of requests got: those of a run, or of one of its hours.

use statrs::statistics::{Data, OrderStatistics};

use crate::results::rows::{Outcome, RequestRow};

/// All but `requests`, `given_up` and `withdrawn` are over those served. What needs a ride is over those delivered.
#[derive(Clone, Default)]
pub(super) struct Service {
    pub requests: u32,
    pub given_up: u32,
    pub withdrawn: u32,
    pub served: u32,
    pub passengers: u32,
    pub late: u32,
    pub direct_km: f64,
    pub wait: Ratio,
    pub wait_from_request: Ratio,
    pub detour: Ratio,
    pub detour_time: Ratio,
    pub distance_detour: Ratio,
    pub travel_time: Ratio,
    pub pooled: Ratio,
    pub walk: Ratio,
    waits: Vec<f64>,
}

/// One sum over another. A mean has 1 below the line for each value.
#[derive(Clone, Copy, Default)]
pub(super) struct Ratio(f64, f64);

impl Service {
    pub(super) fn add(&mut self, row: &RequestRow) {
        self.requests += 1;
        self.given_up += u32::from(row.outcome == Outcome::ClaimedAndMissed);
        self.withdrawn += u32::from(matches!(row.outcome, Outcome::Cancelled | Outcome::NoShow));
        let Some(wait_s) = row.wait_s.filter(|_| row.outcome == Outcome::Served) else { return };
        self.served += 1;
        self.passengers += row.seats;
        self.late += u32::from(row.late_pickup_s > Some(0.0) || row.late_dropoff_s > Some(0.0));
        self.direct_km += row.direct_km;
        self.waits.push(wait_s);
        self.wait.add(wait_s, 1.0);
        self.wait_from_request.add(wait_s + (row.window_open_s - row.released_s), 1.0);
        self.pooled.add(row.pooled.into(), 1.0);
        if let (Some(dropoff_s), Some(ride_s), Some(ride_km)) =
            (row.dropoff_s, row.ride_s, row.ride_km)
        {
            self.detour.add(ride_s / row.direct_s - 1.0, 1.0);
            self.detour_time.add(ride_s - row.direct_s, 1.0);
            self.distance_detour.add(ride_km, row.direct_km);
            let arrival_s = dropoff_s + row.walk_from_s.unwrap_or(0.0);
            self.travel_time.add((arrival_s - row.window_open_s) / row.direct_s, 1.0);
            row.walk_to_s
                .zip(row.walk_from_s)
                .into_iter()
                .for_each(|(to, from)| self.walk.add(to + from, 1.0));
        }
    }

    pub(super) fn qos(&self) -> Option<f64> {
        ratio(self.served.into(), self.requests.into())
    }

    pub(super) fn wait_quantiles<const N: usize>(&self, shares: [f64; N]) -> [Option<f64>; N] {
        let mut waits = Data::new(self.waits.clone());
        shares.map(|share| (self.served > 0).then(|| waits.quantile(share)))
    }
}

impl Ratio {
    fn add(&mut self, part: f64, whole: f64) {
        *self = Self(self.0 + part, self.1 + whole);
    }

    pub(super) fn value(self) -> Option<f64> {
        ratio(self.0, self.1)
    }
}

pub(super) fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
