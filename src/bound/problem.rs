//! A scenario, reduced to what an all-knowing planner needs of it.

use super::drives::Drives;
use super::too_large;
use crate::error::Result;
use crate::network::Leg;
use crate::sim::Scenario;
use crate::units::{Distance, NodeId, Time};

const MOST_JOBS: usize = 1000;

pub(super) struct Problem {
    pub jobs: Vec<Job>,
    pub classes: Vec<Class>,
    pub depots: Vec<Depot>,
    /// From the places where a vehicle is free, to the origins.
    pub drives: Drives,
    pub origins: usize,
}

pub(super) struct Job {
    pub origin: usize,
    /// The place where it leaves the vehicle free.
    pub destination: usize,
    /// The pickups that keep all its limits and deliver it within the run.
    pub earliest: Time,
    pub latest: Time,
    /// Boarding and ride.
    pub duration: Time,
    pub distance: Distance,
    pub seats: u32,
    pub fare: f64,
}

/// Vehicles that differ only in where they start.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Class {
    pub seats: u32,
    pub cost_per_km: f64,
}

/// Vehicles that do not differ at all.
pub(super) struct Depot {
    pub class: usize,
    pub place: usize,
    pub leaves: Time,
    pub vehicles: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Route {
    pub depot: usize,
    pub jobs: Vec<usize>,
    /// Empty and loaded.
    pub distance: Distance,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    Profit,
    Served,
}

/// A goal in numbers.
pub(super) struct Objective {
    /// By job.
    pub rewards: Vec<f64>,
    /// By class.
    pub costs_per_km: Vec<f64>,
}

impl Problem {
    pub(super) fn new(scenario: &Scenario) -> Result<Self> {
        let (boarding, money) = (scenario.settings.boarding(), &scenario.settings.money);
        if scenario.requests.len() > MOST_JOBS {
            return Err(too_large(format!(
                "it has {} requests, and the limit is {MOST_JOBS}",
                scenario.requests.len()
            )));
        }
        let (mut places, mut origins): (Vec<NodeId>, Vec<NodeId>) = Default::default();
        let mut jobs = Vec::new();
        for request in scenario.requests {
            let duration = boarding + request.direct.time;
            let latest = request.window_close.min(request.deadline.min(scenario.end()) - duration);
            if request.window_open <= latest && request.direct.time <= request.longest_ride {
                jobs.push(Job {
                    origin: index_in(&mut origins, request.origin),
                    destination: index_in(&mut places, request.destination),
                    earliest: request.window_open,
                    latest,
                    duration,
                    distance: request.direct.distance,
                    seats: request.seats,
                    fare: money.fare(request),
                });
            }
        }
        let (mut classes, mut starts, mut depots) = (Vec::new(), Vec::new(), Vec::new());
        for vehicle in &scenario.fleet {
            let cost_per_km = money.price(Distance::from_metres(1000.0), vehicle.cost_per_unit);
            let class = index_in(&mut classes, Class { seats: vehicle.seats, cost_per_km });
            let (place, leaves) = (index_in(&mut places, vehicle.start), vehicle.leaves);
            let depot = index_in(&mut starts, (class, place, leaves));
            if depot == MOST_JOBS {
                return Err(too_large(format!(
                    "its vehicles start in more than {MOST_JOBS} places"
                )));
            }
            if depot == depots.len() {
                depots.push(Depot { class, place, leaves, vehicles: 0 });
            }
            depots[depot].vehicles += 1;
        }
        let longest = jobs.iter().map(|job| job.latest).max().unwrap_or_default();
        let drives = Drives::new(scenario.network, &places, &origins, longest)?;
        Ok(Self { jobs, classes, depots, drives, origins: origins.len() })
    }

    pub(super) fn objective(&self, goal: Goal) -> Objective {
        let reward = |job: &Job| if goal == Goal::Profit { job.fare } else { 1.0 };
        let cost_per_km =
            |class: &Class| if goal == Goal::Profit { class.cost_per_km } else { 0.0 };
        Objective {
            rewards: self.jobs.iter().map(reward).collect(),
            costs_per_km: self.classes.iter().map(cost_per_km).collect(),
        }
    }

    /// The shortest route through `jobs` in this order, without those that it repeats or is late for.
    pub(super) fn route(&self, depot: usize, jobs: &[usize]) -> Route {
        let (mut place, mut done) = (self.depots[depot].place, Vec::new());
        let mut ways = vec![Leg { time: self.depots[depot].leaves, distance: Distance::ZERO }];
        for &index in jobs {
            let job = &self.jobs[index];
            let drives = self.drives.between(place, job.origin);
            let arrivals =
                ways.iter().flat_map(|&way| drives.iter().map(move |&drive| way + drive));
            let mut further: Vec<_> = arrivals
                .filter(|way| way.time <= job.latest)
                .map(|way| Leg {
                    time: way.time.max(job.earliest) + job.duration,
                    distance: way.distance + job.distance,
                })
                .collect();
            further.sort_unstable();
            further.dedup_by(|later, earlier| later.distance >= earlier.distance);
            if !further.is_empty() && !done.contains(&index) {
                (place, ways) = (job.destination, further);
                done.push(index);
            }
        }
        Route { depot, jobs: done, distance: ways[ways.len() - 1].distance }
    }

    pub(super) fn value(&self, objective: &Objective, route: &Route) -> f64 {
        let reward: f64 = route.jobs.iter().map(|&job| objective.rewards[job]).sum();
        reward - objective.costs_per_km[self.depots[route.depot].class] * route.distance.km()
    }
}

/// Adds `item` if it is new.
fn index_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
