//! `fleet.idle = "rebalance"`: sends empty vehicles to where more requests are expected than vehicles.
//!
//! A vehicle's *chance* at a place is the probability that a request there would go unserved without
//! it. It moves if the rise in its chance, times a fare, is more than the drive costs. Beside a
//! dispatcher, [`FleetRebalancer`] works that out for all vehicles. Beside agents, each has a
//! [`VehicleRebalancer`], which knows only what the radio has brought that vehicle.

mod atlas;
mod districts;
mod fleet;
mod forecast;
mod lookout;
mod picture;
mod prospects;
mod roster;
mod vehicle;
mod wire;
mod zones;

use odtsim::{
    BadSetting, Cost, Distance, Repositioner, Request, Situation, Strategy, StrategySettings, Time,
};
use serde::{Deserialize, Serialize};

use fleet::FleetRebalancer;
use vehicle::VehicleRebalancer;

/// Chances, and the dispatcher's counts of requests and of vehicles, are in parts of this.
const ONE: i64 = 1 << 10;

pub(super) fn strategy() -> Strategy {
    Strategy::threaded_repositioner_with("rebalance", RebalanceSettings::default(), |&settings| {
        Rebalance {
            settings,
            means: Means::default(),
            next_round: Time::ZERO,
            fleet: None,
            vehicle: None,
        }
    })
}

/// `[strategy.rebalance]`
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct RebalanceSettings {
    /// The time from one round of decisions to the next.
    every_s: f64,
    /// How long a request counts toward the forecast.
    memory_s: f64,
    /// What one more request served is worth, in mean fares.
    fare_weight: f64,
    /// Beside agents: the shortage that they act on while every request is taken at once.
    taken_weight: f64,
}

impl Default for RebalanceSettings {
    fn default() -> Self {
        Self { every_s: 60.0, memory_s: 1800.0, fare_weight: 1.15, taken_weight: 0.0 }
    }
}

impl StrategySettings for RebalanceSettings {
    fn check(&self) -> Result<(), BadSetting> {
        BadSetting::unless_within("every_s", self.every_s, 0.0..=86_400.0)?;
        BadSetting::unless_within("memory_s", self.memory_s, 1.0..=86_400.0)?;
        BadSetting::unless_within("taken_weight", self.taken_weight, 0.0..=1.0)?;
        BadSetting::unless_within("fare_weight", self.fare_weight, 0.0..=100.0)
    }
}

struct Rebalance {
    settings: RebalanceSettings,
    means: Means,
    next_round: Time,
    fleet: Option<FleetRebalancer>,
    vehicle: Option<VehicleRebalancer>,
}

impl Repositioner for Rebalance {
    fn reposition(&mut self, situation: &mut Situation<'_>) {
        let RebalanceSettings { every_s, memory_s, fare_weight, .. } = self.settings;
        situation.new_requests().for_each(|new| self.means.add(new, situation.fare(new)));
        let outlook = self.means.outlook(fare_weight);
        if !situation.is_central() {
            let own = self
                .vehicle
                .get_or_insert_with(|| VehicleRebalancer::new(situation, self.settings));
            return own.act(situation, outlook.as_ref());
        }
        let fleet = self.fleet.get_or_insert_with(|| FleetRebalancer::new(situation.network()));
        fleet.observe(situation, Time::from_seconds(memory_s));
        if let Some(outlook) = outlook.filter(|_| situation.now() >= self.next_round) {
            self.next_round = situation.now() + Time::from_seconds(every_s);
            fleet.decide(situation, &outlook);
        }
    }
}

/// The scales of the service, from the requests known so far. They let one rule suit any map.
struct Outlook {
    /// The mean direct ride, which is also how far ahead the forecast looks.
    ride: Time,
    ride_length: Distance,
    /// The mean time for which a passenger waits at most.
    patience: Time,
    /// Of one more request served.
    worth: Cost,
}

impl Outlook {
    /// What it is worth to raise a vehicle's chance by this much.
    fn worth_of(&self, chance: i64) -> Cost {
        Cost::from_raw(self.worth.raw() / ONE * chance)
    }
}

/// Sums over the requests, for their means.
#[derive(Default)]
struct Means {
    count: i128,
    sums: [i128; 4],
}

impl Means {
    fn add(&mut self, request: &Request, fare: Cost) {
        let patience = request.window_close - request.window_open;
        let values =
            [request.direct.time.raw(), request.direct.distance.raw(), patience.raw(), fare.raw()];
        self.count += 1;
        self.sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += i128::from(value));
    }

    fn outlook(&self, fare_weight: f64) -> Option<Outlook> {
        let means = (self.count > 0).then(|| self.sums.map(|sum| (sum / self.count) as i64));
        means.map(|[ride, length, patience, fare]| Outlook {
            ride: Time::from_raw(ride.max(1)),
            ride_length: Distance::from_raw(length.max(1)),
            patience: Time::from_raw(patience.max(1)),
            worth: Cost::from_raw(((fare as f64 * fare_weight) as i64).min(Cost::UNLIMITED.raw())),
        })
    }
}

/// The probability that more requests come than the `others` can serve, where `demand` are expected.
/// It is an S-curve in integers that is close to the tail of a Poisson distribution.
fn chance(demand: i64, others: i64) -> i64 {
    let gap = demand - others.max(0) - ONE / 2;
    let spread = (gap.saturating_mul(gap).saturating_add(demand * ONE)).isqrt().max(gap.abs());
    (ONE + ONE * gap / spread.max(1)) / 2
}

/// How much something counts that is `away` from a place: in full there, and nothing at `reach`.
fn nearness(away: i64, reach: i64) -> i64 {
    (ONE - ONE * away / reach.max(1)).max(0)
}

/// Ids that follow each other come out as if at random, and no two the same.
fn scrambled(id: usize) -> u32 {
    let round = |bits: u32, factor: u32| (bits ^ bits >> 16).wrapping_mul(factor);
    [0x9E37_79B9, 0x85EB_CA6B, 0xC2B2_AE35].into_iter().fold(!(id as u32), round)
}
