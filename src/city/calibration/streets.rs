//! A factor for each street, from the rides whose fastest route runs over it.
//!
//! In each round, a ride's error is shared among its streets by their part of its time, and each
//! street moves by the mean of its shares. A street that few rides use stays near its own time.

use libm::{exp, log};
use rayon::prelude::*;

use super::hours::Factors;
use crate::demand::Ride;
use crate::network::Network;
use crate::units::{EdgeId, Time};

const ROUNDS: usize = 8;
/// A street's own time weighs as much as one ride over it that takes this long in all. So it does
/// not matter how finely a street is cut.
const PRIOR_RIDE_S: f64 = 300.0;
/// The most that the logarithm of one ride's error counts for, as a ride may have made a detour.
const LARGEST_ERROR: f64 = 0.4;

struct Route {
    edges: Vec<EdgeId>,
    /// At turns and signals.
    delay_s: f64,
}

/// The new time of each edge, before the hour's factor.
pub(super) fn fit(network: &Network, rides: &[Ride]) -> Vec<Time> {
    let own: Vec<_> = network.layout().edges.iter().map(|edge| edge.duration.seconds()).collect();
    let routes: Vec<_> = rides.par_iter().map(|ride| Route::of(ride, network)).collect();
    let mut logs = vec![0.0; own.len()];
    let mut seconds = own.clone();
    for _ in 0..ROUNDS {
        let direct: Vec<_> = routes.iter().map(|route| route.seconds(&seconds)).collect();
        let hours = Factors::fit(rides, &direct);
        let mut sums = vec![(0.0, 0.0); own.len()];
        for ((ride, route), direct) in rides.iter().zip(&routes).zip(direct) {
            let error = log(ride.duration.seconds() / (direct * hours.of(ride)));
            for edge in &route.edges {
                let (share, (errors, shares)) =
                    (seconds[edge.index()] / direct, &mut sums[edge.index()]);
                *errors += share * error.clamp(-LARGEST_ERROR, LARGEST_ERROR);
                *shares += share;
            }
        }
        for (edge, (errors, shares)) in sums.into_iter().enumerate() {
            let prior = own[edge] / PRIOR_RIDE_S;
            logs[edge] += (errors - prior * logs[edge]) / (shares + prior);
            seconds[edge] = own[edge] * exp(logs[edge]);
        }
    }
    seconds.into_iter().map(|seconds| Time::from_seconds(seconds).max(Time(1))).collect()
}

impl Route {
    fn of(ride: &Ride, network: &Network) -> Self {
        let edges = network.fastest_route(ride.origin, ride.destination);
        let driving: Time = edges.iter().map(|&edge| network.edge(edge).duration).sum();
        let delay = network.leg(ride.origin, ride.destination).time - driving;
        Self { edges, delay_s: delay.seconds() }
    }

    fn seconds(&self, by_edge: &[f64]) -> f64 {
        self.delay_s + self.edges.iter().map(|edge| by_edge[edge.index()]).sum::<f64>()
    }
}
