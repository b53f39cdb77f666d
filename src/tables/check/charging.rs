//! The rules of batteries and of the queues at chargers, and the tables of both.

use super::chargers::{Chargers, Visit};
use super::playback::Player;
use super::share;
use super::state::Errand;
use super::violation::{Rule, columns};
use crate::results::{StationRow, TickRow};
use crate::units::{Distance, Time};

/// For the rounding of a time to a millisecond, and of a range to a centimetre.
const SLACK_KWH: f64 = 0.002;
const SPENT_WITHIN: f64 = 0.05;

impl Player<'_, '_> {
    fn reserve_of(&self, vehicle: u32) -> f64 {
        let (fleet, row) = (&self.subject.settings.fleet, &self.subject.vehicles[vehicle as usize]);
        let kind = fleet.types.iter().find(|kind| Some(&kind.name) == row.vehicle_type.as_ref());
        kind.and_then(|kind| kind.reserve).unwrap_or(fleet.reserve)
    }

    pub(super) fn spend(&mut self, vehicle: u32, length: Distance) {
        let row = &self.subject.vehicles[vehicle as usize];
        let Some((full, rate)) = row.battery_kwh.zip(row.kwh_per_km) else { return };
        let (reserve, car) = (self.reserve_of(vehicle), &mut self.state.cars[vehicle as usize]);
        car.kwh -= length.km() * rate;
        car.least_kwh = car.least_kwh.min(car.kwh);
        // Only passengers are not left standing.
        let floor = match (car.excuses.to_use_reserve, car.is_busy()) {
            (false, _) => reserve * full,
            (true, false) => 0.0,
            (true, true) => f64::MIN,
        };
        let what = format_args!("vehicle {vehicle} drives its battery down to {} kWh", car.kwh);
        self.log.require(car.kwh >= floor - 1e-6, Rule::Battery, what);
    }

    pub(super) fn join_queue(&mut self, vehicle: u32, node: u32) {
        let (Chargers { by_node, visits }, arrived) = (&mut self.chargers, self.now);
        by_node.entry(node).and_modify(|station| station.present.push(visits.len()));
        let came_with_kwh = self.state.cars[vehicle as usize].kwh;
        visits.push(Visit { vehicle, node, arrived, plugged: None, left: None, came_with_kwh });
    }

    pub(super) fn plug_in(&mut self, vehicle: u32, node: u32) {
        let (place, own) = self.chargers.visit_of(vehicle, node);
        let is_ahead = |(_, it): (_, Visit)| it.plugged.is_none() && it.arrived < own.arrived;
        let is_its_turn =
            self.chargers.free_plugs(node) > 0 && !self.chargers.at(node).any(is_ahead);
        let what =
            format_args!("vehicle {vehicle} plugs in at {node} out of turn, or with no plug free");
        self.log.require(is_its_turn, Rule::Charging, what);
        self.chargers.visits[place].plugged = Some(self.now);
    }

    pub(super) fn leave_charger(&mut self, vehicle: u32, node: u32) {
        let (place, _) = self.chargers.visit_of(vehicle, node);
        self.chargers.visits[place].left = Some(self.now);
        self.chargers
            .by_node
            .entry(node)
            .and_modify(|it| it.present.retain(|&other| other != place));
        self.state.cars[vehicle as usize].kwh = self.kwh_after(self.chargers.visits[place]);
    }

    fn kwh_after(&mut self, visit: Visit) -> f64 {
        let full = self.subject.vehicles[visit.vehicle as usize].battery_kwh.unwrap_or_default();
        let kwh = visit.came_with_kwh + self.chargers.gained_kwh(visit, self.now);
        let what = format_args!("vehicle {} is charged to {kwh} of {full} kWh", visit.vehicle);
        self.log.require(kwh <= full + SLACK_KWH, Rule::Charging, what);
        kwh.min(full)
    }

    /// As a share, if it has a battery.
    fn charge_of(&mut self, vehicle: u32) -> Option<f64> {
        let (full, car) = (
            self.subject.vehicles[vehicle as usize].battery_kwh?,
            &self.state.cars[vehicle as usize],
        );
        Some(
            match car.errand {
                Some(Errand::Plugged(node)) => {
                    self.kwh_after(self.chargers.visit_of(vehicle, node).1)
                }
                _ => car.kwh,
            } / full,
        )
    }

