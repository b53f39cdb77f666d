//! Verifies each request's direct route, under the rules of the road.

mod hierarchy;
mod search;

use super::inputs::is_moment;
use super::roads::Roads;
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

/// Leaves the requests that name no trip to the playback, which reports them.
pub(super) fn verify(subject: Subject, requests: impl Iterator<Item = RequestRow>, log: &mut Log) {
    let mut trips = requests.filter_map(|row| {
        let RequestRow { request_id, origin, destination, direct_km, direct_s, .. } = row;
        let has_ends = subject.roads.has_source(origin) && subject.roads.has_source(destination);
        (has_ends && is_moment(row.window_open_s)).then(|| {
            let period = subject.period_at(at(row.window_open_s));
            Trip { request_id, origin, destination, period, direct_km, direct_s }
        })
    });
    let mut hierarchy = None;
    loop {
        let mut gathered: Vec<_> = trips.by_ref().take(MOST_GATHERED).collect();
        if gathered.is_empty() {
            return;
        }
        gathered.sort_by_key(|trip| (trip.period, trip.origin));
        for trips in gathered.chunk_by(|a, b| a.period == b.period) {
            for (trip, route) in trips.iter().zip(routes_of(subject.roads, trips, &mut hierarchy)) {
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
}

/// For trips of one period, in order of origin. `last` keeps the last hierarchy that was made.
fn routes_of(roads: &Roads, trips: &[Trip], last: &mut Option<Hierarchy>) -> Vec<Option<Route>> {
    let (period, origins) = (trips[0].period, trips.chunk_by(|a, b| a.origin == b.origin));
    last.take_if(|hierarchy| hierarchy.period != period);
    if last.is_none() && origins.count() > MOST_SEARCHES {
        *last = Some(Hierarchy::new(roads, period));
    }
    match last {
        Some(hierarchy) => hierarchy.routes_of(trips),
        None => search::routes_of(roads, trips),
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
