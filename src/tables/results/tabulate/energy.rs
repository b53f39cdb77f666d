//! The charge of each battery, and the visits to chargers. A link's energy is spent on entering it.

use super::costs::{days, hours, measured};
use super::service::ratio;
use crate::event::{Event, What};
use crate::results::rows::{ChargeRow, StationRow};
use crate::sim::{Scenario, VehicleSpec};
use crate::units::{NodeId, Time, VehicleId};

/// A vehicle that ends with less than this share above its reserve is spent.
const SPENT_WITHIN: f64 = 0.05;

pub(super) struct Energy<'a> {
    scenario: &'a Scenario<'a>,
    /// By vehicle.
    cells: Vec<Option<Cell>>,
    /// In order of arrival.
    visits: Vec<Visit>,
}

#[derive(Clone, Copy)]
struct Cell {
    capacity_kwh: f64,
    kwh_per_km: f64,
    /// As shares, and without what its present visit has added.
    charge: f64,
    lowest: f64,
    visit: Option<usize>,
}

#[derive(Clone, Copy)]
struct Visit {
    vehicle: VehicleId,
    charger: NodeId,
    power_kw: f64,
    arrived: Time,
    plugged: Option<Time>,
    left: Option<Time>,
    came_with: f64,
}

/// Of the visits to some chargers, after the warm-up.
#[derive(Clone, Copy)]
pub(super) struct Use {
    pub visits: u32,
    pub kwh: f64,
    pub plug_use: Option<f64>,
    pub queue_mean_s: Option<f64>,
}

impl<'a> Energy<'a> {
    /// `None` if no vehicle has a battery.
    pub(super) fn new(scenario: &'a Scenario<'a>) -> Option<Self> {
        let cells = scenario.fleet.iter().map(|spec| {
            spec.traits.battery.map(|it| Cell {
                capacity_kwh: it.kwh,
                kwh_per_km: it.kwh_per_km,
                charge: it.start,
                lowest: it.start,
                visit: None,
            })
        });
        let has_any = cells.clone().any(|cell| cell.is_some());
        has_any.then(|| Self { scenario, cells: cells.collect(), visits: Vec::new() })
    }

    pub(super) fn enter(&mut self, &Event { time, vehicle, what }: &Event) {
        let (network, Some(cell)) = (self.scenario.network, &mut self.cells[vehicle.index()])
        else {
            return;
        };
        match (what, cell.visit) {
            (What::Drive(edge, _), _) => {
                cell.charge -= network.edge(edge).length.km() * cell.kwh_per_km / cell.capacity_kwh;
                cell.lowest = cell.lowest.min(cell.charge);
            }
            (What::Queue(charger), _) => {
                let place = network.charger_at(charger).expect("a vehicle queues at a charger");
                cell.visit = Some(self.visits.len());
                self.visits.push(Visit {
                    vehicle,
                    charger,
                    power_kw: network.chargers()[place].power_kw,
                    arrived: time,
                    plugged: None,
                    left: None,
                    came_with: cell.charge,
                });
            }
            (What::PlugIn(_), Some(visit)) => self.visits[visit].plugged = Some(time),
            (What::Unplug(_) | What::SkipCharger(_), Some(visit)) => {
                self.visits[visit].left = Some(time);
                (cell.charge, cell.visit) = (self.visits[visit].charge_by(time, cell), None);
            }
            _ => {}
        }
    }

    /// A vehicle's charge at `time`, which no entered event is after, and its lowest so far.
    pub(super) fn charge_of(&self, vehicle: usize, time: Time) -> Option<(f64, f64)> {
        let cell = self.cells[vehicle].as_ref()?;
        Some((
            cell.visit.map_or(cell.charge, |it| self.visits[it].charge_by(time, cell)),
            cell.lowest,
        ))
    }

    fn charges(&self, time: Time) -> impl Iterator<Item = (f64, f64)> + Clone {
        (0..self.cells.len()).filter_map(move |vehicle| self.charge_of(vehicle, time))
    }

