//! Verifies each request's direct route, under the rules of the road.

mod hierarchy;
mod search;

use super::violation::{Log, columns};
use super::{Subject, at};
use crate::results::RequestRow;
use crate::units::{Distance, Time};
use hierarchy::Hierarchy;

/// Trips are gathered, so that one search serves all that start at a source in a period.
const MOST_GATHERED: usize = 1 << 15;
/// A hierarchy takes about as long to make as this many searches.
const MOST_SEARCHES: usize = 300;

/// Routes order by time, then by distance.
type Route = (Time, Distance);

struct Trip {
    request_id: u32,
    origin: u32,
    destination: u32,
    period: Option<usize>,
    direct_km: f64,
    direct_s: f64,
}

#[derive(Default)]
pub(super) struct DirectRoutes {
    trips: Vec<Trip>,
    /// The last one made.
    hierarchy: Option<Hierarchy>,
}

impl DirectRoutes {
    pub(super) fn add(&mut self, subject: Subject, row: &RequestRow, log: &mut Log) {
        let &RequestRow { request_id, origin, destination, direct_km, direct_s, .. } = row;
        let period = subject.period_at(at(row.window_open_s));
        self.trips.push(Trip { request_id, origin, destination, period, direct_km, direct_s });
        if self.trips.len() == MOST_GATHERED {
            self.verify(subject, log);
        }
    }

    /// Verifies the trips gathered so far.
    pub(super) fn verify(&mut self, subject: Subject, log: &mut Log) {
        self.trips.sort_by_key(|trip| (trip.period, trip.origin));
        let mut routes = Vec::new();
        for trips in self.trips.chunk_by(|a, b| a.period == b.period) {
            let (period, origins) = (trips[0].period, trips.chunk_by(|a, b| a.origin == b.origin));
            self.hierarchy.take_if(|hierarchy| hierarchy.period != period);
            if self.hierarchy.is_none() && origins.count() > MOST_SEARCHES {
                self.hierarchy = Some(Hierarchy::new(subject.roads, period));
            }
            routes.extend(match &self.hierarchy {
                Some(hierarchy) => hierarchy.routes_of(trips),
                None => search::routes_of(subject.roads, trips),
            });
        }
        for (trip, route) in self.trips.drain(..).zip(routes) {
            log.compare(
                format_args!("request {}", trip.request_id),
                columns!(trip;
                    Distance: direct_km = route.map(|(_, distance)| distance.km()),
                    Distance: direct_s = route.map(|(time, _)| time),
                ),
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Hierarchy, Trip, search};
    use crate::check::Roads;
    use crate::network::fixtures::{random, random_with_periods, random_with_turns};

    #[test]
    fn a_hierarchy_gives_the_routes_of_a_search() {
        for seed in 0..30 {
            let nodes = 3 + seed as u32;
            let networks =
                [random, random_with_turns, random_with_periods].map(|it| it(seed, nodes));
            for (network, period) in networks.iter().zip([None, None, Some(seed as usize % 12)]) {
                let trip = |pair| {
                    let (origin, destination) = (pair / nodes, pair % nodes);
                    Trip {
                        request_id: 0,
                        origin,
                        destination,
                        period,
                        direct_km: 0.0,
                        direct_s: 0.0,
                    }
                };
                let trips: Vec<_> = (0..nodes * nodes).map(trip).collect();
                let roads = Roads::new(network.layout());
                let found = Hierarchy::new(&roads, period).routes_of(&trips);
                assert_eq!(found, search::routes_of(&roads, &trips), "seed {seed}");
                assert!(found.iter().all(Option::is_some));
            }
        }
    }
}
