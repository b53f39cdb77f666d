//! Rebalancing beside agents: one vehicle, which knows what it has heard and who is in radio range.
//!
//! It compares where it stands with a few origins of the requests that it remembers. Its neighbours
//! lower its chance around them, and the origins are drawn at random, so vehicles that stand together
//! and have heard the same go different ways.

use std::collections::VecDeque;

use odtsim::{Cost, NodeId, Position, Situation, Time};

use super::{Outlook, chance, nearness};

const MOST_REMEMBERED: usize = 256;
/// How many origins it considers in a round.
const DRAWS: usize = 3;
/// How much of a gain in chance it counts on, in percent. The rest goes to vehicles that it cannot see.
const TRUSTED: i64 = 40;

#[derive(Default)]
pub(super) struct VehicleRebalancer {
    /// When it heard of each request, and the origin. The oldest is first.
    heard: VecDeque<(Time, NodeId)>,
}

impl VehicleRebalancer {
    /// It cannot see the vehicles beyond its range, but a request that one of them has taken was met.
    pub(super) fn observe(
        &mut self,
        situation: &mut Situation<'_>,
        memory: Time,
        taken_weight: f64,
    ) {
        let now = situation.now();
        for request in situation.new_requests() {
            let is_unmet = situation.open_requests().any(|open| open.id == request.id)
                || situation.schedules().any(|(_, own)| own.pickup_of(request.id).is_some());
            if is_unmet || situation.random() < taken_weight {
                self.heard.push_back((now, request.origin));
            }
        }
        let too_old = self.heard.partition_point(|&(time, _)| time + memory < now);
        self.heard.drain(..too_old.max(self.heard.len().saturating_sub(MOST_REMEMBERED)));
    }

    pub(super) fn decide(&self, situation: &mut Situation<'_>, outlook: &Outlook) {
        let Some((vehicle, schedule)) = situation.schedules().next() else { return };
        let start = schedule.start();
        let is_standing = schedule.stops().is_empty()
            && schedule.is_on_shift(situation.now())
            && situation.target(vehicle).is_none_or(|target| target == start);
        if !is_standing || self.heard.is_empty() {
            return;
        }
        let schedule = schedule.clone();
        let here = self.chance_at(start, situation, outlook);
        let mut best = (Cost::ZERO, start);
        for _ in 0..DRAWS {
            let (_, target) = self.heard[(situation.random() * self.heard.len() as f64) as usize];
            let rise = (self.chance_at(target, situation, outlook) - here) * TRUSTED / 100;
            let drive = schedule.cost_of(situation.network().leg(start, target).distance);
            best = best.max((outlook.worth_of(rise) - drive, target));
        }
        if best.0 > Cost::ZERO {
            situation.move_to(vehicle, best.1).expect("an empty vehicle can be sent to a source");
        }
    }

    /// Requests go on at the rate heard. They and the neighbours count within half a mean ride.
    fn chance_at(&self, node: NodeId, situation: &Situation<'_>, outlook: &Outlook) -> i64 {
        let network = situation.network();
        let (place, reach) = (network.position(node), outlook.ride_length.metres() as i64 / 2);
        let near = |other: Position| nearness(place.metres_to(other) as i64, reach);
        let heard: i64 = self.heard.iter().map(|&(_, origin)| near(network.position(origin))).sum();
        let span = self.heard.front().map_or(Time::ZERO, |&(time, _)| situation.now() - time);
        let demand = heard * outlook.ride.raw() / span.max(outlook.ride).raw();
        chance(demand, situation.neighbours().map(|(_, other)| near(other)).sum())
    }
}
