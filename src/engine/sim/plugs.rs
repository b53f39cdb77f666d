//! The queues at the chargers. Vehicles get a plug in the order in which they came.

use crate::event::What;
use crate::network::{Charger, Network};
use crate::state::{Errand, Log, Plan, Visit};
use crate::units::Time;

pub(super) struct Plugs {
    /// By charger: when each plug is free once all who are there have had their turns, in order.
    pub free_at: Vec<Vec<Time>>,
}

impl Plugs {
    pub(super) fn new(network: &Network) -> Self {
        let free = |charger: &Charger| vec![Time::ZERO; charger.plugs as usize];
        Self { free_at: network.chargers().iter().map(free).collect() }
    }

    /// At the start of a tick. Those that could not stay until the next and be back at their depots in
    /// time leave, as soon as they have the range.
    pub(super) fn call_back(plans: &mut [Plan], network: &Network, tick: [Time; 2], log: &mut Log) {
        for plan in plans.iter_mut().filter(|it| it.visit().is_some_and(|it| it.arrived.is_some()))
        {
            let is_due = plan.schedule.time_to_return(network).is_some_and(|time| time < tick[1]);
            if is_due && plan.has_range_enough(network) {
                plan.end_errand(tick[0], log);
            }
        }
    }

    /// Through a tick, in which the vehicles have moved.
    pub(super) fn charge(
        &mut self,
        plans: &mut [Plan],
        network: &Network,
        [now, end]: [Time; 2],
        log: &mut Log,
    ) {
        let there = |plan: &Plan| {
            let visit = plan.visit()?;
            Some((visit.plugged_with.is_none(), visit.arrived?, plan.vehicle))
        };
        let mut queue: Vec<_> = plans.iter().filter_map(there).collect();
        queue.sort_unstable();
        self.free_at.iter_mut().for_each(|plugs| plugs.fill(now));
        for (_, arrived, vehicle) in queue {
            let plan = &mut plans[vehicle.index()];
            let ((mut visit, battery), range) =
                plan.visit().zip(plan.battery).zip(plan.schedule.range()).expect("it is to charge");
            let place = network.charger_at(visit.charger).expect("it was sent to a charger");
            let (plugs, power_kw) = (&mut self.free_at[place], network.chargers()[place].power_kw);
            let (turn, came_with) =
                visit.turn.zip(visit.plugged_with).unwrap_or((plugs[0].max(arrived), range));
            let done = now.max(turn + battery.time_to_gain(power_kw, visit.up_to - came_with));
            plugs[0] = done;
            plugs.sort();
            if turn <= end {
                if visit.plugged_with.replace(came_with).is_none() {
                    plan.record(turn, What::PlugIn(visit.charger), log);
                }
                let range = came_with + battery.gained(power_kw, done.min(end) - turn);
                plan.schedule.set_range(range.min(battery.range_at(1.0)));
            }
            plan.errand = Some(Errand::Charge(Visit { turn: Some(turn), ..visit }));
            if done <= end {
                plan.end_errand(done, log);
            }
        }
    }
}
