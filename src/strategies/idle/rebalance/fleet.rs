//! Rebalancing beside a dispatcher: matches the empty vehicles to the zones that are short of them.
//!
//! Demand and supply are counted in vehicles, and each counts in all zones near enough for a pickup.
//! The move that gains most is made first, and the supply is updated before the next.

use std::collections::BinaryHeap;

use odtsim::{Cost, Network, Schedule, Situation, Time, VehicleId};

use super::forecast::Forecast;
use super::zones::Zones;
use super::{ONE, Outlook, chance, nearness};

pub(super) struct FleetRebalancer {
    zones: Zones,
    forecast: Forecast,
}

/// A vehicle that has no stops to make.
struct Empty {
    vehicle: VehicleId,
    schedule: Schedule,
    zone: usize,
    /// The zone that it is on its way to.
    bound_for: Option<usize>,
}

impl FleetRebalancer {
    pub(super) fn new(network: &Network) -> Self {
        Self { zones: Zones::new(network), forecast: Forecast::default() }
    }

    pub(super) fn observe(&mut self, situation: &Situation<'_>, memory: Time) {
        self.forecast.observe(situation, &mut self.zones, memory);
    }

    pub(super) fn decide(&mut self, situation: &mut Situation<'_>, outlook: &Outlook) {
        let empty = self.empty_vehicles(situation);
        if empty.is_empty() {
            return;
        }
        self.zones.measure_drives(situation.network(), situation.now());
        let demand = self.demand(situation, outlook.ride);
        let supply = self.supply(situation, outlook.ride, &empty);
        let mut balance = Balance::new(&self.zones, outlook, &demand, &supply);
        let mut send = |empty: &Empty, node| {
            situation.move_to(empty.vehicle, node).expect("an empty vehicle can be sent");
        };

        // A vehicle on its way goes on for as long as the rest of the drive is worth it.
        let mut standing: Vec<Vec<&Empty>> = vec![Vec::new(); self.zones.count()];
        for empty in &empty {
            if let Some(target) = empty.bound_for {
                balance.add(target, -1);
                if balance.gain(empty, balance.chances[empty.zone], target) > Cost::ZERO {
                    balance.add(target, 1);
                    continue;
                }
                balance.add(empty.zone, 1);
                send(empty, empty.schedule.start());
            }
            standing[empty.zone].push(empty);
        }

        // Each zone offers one vehicle at a time. An offer is worked out again when its turn comes.
        let offer = |balance: &Balance, standing: &[&Empty]| balance.best_move(standing.last()?);
        let offers = standing.iter().enumerate();
        let mut queue: BinaryHeap<_> =
            offers.filter_map(|(zone, all)| Some((offer(&balance, all)?.0, zone))).collect();
        while let Some((_, zone)) = queue.pop() {
            let Some((gain, target)) = offer(&balance, &standing[zone]) else { continue };
            if queue.peek().is_none_or(|&(next, _)| gain >= next)
                && let Some(empty) = standing[zone].pop()
            {
                balance.add(zone, -1);
                balance.add(target, 1);
                send(empty, self.zones.centre(target));
            }
            queue.push((gain, zone));
        }
    }

    fn empty_vehicles(&mut self, situation: &Situation<'_>) -> Vec<Empty> {
        let mut zone_of = |node| self.zones.of(situation.network(), node);
        let empty = situation.schedules().filter(|(_, schedule)| {
            schedule.stops().is_empty() && schedule.is_on_shift(situation.now())
        });
        let describe = |(vehicle, schedule): (_, &Schedule)| {
            let zone = zone_of(schedule.start());
            let target = situation.target(vehicle).filter(|&target| target != schedule.start());
            Empty { vehicle, schedule: schedule.clone(), zone, bound_for: target.map(&mut zone_of) }
        };
        empty.map(describe).collect()
    }

    /// By zone: the vehicles needed. One vehicle serves as many requests as the busy ones now have.
    fn demand(&mut self, situation: &Situation<'_>, horizon: Time) -> Vec<i64> {
        let (mut busy, mut requests) = (1, 1);
        for (_, schedule) in situation.schedules().filter(|(_, it)| !it.stops().is_empty()) {
            busy += 1;
            requests += (schedule.stops().len() - schedule.pickups().count()) as i64;
        }
        let expected = self.forecast.expected(situation, &mut self.zones, horizon);
        expected.iter().map(|expected| expected * busy / requests).collect()
    }

    /// By zone. A busy vehicle counts where its last stop is, and the more the sooner it is there.
    fn supply(&mut self, situation: &Situation<'_>, horizon: Time, empty: &[Empty]) -> Vec<i64> {
        let mut supply = vec![0; self.zones.count()];
        empty.iter().for_each(|empty| supply[empty.bound_for.unwrap_or(empty.zone)] += ONE);
        for (_, schedule) in situation.schedules() {
            if let Some(last) = schedule.stops().last().filter(|it| schedule.is_on_shift(it.time)) {
                let share = nearness((last.time - situation.now()).raw(), 2 * horizon.raw());
                supply[self.zones.of(situation.network(), last.node)] += share;
            }
        }
        supply
    }
}

/// Demand and supply around each zone, as moves are decided.
struct Balance<'a> {
    zones: &'a Zones,
    outlook: &'a Outlook,
    /// By zone: the zones around which it counts, and how much.
    near: Vec<Vec<(usize, i64)>>,
    demand: Vec<i64>,
    supply: Vec<i64>,
    /// By zone: the chance of one more vehicle there.
    chances: Vec<i64>,
}

impl<'a> Balance<'a> {
    fn new(zones: &'a Zones, outlook: &'a Outlook, demand: &[i64], supply: &[i64]) -> Self {
        let reach = outlook.patience.raw();
        let near = |zone| {
            let all = (0..zones.count()).map(|from| (from, zones.drive(from, zone).time.raw()));
            let within = all.filter(|&(_, time)| time < reach);
            within.map(|(from, time)| (from, nearness(time, reach))).collect()
        };
        let near: Vec<Vec<_>> = (0..zones.count()).map(near).collect();
        let around = |counts: &[i64]| {
            let mut sums = vec![0; counts.len()];
            for (count, near) in counts.iter().zip(&near) {
                near.iter().for_each(|&(zone, share)| sums[zone] += count * share / ONE);
            }
            sums
        };
        let (demand, supply) = (around(demand), around(supply));
        let chances = demand.iter().zip(&supply).map(|(&it, &others)| chance(it, others)).collect();
        Self { zones, outlook, near, demand, supply, chances }
    }

    fn add(&mut self, zone: usize, vehicles: i64) {
        for &(near, share) in &self.near[zone] {
            self.supply[near] += vehicles * share;
            self.chances[near] = chance(self.demand[near], self.supply[near]);
        }
    }

    /// The zone that a standing vehicle gains most by going to, if any gains.
    fn best_move(&self, empty: &Empty) -> Option<(Cost, usize)> {
        let here = chance(self.demand[empty.zone], self.supply[empty.zone] - ONE);
        let better = (0..self.zones.count()).filter(|&zone| self.chances[zone] > here);
        let best = better.map(|zone| (self.gain(empty, here, zone), zone)).max();
        best.filter(|&(gain, _)| gain > Cost::ZERO)
    }

    fn gain(&self, empty: &Empty, chance_here: i64, target: usize) -> Cost {
        let distance = self.zones.drive(empty.zone, target).distance;
        self.outlook.worth_of(self.chances[target] - chance_here) - empty.schedule.cost_of(distance)
    }
}