    /// The mean charge, and how many vehicles are plugged in and how many wait.
    pub(super) fn state_at(&self, time: Time) -> (f64, u32, u32) {
        let mean =
            self.charges(time).map(|it| it.0).sum::<f64>() / self.charges(time).count() as f64;
        let there = self.cells.iter().filter_map(|cell| Some(&self.visits[cell.as_ref()?.visit?]));
        let count =
            |plugged| there.clone().filter(|it| it.plugged.is_some() == plugged).count() as u32;
        (mean, count(true), count(false))
    }

    pub(super) fn cost_of_plugs(&self, by: Time) -> f64 {
        let Scenario { network, settings, .. } = self.scenario;
        let plugs = network.chargers().iter().fold(0.0, |sum, it| sum + f64::from(it.plugs));
        plugs * settings.charging.cost_per_plug_day * days(self.scenario, by)
    }

    pub(super) fn lowest(&self) -> f64 {
        self.charges(self.scenario.end()).map(|it| it.1).fold(1.0, f64::min)
    }

    pub(super) fn spent_vehicles(&self) -> u32 {
        let is_spent = |(vehicle, spec): &(usize, &VehicleSpec)| {
            let both = self.charge_of(*vehicle, self.scenario.end()).zip(spec.traits.battery);
            both.is_some_and(|((charge, _), battery)| charge < battery.reserve + SPENT_WITHIN)
        };
        self.scenario.fleet.iter().enumerate().filter(is_spent).count() as u32
    }

    pub(super) fn use_of(&self, is_wanted: impl Fn(NodeId) -> bool) -> Use {
        let (scenario, end) = (self.scenario, self.scenario.end());
        let (mut visits, mut kwh, mut plugged, mut queued) = (0, 0.0, Time::ZERO, Time::ZERO);
        for visit in self.visits.iter().filter(|visit| is_wanted(visit.charger)) {
            let left = visit.left.unwrap_or(end);
            let time = measured(scenario, visit.plugged.unwrap_or(left), left);
            (kwh, plugged) = (kwh + visit.power_kw * hours(time), plugged + time);
            if visit.arrived >= scenario.settings.measures.warm_up() {
                (visits, queued) =
                    (visits + 1, queued + visit.plugged.unwrap_or(left) - visit.arrived);
            }
        }
        let chargers = scenario.network.chargers().iter().filter(|it| is_wanted(it.node));
        let plugs: f64 = chargers.map(|charger| f64::from(charger.plugs)).sum();
        Use {
            visits,
            kwh,
            plug_use: ratio(
                plugged.seconds(),
                plugs * measured(scenario, Time::ZERO, end).seconds(),
            ),
            queue_mean_s: ratio(queued.seconds(), visits.into()),
        }
    }

    pub(super) fn stations(&self, run_id: u64) -> impl Iterator<Item = StationRow> {
        self.scenario.network.chargers().iter().map(move |charger| {
            let Use { visits, kwh, plug_use, queue_mean_s } = self.use_of(|it| it == charger.node);
            StationRow {
                run_id,
                source_id: charger.node.0,
                name: charger.name.clone(),
                plugs: charger.plugs,
                power_kw: charger.power_kw,
                visits,
                charged_kwh: kwh,
                plug_use,
                queue_mean_s,
            }
        })
    }

    pub(super) fn visits(&self, run_id: u64) -> impl Iterator<Item = ChargeRow> {
        self.visits.iter().filter_map(move |visit| {
            let (cell, end) = (self.cells[visit.vehicle.index()].as_ref()?, self.scenario.end());
            Some(ChargeRow {
                run_id,
                vehicle_id: visit.vehicle.0,
                source_id: visit.charger.0,
                arrived_s: visit.arrived.seconds(),
                plugged_s: visit.plugged.map(Time::seconds),
                left_s: visit.left.map(Time::seconds),
                kwh: visit.kwh_by(end),
                charge_before: visit.came_with,
                charge_after: visit.charge_by(end, cell),
            })
        })
    }
}

impl Visit {
    fn kwh_by(&self, time: Time) -> f64 {
        self.plugged.map_or(0.0, |from| self.power_kw * hours(self.left.unwrap_or(time) - from))
    }

    fn charge_by(&self, time: Time, cell: &Cell) -> f64 {
        (self.came_with + self.kwh_by(time) / cell.capacity_kwh).min(1.0)
    }
}
