//! A scenario, reduced to what an all-knowing planner needs of it.

use super::drives::{Drives, Place};
use super::too_large;
use crate::demand::Request;
use crate::error::Result;
use crate::network::Leg;
use crate::sim::{Scenario, Served};
use crate::units::{Distance, Time};

const MOST_JOBS: usize = 1000;

pub(super) struct Problem {
    pub jobs: Vec<Job>,
    pub classes: Vec<Class>,
    pub depots: Vec<Depot>,
    /// From the places where a vehicle is free, to the origins.
    pub drives: Drives,
    pub origins: usize,
    /// Whether a drive takes the time and the distance that it takes in the engine. If not, they
    /// are never more.
    pub has_exact_drives: bool,
}

pub(super) struct Job {
    pub request: usize,
    pub origin: usize,
    /// The place where it leaves the vehicle free.
    pub destination: usize,
    /// The pickups that keep all its limits and have it served within the run.
    pub earliest: Time,
    pub latest: Time,
    /// From the pickup until the vehicle is free: boarding, the ride and, unless the next party may
    /// board meanwhile, alighting.
    pub duration: Time,
    pub first_dropoff: Time,
    pub distance: Distance,
    pub seats: u32,
    pub fare: f64,
}

/// Vehicles that differ only in where they start.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Class {
    pub seats: u32,
    pub cost_per_km: f64,
    /// The end of its shift.
    pub until: Time,
}

/// Vehicles that do not differ at all.
pub(super) struct Depot {
    pub class: usize,
    pub place: usize,
    pub leaves: Time,
    /// Their ids.
    pub vehicles: Vec<usize>,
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
        let (mut places, mut origins) = (Vec::new(), Vec::new());
        let mut has_exact_drives = scenario.network.layout().traffic.is_empty();
        let rides = match has_exact_drives {
            true => scenario.requests.iter().map(|request| request.direct).collect(),
            false => least_rides(scenario)?,
        };
        let is_shared = scenario.settings.service.shared_stops;
        let alighting_left = if is_shared { boarding } else { Time::ZERO };
        let mut jobs = Vec::new();
        for (index, (request, ride)) in scenario.requests.iter().zip(rides).enumerate() {
            let until_dropoff = boarding + ride.time;
            let earliest = first_pickup(scenario, request);
            let served_by_end = match scenario.settings.measures.served {
                Served::PickedUp => scenario.end(),
                Served::Delivered | Served::Finished => scenario.end() - until_dropoff,
            };
            let latest =
                request.window_close.min(request.deadline - until_dropoff).min(served_by_end);
            if !appears(scenario, request) || earliest > latest || ride.time > request.longest_ride
            {
                continue;
            }
            // What is driven after the end costs nothing.
            let may_outlast_run = latest + until_dropoff > scenario.end();
            has_exact_drives &= !may_outlast_run;
            let place = Place { node: request.destination, stands: alighting_left };
            jobs.push(Job {
                request: index,
                origin: index_in(&mut origins, request.origin),
                destination: index_in(&mut places, place),
                earliest,
                latest,
                duration: until_dropoff + boarding - alighting_left,
                first_dropoff: earliest + until_dropoff,
                distance: if may_outlast_run { Distance::ZERO } else { ride.distance },
                seats: request.seats,
                fare: money.fare(request),
            });
        }
        let (mut classes, mut starts, mut depots) = (Vec::new(), Vec::new(), Vec::new());
        for (id, vehicle) in scenario.fleet.iter().enumerate() {
            let cost_per_km =
                money.price(Distance::from_metres(1000.0), vehicle.traits.cost_per_unit);
            let until = vehicle.shifts.last().map_or(Time::UNLIMITED, |&(_, end)| end);
            let class =
                index_in(&mut classes, Class { seats: vehicle.traits.seats, cost_per_km, until });
            let (place, leaves) = (index_in(&mut places, Place::at(vehicle.start)), vehicle.leaves);
            let depot = index_in(&mut starts, (class, place, leaves));
            if depot == MOST_JOBS {
                return Err(too_large(format!(
                    "its vehicles start in more than {MOST_JOBS} places"
                )));
            }
            if depot == depots.len() {
                depots.push(Depot { class, place, leaves, vehicles: Vec::new() });
            }
            depots[depot].vehicles.push(id);
        }
        let longest = jobs.iter().map(|job| job.latest).max().unwrap_or_default();
        let drives = Drives::new(scenario.network, &places, &origins, longest)?;
        Ok(Self { jobs, classes, depots, drives, origins: origins.len(), has_exact_drives })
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

impl Class {
    /// The end of a shift rules out only the jobs that cannot be done by then in any plan.
    pub(super) fn may_take(&self, job: &Job) -> bool {
        job.seats <= self.seats && job.first_dropoff <= self.until
    }
}

/// By request: a time and a distance that its ride is never under. Under rules of the road a ride
/// may be quicker or shorter than the direct route, since it depends on how the vehicle came.
fn least_rides(scenario: &Scenario) -> Result<Vec<Leg>> {
    let (mut from, mut to) = (Vec::new(), Vec::new());
    let ends = scenario.requests.iter().map(|request| {
        (index_in(&mut from, Place::at(request.origin)), index_in(&mut to, request.destination))
    });
    let ends: Vec<_> = ends.collect();
    let drives = Drives::new(scenario.network, &from, &to, Time::UNLIMITED)?;
    let least = |&(from, to): &(usize, usize)| {
        let ways = drives.between(from, to);
        Leg { time: ways[0].time, distance: ways[ways.len() - 1].distance }
    };
    Ok(ends.iter().map(least).collect())
}

/// Whether a request is released by the start of the last tick.
pub(super) fn appears(scenario: &Scenario, request: &Request) -> bool {
    request.released + scenario.settings.time.tick() <= scenario.end()
}

/// A party is there from the first tick after its release, and boards once its window is open.
pub(super) fn first_pickup(scenario: &Scenario, request: &Request) -> Time {
    let tick = scenario.settings.time.tick();
    request.window_open.max(tick.times(request.released.in_ticks(tick)))
}

/// Adds `item` if it is new.
fn index_in<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