    /// After the events of a tick's end.
    pub(super) fn verify_charging(&mut self, row: &TickRow) {
        let fleet = if self.state.has_batteries { self.subject.run.fleet_size } else { 0 };
        let charges: Vec<_> = (0..fleet).filter_map(|vehicle| self.charge_of(vehicle)).collect();
        let (mut plugged, mut queued) = (0_u32, 0_u32);
        for &node in self.chargers.by_node.keys() {
            for (_, visit) in self.chargers.at(node) {
                if visit.plugged.is_some() {
                    plugged += 1;
                    continue;
                }
                queued += 1;
                self.state.cars[visit.vehicle as usize].excuses.to_be_late = true;
                let what = format_args!("vehicle {} waits beside a free plug", visit.vehicle);
                self.log.require(self.chargers.free_plugs(node) <= 0, Rule::Charging, what);
            }
        }
        self.log.compare(
            format_args!("tick {}", row.tick),
            columns!(row;
                Battery: charge = share(charges.iter().sum::<f64>(), charges.len() as f64),
                Charging: plugged_vehicles = (fleet > 0).then_some(plugged),
                Charging: queued_vehicles = (fleet > 0).then_some(queued),
            ),
        );
    }

    /// At the end of the run.
    pub(super) fn verify_batteries(&mut self) {
        let (subject, mut lowest, mut spent) = (self.subject, None::<f64>, 0_u32);
        for (vehicle, row) in (0..).zip(subject.vehicles) {
            let charge = self.charge_of(vehicle);
            let least =
                row.battery_kwh.map(|full| self.state.cars[vehicle as usize].least_kwh / full);
            self.log.compare(
                format_args!("vehicle {vehicle}"),
                columns!(row; Battery: final_charge = charge, Battery: lowest_charge = least,),
            );
            lowest = lowest.into_iter().chain(least).reduce(f64::min);
            let limit = self.reserve_of(vehicle) + SPENT_WITHIN;
            spent += u32::from(row.final_charge.is_some_and(|charge| charge < limit));
        }
        let (_, kwh, plug_use, queue_s) = self.use_of(subject.stations);
        self.log.compare(
            "the run",
            columns!(subject.run;
                Battery: lowest_charge = lowest,
                Battery: spent_vehicles = lowest.and(Some(spent)),
                Charging: charged_kwh = lowest.and(Some(kwh)),
                Charging: plug_use = plug_use,
                Charging: queue_mean_s = queue_s,
            ),
        );
        for row in subject.stations {
            let (visits, kwh, plug_use, queue_s) = self.use_of(std::slice::from_ref(row));
            self.log.compare(
                format_args!("the station at {}", row.source_id),
                columns!(row;
                    Charging: visits = visits,
                    Charging: charged_kwh = kwh,
                    Charging: plug_use = plug_use,
                    Charging: queue_mean_s = queue_s,
                ),
            );
        }
        self.verify_visits();
    }

    /// The visits, the energy, the use of the plugs and the mean wait.
    fn use_of(&self, stations: &[StationRow]) -> (u32, f64, Option<f64>, Option<f64>) {
        let (subject, end) = (self.subject, self.subject.end());
        let (mut visits, mut kwh, mut hours, mut waited_s, mut plug_hours) =
            (0, 0.0, 0.0, 0.0, 0.0);
        for row in stations {
            plug_hours += f64::from(row.plugs) * subject.measured_hours(Time::ZERO, end);
            for visit in self.chargers.visits.iter().filter(|visit| visit.node == row.source_id) {
                let left = visit.left.unwrap_or(end);
                let own = visit.plugged.map_or(0.0, |from| subject.measured_hours(from, left));
                (kwh, hours) = (kwh + own * row.power_kw, hours + own);
                if visit.arrived >= subject.measured_from() {
                    visits += 1;
                    waited_s += (visit.plugged.unwrap_or(left) - visit.arrived).seconds();
                }
            }
        }
        (visits, kwh, share(hours, plug_hours), share(waited_s, visits.into()))
    }

    fn verify_visits(&mut self) {
        let (rows, count) = (self.subject.charges, self.chargers.visits.len());
        let what = format_args!("it has {} rows of charges, not {count}", rows.len());
        self.log.require(rows.len() == count, Rule::Charging, what);
        for (number, (row, visit)) in rows.iter().zip(self.chargers.visits.clone()).enumerate() {
            let full =
                self.subject.vehicles[visit.vehicle as usize].battery_kwh.unwrap_or_default();
            let after = self.kwh_after(visit) / full;
            self.log.compare(
                format_args!("charge {number}"),
                columns!(row;
                    Charging: vehicle_id = visit.vehicle,
                    Charging: source_id = visit.node,
                    Charging: arrived_s = visit.arrived,
                    Charging: plugged_s = visit.plugged,
                    Charging: left_s = visit.left,
                    Charging: kwh = self.chargers.gained_kwh(visit, self.now),
                    Charging: charge_before = visit.came_with_kwh / full,
                    Charging: charge_after = after,
                ),
            );
        }
    }
}
